// Chooses among the explanations of a blob.

#include "inspect/math/numbers.h"
#include "inspect/measure/outline.h"

// From this elongation a blob is traced without trying an ellipse.
static const double SURELY_LONG = 4;

// The widest ring that is looked for.
static const double MAX_RING_PX = 400;

// Two fits whose misfits differ by less than this ratio cannot be told apart.
static const double CLEARLY_BETTER = 1.5;

// Shares of a blob's energy that a model leaves unexplained.
static const double GOOD_FIT = 0.004; // as good as any
static const double FAIR_FIT = 0.03;
static const double POOR_FIT = 0.2;

// The odds that are given to whole dots against an ellipse that fits equally well, by their number.
// An ellipse can mimic a dot or two almost exactly, but few real ones happen to; many dots can
// mimic anything. The values were set on simulated units, as the smallest that kept every true dot.
static const double DOT_ODDS[] = {0, 4, 2.5, 1.1, 1.1, 0.5};

// Dead dots lose nearly all their light. In a group, less than this is a translucent blemish.
static const double MIN_GROUP_LOSS = 0.7, TRANSLUCENT_ODDS = 2;
// With less again, a blemish is not even doubted to be dots.
static const double DOUBTFUL_GROUP_LOSS = 0.62;

// Blemishes are seldom this much longer than wide, and then seldom upright as dots are. An ellipse
// that is has these odds against it.
static const double UPRIGHT_RATIO = 1.6, UPRIGHT_ODDS = 2;

// The odds of whole dots against a strip that fits equally well: where each has lost at least
// MIN_GROUP_LOSS, and where some have not.
static const double DEAD_DOTS_ODDS = 2.5, DIM_DOTS_ODDS = 0.6;

// Odds nearer to even than this leave the kind in doubt.
static const double CLOSE_ODDS = 1.3;

// From these odds, other frames settle what the shape cannot.
static const double DECISIVE_ODDS = 5;

// Their shape tells dead dots from a strip well, so other frames count no more against them.
static const double MIN_ODDS_AGAINST_STRIP = 0.6;

// Of a disc against three or more dots in a row. It is named first, and the dots as its doubt.
static const double DISC_ODDS = 3;

enum { MIN_DOTS_LIKE_A_FIBRE = 3 };

// The figures below were set on simulated units.

// A dot under a round defect is looked for among those with this share of the strongest dot's
// strength. It must stand out by a share of the peak, and have lost nearly the usual light.
static const double MIN_HIDDEN_DOT_SHARE = 0.7, MIN_HIDDEN_DOT_EXCESS = 0.06;
static const double MIN_HIDDEN_DOT_LOSS = 0.85;

// In dot pitches. A narrower defect does not cover the dots with which that dot is compared.
static const double MIN_COVERING_WIDTH = 2.5;

// Shares of the strength from which a dot counts. A group is too weak to be dots if its strongest
// dot and its mean are both below these.
static const double WEAK_GROUP_PEAK = 1.1, WEAK_GROUP_MEAN = 0.9;

// By how many standard deviations a shape must fit better than a point, to have a size at all.
static const double RESOLVED_DEVIATIONS = 3.5;

// Of length to width. A longer blob is not tried as a ring.
static const double MAX_RING_RATIO = 2.5;

// Times POOR_FIT. A ring fits worse where something that touched it has been cut away.
static const double CUT_RING_SLACK = 1.5;

// From this share of the ratio that makes a defect long, an ellipse is also tried as a strip.
static const double NEARLY_LONG = 0.8;

// The share of the blob's energy that is noise, and which no model can explain.
static double noise_share(const Signal *signal, const Blob *blob)
{
    const Plane *reach = blob->reach.plane;
    return square(signal->noise) * dot_product(reach->values, reach->values, plane_size(reach)) /
           blob->energy;
}

// Over 1 where `a` fits better than `b`.
static double advantage(const Signal *signal, const Blob *blob, const Outline *a, const Outline *b)
{
    const double noise_scatter = 0.35; // of the noise's energy, from one blob to the next
    const double noise = noise_share(signal, blob);
    const double shared = fmin(noise, fmin(a->unexplained, b->unexplained));
    const double tolerance = GOOD_FIT + noise_scatter * noise - shared;
    return (b->unexplained + tolerance) / (a->unexplained + tolerance);
}

