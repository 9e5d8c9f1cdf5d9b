// Explains a blob as a strip along a curve. The strip is drawn through the dots and the blur, and
// its mass, its course and width, and its ends are fitted in turn, a few times over.
#include "inspect/measure/outline.h"

#include "inspect/math/numbers.h"
#include "inspect/measure/course.h"
#include "inspect/measure/curve.h"
#include "inspect/measure/ends.h"

enum { ROUNDS = 3 };

// The figures below were set on simulated fibres and scratches.

// No real strip is exactly its model. As a share of the peak, in each pixel.
static const double MODEL_ERROR = 0.03;

// A place with this multiple of a fibre's mass, and so many standard deviations over it, is a
// crossing.
static const double CROSSING_MASS = 1.6, CROSSING_DEVIATIONS = 3;

// The half-widths over which the mass is averaged. A fibre fades slowly, over persistence lengths.
// A scratch glints: it is fitted over half-extents, and at last drawn over sigmas of the blur.
static const double FIBRE_MASS_WINDOW = 1.2, SCRATCH_MASS_WINDOW = 4, GLINT_WINDOW = 3;

// Of the mean mass, even where a scratch skips.
static const double MIN_MASS_SHARE = 0.25;

// The curve goes on past each end by this many heights of the gap between rows, besides the blur.
static const double GAPS_BEYOND_END = 4;

// The terms of a length's uncertainty, each as a share of what its name ends with.
static const double UNCERTAINTY_PER_WIDTH = 0.3, UNCERTAINTY_PER_LENGTH = 0.012;

// Of the length. Where a loop closes, the fibre may run on along itself.
static const double LOOP_UNCERTAINTY = 0.1;

// Of the width, for its unevenness along the strip.
static const double UNEVENNESS = 0.04;

// What the fit knows besides the strip itself.
typedef struct {
    Width width;
    double length_variance;
    double crossed; // the length over which something else lies on the strip
} Estimate;

static bool is_fibre(const Strip *strip)
{
    return strip->signal->expect.usual_strength > 0;
}

// Replaces the curve by the part between the ends, evenly spaced, with room for the ends to move.
static void respace(Strip *strip)
{
    const int first = MIN((int)strip->start, (int)strip->curve->len - 2),
              last = CLAMP((int)strip->end + 1, first + 1, (int)strip->curve->len - 1);
    g_autoptr(GArray) part = curve_extended(strip->curve, first, last, 1);
    g_autoptr(GArray) even = curve_along(part);
    const int beyond = (int)(strip->width / 2 + 3 * strip->lens.blur_px + 3 +
                             GAPS_BEYOND_END * strip->signal->stencil.gap.y);
    g_array_unref(strip->curve);
    strip->curve = curve_extended(even, 0, (int)even->len - 1, beyond);
    strip->start += beyond + 1 - first;
    // The last even point lies half a pixel short of the part's, on average.
    strip->end = fmax(strip->end + beyond + even->len - 1.5 - last, strip->start + 1);
    strip->masses = g_renew(float, strip->masses, strip->curve->len);
    for (guint i = 0; i < strip->curve->len; i++)
        strip->masses[i] = strip->mass;
}

// The factor that fits the picture best within `window` of the point `at`, and clear of the ends.
static double local_factor(const Strip *strip, const Match *matches, double at, double window)
{
    const double margin = fmin(strip_half_extent(strip), (strip->end - strip->start) / 3);
    const double from = strip->start + margin, to = strip->end - margin,
                 middle = CLAMP(at, from, to);
    const int last = (int)fmin(fmin(to + 1, middle + window), strip->curve->len - 1);
    double product = FINE_EPSILON, energy = FINE_EPSILON;
    for (int i = (int)fmax(from, middle - window); i <= last; i++) {
        const double weight = fmax(1 - fabs(i - middle) / window, 0);
        product += weight * matches[i].product;
        energy += weight * matches[i].energy;
    }
    return product / energy;
}

static double overall_factor(const Strip *strip, const Match *matches)
{
    return fmax(local_factor(strip, matches, strip->curve->len / 2.0, INFINITY), EPSILON);
}

// Takes what lies on a fibre out of the swath and the matches, and returns its length.
static double drop_crossings(const Strip *strip, Swath *swath, Match *matches)
{
    const double usual = overall_factor(strip, matches);
    g_autofree bool *crossed = g_new0(bool, strip->curve->len);
    for (int i = (int)strip->start; i < strip->end; i++)
        crossed[i] =
            local_factor(strip, matches, i, 2 * strip_half_extent(strip)) > CROSSING_MASS * usual &&
            matches[i].product - usual * matches[i].energy >
                CROSSING_DEVIATIONS * swath->noise * sqrt(matches[i].energy);
    for (int i = 0; i < swath->count; i++)
        if (crossed[swath->nearest[i]])
            swath->scales[i] = swath->observed[i] = 0;
    double length = 0;
    for (guint i = 0; i < strip->curve->len; i++) {
        matches[i] = crossed[i] ? (Match){0} : matches[i];
        length += crossed[i];
    }
    return length;
}

