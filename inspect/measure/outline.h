// One defect in a signal: its form and size, before it has a kind.
#pragma once

#include "inspect/measure/blob.h"
#include "inspect/measure/render.h"

typedef enum {
    FORM_NONE, // the explanation does not apply
    FORM_DOTS, // whole dots and nothing else
    FORM_ROUND,
    FORM_RING,
    FORM_LONG,
} Form;

typedef struct {
    Point centre;
    double length, width;
    double length_uncertainty, width_uncertainty; // half-widths of 95% intervals
} Size;

typedef struct {
    Form form;
    Size size;
    double maybe_longer; // a long one may go on by this much where it cannot be followed
    double strength;
    GArray *points;  // of Point: round the edge, or along the centre line of a long one
    GArray *dots;    // of Dot: all of FORM_DOTS, or the faulty dot that a round one lies on
    Ellipse ellipse; // of a round one or a ring
    double blur_px;  // that goes with it

    Inset model;        // its picture in the signal
    double unexplained; // the share of its blob's energy that the model misses

    // Other explanations that are about as good.
    bool could_be_dots, could_be_round, could_be_long, could_be_ring, could_be_point;
    Dot hinted_dot; // the dot that stands out most under a round one, and by how much
    Size as_ring;   // where it could be one
} Outline;

// With empty lists, and a blank model over `box`.
Outline outline_new(Form form, const Signal *signal, PixelBox box);
void outline_clear(Outline *outline);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Outline, outline_clear)

// Hands the outline over, and leaves an empty one.
Outline outline_take(Outline *outline);

// Takes `light`, a picture over the box of the outline's model that was drawn through the stencil.
void outline_set_model(Outline *outline, const Signal *signal, const Blob *blob, Plane *light);

enum { EDGE_POINTS = 36 };

// Sets the points: those of the ellipse, each moved outward by a share of its radius.
void outline_set_edge(Outline *outline, const double offsets[EDGE_POINTS]);

// The longest diameter of the Points, and their extent at right angles to it.
Size size_of_points(const GArray *points);

// The best of the explanations below, with those that come close noted in it.
Outline explain_blob(const Signal *signal, const Blob *blob);

Outline explain_as_dots(const Signal *signal, const Blob *blob);
Outline explain_as_round(const Signal *signal, const Blob *blob, const Dot *under);
Outline explain_as_ring(const Signal *signal, const Blob *blob);
Outline explain_as_long(const Signal *signal, const Blob *blob);
