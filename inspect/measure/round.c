// Explains a blob as an ellipse, filled or hollow.
#include "inspect/measure/outline.h"

#include "inspect/math/fit.h"
#include "inspect/math/numbers.h"

#include <string.h>

// No real defect is exactly its model, nor are the dots round it exactly alike.
static const double MODEL_ERROR = 0.03; // of the peak, in each pixel
static const double MIN_UNCERTAINTY_PX = 0.25;

// An edge that lies in the dark between rows is unseen, and true openings are no rectangles.
static const double UNCERTAINTY_PER_GAP = 0.2;

// The covariance is that of a straight fit, and overstates how far a radius's logarithm can stray.
static const double MAX_LOG_DEVIATION = 0.32, MAX_SOFT_LOG_DEVIATION = 0.15;

// Standard deviations of the stretch (see below), of which 0.35 is twice as long as wide. Rows that
// were filled in repeat their neighbours' evidence, so beside them the prior must be firmer.
static const double STRETCH_PRIOR = 0.3, HIDDEN_STRETCH_PRIOR = 0.12, MAX_STRETCH = 1.6;

// The fit's steps for its derivatives: changes that are too small to matter.
static const double SHAPE_STEP = 0.01, PLACE_STEP_PX = 0.02, BLUR_STEP_PX = 0.01;
static const double STRENGTH_STEP = 0.01;

// The bounds that keep the logarithms finite, and the step of the strength's logarithm.
static const double MIN_RADIUS_PX = 0.1, MIN_STRENGTH = 1e-4, LOG_STRENGTH_STEP = 0.005;

// The figures below were set on simulated units.

// For the first guess, in variances of the blur: what it adds to a squared half-axis, and the least
// that is left.
static const double GUESS_WIDENING = 1.6, MIN_GUESS = 0.4;

// The fitted blur is at least this share of the lens's, and a rim at most this share of the minor
// half-axis.
static const double MIN_BLUR_SHARE = 0.6, MAX_RIM_SHARE = 0.8;

// The inside of a ring, as a share of its rim's strength.
static const double USUAL_FILL = 0.1, MAX_FILL = 0.4, FILL_PRIOR = 0.1;

// The standard deviation of the strength's logarithm, where a usual strength is known.
static const double LOG_STRENGTH_PRIOR = 0.2;

// The noise that the fit assumes, as a multiple of the signal's.
static const double NOISE_ALLOWANCE = 1.3;

// The terms of a size's uncertainty, each as a share of what its name ends with.
static const double UNCERTAINTY_PER_SOFTNESS = 0.4;
static const double UNCERTAINTY_PER_RIM = 0.7;

// Two more, as shares of the minor half-axis: for a soft edge, and for a dot under the defect.
static const double SOFT_EDGE_UNCERTAINTY = 0.07, HIDDEN_DOT_UNCERTAINTY = 0.1;

// In logarithms, so that a small defect's trade of size against strength is a straight line. The
// stretch is half the logarithm of the axes' ratio, as a vector at twice the major axis's angle.
enum {
    X,
    Y,
    LOG_RADIUS,
    STRETCH_X,
    STRETCH_Y,
    LOG_STRENGTH,
    BLUR,
    DOT_STRENGTH,
    RIM,
    FILL,
    PARAMETERS
};

typedef struct {
    const Signal *signal;
    const Blob *blob;
    const Dot *under;
    bool hollow;
    Inset *scratch;

} Shape;

static Ellipse ellipse_of(const double *values)
{
    const double stretch = hypot(values[STRETCH_X], values[STRETCH_Y]);
    return (Ellipse){{values[X], values[Y]},
                     exp(values[LOG_RADIUS] + stretch),
                     exp(values[LOG_RADIUS] - stretch),
                     atan2(values[STRETCH_Y], values[STRETCH_X]) / 2};
}

