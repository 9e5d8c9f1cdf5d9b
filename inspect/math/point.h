// A point or a vector in the plane. Its unit is in the name of whatever holds it.
#pragma once

#include <math.h>

typedef struct {
    double x, y;
} Point;

static inline Point point_add(Point a, Point b)
{
    return (Point){a.x + b.x, a.y + b.y};
}

static inline Point point_sub(Point a, Point b)
{
    return (Point){a.x - b.x, a.y - b.y};
}

static inline Point point_scale(Point a, double factor)
{
    return (Point){a.x * factor, a.y * factor};
}

// from + direction * distance
static inline Point point_step(Point from, Point direction, double distance)
{
    return point_add(from, point_scale(direction, distance));
}

static inline double point_dot(Point a, Point b)
{
    return a.x * b.x + a.y * b.y;
}

// Positive when `b` is clockwise of `a` on a screen.
static inline double point_cross(Point a, Point b)
{
    return a.x * b.y - a.y * b.x;
}

static inline double point_length(Point a)
{
    return sqrt(point_dot(a, a));
}

static inline double point_distance(Point a, Point b)
{
    return point_length(point_sub(a, b));
}

static inline Point point_unit(Point a)
{
    const double length = point_length(a);
    return length > 0 ? point_scale(a, 1 / length) : (Point){1, 0};
}

// A quarter turn clockwise on a screen.
static inline Point point_normal(Point a)
{
    return (Point){-a.y, a.x};
}

// Turned by the angle whose cosine and sine are `by`.
static inline Point point_turned(Point a, Point by)
{
    return point_step(point_scale(a, by.x), point_normal(a), by.y);
}

static inline Point point_at_angle(double radians)
{
    return (Point){cos(radians), sin(radians)};
}
