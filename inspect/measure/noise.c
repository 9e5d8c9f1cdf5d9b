#include "inspect/measure/noise.h"

#include "inspect/math/numbers.h"
#include "inspect/measure/curve.h"

// The figures below were set on simulated units.

// Times the floor. Below these a blob is noise if it is shapeless, if it is small and in grain, and
// if it lies along another defect.
static const double SHAPELESS_MARGIN = 1.5, MEASURABLE_MARGIN = 1.25, REMAINDER_MARGIN = 2;

// A grid that is a fraction of a pixel out of place leaves hairlines along its gaps.
static const double HAIRLINE_PX = 0.35;

// Of the floor: the best ridge through grain. In sigmas: the length of one peak.
static const double GRAIN_RIDGE_SHARE = 0.5, PEAK_SIGMAS = 6;

// Of length to width. Grain makes longer rings than bubbles are.
static const double MAX_FAINT_RING_RATIO = 1.7;

// Grain can be traced too. A faint strip must stand out further than the best path through grain.
static bool is_traced_grain(const Signal *signal, const Plane *smooth, const Outline *strip)
{
    double evidence = 0; // as a length that is just at the floor
    for (int i = 0; i < (int)strip->points->len; i++) {
        const Point at = curve_point(strip->points, i);
        evidence += square(fmax(plane_sample(smooth, at.x, at.y), 0) / signal->plain_floor) -
                    square(GRAIN_RIDGE_SHARE);
    }
    return evidence < PEAK_SIGMAS * hypot(signal->blur_px, signal->expect.smoothing_px);
}

static bool is_shapeless(const Signal *signal, const Plane *smooth, const Outline *outline)
{
    if (outline->form != FORM_LONG)
        return outline->unexplained > MOSTLY_NOISE;
    return (signal->normalisation && outline->size.width < HAIRLINE_PX) ||
           is_traced_grain(signal, smooth, outline);
}

static bool is_small(const Signal *signal, const Outline *outline)
{
    const Size *size = &outline->size;
    return outline->form == FORM_ROUND ||
           (outline->form == FORM_RING && size->length > MAX_FAINT_RING_RATIO * size->width) ||
           (outline->form == FORM_LONG && size->length < 2 * signal->expect.min_long_px);
}

bool noise_is_grain(const Signal *signal, const Plane *smooth, const Outline *outline,
                    double margin)
{
    return (margin < SHAPELESS_MARGIN && is_shapeless(signal, smooth, outline)) ||
           (margin < MEASURABLE_MARGIN && is_small(signal, outline) &&
            signal->fit_noise > signal->noise && !signal->expect.soft);
}

bool noise_is_remainder(const Signal *signal, const Plane *first_floor, const Outline *outline,
                        double margin)
{
    if (outline->form != FORM_LONG ||
        (margin > REMAINDER_MARGIN && outline->unexplained < MOSTLY_NOISE))
        return false;
    guint masked = 0;
    for (int i = 0; i < (int)outline->points->len; i++) {
        const int index = signal_index_near(signal, curve_point(outline->points, i));
        masked += signal->floor->values[index] > MASKED_FLOOR * first_floor->values[index];
    }
    return 2 * masked > outline->points->len;
}
