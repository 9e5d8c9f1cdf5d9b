#include "inspect/measure/curve.h"

GArray *curve_along(const GArray *path)
{
    GArray *curve = g_array_new(FALSE, FALSE, sizeof(Point));
    double ahead = 0;
    for (int i = 0; i + 1 < (int)path->len; i++) {
        const Point from = curve_point(path, i), to = curve_point(path, i + 1);
        const double length = point_distance(from, to);
        while (ahead < length) {
            const Point at = point_step(from, point_sub(to, from), ahead / length);
            g_array_append_val(curve, at);
            ahead++;
        }
        ahead -= length;
    }
    return curve;
}

Point curve_direction(const GArray *curve, int index)
{
    return point_unit(point_sub(curve_point(curve, MIN(index + 1, (int)curve->len - 1)),
                                curve_point(curve, MAX(index - 1, 0))));
}

GArray *curve_extended(const GArray *curve, int first, int last, int beyond)
{
    GArray *extended = g_array_new(FALSE, FALSE, sizeof(Point));
    for (int i = first - beyond; i <= last + beyond; i++) {
        const int nearest = CLAMP(i, first, last);
        const Point at =
            point_step(curve_point(curve, nearest), curve_direction(curve, nearest), i - nearest);
        g_array_append_val(extended, at);
    }
    return extended;
}

double *curve_turns(const GArray *curve)
{
    double *turns = g_new0(double, curve->len);
    for (int i = 1; i + 1 < (int)curve->len; i++)
        turns[i] =
            point_cross(point_unit(point_sub(curve_point(curve, i), curve_point(curve, i - 1))),
                        point_unit(point_sub(curve_point(curve, i + 1), curve_point(curve, i))));
    return turns;
}

void curve_solve_moves(int count, const double *weights, double stiffness, const double *turns,
                       double *forces)
{
    static const double SECOND_DIFFERENCE[] = {1, -2, 1};
    const double min_weight = 1e-6 * stiffness; // keeps the system solvable
    // The matrix is symmetric with five diagonals. Each row is kept from its diagonal to the right.
    g_autofree double(*rows)[3] = g_malloc0_n(count + 2, sizeof *rows);
    for (int i = 0; i < count; i++) {
        rows[i][0] += weights[i] + min_weight;
        for (int j = 0; i + 2 < count && j < 3; j++) {
            forces[i + j] -= turns ? stiffness * SECOND_DIFFERENCE[j] * turns[i + 1] : 0;
            for (int k = j; k < 3; k++)
                rows[i + j][k - j] += stiffness * SECOND_DIFFERENCE[j] * SECOND_DIFFERENCE[k];
        }
    }
    // Gaussian elimination, then back substitution.
    for (int i = 0; i < count; i++) {
        for (int j = 1; j < 3 && i + j < count; j++) {
            const double factor = rows[i][j] / rows[i][0];
            for (int k = j; k < 3; k++)
                rows[i + j][k - j] -= factor * rows[i][k];
            forces[i + j] -= factor * forces[i];
        }
    }
    for (int i = count - 1; i >= 0; i--) {
        for (int j = 1; j < 3 && i + j < count; j++)
            forces[i] -= rows[i][j] * forces[i + j];
        forces[i] /= rows[i][0];
    }
}

PixelBox curve_bounds(const GArray *curve, int margin)
{
    Point low = {INFINITY, INFINITY}, high = {-INFINITY, -INFINITY};
    for (int i = 0; i < (int)curve->len; i++) {
        const Point at = curve_point(curve, i);
        low = (Point){fmin(low.x, at.x), fmin(low.y, at.y)};
        high = (Point){fmax(high.x, at.x), fmax(high.y, at.y)};
    }
    return (PixelBox){(int)low.x - margin, (int)low.y - margin,
                      (int)(high.x - low.x) + 2 * margin + 2,
                      (int)(high.y - low.y) + 2 * margin + 2};
}
