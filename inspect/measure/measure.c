#include "inspect/measure/measure.h"

#include "imaging/filter.h"
#include "inspect/maths/numbers.h"

enum { MOST_OUTLINES = 40 };

// From this elongation a blob is traced without trying an ellipse.
static const double SURELY_LONG = 4;

// What a model's own error may leave behind, as a share of the model.
static const double LEFT_BEHIND = 0.35;

// Shares of a blob's energy. A fit within the first is as good as any; two fits whose misfits
// differ by less than the ratio cannot be told apart.
static const double GOOD_FIT = 0.004;
static const double CLEARLY_BETTER = 1.5;
static const double LONG_RUN_OF_DOTS_FIT = 0.015;
static const double FAIR_FIT = 0.03;
static const double OPEN_RING_FIT = 0.2;
static const double WORST_DOTS_FIT = 0.2;
static const double MOSTLY_NOISE = 0.6;

static const double HAIRLINE_PX = 0.35;

// The width of the widest ring that is looked for.
static const double MOST_RING_PX = 400;

// Over 1 where `a` fits better than `b`.
static double advantage(const Signal *signal, const Blob *blob, const Outline *a, const Outline *b)
{
    const double tolerance = GOOD_FIT + square(signal->noise / blob->peak);
    return (b->unexplained + tolerance) / (a->unexplained + tolerance);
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
        const double excess =
            dot->strength > 0.7 * dots->strength ? dot_stands_out(signal, blob, round, dot) : 0;
        if (excess > hint.strength)
            hint = (Dot){dot->col, dot->row, excess};
    }
    if (round->unexplained < FAIR_FIT && round->size.width > 2.5 * signal->stencil.pitch.x)
        round->hinted_dot = hint;
    if (hint.strength < 0.06 * blob->peak)
        return;
    g_auto(Outline) both =
        explain_as_round(signal, blob, &(Dot){hint.col, hint.row, dots->strength});
    if (g_array_index(both.dots, Dot, 0).strength >= 0.85 * signal->expect.usual_strength &&
        advantage(signal, blob, &both, round) > must_gain) {
        outline_clear(round);
        *round = outline_take(&both);
    }
}

static Outline dots_or_round(const Signal *signal, const Blob *blob, Outline *dots, Outline *round)
{
    // An ellipse can mimic a dot or two almost exactly, but few real ones happen to, so dots win
    // unless they fit much worse. Many dots can mimic anything.
    const guint count = dots->dots ? dots->dots->len : 0;
    const double tie = count == 1 ? 4 : count == 2 ? 2.5 : count <= 4 ? 1.4 : 0.5, close = 1.25;
    if (dots->unexplained > 2 * GOOD_FIT)
        look_for_dot_under(signal, blob, dots, round);
    const bool plausible = dots->unexplained < WORST_DOTS_FIT + square(signal->noise / blob->peak);
    const double for_dots = plausible ? tie * advantage(signal, blob, dots, round) : 0;
    dots->could_be_round = for_dots < close;
    round->could_be_dots = for_dots > 1 / close;
    dots->size = round->size;
    return outline_take(for_dots > 1 ? dots : round);
}

static Outline filled_or_ring(const Signal *signal, const Blob *blob, Outline *round, Outline *ring)
{
    const double for_ring = advantage(signal, blob, ring, round);
    round->could_be_ring = for_ring > 1 / CLEARLY_BETTER;
    round->as_ring = ring->size;
    ring->could_be_filled = for_ring < 2 * CLEARLY_BETTER;
    return outline_take(for_ring > CLEARLY_BETTER ? ring : round);
}

static bool is_long(const Signal *signal, Outline *strip)
{
    const Size *size = &strip->size;
    const double ratio = signal->expect.long_ratio;
    strip->could_be_round =
        size->length - size->length_doubt < ratio * (size->width + size->width_doubt);
    return strip->form == FORM_LONG &&
           size->length >= fmax(ratio * size->width, signal->expect.least_long_px);
}

static Outline explain(const Signal *signal, const Plane *smooth, const Blob *blob)
{
    const Expectation *expect = &signal->expect;
    const bool thin = blob->elongation > SURELY_LONG;
    const bool upright =
        MIN(blob->reach.box.width, blob->reach.box.height) < 12 * signal->stencil.pitch.y;
    g_auto(Outline) dots = expect->dots && (!thin || upright) ? explain_as_dots(signal, blob)
                                                              : (Outline){.unexplained = INFINITY};
    const bool ring_shaped =
        blob->half_length < 2.5 * blob->half_width && 2 * blob->half_length < MOST_RING_PX;
    g_auto(Outline) ring = expect->rim_px > 0 && ring_shaped ? explain_as_ring(signal, blob)
                                                             : (Outline){.unexplained = INFINITY};
    if (thin && dots.unexplained < LONG_RUN_OF_DOTS_FIT)
        return outline_take(&dots);
    if (thin && ring.unexplained < OPEN_RING_FIT)
        return outline_take(&ring);

    g_auto(Blob) rim = {0};
    if (expect->rim_px > 0 && ring.unexplained > OPEN_RING_FIT &&
        blob_round_hole(blob, signal, &rim)) {
        g_auto(Outline) part = explain_as_ring(signal, &rim);
        if (part.unexplained < 1.5 * OPEN_RING_FIT)
            return outline_take(&part);
    }

    g_auto(Outline) strip = thin ? explain_as_long(signal, smooth, blob) : (Outline){0};
    if (is_long(signal, &strip))
        return outline_take(&strip);
    g_auto(Outline) round = explain_as_round(signal, blob, NULL);
    g_auto(Outline) best = expect->dots ? dots_or_round(signal, blob, &dots, &round)
                           : ring.form  ? filled_or_ring(signal, blob, &round, &ring)
                                        : outline_take(&round);
    if (best.form == FORM_ROUND && !thin &&
        (best.size.length > 0.8 * expect->long_ratio * best.size.width ||
         best.unexplained > OPEN_RING_FIT)) {
        strip = explain_as_long(signal, smooth, blob);
        if (is_long(signal, &strip))
            return outline_take(&strip);
        best.could_be_long = true;
    }
    return outline_take(&best);
}