static void draw(const Shape *shape, const double *values, Inset *inset)
{
    Lens lens = signal_lens(shape->signal);
    lens.blur_px = values[BLUR];
    Ellipse ellipse = ellipse_of(values);
    const double strength = exp(values[LOG_STRENGTH]);
    memset(inset->plane->values, 0, sizeof(float) * plane_size(inset->plane));
    if (shape->hollow) {
        const double rim = fmin(values[RIM], MAX_RIM_SHARE * ellipse.minor);
        render_ellipse(&lens, &ellipse, strength, NULL, inset);
        ellipse.major -= rim;
        ellipse.minor -= rim;
        render_ellipse(&lens, &ellipse, -strength * (1 - values[FILL]), NULL, inset);
        return;
    }
    render_ellipse(&lens, &ellipse, strength, shape->under, inset);
    if (shape->under)
        render_dot(&lens, &(Dot){shape->under->col, shape->under->row, values[DOT_STRENGTH]},
                   inset);
}

static void predict(const double *values, float *predicted, const void *context)
{
    const Shape *shape = context;
    const Plane *reach = shape->blob->reach.plane;
    draw(shape, values, shape->scratch);
    inset_normalise(shape->scratch, shape->signal);
    for (int i = 0, size = plane_size(reach); i < size; i++)
        predicted[i] = shape->scratch->plane->values[i] * reach->values[i];
}

static void guess_outline(const Shape *shape, Parameter *parameters)
{
    const Blob *blob = shape->blob;
    const double blur = shape->signal->blur_px,
                 spread = square(blur) + square(shape->signal->expect.smoothing_px);
    // Blur widens a small defect's core, but leaves a large one's edge where it is.
    const double major =
        sqrt(fmax(square(blob->half_length) - GUESS_WIDENING * spread, MIN_GUESS * spread));
    const double minor =
        sqrt(fmax(square(blob->half_width) - GUESS_WIDENING * spread, MIN_GUESS * spread));
    const Point stretch = point_scale(point_at_angle(2 * blob->angle), log(major / minor) / 2);
    const double slack = blob->half_length + 2, fine = SHAPE_STEP / (1 + major / 4);
    parameters[X] =
        (Parameter){blob->centre.x, PLACE_STEP_PX, blob->centre.x - slack, blob->centre.x + slack};
    parameters[Y] =
        (Parameter){blob->centre.y, PLACE_STEP_PX, blob->centre.y - slack, blob->centre.y + slack};
    parameters[LOG_RADIUS] =
        (Parameter){log(major * minor) / 2, fine, log(MIN_RADIUS_PX), log(2 * slack)};
    // A defect that is partly out of sight is taken to be roughly round.
    const double prior = shape->signal->dark_rows ? HIDDEN_STRETCH_PRIOR : STRETCH_PRIOR;
    parameters[STRETCH_X] = (Parameter){stretch.x, fine, -MAX_STRETCH, MAX_STRETCH, 0, prior};
    parameters[STRETCH_Y] = (Parameter){stretch.y, fine, -MAX_STRETCH, MAX_STRETCH, 0, prior};
    const double blur_uncertainty =
        shape->signal->expect.soft ? 1 : shape->signal->blur_uncertainty;
    parameters[BLUR] = (Parameter){
        blur, BLUR_STEP_PX,           MIN_BLUR_SHARE * blur, blur * (1 + 6 * blur_uncertainty),
        blur, blur_uncertainty * blur};
    if (shape->under)
        parameters[DOT_STRENGTH] = (Parameter){shape->under->strength, STRENGTH_STEP, 0,
                                               shape->signal->expect.max_strength};
    if (shape->hollow) {
        const double rim = shape->signal->expect.rim_px;
        parameters[RIM] = (Parameter){rim, PLACE_STEP_PX, rim / 2, 4 * rim, rim, rim / 8};
        parameters[FILL] =
            (Parameter){USUAL_FILL, STRENGTH_STEP, 0, MAX_FILL, USUAL_FILL, FILL_PRIOR};
    }
}

static void guess_strength(const Shape *shape, Fit *fit)
{
    const Expectation *expect = &shape->signal->expect;
    double values[PARAMETERS];
    fit_values(fit, values);
    g_autofree float *unit = g_new(float, fit->count);
    predict(values, unit, shape);
    const double strength = dot_product(unit, fit->observed, fit->count) /
                            (dot_product(unit, unit, fit->count) + FINE_EPSILON);
    const double most = expect->max_strength > 0 ? expect->max_strength : 8 * shape->blob->peak;
    Parameter *parameter = &fit->parameters[LOG_STRENGTH];
    *parameter = (Parameter){log(fmax(strength, MIN_STRENGTH)), LOG_STRENGTH_STEP,
                             log(MIN_STRENGTH), log(most)};
    if (expect->usual_strength > 0) {
        parameter->expected = log(expect->usual_strength);
        parameter->deviation = LOG_STRENGTH_PRIOR;
    }
}

