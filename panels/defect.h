// A defect on a module, as a camera measured it or a person typed it.
#pragma once

#include "panels/geometry.h"

#include <glib.h>

// docs/inspection.md says what each looks like.
typedef enum {
    DEFECT_BRIGHT_DOT,
    DEFECT_FAINT_DOT,
    DEFECT_BLACK_DOT,
    DEFECT_LINE,
    DEFECT_SPOT,
    DEFECT_PARTICLE,
    DEFECT_FIBRE,
    DEFECT_SCRATCH,
    DEFECT_BUBBLE,
    DEFECT_DUST,
    DEFECT_CONTRAST_VARIATION,
    DEFECT_MURA,
    DEFECT_DAMAGE, // to wires, connector or bezel: only a person reports it
    DEFECT_KIND_COUNT,
} DefectKind;

// A set of kinds.
typedef unsigned DefectKinds;
#define DEFECT_BIT(kind) (1U << (kind))

enum { NO_ADDRESS = -1 };

typedef struct {
    int x, y, width, height;
} PixelBox;

typedef struct {
    DefectKind kind;
    int col, row;               // a dot has both, a line one; otherwise NO_ADDRESS
    double x_mm, y_mm;          // the centre
    double length_mm, width_mm; // a and b of a round defect, L and W of a long one

    // The rest is what only a camera knows, and is zero in a typed defect.
    bool measured;
    DefectKinds could_be; // other kinds that would explain the frames about as well
    // Half-widths of 95% intervals. That of d = (a + b) / 2 is the mean of the two.
    double length_uncertainty_mm, width_uncertainty_mm;
    // Where the centre is outside the judged area: the size of the part that reaches in.
    double inside_length_mm, inside_width_mm;
    double level;    // a dot's or line's light, as a share of fully on
    double semu;     // mura's grade by SEMI D31-1102
    PixelBox box_px; // in the camera's image
} Defect;

// The name in JSON, CSV and definitions, such as "bright_dot".
const char *defect_kind_name(DefectKind kind);
bool defect_kind_from_name(const char *name, DefectKind *kind);
// All the names, in order, then NULL.
const char *const *defect_kind_names(void);

// Whether the kind is one whole dot.
bool defect_kind_is_dot(DefectKind kind);

// A dot, or a line with NO_ADDRESS for `col` or `row`, with its centre and outline filled in.
Defect defect_at_address(const Geometry *geometry, DefectKind kind, int col, int row);

// A defect with a free outline.
Defect defect_at_place(DefectKind kind, double x_mm, double y_mm, double length_mm,
                       double width_mm);

// Swaps length and width, with their uncertainties, if the width is the greater.
void defect_put_length_first(Defect *defect);
