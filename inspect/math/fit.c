#include "inspect/math/fit.h"

#include "imaging/linear.h"
#include "inspect/math/numbers.h"

#include <string.h>

void linear_fit_add(LinearFit *fit, const double *terms, double value, double weight)
{
    const int size = fit->term_count;
    for (int i = 0; i < size; i++) {
        const double weighted = weight * terms[i];
        fit->right[i] += weighted * value;
        for (int j = 0; j < size; j++)
            fit->normal[i * size + j] += weighted * terms[j];
    }
}

void linear_fit_regularise(LinearFit *fit, int term, double weight)
{
    fit->normal[term * fit->term_count + term] += weight;
}

bool linear_fit_solve(const LinearFit *fit, double *solution)
{
    const int size = fit->term_count;
    double inverse[LINEAR_MAX_TERMS * LINEAR_MAX_TERMS];
    if (!linear_invert(size, fit->normal, inverse))
        return false;
    for (int i = 0; i < size; i++) {
        solution[i] = 0;
        for (int j = 0; j < size; j++)
            solution[i] += inverse[i * size + j] * fit->right[j];
    }
    return true;
}

// One set of parameter values and how well it does.
typedef struct {
    double values[FIT_MAX_PARAMETERS];
    float *residuals; // predicted less observed
    double misfit, cost;
} Estimate;

static void find_residuals(const Fit *fit, const double *values, float *residuals)
{
    fit->predict(values, residuals, fit->context);
    for (int i = 0; i < fit->count; i++)
        residuals[i] -= fit->observed[i];
}

static void evaluate(const Fit *fit, Estimate *estimate)
{
    find_residuals(fit, estimate->values, estimate->residuals);
    estimate->misfit = dot_product(estimate->residuals, estimate->residuals, fit->count);
    estimate->cost = estimate->misfit / square(fit->noise);
    for (int p = 0; p < fit->parameter_count; p++) {
        const Parameter *parameter = &fit->parameters[p];
        if (parameter->deviation > 0)
            estimate->cost +=
                square((estimate->values[p] - parameter->expected) / parameter->deviation);
    }
}

// The equations for the best change from `at`, with each parameter counted in its steps.
static LinearFit linearise(const Fit *fit, const Estimate *at, float *jacobian)
{
    const int size = fit->parameter_count, count = fit->count;
    const double weight = 1 / square(fit->noise);
    LinearFit equations = {.term_count = size};
    for (int p = 0; p < size; p++) {
        const Parameter *parameter = &fit->parameters[p];
        if (parameter->step == 0) {
            linear_fit_regularise(&equations, p, 1);
            continue;
        }
        float *slope = &jacobian[p * count];
        Estimate moved = *at;
        moved.values[p] += parameter->step;
        find_residuals(fit, moved.values, slope);
        for (int i = 0; i < count; i++)
            slope[i] -= at->residuals[i];

        equations.right[p] = -weight * dot_product(slope, at->residuals, count);
        for (int q = 0; q <= p; q++)
            if (fit->parameters[q].step != 0)
                equations.normal[p * size + q] = equations.normal[q * size + p] =
                    weight * dot_product(slope, &jacobian[q * count], count);

        // A parameter of which nothing is known is taken to be within 10,000 steps.
        const bool known = parameter->deviation > 0;
        const double pull = known ? square(parameter->step / parameter->deviation) : 1e-8;
        linear_fit_regularise(&equations, p, pull);
        if (known)
            equations.right[p] += pull * (parameter->expected - at->values[p]) / parameter->step;
    }
    return equations;
}

static double within_bounds(const Parameter *parameter, double value)
{
    return parameter->min == parameter->max ? value : CLAMP(value, parameter->min, parameter->max);
}

