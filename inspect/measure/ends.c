#include "inspect/measure/ends.h"

#include "inspect/math/numbers.h"
#include "inspect/measure/curve.h"

// The figures below were set on 1,300 simulated fibres, so that 95% of their lengths lay within the
// interval.

// An end is uneven by this share of the peak, and grain misleads as this multiple of the noise.
static const double END_ERROR = 0.2, GRAIN_PER_NOISE = 2;

// In persistence lengths: how far a strip goes on, on average, where nothing can show.
static const double MEAN_HIDDEN_LENGTH = 0.3;

// Backlit, an end may show as a faint bead beyond a dark row, which the model fits poorly. So there
// it moves inward by no more than this many sigmas of the blur beyond its own half-width.
static const double MAX_RETREAT_SIGMAS = 1.5;

// A place counts no more for or against the strip than if it differed from half by this much.
static const double MAX_VOTE = 1;

typedef struct {
    double mean, variance;
} Place;

// From the likelihood that the strip reaches each point, going outward from `inner`.
static Place locate(const Strip *strip, const Match *matches, double noise, int inner,
                    int direction)
{
    const int count = direction > 0 ? (int)strip->curve->len - inner : inner + 1;
    const double hidden_cost = 1 / (MEAN_HIDDEN_LENGTH * strip->signal->expect.persistence_px);
    g_autofree double *scores = g_new0(double, count);
    double score = 0, best = -INFINITY;
    for (int k = 0; k < count; k++) {
        const Match *match = &matches[inner + k * direction];
        const double information = match->energy / square(noise);
        const double vote = match->product / (match->energy + FINE_EPSILON) - 0.5;
        score += information * CLAMP(vote, -MAX_VOTE, MAX_VOTE) -
                 hidden_cost / (1 + square(information / hidden_cost));
        scores[k] = score;
        best = fmax(best, score);
    }
    double total = 0, sum = 0, squares = 0;
    for (int k = 0; k < count; k++) {
        const double weight = exp(scores[k] - best);
        total += weight;
        sum += weight * k;
        squares += weight * k * k;
    }
    const double place = inner + direction * (sum / total + 0.5);
    return (Place){CLAMP(place, 0, strip->curve->len - 1.0),
                   fmax(squares / total - square(sum / total), 0)};
}

// The curve goes straight on, but a thin fibre that ends at a gap between two rows, and at a
// shallow angle, may bend and follow it.
static double variance_along_gap(const Strip *strip, double end)
{
    const Signal *signal = strip->signal;
    const int index = (int)lround(end);
    if (signal_lit_share(signal, curve_point(strip->curve, index), 2 * strip->lens.blur_px) == 1)
        return 0;
    const double length = signal_hidden_length(signal, strip->width);
    return square(square(curve_direction(strip->curve, index).x) * length / 2);
}

double ends_improve(Strip *strip, const Swath *swath)
{
    Strip endless = *strip;
    endless.start = -strip_half_extent(strip) - strip->lens.blur_px;
    endless.end = strip->curve->len - 1 - endless.start;
    g_autofree float *picture = swath_predict(swath, &endless, 0);
    g_autofree Match *matches = swath_match(swath, strip, picture, swath->observed);
    const double noise = EPSILON + hypot(GRAIN_PER_NOISE * swath->noise,
                                         END_ERROR * highest_of(picture, swath->count));
    const double retreat =
        fmin((strip->end - strip->start) / 2,
             strip->signal->normalisation
                 ? MAX_RETREAT_SIGMAS * strip->lens.blur_px + strip->width / 2 + 1
                 : INFINITY);
    const int first = (int)(strip->start + retreat), last = (int)(strip->end - retreat);
    const Place start = locate(strip, matches, noise, first, -1),
                end = locate(strip, matches, noise, MAX(last, first), 1);
    strip->start = start.mean;
    strip->end = end.mean;
    return start.variance + end.variance + variance_along_gap(strip, start.mean) +
           variance_along_gap(strip, end.mean);
}

static bool is_out_of_sight(const Signal *signal, Point end, double reach)
{
    for (int corner = 0; signal->kept && corner < 4; corner++) {
        const Point outward = {corner & 1 ? 1 : -1, corner & 2 ? 1 : -1};
        if (!signal->kept->set[signal_index_near(signal, point_step(end, outward, reach + 1))])
            return true;
    }
    return stencil_depth(&signal->stencil, end) < reach;
}

bool ends_are_out_of_sight(const Strip *strip)
{
    const Signal *signal = strip->signal;
    const double reach = strip_half_extent(strip);
    return signal->normalisation && signal->stencil.border == 0 &&
           (is_out_of_sight(signal, curve_point(strip->curve, (int)lround(strip->start)), reach) ||
            is_out_of_sight(signal, curve_point(strip->curve, (int)lround(strip->end)), reach));
}
