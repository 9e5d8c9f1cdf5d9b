// The curve is an active contour (Kass, Witkin and Terzopoulos), each of whose points moves
// sideways. Those moves are eliminated from the normal equations by the Schur complement. That
// leaves three unknowns, whose covariance allows for the course being unsure.
#include "inspect/measure/course.h"

#include "inspect/math/fit.h"
#include "inspect/math/numbers.h"
#include "inspect/measure/curve.h"

#include <string.h>

// Near the present estimate the picture is linear in these. GAIN multiplies the mass.
enum { GAIN, SQUARED_WIDTH, HALO, PARAMETERS };

// The steps for the derivatives.
static const double OFFSET_STEP_PX = 0.25, HALO_STEP = 0.1;
static const double SQUARED_WIDTH_STEP_PX2 = 0.5, SQUARED_WIDTH_STEP_SHARE = 0.1;

// The most that one step may change the width and the mass, as factors, and the largest halo.
static const double MAX_WIDTH_CHANGE = 1.5, MAX_GAIN = 2, MAX_HALO_SHARE = 0.5;

// The figures below were set on 1,300 simulated fibres, so that 95% of their widths lay within the
// interval.

// The standard deviation of the halo's share.
static const double HALO_ERROR = 0.04;

// The model's errors are alike all along a strip, so they do not average out. As a share of the
// whole picture.
static const double SYSTEMATIC_ERROR = 0.005;

// Residuals are shared between neighbours, so their variance counts this many times.
static const double RESIDUAL_CORRELATION = 9;

// Holds back bends that are too short for a strip of this width to show.
static const double SHORT_BEND_STIFFNESS = 0.5;

// A strip's width adds this share of its square to the variance of its cross-section.
static const double VARIANCE_PER_SQUARED_WIDTH = 1.0 / 12;

typedef struct {
    double at[PARAMETERS];
    float *slopes[PARAMETERS + 1]; // for GAIN the picture itself, and lastly the residuals
    float *sideways;
    double *moves[PARAMETERS + 1]; // of the curve's points, that best mimic each of those
    LinearFit equations;
} Linearised;

static void linearised_clear(Linearised *model)
{
    for (int p = 0; p <= PARAMETERS; p++) {
        g_free(model->slopes[p]);
        g_free(model->moves[p]);
    }
    g_free(model->sideways);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Linearised, linearised_clear)

static void find_slopes(const Strip *strip, const Swath *swath, Linearised *model)
{
    const double width_step =
        SQUARED_WIDTH_STEP_PX2 + SQUARED_WIDTH_STEP_SHARE * model->at[SQUARED_WIDTH];
    Strip wider = *strip, hazier = *strip;
    wider.width = sqrt(model->at[SQUARED_WIDTH] + width_step);
    hazier.lens.halo_share += HALO_STEP;
    const float *picture = model->slopes[GAIN] = swath_predict(swath, strip, 0);
    float *by_width = model->slopes[SQUARED_WIDTH] = swath_predict(swath, &wider, 0);
    float *by_halo = model->slopes[HALO] = swath_predict(swath, &hazier, 0);
    float *other_way = model->slopes[PARAMETERS] = swath_predict(swath, strip, -OFFSET_STEP_PX);
    model->sideways = swath_predict(swath, strip, OFFSET_STEP_PX);
    for (int i = 0; i < swath->count; i++) {
        by_width[i] = (by_width[i] - picture[i]) / width_step;
        by_halo[i] = (by_halo[i] - picture[i]) / HALO_STEP;
        model->sideways[i] = (model->sideways[i] - other_way[i]) / (2 * OFFSET_STEP_PX);
        model->slopes[PARAMETERS][i] = swath->observed[i] - picture[i];
    }
}

static double stiffness_of(const Strip *strip, const Swath *swath, const Linearised *model)
{
    const double weight = dot_product(model->sideways, model->sideways, swath->count) /
                          fmax(strip->end - strip->start, 1);
    return strip->signal->expect.persistence_px * square(swath->noise) +
           SHORT_BEND_STIFFNESS * square(square(strip_half_extent(strip))) * weight + FINE_EPSILON;
}

