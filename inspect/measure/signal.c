#include "inspect/measure/signal.h"

#include "imaging/filter.h"
#include "inspect/math/numbers.h"
#include "inspect/measure/render.h"

static const double SMOOTHING_PX = 0.9;

// What that leaves of noise that is independent from pixel to pixel: 1 / (2 sqrt(pi) sigma).
static const double SMOOTHED_NOISE_SHARE = 0.32;
static const double DEFAULT_MARGIN = 7; // standard deviations

static const double BLUR_UNCERTAINTY = 0.05;

// Shares of the stencil's mean light. Below the first, dividing would add more noise than it is
// worth. Below the second, as past the edge of the active area, there is nothing to divide.
static const float MIN_DIVISOR = 0.35F, NO_LIGHT = 0.02F;

// A row with less than this share of the brightest row's light is dark.
static const float DARK_ROW_SHARE = 0.3F;

// A slanting fibre shows through dark rows as beads, which this much smoothing joins.
static const double SMOOTHING_PER_GAP = 0.35;

// Larger squares are cut down to this quantile when the noise is measured.
static const double NOISE_QUANTILE = 0.95;

// The floor is raised this much further than one sigma of the blur, so by at least one pixel.
static const double FLOOR_SPREAD_PX = 0.6;

struct DarkRow {
    int above, below; // the nearest lit rows; both 0 for a row that is lit itself
};

static void raise_floor_to(Signal *signal, float floor)
{
    signal->plain_floor = MAX(signal->plain_floor, floor);
    for (int i = 0, size = plane_size(signal->floor); i < size; i++)
        signal->floor->values[i] = MAX(signal->floor->values[i], floor);
}

Signal *signal_new(Plane *values, double noise, double least, double blur_px, Expectation expect)
{
    Signal *signal = g_new(Signal, 1);
    expect.smoothing_px = fmax(expect.smoothing_px, SMOOTHING_PX);
    *signal = (Signal){values,
                       plane_new(values->width, values->height),
                       0,
                       noise,
                       noise,
                       blur_px,
                       BLUR_UNCERTAINTY,
                       expect};
    raise_floor_to(signal, fmax(least, DEFAULT_MARGIN * SMOOTHED_NOISE_SHARE * noise));
    return signal;
}

void signal_free(Signal *signal)
{
    g_free(signal->values);
    g_free(signal->floor);

    g_free(signal->normalisation);
    g_free(signal->dark_rows);
    g_free(signal->kept);
    g_free(signal);
}

double stencil_mean_light(const Stencil *stencil)
{
    return (stencil->light[0] + stencil->light[1] + stencil->light[2]) / DOTS_PER_PIXEL *
           (1 - stencil->gap.x / stencil->pitch.x) * (1 - stencil->gap.y / stencil->pitch.y);
}

double stencil_depth(const Stencil *stencil, Point at)
{
    const Point from = point_sub(at, stencil->origin);
    return MIN(MIN(from.x, stencil->cols * stencil->pitch.x - from.x),
               MIN(from.y, stencil->rows * stencil->pitch.y - from.y));
}

static double open_share(double at, double pitch, double gap, double size)
{
    const double pitches = at / pitch, from_gap = (pitches - floor(pitches + 0.5)) * pitch;
    const double closed = MIN(from_gap + size / 2, gap / 2) - MAX(from_gap - size / 2, -gap / 2);
    return 1 - MAX(closed, 0) / size;
}

Point stencil_open_share(const Stencil *stencil, Point at, double size)
{
    return (Point){open_share(at.x - stencil->origin.x, stencil->pitch.x, stencil->gap.x, size),
                   open_share(at.y - stencil->origin.y, stencil->pitch.y, stencil->gap.y, size)};
}

static struct DarkRow *find_dark_rows(const Plane *lit)
{
    g_autofree float *brightest = g_new0(float, lit->height);
    float overall = 0;
    for (int y = 0; y < lit->height; y++) {
        for (int x = 0; x < lit->width; x++)
            brightest[y] = MAX(brightest[y], plane_at(lit, x, y));
        overall = MAX(overall, brightest[y]);
    }
    struct DarkRow *rows = NULL;
    for (int y = 0, above = -1; y < lit->height; y++) {
        if (brightest[y] < DARK_ROW_SHARE * overall)
            continue;
        for (int dark = above + 1; above >= 0 && dark < y; dark++) {
            rows = rows ? rows : g_new0(struct DarkRow, lit->height);
            rows[dark] = (struct DarkRow){above, y};
        }
        above = y;
    }
    return rows;
}

