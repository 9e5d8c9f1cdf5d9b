// Tells a defect from what only looks like one, once it has been explained.
#pragma once

#include "inspect/measure/outline.h"

// Of a blob's energy: a model that leaves more unexplained has not explained it.
static const double MOSTLY_NOISE = 0.6;

// In both, `margin` is the blob's peak over the floor there.

// Whether the outline is grain. `smooth` is the smoothed signal.
bool noise_is_grain(const Signal *signal, const Plane *smooth, const Outline *outline,
                    double margin);

// Whether it is what another defect's model has left along its edge. `first_floor` is the signal's
// floor from before any was subtracted.
bool noise_is_remainder(const Signal *signal, const Plane *first_floor, const Outline *outline,
                        double margin);
