// Follows the centre line of a long defect round its bends, through crossings and over gaps.
#pragma once

#include "inspect/measure/blob.h"

// Returns Points one pixel apart, from a little before one end to a little past the other.
// `smooth` is the smoothed signal.
GArray *trace_ridge(const Signal *signal, const Plane *smooth, const Blob *blob);

// How far the line goes on past the last point that was on the ridge.
static inline double trace_overshoot(double ridge_depth)
{
    return 2 * ridge_depth + 2;
}

// The direction of a traced line at one of its points.
Point trace_direction(const GArray *line, int index);
