// A beam search. Each path is scored by its log-likelihood ratio under a matched filter, less the
// cost of its bends. Where the glass is dark nothing is expected, so a path can cross it.
#include "inspect/measure/trace.h"

#include "imaging/filter.h"
#include "inspect/math/numbers.h"
#include "inspect/measure/curve.h"

#include <stdlib.h>
#include <string.h>

// A beam of 80 paths found no more than this one.
enum { BEAM = 24, TURNS = 5 };

// The figures below were set on simulated fibres and scratches.

// The turns that are tried at each step, in standard deviations.
static const double TURN_DEVIATIONS[TURNS] = {0, -0.8, 0.8, -2, 2};

// A path turns by no more than this within this share of a persistence length. Otherwise it would
// turn into whatever it meets, since any bend costs less than ending does.
static const double MAX_BEND_RAD = 0.9, BEND_LENGTH = 0.15;

// Finer steps only repeat what the blur has smoothed.
static const double MIN_STEP_PX = 2;

// Shares of the ridge's height at the start. Above the first a path gains, since a fibre may fade
// to half. Above the second it gains no more, since something else lies there.
static const double BREAK_EVEN_HEIGHT = 0.38, MAX_HEIGHT = 0.9;

// Less evidence than the first may be a halo. From the second the ridge is surely there, and more
// must not outweigh the cost of a bend.
static const double MIN_EVIDENCE = 0.04, SURE_EVIDENCE = 0.2;

// The errors of a height, as shares of it. A fibre that grazes an opening shows less than it
// should, so a height that is missing proves less than one that is there.
static const double MISSING_HEIGHT_ERROR = 0.2, SEEN_HEIGHT_ERROR = 0.08;

// In log-likelihood: how far a path may fall behind its own best score, besides one gap.
static const double PATIENCE = 10;

// Times the usual length for which a fibre is hidden.
static const double MAX_HIDDEN_LENGTHS = 2.5;

// Only these shares of a gap count where another defect has been subtracted, and where the path
// crosses itself.
static const double MASKED_GAP_SHARE = 0.3, VISITED_GAP_SHARE = 0.6;

// Keeps a division defined where there is no light.
static const float MIN_WEIGHT = 0.05F;

typedef struct {
    const Signal *signal;
    Plane *sums, *weights; // their quotient is the smoothed signal, where it is lit
    Mask *visited;
    double depth, step, height;
    double seen_gain, missing_gain;  // of one step with full evidence, in log-likelihood
    double usual_unseen, max_unseen; // lengths
} Ridge;

static void ridge_clear(Ridge *ridge)
{
    g_free(ridge->sums);
    g_free(ridge->weights);
    g_free(ridge->visited);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Ridge, ridge_clear)

// The last point of a path.
typedef struct {
    Point at, heading;
    double score;
    double unseen; // the length since the ridge last showed
    double bend;   // the recent turns, of which the older count less
    int parent;    // in the list of all nodes; -1 for none
} Node;

static double height_at(const Ridge *ridge, Point at)
{
    return plane_sample(ridge->sums, at.x, at.y) /
           fmaxf(plane_sample(ridge->weights, at.x, at.y), MIN_WEIGHT);
}

static double evidence_at(const Ridge *ridge, Point at)
{
    if (at.x < 0 || at.y < 0 || at.x > ridge->sums->width - 1 || at.y > ridge->sums->height - 1)
        return -1;
    const double lit = signal_lit_share(ridge->signal, at, ridge->depth);
    return lit * (fmin(height_at(ridge, at) / ridge->height, MAX_HEIGHT) - BREAK_EVEN_HEIGHT * lit);
}

static Node take_step(const Ridge *ridge, const Node *from, Point heading)
{
    const Signal *signal = ridge->signal;
    Node node = {point_step(from->at, heading, ridge->step), heading, from->score};
    // Where another defect has been subtracted, this one may have gone with it.
    const int index = signal_index_near(signal, node.at);
    const float floor = signal->floor->values[index];
    const bool masked = floor > MASKED_FLOOR * signal->plain_floor && floor > ridge->height / 2;
    // A fibre may cross itself, but gains nothing by running along itself.
    const bool visited = ridge->visited->set[index];
    const double evidence = masked || visited ? 0 : evidence_at(ridge, node.at);
    if (evidence > MIN_EVIDENCE) {
        node.score += ridge->seen_gain * (fmin(evidence, SURE_EVIDENCE) - MIN_EVIDENCE) +
                      ridge->missing_gain * fmax(evidence - SURE_EVIDENCE, 0);
        return node;
    }
    node.unseen = from->unseen + ridge->step * (visited  ? VISITED_GAP_SHARE
                                                : masked ? MASKED_GAP_SHARE
                                                         : 1);
    node.score +=
        ridge->missing_gain * fmin(evidence, 0) -
        (node.unseen > ridge->max_unseen ? ridge->missing_gain : ridge->step / ridge->usual_unseen);
    return node;
}

