// The pixels round one peak of a signal, and a rough idea of their shape.
#pragma once

#include "inspect/measure/signal.h"

typedef struct {
    float peak;
    Inset core;    // 1 where it is over 40% of the peak and joined to it, or to its ridge
    Inset reach;   // over the same box: 1 on the core and as far round it as its blur goes
    Inset values;  // the signal there, and 0 elsewhere
    double energy; // the sum of their squares

    Point centre;
    double angle, half_length, half_width; // of the core's extent along and across its main axis
    Point ridge;         // a point on its centre line, at a place of ordinary width
    double ridge_depth;  // from there to its edge
    double elongation;   // about 1 for a disc, and length over width for a strip of any curve
    GArray *centre_line; // of Point: the ridge as far as it can be followed, or NULL
} Blob;

// `smooth` is the smoothed signal, and `peak` an index in it.
Blob blob_at(const Signal *signal, const Plane *smooth, int peak);

// The part of a blob that lies round its largest hole, without whatever touches that. False if it
// has no hole.
bool blob_round_hole(const Blob *blob, const Signal *signal, Blob *rim);

void blob_clear(Blob *blob);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Blob, blob_clear)

// The share of the blob's energy that a normalised model does not explain.
double blob_unexplained(const Blob *blob, const Inset *model);
