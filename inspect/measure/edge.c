// The edge is the ellipse's, moved outward by a Fourier series. The size is not linear in its
// terms, so it is taken over edges that are drawn from their posterior. That also allows for the
// parts that lie in the dark between rows.
#include "inspect/measure/edge.h"

#include "inspect/math/fit.h"
#include "inspect/math/numbers.h"

enum { MAX_LOBES = 6, TERMS = 2 * MAX_LOBES + 1, DRAWS = 48 };

// The terms are a constant, and then the cosine and sine of each number of lobes.
enum { STRETCH = 3, STRENGTH = TERMS, BLUR, PARAMETERS };

// Of the half-axes. A smaller defect's edge does not show, and a larger one fails whatever it is.
static const double MIN_RESOLVED_SIGMAS = 1.5, MAX_FITTED_PX = 60;

// The fit's steps for its derivatives, and its bounds. The edge moves by shares of the radius.
static const double EDGE_STEP_PX = 0.02, BLUR_STEP_PX = 0.01, STRENGTH_STEP_SHARE = 0.005;
static const double MAX_TERM = 0.5, MIN_OFFSET = -0.9, MAX_SOFTNESS = 7;

// The band between the ellipse and the edge is drawn with this share of a radius's points.
static const double BAND_SHARE = 0.2;

// The figures below were set on 1,900 simulated particles and spots, so that 95% of their sizes lay
// within the interval.

// Standard deviations of what is known beforehand.
typedef struct {
    double stretch;   // half the logarithm of the axes' ratio
    double roughness; // the height of n lobes is this over n squared
    double blur;      // times the blur's own uncertainty
    double noise;     // as a share of the signal's
} Prior;
static const Prior MATTER = {0.14, 0.37, 0.8, 1}, LIGHT = {0.07, 0.17, 0.8, 1},
                   SOFT = {0.07, 0.12, 8, 0.85};
static const double PLACE_PRIOR = 0.3, OPACITY_PRIOR = 0.15, MAX_EXPECTED_STRETCH = 0.4;

// Of the peak, in each pixel.
static const double MODEL_ERROR = 0.02;

// A misfit of more than the noise over this widens the interval.
static const double MISFIT_MARGIN = 1.5;

// Of the size: what the lobes that are too fine for the series add.
static const double FINE_LOBES_SHARE = 0.006;

// The terms of the size's uncertainty, each as a share of what its name ends with.
static const double MIN_UNCERTAINTY_PX = 0.15, UNCERTAINTY_PER_WIDTH = 0.02;
static const double UNCERTAINTY_PER_GAP = 0.05, UNCERTAINTY_PER_SOFTNESS = 0.1;

typedef struct {
    Lens lens;
    Ellipse ellipse;
    const Inset *inside; // the ellipse as points
    const float *scales; // from light to weighted signal
} Edge;

// By what share the edge lies outside the ellipse. `turn` is the cosine and sine of the angle.
static double offset_at(const double *terms, Point turn)
{
    double offset = terms[0];
    Point wave = {1, 0};
    for (int lobes = 1; lobes <= MAX_LOBES; lobes++) {
        wave = point_turned(wave, turn);
        offset += terms[2 * lobes - 1] * wave.x + terms[2 * lobes] * wave.y;
    }
    return fmax(offset, MIN_OFFSET);
}

// Draws the ellipse as points, or with `terms` what they add to it and take from it.
static void draw(const Edge *edge, const double *terms, Inset *points)
{
    const Ellipse *ellipse = &edge->ellipse;
    const int sectors = (int)ceil(2 * G_PI * ellipse->major / RENDER_POINT_PX);
    const int steps = (int)ceil(ellipse->major / RENDER_POINT_PX * (terms ? BAND_SHARE : 1));
    const double area = ellipse->major * ellipse->minor * 2 * G_PI / sectors;
    const Point by = point_at_angle(2 * G_PI / sectors), axis = point_at_angle(ellipse->angle);
    Point turn = {1, 0};
    for (int i = 0; i < sectors; i++) {
        const Point radius = ellipse_radius(ellipse, axis, turn);
        const double step = (terms ? offset_at(terms, turn) : 1) / steps;
        for (int k = 0; k < steps; k++) {
            const double share = (terms ? 1 : 0) + (k + 0.5) * step;
            render_point(&edge->lens, point_step(ellipse->centre, radius, share),
                         area * share * step, points);
        }
        turn = point_turned(turn, by);
    }
}

