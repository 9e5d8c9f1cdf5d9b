#include "inspect/measure/pieces.h"

// The cosine of the largest bend between two pieces of one fibre.
static const double MIN_ALIGNMENT = 0.7;

// A fibre at a slope of a sixth is hidden for this many heights of the gap.
static const double MAX_HIDDEN_GAPS = 6;

// From this ratio of length to width a stub has a direction, and by it two widths may differ.
static const double MIN_STUB_RATIO = 1.45;
static const double MIN_STUB_ALIGNMENT = 0.92; // a cosine

// An outline as the straight piece that it would be of a strip.
typedef struct {
    bool usable;
    Point ends[2], outward[2];
    double length;
} Piece;

// A wide scratch that skips leaves stubs, which fit ellipses. One that is nearly round has no
// direction of its own, and is taken to point at `towards`.
static Piece stub_of(const Outline *outline, Point towards)
{
    const Ellipse *ellipse = &outline->ellipse;
    const bool long_enough = ellipse->major > MIN_STUB_RATIO * ellipse->minor;
    const Point axis = long_enough ? point_at_angle(ellipse->angle)
                                   : point_unit(point_sub(towards, ellipse->centre));
    return (Piece){long_enough,
                   {point_step(ellipse->centre, axis, -ellipse->major),
                    point_step(ellipse->centre, axis, ellipse->major)},
                   {point_scale(axis, -1), axis},
                   2 * ellipse->major};
}

static Piece piece_of(const Outline *outline, Point towards)
{
    if (outline->form == FORM_ROUND)
        return stub_of(outline, towards);
    if (outline->form != FORM_LONG)
        return (Piece){false};
    const Point *points = (const Point *)outline->points->data;
    const int last = (int)outline->points->len - 1, inner = (last + 1) / 2;
    return (Piece){true,
                   {points[0], points[last]},
                   {point_unit(point_sub(points[0], points[inner])),
                    point_unit(point_sub(points[last], points[last - inner]))},
                   outline->size.length};
}

// Whether two outlines in side light are about as wide, in line, and nearer than they are wide.
static bool continues_after_a_skip(const Signal *signal, const Outline *first, const Piece *a,
                                   int a_end, const Outline *second, const Piece *b, int b_end)
{
    const double narrower = fmin(first->size.width, second->size.width);
    const Point across = point_unit(point_sub(second->size.centre, first->size.centre));
    return signal->expect.rim_px > 0 && first->form != FORM_RING && second->form != FORM_RING &&
           (a->usable || b->usable) &&
           fmax(first->size.width, second->size.width) < MIN_STUB_RATIO * narrower &&
           point_distance(a->ends[a_end], b->ends[b_end]) < narrower &&
           fmin(point_dot(a->outward[a_end], across), -point_dot(b->outward[b_end], across)) >
               MIN_STUB_ALIGNMENT;
}

// Whether `other` lies straight ahead of a fibre's end, across one gap between the rows.
static bool continues_in_the_dark(const Signal *signal, const Outline *fibre, const Piece *piece,
                                  int end, const Outline *other, Point other_end)
{
    const Point gap = point_sub(other_end, piece->ends[end]);
    const double row = signal->stencil.pitch.y;
    return signal->expect.usual_strength > 0 && fibre->form == FORM_LONG &&
           other->form != FORM_DOTS && other->size.width < row &&
           other->size.length < fibre->size.length && fabs(gap.y) < row &&
           fabs(gap.x) < MAX_HIDDEN_GAPS * signal->stencil.gap.y &&
           point_dot(point_unit(gap), piece->outward[end]) > MIN_STUB_ALIGNMENT;
}

static void make_strip(const Piece *piece, Outline *outline)
{
    if (outline->form == FORM_LONG)
        return;
    const int steps = (int)piece->length + 1;
    g_array_set_size(outline->dots, 0);
    g_array_set_size(outline->points, steps + 1);
    for (int i = 0; i <= steps; i++)
        g_array_index(outline->points, Point, i) = point_step(
            piece->ends[0], point_sub(piece->ends[1], piece->ends[0]), (double)i / steps);
    *outline = (Outline){FORM_LONG,
                         {outline->size.centre, piece->length, outline->size.width, 1,
                          outline->size.width_uncertainty},
                         .strength = outline->strength,
                         .points = outline->points,
                         .dots = outline->dots,
                         .model = outline->model};
}