void signal_set_stencil(Signal *signal, const Stencil *stencil)
{
    Plane *values = signal->values;
    const PixelBox whole = {0, 0, values->width, values->height};
    signal->stencil = *stencil;
    Inset lit = inset_new(values, whole, 0);
    const double beyond = 2 * BLUR_REACH * signal->blur_px;
    render_box(&(Lens){stencil, signal->blur_px}, (Point){-beyond, -beyond},
               (Point){values->width + beyond, values->height + beyond}, 1, &lit);
    signal->dark_rows = find_dark_rows(lit.plane);
    signal->brightest = plane_highest(lit.plane);
    if (signal->dark_rows)
        signal->expect.smoothing_px =
            fmax(signal->expect.smoothing_px, SMOOTHING_PER_GAP * stencil->gap.y);
    const float mean = stencil_mean_light(stencil);
    for (int i = 0, size = plane_size(values); i < size; i++) {
        const float light = lit.plane->values[i];
        lit.plane->values[i] = light < NO_LIGHT * mean ? 0 : 1 / MAX(light, MIN_DIVISOR * mean);
    }
    signal->normalisation = lit.plane;
    inset_normalise(&(Inset){whole, values}, signal);
}

// The standard deviation about zero, with the largest twentieth cut down: a defect's tail may reach
// the quiet pixels. NAN if they are too few.
static double deviation_over(const Plane *plane, const Mask *quiet)
{
    enum { MIN_SAMPLES = 100, MAX_SAMPLES = 1000 };
    const double kept_of_normal = 0.955; // what that cut leaves of a normal distribution
    const int size = plane_size(plane);
    int available = 0, count = 0;
    for (int i = 0; i < size; i++)
        available += quiet->set[i];
    if (available < MIN_SAMPLES)
        return NAN;
    const int stride = (available / MAX_SAMPLES + 1) | 1;
    float squares[MAX_SAMPLES + 1];
    for (int i = 0, to_skip = 0; i < size; i++) {
        if (quiet->set[i] && to_skip-- == 0) {
            squares[count++] = plane->values[i] * plane->values[i];
            to_skip = stride - 1;
        }
    }
    const float limit = quantile(squares, count, NOISE_QUANTILE);
    double sum = 0;
    for (int i = 0; i < count; i++)
        sum += MIN(squares[i], limit);
    return sqrt(sum / count) / kept_of_normal;
}

void signal_measure_noise(Signal *signal, const Mask *quiet, double otherwise, double margin)
{
    g_autoptr(Plane) smooth = signal_smoothed(signal);
    const double share = SMOOTHED_NOISE_SHARE * SMOOTHING_PX / signal->expect.smoothing_px;
    const double measured = deviation_over(smooth, quiet);
    const double smoothed = isnan(measured) ? otherwise : measured;
    signal->noise = isnan(measured) ? otherwise : deviation_over(signal->values, quiet);
    signal->fit_noise = isnan(measured) ? otherwise : fmax(signal->noise, smoothed / share);
    raise_floor_to(signal, margin * smoothed);
}

void signal_keep(Signal *signal, Mask *kept)
{
    signal->kept = kept;
    for (int i = 0, size = plane_size(signal->values); i < size; i++)
        signal->values->values[i] = kept->set[i] ? signal->values->values[i] : 0;
}

float signal_weight(const Signal *signal, int index)
{
    if (!signal->normalisation)
        return 1;
    const float factor = signal->normalisation->values[index];
    const struct DarkRow *row =
        signal->dark_rows ? &signal->dark_rows[index / signal->values->width] : NULL;
    if (factor == 0 || (row && row->above != row->below))
        return 0;
    return MIN(1 / (factor * signal->brightest), 1);
}

int signal_index_near(const Signal *signal, Point at)
{
    const Plane *values = signal->values;
    return (int)CLAMP(at.y + 0.5, 0, values->height - 1) * values->width +
           (int)CLAMP(at.x + 0.5, 0, values->width - 1);
}

double signal_lit_share(const Signal *signal, Point at, double width)
{
    return signal->normalisation ? stencil_open_share(&signal->stencil, at, width).y : 1;
}

double signal_hidden_length(const Signal *signal, double width)
{
    // A worm-like chain strays sideways by the root of its length cubed over its persistence
    // length.
    return cbrt(square(fmax(signal->stencil.gap.y - width, 0)) * signal->expect.persistence_px);
}

Plane *signal_smoothed(const Signal *signal)
{
    return plane_blur(signal->values, signal->expect.smoothing_px);
}

Inset inset_new(const Plane *whole, PixelBox box, int margin)
{
    const int left = CLAMP(box.x - margin, 0, whole->width - 1);
    const int top = CLAMP(box.y - margin, 0, whole->height - 1);
    const int width = CLAMP(box.x + box.width + margin, left + 1, whole->width) - left;
    const int height = CLAMP(box.y + box.height + margin, top + 1, whole->height) - top;
    return (Inset){{left, top, width, height}, plane_new(width, height)};
}

void inset_clear(Inset *inset)
{
    g_clear_pointer(&inset->plane, g_free);
}

static float *row_in(const Plane *whole, const Inset *inset, int y)
{
    return (float *)&whole->values[(inset->box.y + y) * whole->width + inset->box.x];
}

