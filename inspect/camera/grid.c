#include "inspect/camera/grid.h"

#include "base/parallel.h"
#include "inspect/math/fit.h"
#include "inspect/math/numbers.h"

// Table entries to a pixel of the module. With the least blur, 1/8 of a dot, that is two to a
// sigma.
enum { STEPS = 48, MAX_FIT_PIXELS = 640 };

// One direction of the grid.
typedef struct {
    double period_mm; // of a pixel
    int dots;         // in a period
    int count;        // of dots on the module
    const double *light, *offset_mm;
    double gap_mm, shift_mm, blur_mm;
} Axis;

static const double ROW_LIGHT[] = {1}, ROW_OFFSET[] = {0};

// A residual is an outlier if it is several times this quantile of them all.
static const double USUAL_RESIDUAL_QUANTILE = 0.9;

// The noise that a fit assumes: between these shares of the mean light, plus at most a share of the
// first guess's misfit. Set on simulated units.
static const double MIN_FIT_NOISE = 0.01, MAX_FIT_NOISE = 0.03, NOISE_PER_MISFIT = 0.3;

// Keeps a division defined where the light is perfectly even.
static const double MIN_SUM_OF_SQUARES = 1e-18;

static Axis axis_across(const Geometry *geometry, const GridModel *model)
{
    return (Axis){geometry->dot_pitch_mm * DOTS_PER_PIXEL,
                  DOTS_PER_PIXEL,
                  geometry_cols(geometry),
                  model->light,
                  model->offset_mm,
                  model->gap_mm.x,
                  model->shift_mm.x,
                  model->blur_mm};
}

static Axis axis_down(const Geometry *geometry, const GridModel *model)
{
    return (Axis){geometry->row_pitch_mm,
                  1,
                  geometry->height_px,
                  ROW_LIGHT,
                  ROW_OFFSET,
                  model->gap_mm.y,
                  model->shift_mm.y,
                  model->blur_mm};
}

// Tabulates the light from `first_period` on, in `count` entries that are STEPS to a period.
VECTORISED static void tabulate(const Axis *axis, int first_period, int count, float *table)
{
    const double step_mm = axis->period_mm / STEPS, pitch = (double)STEPS / axis->dots;
    const double half_gap = axis->gap_mm / step_mm / 2, blur = axis->blur_mm / step_mm;
    const double origin = axis->shift_mm / step_mm - first_period * STEPS,
                 reach = BLUR_REACH * blur;
    for (int i = 0; i < count; i++)
        table[i] = 0;
    const int first = MAX(0, (int)floor((-reach - origin) / pitch) - 1);
    const int last = MIN(axis->count - 1, (int)floor((count + reach - origin) / pitch) + 1);
    for (int dot = first; dot <= last; dot++) {
        const float light = axis->light[dot % axis->dots], inverse_blur = 1 / blur;
        const float from = origin + dot * pitch + half_gap +
                           axis->offset_mm[dot % axis->dots] / step_mm,
                    to = from + pitch - 2 * half_gap;
        const int end = light == 0 ? 0 : MIN(count, (int)(to + reach) + 1);
        for (int i = MAX(0, (int)(from - reach)); i < end; i++)
            table[i] += light * blurred_strip(i, from, to, inverse_blur);
    }
}

static inline float look_up(const float *table, float at)
{
    const int i = (int)at;
    return table[i] + (at - i) * (table[i + 1] - table[i]);
}

double grid_mean_light(const Geometry *geometry, const GridModel *model)
{
    return (model->light[0] + model->light[1] + model->light[2]) / DOTS_PER_PIXEL *
           (1 - model->gap_mm.x / geometry->dot_pitch_mm) *
           (1 - model->gap_mm.y / geometry->row_pitch_mm);
}

int grid_brightest_dot(const GridModel *model)
{
    int brightest = 0;
    for (int dot = 1; dot < DOTS_PER_PIXEL; dot++)
        if (model->light[dot] > model->light[brightest])
            brightest = dot;
    return brightest;
}

double grid_haze_share(const Geometry *geometry, const GridModel *model)
{
    return CLAMP(model->haze / (grid_mean_light(geometry, model) + model->haze), 0, 0.5);
}