static void append(const Signal *signal, Outline *strip, int own, const Outline *piece, int other)
{
    const double gap = point_distance(strip_end(strip, own), strip_end(piece, other));
    for (guint i = 0; i < piece->points->len; i++) {
        const Point *next =
            &g_array_index(piece->points, Point, other ? piece->points->len - 1 - i : i);
        g_array_insert_vals(strip->points, own ? strip->points->len : 0, next, 1);
    }
    Size *size = &strip->size;
    // Only a piece that is long itself has a width to add.
    const double share = piece->size.length < 2 * piece->size.width && signal->normalisation
                             ? 0
                             : piece->size.length / (size->length + piece->size.length);
    size->width_uncertainty =
        hypot(size->width_uncertainty, 2 * share * (1 - share) * (piece->size.width - size->width));
    size->width += share * (piece->size.width - size->width);
    strip->maybe_longer += piece->maybe_longer;
    size->length += gap + piece->size.length;
    size->length_uncertainty =
        hypot(hypot(size->length_uncertainty, piece->size.length_uncertainty), gap / 4);
    size->centre = g_array_index(strip->points, Point, strip->points->len / 2);
    strip->could_be_dots = strip->could_be_round = false;

    const PixelBox whole = {0, 0, signal->values->width, signal->values->height};
    Inset both = inset_new(signal->values, whole, 0);
    inset_add_to(&strip->model, 1, both.plane);
    inset_add_to(&piece->model, 1, both.plane);
    inset_clear(&strip->model);
    strip->model = both;
}

// One way to join two outlines.
typedef struct {
    guint first, second;
    Piece a, b;
    int a_end, b_end;
    double gap; // INFINITY if they do not belong together
} Link;

static Link link_between(const Signal *signal, const GArray *outlines, guint i, guint j)
{
    const Outline *first = &g_array_index(outlines, Outline, i),
                  *second = &g_array_index(outlines, Outline, j);
    Link link = {i, j, piece_of(first, second->size.centre), piece_of(second, first->size.centre),
                 .gap = INFINITY};
    const Piece *a = &link.a, *b = &link.b;
    for (int ends = 0; ends < 4; ends++) {
        const double gap = point_distance(a->ends[ends & 1], b->ends[ends >> 1]);
        if (gap < link.gap) {
            link.gap = gap;
            link.a_end = ends & 1;
            link.b_end = ends >> 1;
        }
    }
    // Round a kink that the trace lost, but not back along the other's side.
    const double reach = first->size.width + second->size.width + 4 * signal->blur_px + 3;
    // Of two that differ more in width, the thinner is the other's rough edge.
    const bool alike = fabs(first->size.width - second->size.width) <
                       fmax(first->size.width, second->size.width) / 2 + signal->blur_px;
    const bool kink = first->form == FORM_LONG && second->form == FORM_LONG && link.gap <= reach &&
                      alike &&
                      point_dot(a->outward[link.a_end], b->outward[link.b_end]) < MIN_ALIGNMENT;
    if (!kink &&
        !continues_in_the_dark(signal, first, a, link.a_end, second, b->ends[link.b_end]) &&
        !continues_after_a_skip(signal, first, a, link.a_end, second, b, link.b_end))
        link.gap = INFINITY;
    return link;
}

static void join(const Signal *signal, const Link *link, GArray *outlines)
{
    Outline *strip = &g_array_index(outlines, Outline, link->first),
            *other = &g_array_index(outlines, Outline, link->second);
    make_strip(&link->a, strip);
    make_strip(&link->b, other);
    append(signal, strip, link->a_end, other, link->b_end);
    g_array_remove_index(outlines, link->second);
}

// The shortest link comes first, so that no piece is passed over. False if there is none.
static bool join_nearest(const Signal *signal, GArray *outlines)
{
    Link best = {.gap = INFINITY};
    for (guint i = 0; i < outlines->len; i++) {
        for (guint j = 0; j < outlines->len; j++) {
            if (j == i)
                continue;
            const Link link = link_between(signal, outlines, i, j);
            if (link.gap < best.gap)
                best = link;
        }
    }
    if (best.gap < INFINITY)
        join(signal, &best, outlines);
    return best.gap < INFINITY;
}

void pieces_join(const Signal *signal, GArray *outlines)
{
    while (join_nearest(signal, outlines))
        continue;
}