static bool is_upright(const Ellipse *ellipse)
{
    const Point axis = point_at_angle(ellipse->angle);
    return hypot(ellipse->major * axis.y, ellipse->minor * axis.x) >
           UPRIGHT_RATIO * hypot(ellipse->major * axis.x, ellipse->minor * axis.y);
}

static bool lie_in_one_row(const GArray *dots)
{
    for (guint i = 1; i < dots->len; i++)
        if (g_array_index(dots, Dot, i).row != g_array_index(dots, Dot, 0).row)
            return false;
    return true;
}

static double mean_strength(const Outline *dots)
{
    double total = 0;
    for (guint i = 0; dots->dots && i < dots->dots->len; i++)
        total += g_array_index(dots->dots, Dot, i).strength / dots->dots->len;
    return total;
}

static bool is_translucent_group(const Signal *signal, const Outline *dots)
{
    return signal->expect.usual_strength > 0 && dots->dots && dots->dots->len > 1 &&
           mean_strength(dots) < MIN_GROUP_LOSS;
}

// The dots that a blemish covers in part are weak, and faulty dots seldom lie beside weak ones.
static bool has_weak_fringe(const Signal *signal, const Outline *dots)
{
    for (guint i = 0; dots->dots && dots->dots->len > 2 && i < dots->dots->len; i++)
        if (g_array_index(dots->dots, Dot, i).strength <
            WEAK_GROUP_PEAK * signal->expect.faulty_from)
            return true;
    return false;
}

// How much more is left unexplained on a dot than on the dots beside it.
static double dot_stands_out(const Signal *signal, const Blob *blob, const Outline *round,
                             const Dot *dot)
{
    enum { HALF = 2 };
    double excess[3] = {0};
    for (int beside = 0; beside < 3; beside++) {
        const Point centre =
            point_sub(dot_centre(&signal->stencil, dot->col + beside - 1, dot->row),
                      (Point){blob->values.box.x, blob->values.box.y});
        for (int i = -HALF; i <= HALF; i++) {
            const double y = centre.y + i * signal->stencil.pitch.y / (2 * HALF + 2);
            excess[beside] += plane_sample(blob->values.plane, centre.x, y) -
                              plane_sample(round->model.plane, centre.x, y);
        }
    }
    return (excess[1] - fmax(excess[0], excess[2])) / (2 * HALF + 1);
}

// A faulty dot shows through a round defect that is not quite opaque, or sticks out from under it.
static void look_for_dot_under(const Signal *signal, const Blob *blob, const Outline *dots,
                               Outline *round)
{
    const double must_gain = 2.5;
    Dot hint = {0};
    for (guint i = 0; dots->dots && i < dots->dots->len; i++) {
        const Dot *dot = &g_array_index(dots->dots, Dot, i);
        const double excess = dot->strength > MIN_HIDDEN_DOT_SHARE * dots->strength
                                  ? dot_stands_out(signal, blob, round, dot)
                                  : 0;
        if (excess > hint.strength)
            hint = (Dot){dot->col, dot->row, excess};
    }
    if (round->unexplained < FAIR_FIT &&
        round->size.width > MIN_COVERING_WIDTH * signal->stencil.pitch.x)
        round->hinted_dot = (Dot){hint.col, hint.row, hint.strength - signal->fit_noise};
    if (hint.strength < MIN_HIDDEN_DOT_EXCESS * blob->peak)
        return;
    g_auto(Outline) both =
        explain_as_round(signal, blob, &(Dot){hint.col, hint.row, dots->strength});
    if (g_array_index(both.dots, Dot, 0).strength >=
            MIN_HIDDEN_DOT_LOSS * signal->expect.usual_strength &&
        advantage(signal, blob, &both, round) > must_gain) {
        outline_clear(round);
        *round = outline_take(&both);
    }
}

