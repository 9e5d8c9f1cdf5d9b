// Which frames the camera takes of a module, and what the fixture shows for each.
#pragma once

#include "patterns/pattern.h"

// In the order in which they are taken. `dark` and `flat` are the camera's own calibration.
typedef enum {
    FRAME_DARK,
    FRAME_FLAT,
    FRAME_ALIGN,
    FRAME_WHITE,
    FRAME_BLACK,
    FRAME_RED,
    FRAME_GREEN,
    FRAME_BLUE,
    FRAME_GRAY,
    FRAME_WHITE_LOW,
    FRAME_DATA_LINES,
    FRAME_SIDELIGHT,
    FRAME_COUNT,
} FrameId;

// The name in a capture folder, such as "white-low".
const char *frame_name(FrameId frame);
bool frame_from_name(const char *name, FrameId *frame, GError **error);

typedef struct {
    FrameId frame;
    Pattern pattern;
    bool sidelight;      // the backlight off and the grazing light on
    bool vcont_lowered;  // STN: to about half the brightness
    int exposure_factor; // times the white frame's exposure
    bool for_standard;   // the inspection standard needs it; otherwise only the function check does
} PlanStep;

typedef struct {
    PlanStep steps[FRAME_COUNT];
    int step_count;
} Plan;

// The frames that test a module on the line.
Plan plan_for_line(const Panel *panel);