// Sets `to` to the damped solution, and returns the largest change in steps.
static double propose(const Fit *fit, LinearFit equations, double damping, const Estimate *from,
                      Estimate *to)
{
    const int size = fit->parameter_count;
    for (int p = 0; p < size; p++) {
        // A parameter pressed against its bound is held, or the others would count on its moving.
        const Parameter *parameter = &fit->parameters[p];
        const double pushed = from->values[p] + copysign(parameter->step, equations.right[p]);
        const bool held = within_bounds(parameter, pushed) == from->values[p];
        equations.normal[p * size + p] *= held ? 1e9 : 1 + damping;
    }
    double change[FIT_MAX_PARAMETERS] = {0}, largest = 0;
    if (!linear_fit_solve(&equations, change))
        return 0;
    for (int p = 0; p < size; p++) {
        const Parameter *parameter = &fit->parameters[p];
        to->values[p] = within_bounds(parameter, from->values[p] + change[p] * parameter->step);
        if (parameter->step != 0)
            largest = MAX(largest, fabs(to->values[p] - from->values[p]) / parameter->step);
    }
    return largest;
}

static void report(Fit *fit, const Estimate *best, const LinearFit *equations)
{
    const int size = fit->parameter_count;
    double inverse[FIT_MAX_PARAMETERS * FIT_MAX_PARAMETERS];
    const bool settled = linear_invert(size, equations->normal, inverse);
    fit->misfit = best->misfit;
    for (int p = 0; p < size; p++) {
        fit->parameters[p].value = best->values[p];
        for (int q = 0; q < size; q++)
            fit->covariance[p][q] = fit->parameters[p].step * fit->parameters[q].step *
                                    (settled ? inverse[p * size + q] : 1e8 * (p == q));
    }
}

void fit_run(Fit *fit, int max_iterations)
{
    g_autofree float *memory = g_new(float, (size_t)(fit->parameter_count + 2) * fit->count + 1);
    Estimate best = {.residuals = memory}, next = {.residuals = memory + fit->count};
    float *jacobian = next.residuals + fit->count;
    for (int p = 0; p < fit->parameter_count; p++)
        best.values[p] = within_bounds(&fit->parameters[p], fit->parameters[p].value);
    evaluate(fit, &best);

    LinearFit equations = linearise(fit, &best, jacobian);
    double damping = 1e-4;
    for (int iteration = 1; iteration <= max_iterations; iteration++) {
        const double steps = propose(fit, equations, damping, &best, &next);
        if (steps < 1)
            break;
        evaluate(fit, &next);
        if (!(next.cost < best.cost)) {
            damping = MAX(damping * 10, 1e-2);
            continue;
        }
        const Estimate worse = best;
        best = next;
        next = worse;
        damping /= 10;
        // The cost changes by 1 over a standard deviation, so this little is not significant.
        if (iteration == max_iterations || worse.cost - best.cost < 0.3)
            break;
        equations = linearise(fit, &best, jacobian);
    }
    report(fit, &best, &equations);
}

void fit_values(const Fit *fit, double *values)
{
    for (int p = 0; p < fit->parameter_count; p++)
        values[p] = fit->parameters[p].value;
}

// Cholesky's factor: the lower triangle whose product with its transpose is the covariance.
static void factorise(const Fit *fit, double lower[FIT_MAX_PARAMETERS][FIT_MAX_PARAMETERS])
{
    for (int p = 0; p < fit->parameter_count; p++) {
        for (int q = 0; q <= p; q++) {
            double rest = fit->covariance[p][q];
            for (int k = 0; k < q; k++)
                rest -= lower[p][k] * lower[q][k];
            lower[p][q] = q == p ? sqrt(fmax(rest, 0)) : lower[q][q] > 0 ? rest / lower[q][q] : 0;
        }
    }
}

void fit_draw(const Fit *fit, int count, double (*draws)[FIT_MAX_PARAMETERS])
{
    double lower[FIT_MAX_PARAMETERS][FIT_MAX_PARAMETERS] = {0};
    factorise(fit, lower);
    // Cosines of different frequencies, times the root of two, are uncorrelated with a variance of
    // one. So with more draws than twice the parameters, their mean and covariance are exact.
    for (int i = 0; i < count; i++) {
        for (int p = 0; p < fit->parameter_count; p++) {
            draws[i][p] = fit->parameters[p].value;
            for (int k = 0; k <= p; k++)
                draws[i][p] += lower[p][k] * G_SQRT2 *
                               cos(2 * G_PI * ((k + 1.0) * i / count + golden_sequence(k * k)));
        }
    }
}