// 0 if the dots do not fit at all. Otherwise, what other frames say of them.
static double outside_odds(const Signal *signal, const Blob *blob, const Outline *dots)
{
    if (!dots->dots || dots->unexplained >= POOR_FIT + noise_share(signal, blob))
        return 0;
    return signal->odds_of_dots
               ? signal->odds_of_dots(&dots->model, (int)dots->dots->len, signal->context)
               : 1;
}

static bool lie_along_a_column(const GArray *dots)
{
    for (guint i = 1; i < dots->len; i++)
        if (g_array_index(dots, Dot, i).col != g_array_index(dots, Dot, 0).col)
            return false;
    return dots->len >= MIN_DOTS_LIKE_A_FIBRE;
}

// A straight fibre along a column darkens it just as dead dots do.
static bool is_fibre_like(const Signal *signal, const Outline *dots, double outside)
{
    return signal->expect.usual_strength > 0 && outside < DECISIVE_ODDS && dots->dots &&
           lie_along_a_column(dots->dots);
}

static Outline dots_or_round(const Signal *signal, const Blob *blob, Outline *dots, Outline *round)
{
    const guint count = dots->dots ? dots->dots->len : 0;
    const double odds =
        DOT_ODDS[MIN(count, G_N_ELEMENTS(DOT_ODDS) - 1)] *
        (is_upright(&round->ellipse) ? UPRIGHT_ODDS : 1) /
        (is_translucent_group(signal, dots) || has_weak_fringe(signal, dots) ? TRANSLUCENT_ODDS
                                                                             : 1);
    if (dots->unexplained > 2 * GOOD_FIT + noise_share(signal, blob))
        look_for_dot_under(signal, blob, dots, round);
    const double outside = outside_odds(signal, blob, dots);
    const double for_dots = outside > 0 ? outside * odds * advantage(signal, blob, dots, round) : 0;
    // Where the rows above and below are dark, a disc over a few dots lights or dims just those.
    const bool disc_like = signal->dark_rows && count > 1 && lie_in_one_row(dots->dots) &&
                           round->unexplained < POOR_FIT && outside < DECISIVE_ODDS;
    dots->could_be_round = for_dots < CLOSE_ODDS || disc_like;
    dots->could_be_long = is_fibre_like(signal, dots, outside);
    round->could_be_dots =
        for_dots > 1 / CLOSE_ODDS &&
        !(is_translucent_group(signal, dots) && mean_strength(dots) < DOUBTFUL_GROUP_LOSS);
    dots->size = round->size;
    return outline_take(for_dots > (disc_like && count > 2 ? DISC_ODDS : 1) ? dots : round);
}

// Whether a point of light would fit the blob as well, but for noise.
static bool fits_a_point(const Signal *signal, const Blob *blob, const Outline *best)
{
    g_auto(Inset) point = inset_new(signal->values, blob->reach.box, 0);
    const Point half = {0.5, 0.5}, centre = best->size.centre;
    render_box(&(Lens){NULL, signal->blur_px}, point_sub(centre, half), point_add(centre, half), 1,
               &point);
    const float *values = point.plane->values;
    const int size = plane_size(point.plane);
    const double explained = square(dot_product(values, blob->values.plane->values, size)) /
                             (dot_product(values, values, size) + FINE_EPSILON);
    return blob->energy * (1 - best->unexplained) - explained <
           square(RESOLVED_DEVIATIONS * signal->fit_noise);
}

static Outline filled_or_ring(const Signal *signal, const Blob *blob, Outline *round, Outline *ring)
{
    const double for_ring = advantage(signal, blob, ring, round);
    round->could_be_ring = for_ring > 1 / CLEARLY_BETTER;
    round->as_ring = ring->size;
    round->could_be_point = ring->could_be_point =
        fits_a_point(signal, blob, for_ring > 1 ? ring : round);
    return outline_take(for_ring > CLEARLY_BETTER ? ring : round);
}

// Dots that are too weak to count seldom come in groups, and a translucent blemish looks like one.
static Outline explain_as_faulty_dots(const Signal *signal, const Blob *blob)
{
    Outline outline = explain_as_dots(signal, blob);
    const guint count = outline.dots ? outline.dots->len : 0;

    const double from = signal->expect.faulty_from;
    if (count >= 3 && outline.strength < WEAK_GROUP_PEAK * from &&
        mean_strength(&outline) < WEAK_GROUP_MEAN * from)
        outline.unexplained = INFINITY;
    return outline;
}