static Plane *render(const Edge *edge, const double *values)
{
    g_auto(Inset) points = {edge->inside->box, plane_copy(edge->inside->plane)};
    draw(edge, values, &points);
    Plane *light = render_blurred(&(Lens){NULL, values[BLUR], edge->lens.halo_share}, points.plane);
    for (int i = 0, size = plane_size(light); i < size; i++)
        light->values[i] *= (float)values[STRENGTH];
    return light;
}

static void predict(const double *values, float *predicted, const void *context)
{
    const Edge *edge = context;
    g_autoptr(Plane) light = render(edge, values);
    for (int i = 0, size = plane_size(light); i < size; i++)
        predicted[i] = light->values[i] * edge->scales[i];
}

static void set_priors(const Signal *signal, const Blob *blob, const Outline *outline, Fit *fit)
{
    const Expectation *expect = &signal->expect;
    const Prior *prior = expect->soft ? &SOFT : expect->usual_strength > 0 ? &MATTER : &LIGHT;
    const Ellipse *ellipse = &outline->ellipse;
    fit->noise = hypot(prior->noise * signal->fit_noise, MODEL_ERROR * blob->peak);
    for (int term = 0; term < TERMS; term++) {
        const int lobes = (term + 1) / 2;
        const double deviation = lobes < 2    ? PLACE_PRIOR
                                 : lobes == 2 ? prior->stretch
                                              : prior->roughness / (lobes * lobes);
        fit->parameters[term] =
            (Parameter){0, EDGE_STEP_PX / ellipse->major, -MAX_TERM, MAX_TERM, 0, deviation};
    }
    // Two lobes stretch the ellipse further, and it is the whole stretch that should be small.
    fit->parameters[STRETCH].expected =
        -fmin(log(ellipse->major / ellipse->minor) / 2, MAX_EXPECTED_STRETCH);
    const double blur = signal_haloed_lens(signal).blur_px, strength = outline->strength;
    fit->parameters[BLUR] = (Parameter){expect->soft ? outline->blur_px : blur,
                                        BLUR_STEP_PX,
                                        expect->soft ? blur : blur / 2,
                                        MAX_SOFTNESS * blur,
                                        blur,
                                        prior->blur * signal->blur_uncertainty * blur};
    fit->parameters[STRENGTH] =
        (Parameter){strength,
                    STRENGTH_STEP_SHARE * strength,
                    strength / 4,
                    expect->max_strength > 0 ? expect->max_strength : 4 * strength,
                    expect->usual_strength,
                    expect->usual_strength > 0 ? OPACITY_PRIOR : 0};
}

static void set_points(const double *terms, Outline *outline)
{
    double offsets[EDGE_POINTS];
    for (int i = 0; i < EDGE_POINTS; i++)
        offsets[i] = offset_at(terms, point_at_angle(2 * G_PI * i / EDGE_POINTS));
    outline_set_edge(outline, offsets);
}

// An outline that is pinched from both sides may be two defects that touch, each much smaller.
static double maybe_smaller(const Ellipse *ellipse, const double *terms)
{
    // A jagged particle is pinched less, and each of two is shorter than the pair by this share.
    const double min_pinch = 0.17, min_ratio = 1.2, uncertain_share = 0.48;
    double pinch = 0;
    for (int i = EDGE_POINTS / 8; i < 3 * EDGE_POINTS / 8; i++) {
        const Point turn = point_at_angle(2 * G_PI * i / EDGE_POINTS), opposite = {turn.x, -turn.y};
        pinch = fmax(pinch, terms[0] - (offset_at(terms, turn) + offset_at(terms, opposite)) / 2);
    }
    return pinch > min_pinch && ellipse->major > min_ratio * ellipse->minor
               ? uncertain_share * ellipse->major
               : 0;
}