static int by_score(const void *a, const void *b)
{
    const double difference = ((const Node *)b)->score - ((const Node *)a)->score;
    return (difference > 0) - (difference < 0);
}

// Appends the best continuations of the nodes from `first` on, leaving out any that is almost the
// same as a better one.
static void advance(const Ridge *ridge, GArray *nodes, int first)
{
    const double turn_rad = sqrt(ridge->step / ridge->signal->expect.persistence_px);
    const double kept_bend = exp(-square(turn_rad) / BEND_LENGTH);
    const int end = (int)nodes->len;
    Node tried[BEAM * TURNS];
    int count = 0;
    for (int turn = 0; turn < TURNS; turn++) {
        const Point by = point_at_angle(TURN_DEVIATIONS[turn] * turn_rad);
        for (int i = first; i < end; i++) {
            const Node *from = &g_array_index(nodes, Node, i);
            const double bend = kept_bend * from->bend + TURN_DEVIATIONS[turn] * turn_rad;
            if (fabs(bend) > MAX_BEND_RAD)
                continue;
            tried[count] = take_step(ridge, from, point_turned(from->heading, by));
            tried[count].score -= square(TURN_DEVIATIONS[turn]) / 2;
            tried[count].bend = bend;
            tried[count++].parent = i;
        }
    }
    qsort(tried, count, sizeof *tried, by_score);
    for (int i = 0; i < count && (int)nodes->len < end + BEAM; i++) {
        bool known = false;
        for (int j = end; j < (int)nodes->len && !known; j++) {
            const Node *better = &g_array_index(nodes, Node, j);
            known = point_distance(better->at, tried[i].at) < ridge->step / 2 &&
                    fabs(point_cross(better->heading, tried[i].heading)) < turn_rad;
        }
        if (!known)
            g_array_append_val(nodes, tried[i]);
    }
}

static void visit(Ridge *ridge, Point at)
{
    Mask *visited = ridge->visited;
    const int reach = (int)(ridge->depth + ridge->step / 2 + 1);
    const int right = MIN((int)at.x + reach, visited->width - 1),
              bottom = MIN((int)at.y + reach, visited->height - 1);
    for (int y = MAX((int)at.y - reach + 1, 0); y <= bottom; y++)
        for (int x = MAX((int)at.x - reach + 1, 0); x <= right; x++)
            visited->set[y * visited->width + x] = true;
}

// How many steps back a path is clear of what visit() marks.
static int steps_to_clear(const Ridge *ridge)
{
    return (int)ceil(G_SQRT2 * (ridge->depth + 2) / ridge->step) + 2;
}

// Grows the paths that `nodes` begin, and returns the Points of the best, from its far end back.
static GArray *search(Ridge *ridge, GArray *nodes)
{
    const double gap_steps = ridge->signal->expect.max_gap_px / ridge->step;
    const double patience = PATIENCE + ridge->missing_gain * BREAK_EVEN_HEIGHT * gap_steps;
    const int max_steps = (int)(4 * (ridge->sums->width + ridge->sums->height) / ridge->step);
    const int clear = steps_to_clear(ridge);
    int best = 0;
    for (int step = 0, first = 0; step < max_steps; step++) {
        const int leader = (int)nodes->len;
        advance(ridge, nodes, first);
        first = leader;
        const Node *all = (const Node *)nodes->data;
        if (all[leader].score < all[best].score - patience)
            break;
        if (all[leader].score <= all[best].score)
            continue;
        best = leader;
        // No path may gain again from what the best one has passed.
        for (int i = best, back = 0; i >= 0 && back < 3 * clear; i = all[i].parent, back++)
            if (back >= clear)
                visit(ridge, all[i].at);
    }
    GArray *path = g_array_new(FALSE, FALSE, sizeof(Point));
    for (int i = best; i >= 0; i = g_array_index(nodes, Node, i).parent)
        g_array_append_vals(path, &g_array_index(nodes, Node, i).at, 1);
    return path;
}

