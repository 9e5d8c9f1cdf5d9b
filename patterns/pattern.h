// The test patterns, and the reference picture of each on a given module.
#pragma once

#include "panels/panel.h"

#include <stdint.h>

// The values are also the gateware's pattern numbers.
typedef enum {
    PATTERN_BLACK,
    PATTERN_WHITE,
    PATTERN_RED,
    PATTERN_GREEN,
    PATTERN_BLUE,
    PATTERN_GRAY,
    PATTERN_ALIGN,
    PATTERN_DATA_LINES,
    PATTERN_DOT_CHECKER,
    PATTERN_BLOCK_CHECKER,
    PATTERN_COLOUR_BARS,
    PATTERN_RAMP_ACROSS,
    PATTERN_RAMP_DOWN,
    PATTERN_BORDER,
    PATTERN_CROSSTALK,
    PATTERN_COUNT,
} Pattern;

enum {
    LEVEL_BITS = 6,
    LEVEL_FULL = 63,
    LEVEL_GRAY = 32,
    // `align` has a square mark centred on each pixel whose x and y are ALIGN_CENTRE_PX modulo
    // ALIGN_PERIOD_PX, except the top-left one.
    ALIGN_PERIOD_PX = 40,
    ALIGN_CENTRE_PX = 20,
    ALIGN_MARK_PX = 3,
    // `data-lines` is a row of cells, DATA_CELL_PX wide, repeated across the module. Cell k shows
    // LEVEL_GRAY with bit k inverted, in all colours; cells from LEVEL_BITS up show LEVEL_GRAY.
    DATA_CELL_PX = 8,
    DATA_CELL_COUNT = 8,
};

// What each dot is told to show, from 0 to LEVEL_FULL. An STN's dots are 0 or LEVEL_FULL.
typedef struct {
    int cols, rows;
    uint8_t levels[]; // row by row, in the order of the dots on the glass
} DotPicture;

// All black. Free it with g_free().
DotPicture *dot_picture_new(const Geometry *geometry);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(DotPicture, g_free)

const char *pattern_name(Pattern pattern);
const char *pattern_description(Pattern pattern);
bool pattern_from_name(const char *name, Pattern *pattern, GError **error);

// The reference picture.
DotPicture *pattern_draw(Pattern pattern, const Panel *panel);