void grid_model_set_mean(const Geometry *geometry, GridModel *model, double mean, double haze_share)
{
    const double factor = mean * (1 - haze_share) / grid_mean_light(geometry, model);
    for (int dot = 0; dot < DOTS_PER_PIXEL; dot++)
        model->light[dot] *= factor;
    model->haze = mean * haze_share;
}

typedef struct {
    float origin_mm, steps_per_mm;
    float *dots;  // the profile of the dots
    float *cover; // that of the active area as a whole, for the haze
} Profile;

struct GridTable {
    Profile across, down;
    float haze, border;
};

static Profile profile_new(const Axis *axis, double from_mm, double to_mm)
{
    const int first = (int)floor(from_mm / axis->period_mm) - 1;
    const int count = ((int)ceil(to_mm / axis->period_mm) + 1 - first) * STEPS;
    const Profile profile = {first * axis->period_mm, STEPS / axis->period_mm, g_new(float, count),
                             g_new(float, count)};
    tabulate(axis, first, count, profile.dots);
    const float start = (axis->shift_mm - profile.origin_mm) * profile.steps_per_mm;
    const float end = start + (float)axis->count * STEPS / axis->dots;
    const float inverse_blur = 1 / (axis->blur_mm * profile.steps_per_mm);
    for (int i = 0; i < count; i++)
        profile.cover[i] = blurred_strip(i, start, end, inverse_blur);
    return profile;
}

GridTable *grid_table_new(const Geometry *geometry, const GridModel *model, const Area *area)
{
    const Axis across = axis_across(geometry, model), down = axis_down(geometry, model);
    GridTable *table = g_new(GridTable, 1);
    *table =
        (GridTable){profile_new(&across, area->left_mm, area->right_mm),
                    profile_new(&down, area->top_mm, area->bottom_mm), model->haze, model->border};
    return table;
}

void grid_table_free(GridTable *table)
{
    g_free(table->across.dots);
    g_free(table->across.cover);
    g_free(table->down.dots);
    g_free(table->down.cover);
    g_free(table);
}

void grid_table_predict(const GridTable *table, const GArray *pixels, float *light)
{
    const Profile *across = &table->across, *down = &table->down;
    for (guint i = 0; i < pixels->len; i++) {
        const Pixel *pixel = &g_array_index(pixels, Pixel, i);
        const float x = (pixel->x_mm - across->origin_mm) * across->steps_per_mm;
        const float y = (pixel->y_mm - down->origin_mm) * down->steps_per_mm;
        light[i] = look_up(across->dots, x) * look_up(down->dots, y) + table->border +
                   (table->haze - table->border) * across->cover[(int)x] * down->cover[(int)y];
    }
}

// An even choice of pixels, folded into one period of the grid.
typedef struct {
    const Geometry *geometry;
    int count;
    float x[MAX_FIT_PIXELS], y[MAX_FIT_PIXELS]; // in table entries
    float light[MAX_FIT_PIXELS];
    GridModel first_guess;
    int lit_dot; // beside which the leak is fitted, or -1
} Folded;

static float fold(double at_mm, double period_mm)
{
    const double periods = at_mm / period_mm;
    return (periods - floor(periods)) * STEPS;
}

static void fold_pixels(const Geometry *geometry, const GArray *pixels, const float *light,
                        Folded *folded)
{
    const int available = (int)pixels->len;
    folded->geometry = geometry;
    folded->count = MIN(available, MAX_FIT_PIXELS);
    for (int i = 0; i < folded->count; i++) {
        const double jitter = available > folded->count ? golden_sequence(i) : 0;
        const int chosen = (int)((i + jitter) * available / folded->count);
        const Pixel *pixel = &g_array_index(pixels, Pixel, chosen);
        folded->x[i] = fold(pixel->x_mm, geometry->dot_pitch_mm * DOTS_PER_PIXEL);
        folded->y[i] = fold(pixel->y_mm, geometry->row_pitch_mm);
        folded->light[i] = light[chosen];
    }
}

