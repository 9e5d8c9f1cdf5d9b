// The width of a strip, from what a fit says of it and from how strong such a defect can be.
#pragma once

#include "inspect/measure/signal.h"

// What the picture alone says. Width adds to the blur in squares, so it is the squared width whose
// likelihood is normal. Noise can make that negative.
typedef struct {
    double mass;       // width times strength
    double mass_slope; // how the mass that fits best grows with the squared width
    double squared_width, deviation;
} WidthEvidence;

typedef struct {
    double likeliest;
    double low, high; // the ends of a 95% interval
} Width;

Width width_estimate(const Expectation *expect, WidthEvidence evidence);
