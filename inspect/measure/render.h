// What a shape looks like to the camera: seen through the dots, if it is backlit, and blurred.
// Each function adds to an inset, and leaves the stencil's pattern in.
#pragma once

#include "inspect/measure/signal.h"

typedef struct {
    const Stencil *stencil; // NULL for a defect that shines by itself
    double blur_px;
    double halo_share; // of the light, scattered more widely; only render_blurred() draws it
} Lens;

static inline Lens signal_lens(const Signal *signal)
{
    return (Lens){signal->normalisation ? &signal->stencil : NULL, signal->blur_px};
}

// The lens for a model that draws the halo apart from the blur.
Lens signal_haloed_lens(const Signal *signal);

typedef struct {
    int col, row;
    double strength;
} Dot;

typedef struct {
    Point centre;
    double major, minor; // half-axes
    double angle;        // of the major axis
} Ellipse;

// From the centre to the edge. `axis` and `turn` are the cosine and sine of the ellipse's angle and
// of the point's own, before the circle was flattened.
static inline Point ellipse_radius(const Ellipse *ellipse, Point axis, Point turn)
{
    return point_turned((Point){ellipse->major * turn.x, ellipse->minor * turn.y}, axis);
}

void render_box(const Lens *lens, Point from, Point to, double strength, Inset *inset);
void render_dot(const Lens *lens, const Dot *dot, Inset *inset);

// Leaves out the part that lies on `spared`, which may be NULL.
void render_ellipse(const Lens *lens, const Ellipse *ellipse, double strength, const Dot *spared,
                    Inset *inset);

Point dot_centre(const Stencil *stencil, int col, int row);

// Any other shape is drawn as points that are at most this far apart, and then blurred.
static const double RENDER_POINT_PX = 0.5;

// Adds the light of a small square with this area times strength, unblurred.
void render_point(const Lens *lens, Point at, double mass, Inset *points);

// Returns the picture of the points, which the caller frees.
Plane *render_blurred(const Lens *lens, const Plane *points);