// A grid that is a fraction of a pixel out of place leaves hairlines along its gaps.
static bool is_shapeless(const Signal *signal, const Outline *outline)
{
    return outline->form == FORM_LONG ? signal->evening && outline->size.width < HAIRLINE_PX
                                      : outline->unexplained > MOSTLY_NOISE;
}

static int highest_peak(const Signal *signal, const Plane *smooth)
{
    int peak = -1;
    float highest = 0;
    for (int i = 0, size = plane_size(smooth); i < size; i++) {
        if (smooth->values[i] > highest && smooth->values[i] > signal->floor->values[i]) {
            highest = smooth->values[i];
            peak = i;
        }
    }
    return peak;
}

static void subtract(Signal *signal, const Outline *outline)
{
    const Inset *model = &outline->model;
    inset_add_to(model, -1, signal->values);
    signal_raise_floor(signal, model, signal->expect.ragged ? 2 * LEFT_BEHIND : LEFT_BEHIND);
    if (outline->form != FORM_LONG || signal->expect.usual_strength == 0)
        return;
    // What lies behind a fibre can take only the light that the fibre leaves.
    for (int i = 0, size = plane_size(model->plane); i < size; i++) {
        if (model->plane->values[i] == 0)
            continue;
        const int index = inset_index(model, signal->values, i);
        const float left = fmaxf(1 - model->plane->values[i], 0.3F);
        signal->values->values[index] /= left;
        signal->floor->values[index] =
            fminf(signal->floor->values[index] / left, fmaxf(signal->floor->values[index], 0.6F));
    }
}

static double distance_to(const Outline *outline, Point from)
{
    double least = INFINITY;
    for (guint i = 0; i < outline->points->len; i++)
        least = fmin(least, point_distance(from, g_array_index(outline->points, Point, i)));
    return least;
}

static double gap_between(const Outline *a, const Outline *b)
{
    double least = INFINITY;
    for (guint i = 0; i < a->points->len; i++)
        least = fmin(least, distance_to(b, g_array_index(a->points, Point, i)));
    return least - (a->form == FORM_LONG ? a->size.width / 2 : 0) -
           (b->form == FORM_LONG ? b->size.width / 2 : 0);
}

// A round defect that another touches has lost some of its edge, or gained some.
static void doubt_touching(const Signal *signal, GArray *outlines)
{
    for (guint i = 0; i < outlines->len; i++) {
        Outline *outline = &g_array_index(outlines, Outline, i);
        for (guint j = 0; outline->form == FORM_ROUND && j < outlines->len; j++) {
            const Outline *other = &g_array_index(outlines, Outline, j);
            if (i == j || gap_between(outline, other) > signal->blur_px)
                continue;
            const double doubt = fmin(other->size.width, outline->size.width) / 2;
            outline->size.length_doubt = outline->size.width_doubt =
                hypot(outline->size.width_doubt, doubt);
        }
    }
}

static Point end_of(const Outline *strip, int end)
{
    return g_array_index(strip->points, Point, end ? strip->points->len - 1 : 0);
}

// Joins `piece` to `strip` if an end of each meet, as they do at a kink that the trace lost.
static bool join_ends(const Signal *signal, Outline *strip, Outline *piece)
{
    const double reach = strip->size.width + piece->size.width + 4 * signal->blur_px + 3;
    for (int ends = 0; ends < 4; ends++) {
        const int own = ends & 1, other = ends >> 1;
        const double gap = point_distance(end_of(strip, own), end_of(piece, other));
        if (gap > reach)
            continue;
        for (guint i = 0; i < piece->points->len; i++) {
            const Point *next =
                &g_array_index(piece->points, Point, other ? piece->points->len - 1 - i : i);
            g_array_insert_vals(strip->points, own ? strip->points->len : 0, next, 1);
        }
        Size *size = &strip->size;
        const double share = piece->size.length / (size->length + piece->size.length);
        size->width_doubt =
            hypot(size->width_doubt, 2 * share * (1 - share) * (piece->size.width - size->width));
        size->width += share * (piece->size.width - size->width);
        strip->maybe_longer += piece->maybe_longer;
        size->length += gap + piece->size.length;
        size->length_doubt = hypot(hypot(size->length_doubt, piece->size.length_doubt), gap / 2);
        size->centre = g_array_index(strip->points, Point, strip->points->len / 2);

        const PixelBox whole = {0, 0, signal->values->width, signal->values->height};
        Inset both = inset_new(signal->values, whole, 0);
        inset_add_to(&strip->model, 1, both.plane);
        inset_add_to(&piece->model, 1, both.plane);
        inset_clear(&strip->model);
        strip->model = both;
        return true;
    }
    return false;
}