// Sets the masses and the swath's noise. Returns the length that it left out as crossings.
static double fit_masses(Strip *strip, Swath *swath, double window)
{
    g_autofree float *picture = swath_predict(swath, strip, 0);
    g_autofree Match *matches = swath_match(swath, strip, picture, swath->observed);
    swath->noise = hypot(strip->signal->fit_noise, MODEL_ERROR * overall_factor(strip, matches) *
                                                       highest_of(picture, swath->count));
    const double crossed = is_fibre(strip) ? drop_crossings(strip, swath, matches) : 0;
    const double overall = overall_factor(strip, matches);
    for (guint i = 0; i < strip->curve->len; i++)
        strip->masses[i] *= fmax(local_factor(strip, matches, i, window), MIN_MASS_SHARE * overall);
    strip->mass *= overall;
    return crossed;
}

static Estimate fit_strip(Strip *strip)
{
    Estimate estimate = {0};
    for (int round = 0; round < ROUNDS; round++) {
        respace(strip);
        g_autoptr(Swath) swath = swath_new(strip);
        estimate.crossed =
            fit_masses(strip, swath,
                       is_fibre(strip) ? FIBRE_MASS_WINDOW * strip->signal->expect.persistence_px
                                       : SCRATCH_MASS_WINDOW * strip_half_extent(strip));
        course_improve(strip, swath);
        estimate.width = course_improve(strip, swath);
        // Until the course has settled, its misfit would be taken for an end.
        if (round > 0)
            estimate.length_variance = ends_improve(strip, swath);
        if (round == ROUNDS - 1 && !is_fibre(strip))
            fit_masses(strip, swath, GLINT_WINDOW * strip->lens.blur_px);
    }
    return estimate;
}

static bool touches_itself(const GArray *points, double reach)
{
    // Half a turn within this length would be a kink, and no loop.
    const int apart = (int)(4 * reach);
    for (int i = apart; i < (int)points->len; i += 2)
        for (int j = 0; j <= i - apart; j += 2)
            if (point_distance(curve_point(points, i), curve_point(points, j)) < reach)
                return true;
    return false;
}

static Size size_of(const Strip *strip, const Estimate *estimate, const GArray *points)
{
    const Width width = estimate->width;
    Size size = {curve_point(points, (int)points->len / 2), .width = (width.low + width.high) / 2};
    size.width_uncertainty = hypot((width.high - width.low) / 2, UNEVENNESS * size.width);
    size.length = strip->end - strip->start + 2 * STRIP_TIP_SHARE * size.width;
    size.length_uncertainty =
        sqrt(square(strip->signal->blur_px) + square(UNCERTAINTY_PER_WIDTH * size.width) +
             square(UNCERTAINTY_PER_LENGTH * size.length) + 4 * estimate->length_variance + 1) +
        estimate->crossed +
        (touches_itself(points, 2 * strip_half_extent(strip) + 2) ? LOOP_UNCERTAINTY * size.length
                                                                  : 0);
    return size;
}

// A first width, from how wide the blob's ridge looks once it has been smoothed.
static double guess_width(const Signal *signal, const Blob *blob)
{
    const double spread = square(signal->blur_px) + square(signal->expect.smoothing_px);
    return 2 * sqrt(fmax(square(blob->ridge_depth) - 2 * spread, square(signal->blur_px) / 2));
}

Outline explain_as_long(const Signal *signal, const Blob *blob)
{
    if (!blob->centre_line || blob->centre_line->len < 3)
        return (Outline){.unexplained = INFINITY};
    g_auto(Strip) strip = {.signal = signal,
                           .lens = signal_haloed_lens(signal),
                           .curve = g_array_copy(blob->centre_line),
                           .end = blob->centre_line->len - 1,
                           .width = guess_width(signal, blob),
                           .mass = 1};
    const Estimate estimate = fit_strip(&strip);
    if (strip.end - strip.start < 2)
        return (Outline){.unexplained = INFINITY};

    const int margin = (int)(strip.width / 2 + 5 * strip.lens.blur_px) + 1;
    Outline outline = outline_new(FORM_LONG, signal, curve_bounds(strip.curve, margin));
    outline_set_model(&outline, signal, blob, strip_render(&strip, 0, outline.model.box));
    const int first = (int)lround(strip.start), last = (int)lround(strip.end);
    g_array_append_vals(outline.points, &g_array_index(strip.curve, Point, first),
                        last - first + 1);
    outline.size = size_of(&strip, &estimate, outline.points);
    outline.strength = strip.mass / outline.size.width;
    // With more than half of it outside the active area, it would not count.
    outline.maybe_longer = ends_are_out_of_sight(&strip) ? outline.size.length : 0;
    return outline;
}