// Sets the mean size over the draws, and returns the standard deviation of the diameter.
static double size_over_draws(const Fit *fit, Outline *outline)
{
    double draws[DRAWS][FIT_MAX_PARAMETERS];
    fit_draw(fit, DRAWS, draws);
    Size size = {outline->ellipse.centre};
    double squares = 0;
    for (int i = 0; i < DRAWS; i++) {
        set_points(draws[i], outline);
        const Size one = size_of_points(outline->points);
        size.length += one.length / DRAWS;
        size.width += one.width / DRAWS;
        squares += square((one.length + one.width) / 2) / DRAWS;
    }
    outline->size = size;
    return sqrt(fmax(squares - square((size.length + size.width) / 2), 0));
}

// `pixels` is the sum of their squared weights.
static void measure(const Signal *signal, const Fit *fit, const double *values, double pixels,
                    Outline *outline)
{
    const double excess = fmax(1, MISFIT_MARGIN * sqrt(fit->misfit / pixels) / fit->noise);
    const double from_fit = 2 * excess * size_over_draws(fit, outline);
    Size *size = &outline->size;
    // A soft edge has no exact position.
    const double softness =
        signal->expect.soft ? sqrt(fmax(square(values[BLUR]) - square(signal->blur_px), 0)) : 0;
    const double uncertainty = sqrt(square(from_fit) + square(MIN_UNCERTAINTY_PX) +
                                    square(UNCERTAINTY_PER_WIDTH * size->width) +
                                    square(UNCERTAINTY_PER_GAP * signal->stencil.gap.y) +
                                    square(UNCERTAINTY_PER_SOFTNESS * softness));
    // An interval is the same both ways, so one that reaches further down has its middle moved.
    const double down = maybe_smaller(&outline->ellipse, values) / 2;
    const double change = FINE_LOBES_SHARE * size->width - down;
    size->length += change;
    size->width = fmax(size->width + change, size->width / 2);
    size->length_uncertainty = size->width_uncertainty = uncertainty + down;
    set_points(values, outline);
}

void edge_fit(const Signal *signal, const Blob *blob, Outline *outline)
{
    if (outline->form != FORM_ROUND || outline->dots->len > 0 ||
        outline->ellipse.minor < MIN_RESOLVED_SIGMAS * signal->blur_px ||
        outline->ellipse.major > MAX_FITTED_PX)
        return;
    const int count = plane_size(blob->values.plane);
    g_auto(Inset) inside = inset_new(signal->values, blob->reach.box, 0);
    g_autofree float *scales = g_new(float, count);
    g_autofree float *observed = g_new(float, count);
    double pixels = EPSILON;
    for (int i = 0; i < count; i++) {
        const int index = inset_index(&inside, signal->values, i);
        const float weight = blob->reach.plane->values[i] * signal_weight(signal, index);
        scales[i] = weight * signal_normalisation(signal, index);
        observed[i] = weight * blob->values.plane->values[i];
        pixels += square(weight);
    }
    const Edge edge = {signal_haloed_lens(signal), outline->ellipse, &inside, scales};
    draw(&edge, NULL, &inside);
    Fit fit = {predict, &edge, observed, count, .parameter_count = PARAMETERS};
    set_priors(signal, blob, outline, &fit);
    fit_run(&fit, 6);

    double values[FIT_MAX_PARAMETERS];
    fit_values(&fit, values);
    outline_set_model(outline, signal, blob, render(&edge, values));
    measure(signal, &fit, values, pixels, outline);
}