static Ridge ridge_new(const Signal *signal, double depth)
{
    const int width = signal->values->width, height = signal->values->height;
    g_autoptr(Plane) weights = plane_new(width, height);
    g_autoptr(Plane) sums = plane_copy(signal->values);
    for (int i = 0; i < width * height; i++) {
        weights->values[i] = signal_weight(signal, i);
        sums->values[i] *= weights->values[i];
    }
    const double sigma = fmax(depth / 2, 1), hidden = signal_hidden_length(signal, 0);
    return (Ridge){.signal = signal,
                   .sums = plane_blur(sums, sigma),
                   .weights = plane_blur(weights, sigma),
                   .visited = mask_new(width, height),
                   .depth = depth,
                   .step = fmax(MIN_STEP_PX, depth / 2),
                   .usual_unseen = fmax(hidden, signal->expect.max_gap_px),
                   .max_unseen = signal->expect.max_gap_px + MAX_HIDDEN_LENGTHS * hidden};
}

// The highest point within a depth of `near`.
static Point summit_near(const Ridge *ridge, Point near)
{
    enum { HALF = 2, SIDE = 2 * HALF + 1 };
    Point best = near;
    for (int i = 0; i < SIDE * SIDE; i++) {
        const int across = i % SIDE - HALF, down = i / SIDE - HALF;
        const Point at = point_step(near, (Point){across, down}, ridge->depth / (HALF + 1));
        if (plane_sample(ridge->sums, at.x, at.y) > plane_sample(ridge->sums, best.x, best.y))
            best = at;
    }
    return best;
}

// One over the variance of a step's height. Noise averages over the step's pixels, and the model's
// error lasts for the ridge's whole width.
static double gain_for(const Ridge *ridge, double height_error)
{
    return 1 / (square(ridge->signal->fit_noise / ridge->height) / (ridge->depth * ridge->step) +
                square(height_error) * 2 * ridge->depth / ridge->step);
}

// Continues `path` from its last point, which is `start`, to the ridge's other end.
static void trace_back(Ridge *ridge, Point start, GArray *path)
{
    // It begins one step in, where the path has found the middle of the ridge.
    g_array_set_size(path, path->len - 1);
    const int last = (int)path->len - 1;
    const Point heading = point_unit(
        point_sub(last > 0 ? curve_point(path, last) : start, curve_point(path, MAX(last - 2, 0))));
    memset(ridge->visited->set, 0, plane_size(ridge->sums));
    for (int i = 0; i <= last - steps_to_clear(ridge); i++)
        visit(ridge, curve_point(path, i));
    g_autoptr(GArray) nodes = g_array_new(FALSE, FALSE, sizeof(Node));
    g_array_append_vals(nodes, &(Node){curve_point(path, last), heading, .parent = -1}, 1);
    g_autoptr(GArray) back = search(ridge, nodes);
    for (int i = (int)back->len - 2; i >= 0; i--)
        g_array_append_vals(path, &g_array_index(back, Point, i), 1);
}

GArray *trace_ridge(const Signal *signal, Point near, double depth)
{
    g_auto(Ridge) ridge = ridge_new(signal, depth);
    const Point start = summit_near(&ridge, near);
    ridge.height = height_at(&ridge, start);
    if (ridge.height <= 0)
        return NULL;
    ridge.seen_gain = gain_for(&ridge, SEEN_HEIGHT_ERROR);
    ridge.missing_gain = gain_for(&ridge, MISSING_HEIGHT_ERROR);

    g_autoptr(GArray) nodes = g_array_new(FALSE, FALSE, sizeof(Node));
    for (int i = 0; i < BEAM; i++)
        g_array_append_vals(nodes,
                            &(Node){start, point_at_angle(2 * G_PI * i / BEAM), .parent = -1}, 1);
    g_autoptr(GArray) path = search(&ridge, nodes);
    if (path->len > 1)
        trace_back(&ridge, start, path);
    return path->len > 1 ? curve_along(path) : NULL;
}