VECTORISED static void predict_folded(const Folded *folded, const GridModel *model,
                                      float *restrict light)
{
    const int inner_period = 8; // any that is clear of the module's edge
    const Axis across_axis = axis_across(folded->geometry, model);
    const Axis down_axis = axis_down(folded->geometry, model);
    float across[STEPS + 2], down[STEPS + 2];
    tabulate(&across_axis, inner_period, STEPS + 2, across);
    tabulate(&down_axis, inner_period, STEPS + 2, down);
    const float haze = model->haze;
    for (int i = 0; i < folded->count; i++)
        light[i] = look_up(across, folded->x[i]) * look_up(down, folded->y[i]) + haze;
}

// The mean light is a parameter and the dots' light follows, because the data fix the mean best.
enum { MEAN, HAZE_SHARE, SHIFT_X, SHIFT_Y, BLUR, GAP_ACROSS, GAP_DOWN, LEAK, PARAMETERS };

// What is known before a fit, as standard deviations about the first guess. Where the blur leaves
// only the grid's lowest harmonic, it cannot be told from haze or from the gaps, and these decide.
// An anti-glare polarizer scatters up to a fifth of the light, which a first fit must find.
static const double HAZE_SHARE_PRIOR = 0.03, FIRST_HAZE_SHARE_PRIOR = 0.08;
// In dot pitches. Openings are 0.6 to 0.85 of a pitch wide, and their height varies far more.
static const double SHIFT_PRIOR = 0.5, BLUR_PRIOR = 0.5, GAP_ACROSS_PRIOR = 0.08,
                    GAP_DOWN_PRIOR = 0.4;
static const double MIN_BLUR = 0.06, MAX_BLUR = 3, FIT_STEP = 0.004;
// Crosstalk adds to the leak of dark dots, and beside the weakest colour the leak counts double.
static const double LEAK_PRIOR = 0.02, MAX_LEAK = 0.6;
static const double MAX_GAP_SHARE = 0.85; // of the pitch

static GridModel model_for(const Folded *folded, const double *values)
{
    GridModel model = folded->first_guess;
    model.shift_mm = (Point){values[SHIFT_X], values[SHIFT_Y]};
    model.blur_mm = values[BLUR];
    model.gap_mm = (Point){values[GAP_ACROSS], values[GAP_DOWN]};
    for (int dot = 0; folded->lit_dot >= 0 && dot < DOTS_PER_PIXEL; dot++)
        model.light[dot] = dot == folded->lit_dot ? 1 : values[LEAK];
    grid_model_set_mean(folded->geometry, &model, values[MEAN], values[HAZE_SHARE]);
    return model;
}

static void predict(const double *values, float *predicted, const void *context)
{
    const GridModel model = model_for(context, values);
    predict_folded(context, &model, predicted);
}

static const double DEVIATIONS_AT_90_PERCENT = 1.645;

// Hot pixels and unnoticed defects would pull the fit, so they take the model's value.
static double replace_outliers(Folded *folded, const GridModel *model)
{
    float predicted[MAX_FIT_PIXELS], residuals[MAX_FIT_PIXELS];
    predict_folded(folded, model, predicted);
    for (int i = 0; i < folded->count; i++)
        residuals[i] = fabsf(folded->light[i] - predicted[i]);
    const float usual = quantile(residuals, folded->count, USUAL_RESIDUAL_QUANTILE);
    for (int i = 0; i < folded->count; i++)
        if (fabsf(folded->light[i] - predicted[i]) > 4 * usual)
            folded->light[i] = predicted[i];
    return usual / DEVIATIONS_AT_90_PERCENT;
}

static double sum_of_squares_about_mean(const float *values, int count)
{
    double sum = 0;
    for (int i = 0; i < count; i++)
        sum += values[i];
    return dot_product(values, values, count) - square(sum) / MAX(count, 1);
}