static void join_pieces(const Signal *signal, GArray *outlines)
{
    for (guint i = 0; i < outlines->len; i++) {
        for (guint j = i + 1; j < outlines->len; j++) {
            Outline *strip = &g_array_index(outlines, Outline, i),
                    *piece = &g_array_index(outlines, Outline, j);
            if (strip->form == FORM_LONG && piece->form == FORM_LONG &&
                join_ends(signal, strip, piece)) {
                g_array_remove_index(outlines, j);
                j = i;
            }
        }
    }
}

static bool is_curled(const Outline *strip)
{
    return point_distance(end_of(strip, 0), end_of(strip, 1)) < strip->size.length / 2;
}

// Two strips that cross cleanly are two. One that ends on another, or loops off it, may be more of
// the same one, taken apart wrongly.
static bool are_tangled(const Signal *signal, const Outline *a, const Outline *b)
{
    const double reach = a->size.width + 3 * signal->blur_px + 2;
    for (int end = 0; end < 2; end++)
        if (distance_to(a, end_of(b, end)) < reach || distance_to(b, end_of(a, end)) < reach)
            return true;
    return (is_curled(a) || is_curled(b)) && gap_between(a, b) < reach;
}

static void doubt_tangled(const Signal *signal, GArray *outlines)
{
    for (guint i = 0; i < outlines->len; i++) {
        Outline *strip = &g_array_index(outlines, Outline, i);
        for (guint j = 0; strip->form == FORM_LONG && j < outlines->len; j++) {
            const Outline *other = &g_array_index(outlines, Outline, j);
            if (other->form == FORM_LONG && other->size.length < strip->size.length &&
                are_tangled(signal, strip, other))
                strip->maybe_longer += other->size.length;
        }
    }
}

// Whether `small` is just a rough place on the edge of `large`.
static bool is_burr_of(const Signal *signal, const Outline *small, const Outline *large)
{
    const bool strip = large->form == FORM_LONG, ragged = signal->expect.ragged;
    const double width = large->size.width, blur = signal->blur_px;
    if (small->size.length >= large->size.length || small->dots->len || large->form == FORM_DOTS ||
        (!ragged && small->size.width > (strip ? width + blur : 0.45 * width)))
        return false;
    const double reach = ((strip ? 0.5 : 0.15) * width + 2 * blur) * (ragged ? 3 : 1);
    guint near = 0;
    for (guint i = 0; i < small->points->len; i++)
        near += distance_to(large, g_array_index(small->points, Point, i)) < reach;
    return 3 * near > 2 * small->points->len;
}

static void drop_burrs(const Signal *signal, GArray *outlines)
{
    for (int i = (int)outlines->len - 1; i >= 0; i--) {
        for (guint j = 0; j < outlines->len; j++) {
            if (is_burr_of(signal, &g_array_index(outlines, Outline, i),
                           &g_array_index(outlines, Outline, j))) {
                g_array_remove_index(outlines, i);
                break;
            }
        }
    }
}

static void clear_outline(void *outline)
{
    outline_clear(outline);
}

GArray *measure_signal(Signal *signal, bool *crowded)
{
    GArray *outlines = g_array_new(FALSE, FALSE, sizeof(Outline));
    g_array_set_clear_func(outlines, clear_outline);
    g_autoptr(Plane) smooth = signal_smoothed(signal->values);
    for (int tries = 0, peak; (peak = highest_peak(signal, smooth)) >= 0; tries++) {
        if (tries == MOST_OUTLINES) {
            *crowded = true;
            break;
        }
        g_auto(Blob) blob = blob_at(signal, smooth, peak);
        Outline outline = explain(signal, smooth, &blob);
        const bool is_noise =
            blob.peak < 1.5 * signal->floor->values[peak] && is_shapeless(signal, &outline);
        subtract(signal, &outline);
        g_free(smooth);
        smooth = signal_smoothed(signal->values);
        // A trace or a rim may rightly miss the peak, which is then something that touches it.
        if (outline.form != FORM_LONG && outline.form != FORM_RING)
            signal_raise_floor(signal, &blob.core,
                               0.5 * fmax(smooth->values[peak], 0) + 0.15 * blob.peak);
        if (is_noise)
            outline_clear(&outline);
        else
            g_array_append_val(outlines, outline);
    }
    join_pieces(signal, outlines);
    drop_burrs(signal, outlines);
    doubt_touching(signal, outlines);
    doubt_tangled(signal, outlines);
    return outlines;
}
