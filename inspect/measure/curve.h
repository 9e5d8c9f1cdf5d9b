// A centre line: Points that are one pixel apart.
#pragma once

#include "inspect/math/point.h"
#include "panels/defect.h"

static inline Point curve_point(const GArray *curve, int index)
{
    return g_array_index(curve, Point, index);
}

// A new curve along `path`, which has at least two Points at any distances.
GArray *curve_along(const GArray *path);

// The unit tangent at a point.
Point curve_direction(const GArray *curve, int index);

// A new curve: the points from `first` to `last`, and `beyond` more that go straight on at each
// end.
GArray *curve_extended(const GArray *curve, int first, int last, int beyond);

// The turn at each point, in radians. The caller frees them.
double *curve_turns(const GArray *curve);

// Replaces `forces` by the sideways moves that minimise, summed over the points,
// weight * move^2 - 2 * force * move + stiffness * (turn + change of turn)^2.
// This is Whittaker's smoother. `turns` may be NULL for none.
void curve_solve_moves(int count, const double *weights, double stiffness, const double *turns,
                       double *forces);

PixelBox curve_bounds(const GArray *curve, int margin);