static void eliminate_moves(const Strip *strip, const Swath *swath, Linearised *model)
{
    const int count = (int)strip->curve->len;
    const double stiffness = stiffness_of(strip, swath, model);
    g_autofree double *turns = curve_turns(strip->curve);
    g_autofree double *weights = g_new0(double, count);
    g_autofree double *forces = g_new0(double, (PARAMETERS + 1) * count);
    for (int q = 0; q <= PARAMETERS; q++) {
        g_autofree Match *matches = swath_match(swath, strip, model->sideways, model->slopes[q]);
        double *moves = model->moves[q] = g_new0(double, count);
        for (int i = 0; i < count; i++) {
            weights[i] = matches[i].energy;
            forces[q * count + i] = moves[i] = matches[i].product;
        }
        curve_solve_moves(count, weights, stiffness, q == PARAMETERS ? turns : NULL, moves);
        for (int p = 0; p <= MIN(q, PARAMETERS - 1); p++) {
            double sum = dot_product(model->slopes[p], model->slopes[q], swath->count);
            for (int i = 0; i < count; i++)
                sum -= forces[p * count + i] * moves[i];
            double *normal = model->equations.normal;
            if (q == PARAMETERS)
                model->equations.right[p] = sum;
            else
                normal[p * PARAMETERS + q] = normal[q * PARAMETERS + p] = sum;
        }
    }
}

// Returns the width, and sets the change of each parameter that goes with it.
static Width solve(const Strip *strip, const Swath *swath, const Linearised *model,
                   double changes[PARAMETERS])
{
    const float *picture = model->slopes[GAIN], *residuals = model->slopes[PARAMETERS];
    const double misfit = dot_product(residuals, residuals, swath->count) / MAX(swath->count, 1);
    const double variance = fmax(square(swath->noise), RESIDUAL_CORRELATION * misfit) +
                            square(SYSTEMATIC_ERROR) * dot_product(picture, picture, swath->count) +
                            FINE_EPSILON;
    // The squared width that would spread the strip as much as the blur does.
    const double blur = square(strip->lens.blur_px) / VARIANCE_PER_SQUARED_WIDTH;
    const double halo_weight = variance / square(HALO_ERROR);
    LinearFit equations = model->equations;
    // The first two only keep the equations solvable.
    linear_fit_regularise(&equations, GAIN, variance);
    linear_fit_regularise(&equations, SQUARED_WIDTH,
                          variance / square(2 * (model->at[SQUARED_WIDTH] + blur)));
    linear_fit_regularise(&equations, HALO, halo_weight);
    equations.right[HALO] +=
        halo_weight * (signal_haloed_lens(strip->signal).halo_share - model->at[HALO]);
    linear_fit_solve(&equations, changes);

    // The width's column of the inverse says how the others follow it.
    double column[PARAMETERS] = {[SQUARED_WIDTH] = 1};
    memcpy(equations.right, column, sizeof column);
    linear_fit_solve(&equations, column);
    const double found = model->at[SQUARED_WIDTH] + changes[SQUARED_WIDTH];
    const Width width =
        width_estimate(&strip->signal->expect,
                       (WidthEvidence){strip->mass * (1 + changes[GAIN]),
                                       strip->mass * column[GAIN] / column[SQUARED_WIDTH], found,
                                       sqrt(variance * column[SQUARED_WIDTH] +
                                            square(strip->signal->blur_uncertainty * blur))});
    const double next =
        CLAMP(width.likeliest, strip->width / MAX_WIDTH_CHANGE, strip->width * MAX_WIDTH_CHANGE);
    for (int p = 0; p < PARAMETERS; p++)
        changes[p] += column[p] / column[SQUARED_WIDTH] * (square(next) - found);
    return width;
}

Width course_improve(Strip *strip, const Swath *swath)
{
    g_auto(Linearised) model = {.at = {1, square(strip->width), strip->lens.halo_share},
                                .equations = {.term_count = PARAMETERS}};
    find_slopes(strip, swath, &model);
    eliminate_moves(strip, swath, &model);
    double changes[PARAMETERS] = {0};
    const Width width = solve(strip, swath, &model, changes);

    const double gain = CLAMP(1 + changes[GAIN], 1 / MAX_GAIN, MAX_GAIN);
    strip->mass *= gain;
    strip->width = sqrt(model.at[SQUARED_WIDTH] + changes[SQUARED_WIDTH]);
    strip->lens.halo_share = CLAMP(model.at[HALO] + changes[HALO], 0, MAX_HALO_SHARE);
    // The picture is linear only over about its own width.
    const double max_move = strip_half_extent(strip);
    g_autoptr(GArray) before = g_array_copy(strip->curve);
    for (int i = 0; i < (int)before->len; i++) {
        double move = model.moves[PARAMETERS][i];
        for (int p = 0; p < PARAMETERS; p++)
            move -= model.moves[p][i] * changes[p];
        g_array_index(strip->curve, Point, i) =
            point_step(curve_point(before, i), point_normal(curve_direction(before, i)),
                       max_move * tanh(move / max_move));
        strip->masses[i] *= gain;
    }
    return width;
}
