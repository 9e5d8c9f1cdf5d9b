#include "inspect/measure/neighbours.h"

#include "inspect/measure/pieces.h"

// Of its length: the distance between the ends of a strip that turns by about a third of a circle.
static const double CURLED_BELOW = 0.85;

// A burr on a round defect, as shares of that defect's width: the widest, and how far from the edge
// it may lie. Set on simulated units.
static const double MAX_BURR_WIDTH = 0.45, MAX_BURR_DISTANCE = 0.15;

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
static void widen_touching(const Signal *signal, GArray *outlines)
{
    for (guint i = 0; i < outlines->len; i++) {
        Outline *outline = &g_array_index(outlines, Outline, i);
        for (guint j = 0; outline->form == FORM_ROUND && j < outlines->len; j++) {
            const Outline *other = &g_array_index(outlines, Outline, j);
            if (i == j || gap_between(outline, other) > signal->blur_px)
                continue;
            const double overlap = fmin(other->size.width, outline->size.width) / 2;
            outline->size.length_uncertainty = outline->size.width_uncertainty =
                hypot(outline->size.width_uncertainty, overlap);
        }
    }
}

static bool is_curled(const Outline *strip)
{
    return point_distance(strip_end(strip, 0), strip_end(strip, 1)) <
           CURLED_BELOW * strip->size.length;
}

// Two strips that cross cleanly are two. One that ends on another, or loops off it, may be more of
// the same one, taken apart wrongly.
static bool are_tangled(const Signal *signal, const Outline *a, const Outline *b)
{
    const double reach =
        a->size.width + 3 * signal->blur_px + 2 + signal_hidden_length(signal, b->size.width);
    for (int end = 0; end < 2; end++)
        if (distance_to(a, strip_end(b, end)) < reach || distance_to(b, strip_end(a, end)) < reach)
            return true;
    return (is_curled(a) || is_curled(b)) && gap_between(a, b) < reach;
}

static void widen_tangled(const Signal *signal, GArray *outlines)
{
    for (guint i = 0; i < outlines->len; i++) {
        Outline *strip = &g_array_index(outlines, Outline, i);
        for (guint j = 0; strip->form == FORM_LONG && j < outlines->len; j++) {
            const Outline *other = &g_array_index(outlines, Outline, j);
            if (other->form == FORM_LONG && other->size.length < strip->size.length &&
                are_tangled(signal, strip, other))
                strip->maybe_longer += other->size.length + fmax(gap_between(strip, other), 0);
        }
    }
}

// Whether `small` is just a rough place on the edge of `large`.
static bool is_burr_of(const Signal *signal, const Outline *small, const Outline *large)
{
    const bool strip = large->form == FORM_LONG, ragged = signal->expect.ragged;
    const double width = large->size.width, blur = signal->blur_px;
    if (small->size.length >= large->size.length || small->dots->len || large->form == FORM_DOTS ||
        (!ragged && small->size.width > (strip ? width + blur : MAX_BURR_WIDTH * width)))
        return false;
    const double reach = ((strip ? 0.5 : MAX_BURR_DISTANCE) * width + 2 * blur) * (ragged ? 3 : 1);
    guint near = 0;
    for (guint i = 0; i < small->points->len; i++)
        near += distance_to(large, g_array_index(small->points, Point, i)) < reach;
    return 3 * near > 2 * small->points->len;
}

static void drop_burrs(const Signal *signal, GArray *outlines)
{
    for (int i = (int)outlines->len - 1; i >= 0; i--) {
        for (guint j = 0; j < outlines->len; j++) {
            const Outline *small = &g_array_index(outlines, Outline, i),
                          *large = &g_array_index(outlines, Outline, j);
            if (is_burr_of(signal, small, large)) {
                g_array_remove_index(outlines, i);
                break;
            }
        }
    }
}

void neighbours_settle(const Signal *signal, GArray *outlines)
{
    pieces_join(signal, outlines);
    drop_burrs(signal, outlines);
    widen_touching(signal, outlines);
    widen_tangled(signal, outlines);
}