static bool is_long(const Signal *signal, Outline *strip)
{
    const Size *size = &strip->size;
    const double ratio = signal->expect.long_ratio;
    strip->could_be_round =
        size->length - size->length_uncertainty < ratio * (size->width + size->width_uncertainty);
    return strip->form == FORM_LONG &&
           size->length >= fmax(ratio * size->width, signal->expect.min_long_px);
}

static Outline dots_or_strip(const Signal *signal, const Blob *blob, Outline *dots, Outline *strip)
{
    bool dead = true;
    for (guint i = 0; dots->dots && signal->expect.usual_strength > 0 && i < dots->dots->len; i++)
        dead &= g_array_index(dots->dots, Dot, i).strength >= MIN_GROUP_LOSS;
    const double outside = outside_odds(signal, blob, dots);
    const double for_dots = outside > 0
                                ? (dead ? DEAD_DOTS_ODDS * fmax(outside, MIN_ODDS_AGAINST_STRIP)
                                        : DIM_DOTS_ODDS * fmin(outside, 1)) *
                                      advantage(signal, blob, dots, strip)
                                : 0;
    dots->could_be_long = for_dots < CLOSE_ODDS || is_fibre_like(signal, dots, outside);
    strip->could_be_dots = for_dots > 1 / CLOSE_ODDS && mean_strength(dots) > DOUBTFUL_GROUP_LOSS;
    return outline_take(for_dots > 1 ? dots : strip);
}

Outline explain_blob(const Signal *signal, const Blob *blob)
{
    const Expectation *expect = &signal->expect;
    const bool thin = blob->elongation > SURELY_LONG;
    const bool upright =
        MIN(blob->reach.box.width, blob->reach.box.height) < 12 * signal->stencil.pitch.y;
    g_auto(Outline) dots = expect->dots && (!thin || upright) ? explain_as_faulty_dots(signal, blob)
                                                              : (Outline){.unexplained = INFINITY};
    const bool ring_shaped = blob->half_length < MAX_RING_RATIO * blob->half_width &&
                             2 * blob->half_length < MAX_RING_PX;
    g_auto(Outline) ring = expect->rim_px > 0 && ring_shaped ? explain_as_ring(signal, blob)
                                                             : (Outline){.unexplained = INFINITY};
    const double noise = noise_share(signal, blob);
    if (thin && ring.unexplained < POOR_FIT + noise)
        return outline_take(&ring);

    g_auto(Blob) rim = {0};
    if (expect->rim_px > 0 && ring.unexplained > POOR_FIT && blob_round_hole(blob, signal, &rim)) {
        g_auto(Outline) part = explain_as_ring(signal, &rim);
        if (part.unexplained < CUT_RING_SLACK * POOR_FIT)
            return outline_take(&part);
    }

    g_auto(Outline) strip = thin ? explain_as_long(signal, blob) : (Outline){0};
    if (is_long(signal, &strip))
        return dots_or_strip(signal, blob, &dots, &strip);
    g_auto(Outline) round = explain_as_round(signal, blob, NULL);
    g_auto(Outline) best = expect->dots ? dots_or_round(signal, blob, &dots, &round)
                           : ring.form  ? filled_or_ring(signal, blob, &round, &ring)
                                        : outline_take(&round);
    const bool poorly_round =
        best.form == FORM_ROUND &&
        (best.size.length > NEARLY_LONG * expect->long_ratio * best.size.width ||
         best.unexplained > POOR_FIT + noise);
    // Dots that are not all dead may be a fibre.
    const bool dim_dots =
        best.form == FORM_DOTS && is_translucent_group(signal, &best) && best.dots->len > 2;
    if (thin || !(poorly_round || dim_dots))
        return outline_take(&best);
    strip = explain_as_long(signal, blob);
    if (is_long(signal, &strip) &&
        (dim_dots || strip.unexplained < CLEARLY_BETTER * best.unexplained))
        return dots_or_strip(signal, blob, dim_dots ? &best : &dots, &strip);
    best.could_be_long = poorly_round;
    return outline_take(&best);
}