static void measure(const Shape *shape, const Fit *fit, Outline *outline)
{
    outline_set_edge(outline, (const double[EDGE_POINTS]){0});
    const Ellipse *ellipse = &outline->ellipse;
    outline->size = size_of_points(outline->points);
    outline->size.centre = ellipse->centre;

    const double flatness = (ellipse->major - ellipse->minor) / (ellipse->major + ellipse->minor);
    const double log_variance =
        fit->covariance[LOG_RADIUS][LOG_RADIUS] +
        square(flatness) *
            (fit->covariance[STRETCH_X][STRETCH_X] + fit->covariance[STRETCH_Y][STRETCH_Y]) / 2;
    // A worse fit than was allowed for widens the interval.
    const double pixels =
        dot_product(shape->blob->reach.plane->values, shape->blob->reach.plane->values, fit->count);
    const double excess = fmax(1, fit->misfit / pixels / square(fit->noise));
    const double from_fit =
        2 * (ellipse->major + ellipse->minor) *
        fmin(sqrt(log_variance * excess),
             shape->signal->expect.soft ? MAX_SOFT_LOG_DEVIATION : MAX_LOG_DEVIATION);
    // A soft edge has no exact position.
    const double softness =
        sqrt(fmax(square(fit->parameters[BLUR].value) - square(shape->signal->blur_px), 0));
    const double uncertainty =
        sqrt(square(from_fit) + square(MIN_UNCERTAINTY_PX) +
             square(UNCERTAINTY_PER_GAP * shape->signal->stencil.gap.y) +
             (shape->signal->expect.soft ? square(UNCERTAINTY_PER_SOFTNESS * softness) +
                                               square(SOFT_EDGE_UNCERTAINTY * ellipse->minor)
                                         : 0) +
             (shape->under ? square(HIDDEN_DOT_UNCERTAINTY * ellipse->minor) : 0) +
             (shape->hollow ? square(UNCERTAINTY_PER_RIM * fit->parameters[RIM].value) : 0));
    outline->size.length_uncertainty = outline->size.width_uncertainty = uncertainty;
}

static Outline fit_shape(Shape shape)
{
    const Blob *blob = shape.blob;
    Outline outline =
        outline_new(shape.hollow ? FORM_RING : FORM_ROUND, shape.signal, blob->reach.box);
    shape.scratch = &outline.model;

    Fit fit = {.predict = predict,
               .context = &shape,
               .observed = blob->values.plane->values,
               .count = plane_size(blob->values.plane),
               .parameter_count = PARAMETERS,
               .noise = hypot(NOISE_ALLOWANCE * shape.signal->fit_noise, MODEL_ERROR * blob->peak)};
    guess_outline(&shape, fit.parameters);
    guess_strength(&shape, &fit);
    fit_run(&fit, 14);

    double values[PARAMETERS];
    fit_values(&fit, values);
    draw(&shape, values, &outline.model);
    inset_normalise(&outline.model, shape.signal);
    outline.ellipse = ellipse_of(values);
    outline.strength = exp(values[LOG_STRENGTH]);
    outline.blur_px = values[BLUR];
    outline.unexplained = fit.misfit / blob->energy;
    if (shape.under) {
        const Dot dot = {shape.under->col, shape.under->row, values[DOT_STRENGTH]};
        g_array_append_val(outline.dots, dot);
    }
    measure(&shape, &fit, &outline);
    return outline;
}

Outline explain_as_round(const Signal *signal, const Blob *blob, const Dot *under)
{
    return fit_shape((Shape){signal, blob, under});
}

Outline explain_as_ring(const Signal *signal, const Blob *blob)
{
    return fit_shape((Shape){signal, blob, .hollow = true});
}
