// A strip along a curve as a model of a signal: its picture, and the pixels that it is fitted to.
#pragma once

#include "inspect/measure/render.h"

// Of the width. An end is round, and has half its mass this far short of its tip.
static const double STRIP_TIP_SHARE = 0.067;

typedef struct {
    const Signal *signal;
    Lens lens;
    GArray *curve;
    double start, end; // along the curve, which goes on beyond them
    double width;
    double mass;   // width times strength, on average
    float *masses; // the same for each point of the curve
} Strip;

void strip_clear(Strip *strip);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Strip, strip_clear)

// Half of the width that the camera shows, roughly.
static inline double strip_half_extent(const Strip *strip)
{
    return strip->width / 2 + strip->lens.blur_px;
}

// The strip's light within `box`, moved sideways by `offset`. The caller frees it.
Plane *strip_render(const Strip *strip, double offset, PixelBox box);

// The lit pixels near a strip. Each is weighted by its light, which makes their noise about equal.
typedef struct {
    PixelBox box;
    int count;
    int *places;     // in `box`
    int *nearest;    // point of the curve
    float *scales;   // from light to weighted signal
    float *observed; // the signal, weighted
    double noise;    // of one of those, with the model's own error
} Swath;

Swath *swath_new(const Strip *strip);
void swath_free(Swath *swath);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Swath, swath_free)

// What the swath would observe of the strip, moved sideways by `offset`. The caller frees it.
float *swath_predict(const Swath *swath, const Strip *strip, double offset);

// Sums over the pixels that are nearest to one point of the curve.
typedef struct {
    double product; // of a picture and some values
    double energy;  // of the picture
} Match;

// One for each point of the strip's curve. The caller frees them.
Match *swath_match(const Swath *swath, const Strip *strip, const float *picture,
                   const float *values);
