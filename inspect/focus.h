// How well the camera is focused on a module.
#pragma once

#include "imaging/capture.h"

typedef struct {
    double sharpness; // grows as the focus improves, from however far off; it has no unit
    // NAN while the module or its dots cannot be made out.
    double px_per_dot;
    double blur_px, worst_blur_px; // sigma: the median of fifteen places, and the softest
} Focus;

// Reads `align` and `green`. Fails, saying what to adjust, unless the camera pipeline could work
// with these frames; `focus` is filled in either way.
bool focus_measure(const Panel *panel, const Capture *capture, Focus *focus, GError **error);