void inset_add_to(const Inset *inset, double factor, Plane *whole)
{
    for (int y = 0; y < inset->box.height; y++) {
        float *row = row_in(whole, inset, y);
        for (int x = 0; x < inset->box.width; x++)
            row[x] += (float)factor * plane_at(inset->plane, x, y);
    }
}

void inset_fill_dark_rows(Inset *inset, const Signal *signal)
{
    const int width = inset->box.width, height = inset->box.height;
    float *values = inset->plane->values;
    for (int y = 0; signal->dark_rows && y < height; y++) {
        const struct DarkRow lit = signal->dark_rows[inset->box.y + y];
        if (lit.above == lit.below)
            continue;
        const int above = lit.above - inset->box.y, below = lit.below - inset->box.y;
        const float lower_share = (float)(y - above) / (below - above);
        // What lies outside the inset is zero.
        const float upper = above >= 0 ? 1 - lower_share : 0,
                    lower = below < height ? lower_share : 0;
        const float *first = &values[MAX(above, 0) * width],
                    *second = &values[MIN(below, height - 1) * width];
        for (int x = 0; x < width; x++)
            values[y * width + x] = upper * first[x] + lower * second[x];
    }
}

void inset_normalise(Inset *inset, const Signal *signal)
{
    for (int y = 0; signal->normalisation && y < inset->box.height; y++) {
        const float *row = row_in(signal->normalisation, inset, y);
        for (int x = 0; x < inset->box.width; x++)
            inset->plane->values[y * inset->box.width + x] *= row[x];
    }
    inset_fill_dark_rows(inset, signal);
}

void signal_raise_floor(Signal *signal, const Inset *model, double share)
{
    g_auto(Inset) spread = {
        model->box, plane_dilate(model->plane, (int)lround(signal->blur_px + FLOOR_SPREAD_PX))};
    inset_add_to(&spread, share, signal->floor);
}

// The best strength for `shape` moved by whole pixels, and in `gain` the energy that it explains.
static double match_shape(const Signal *signal, const Inset *shape, int dx, int dy, double *gain)
{
    const Plane *values = signal->values;
    double product = 0, energy = FINE_EPSILON;
    for (int y = MAX(0, -dy - shape->box.y);
         y < MIN(shape->box.height, values->height - dy - shape->box.y); y++) {
        const float *row = &values->values[(shape->box.y + y + dy) * values->width];
        const int left = shape->box.x + dx;
        for (int x = MAX(0, -left); x < MIN(shape->box.width, values->width - left); x++) {
            product += plane_at(shape->plane, x, y) * row[left + x];
            energy += square(plane_at(shape->plane, x, y));
        }
    }
    *gain = fabs(product);
    return product / energy;
}

// The peak of a parabola through three values that are one apart.
static double peak_offset(double before, double at, double after, double limit)
{
    const double curve = 2 * at - before - after;
    return CLAMP(curve > 0 ? (after - before) / (2 * curve) : copysign(limit, after - before),
                 -limit, limit);
}

static Point find_offset(const Signal *signal, const Inset *shape, double slack_px)
{
    double here, left, right, above, below;
    match_shape(signal, shape, 0, 0, &here);
    match_shape(signal, shape, -1, 0, &left);
    match_shape(signal, shape, 1, 0, &right);
    match_shape(signal, shape, 0, -1, &above);
    match_shape(signal, shape, 0, 1, &below);
    return (Point){peak_offset(left, here, right, slack_px),
                   peak_offset(above, here, below, slack_px)};
}

double signal_explain_away(Signal *signal, const Inset *shape, double slack_px, double max_strength)
{
    const double shadow_error = 0.45; // two frames never show quite the same outline
    const double min_backlit_share = 0.3;
    const Point offset = find_offset(signal, shape, slack_px);
    g_auto(Inset) shadow = inset_new(signal->values, shape->box, 0);
    double whole = 0, seen = 0, gain;
    for (int y = 0; y < shape->box.height; y++) {
        for (int x = 0; x < shape->box.width; x++) {
            if (plane_at(shape->plane, x, y) == 0)
                continue;
            const float value = plane_sample(shape->plane, x - offset.x, y - offset.y);
            const bool backlit =
                stencil_depth(&signal->stencil, (Point){shape->box.x + x, shape->box.y + y}) > 0;
            shadow.plane->values[y * shape->box.width + x] = backlit ? value : 0;
            whole += square(value);
            seen += backlit ? square(value) : 0;
        }
    }
    const double strength = match_shape(signal, &shadow, 0, 0, &gain);
    if (strength <= max_strength) {
        inset_add_to(&shadow, -strength, signal->values);

        signal_raise_floor(signal, &shadow, shadow_error * fabs(strength));
    }
    return seen > min_backlit_share * whole ? strength : NAN;
}