double grid_fit(const Geometry *geometry, const GArray *pixels, const float *light,
                GridFreedom freedom, GridModel *model)
{
    Folded folded;
    fold_pixels(geometry, pixels, light, &folded);
    folded.first_guess = *model;
    const int lit = grid_brightest_dot(model);
    folded.lit_dot = freedom & GRID_FIT_LEAK ? lit : -1;
    const double leak = model->light[(lit + 1) % DOTS_PER_PIXEL] / model->light[lit];
    const double pitch = geometry->dot_pitch_mm, fine = FIT_STEP * pitch;
    const double mean = grid_mean_light(geometry, model) + model->haze, haze = model->haze / mean;
    const double gap_step = freedom & GRID_FIT_GAPS ? fine : 0;
    const double first_misfit = replace_outliers(&folded, model);

    const Point shift = model->shift_mm, gap = model->gap_mm;
    Fit fit = {
        .predict = predict,
        .context = &folded,
        .observed = folded.light,
        .count = folded.count,
        // Most of a poor first guess's misfit is not noise.
        .noise = CLAMP(first_misfit, MIN_FIT_NOISE * mean,
                       MAX_FIT_NOISE * mean + NOISE_PER_MISFIT * first_misfit),
        .parameter_count = PARAMETERS,
        .parameters =
            {
                [MEAN] = {mean, mean * FIT_STEP, mean / 100, mean * 100},
                [HAZE_SHARE] = {haze, FIT_STEP, -HAZE_SHARE_PRIOR, 1 - HAZE_SHARE_PRIOR, haze,
                                gap_step ? FIRST_HAZE_SHARE_PRIOR : HAZE_SHARE_PRIOR},
                [SHIFT_X] = {shift.x, fine, 0, 0, shift.x, SHIFT_PRIOR * pitch},
                [SHIFT_Y] = {shift.y, fine, 0, 0, shift.y, SHIFT_PRIOR * pitch},
                [BLUR] = {model->blur_mm, freedom & GRID_FIT_BLUR ? fine : 0, MIN_BLUR * pitch,
                          MAX_BLUR * pitch, model->blur_mm, BLUR_PRIOR * pitch},
                [GAP_ACROSS] = {gap.x, gap_step, 0, MAX_GAP_SHARE * pitch, gap.x,
                                GAP_ACROSS_PRIOR * pitch},
                [GAP_DOWN] = {gap.y, gap_step, 0, MAX_GAP_SHARE * geometry->row_pitch_mm, gap.y,
                              GAP_DOWN_PRIOR * pitch},
                [LEAK] = {leak, freedom & GRID_FIT_LEAK ? FIT_STEP : 0, 0, MAX_LEAK, leak,
                          LEAK_PRIOR + 2 * leak},
            },
    };
    fit_run(&fit, gap_step ? 8 : 5);

    double values[PARAMETERS];
    fit_values(&fit, values);
    *model = model_for(&folded, values);
    return fit.misfit /
           fmax(sum_of_squares_about_mean(folded.light, folded.count), MIN_SUM_OF_SQUARES);
}

bool grid_separate_dots(const Geometry *geometry, const GArray *pixels, const float *light,
                        const GridModel *model, double dots[DOTS_PER_PIXEL])
{
    Folded folded;
    fold_pixels(geometry, pixels, light, &folded);
    float alone[DOTS_PER_PIXEL][MAX_FIT_PIXELS];
    for (int dot = 0; dot < DOTS_PER_PIXEL; dot++) {
        GridModel one = {
            .shift_mm = model->shift_mm, .gap_mm = model->gap_mm, .blur_mm = model->blur_mm};
        one.light[dot] = 1;
        predict_folded(&folded, &one, alone[dot]);
    }
    LinearFit fit = {.term_count = DOTS_PER_PIXEL};
    for (int i = 0; i < folded.count; i++)
        linear_fit_add(&fit, (double[]){alone[0][i], alone[1][i], alone[2][i]}, folded.light[i], 1);
    return linear_fit_solve(&fit, dots);
}

GridRipple grid_ripple(const Geometry *geometry, const GArray *pixels, const float *light)
{
    Folded folded;
    fold_pixels(geometry, pixels, light, &folded);
    LinearFit fit = {.term_count = 5};
    for (int i = 0; i < folded.count; i++) {
        const float x = folded.x[i] * (2 * G_PI / STEPS), y = folded.y[i] * (2 * G_PI / STEPS);
        linear_fit_add(&fit, (double[]){1, cosf(x), sinf(x), cosf(y), sinf(y)}, folded.light[i], 1);
    }
    double terms[5] = {0};
    if (!linear_fit_solve(&fit, terms))
        return (GridRipple){0};
    return (GridRipple){terms[0], {terms[1], terms[2]}, {terms[3], terms[4]}};
}
