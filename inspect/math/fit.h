// Least squares: for models that are linear in their parameters, and for those that are not.
#pragma once

#include <stdbool.h>

enum { LINEAR_MAX_TERMS = 15 };

// Gathers equations `terms . x = value`. Start with `{.term_count = n}`.
typedef struct {
    int term_count;
    double normal[LINEAR_MAX_TERMS * LINEAR_MAX_TERMS];
    double right[LINEAR_MAX_TERMS];
} LinearFit;

void linear_fit_add(LinearFit *fit, const double *terms, double value, double weight);

// Draws one term towards zero, so that it stays small where the equations leave it open.
void linear_fit_regularise(LinearFit *fit, int term, double weight);

// False if the equations do not settle every term.
bool linear_fit_solve(const LinearFit *fit, double *solution);

enum { FIT_MAX_PARAMETERS = LINEAR_MAX_TERMS };

typedef struct {
    double value;    // the first guess, and afterwards the result
    double step;     // a change too small to matter; 0 holds the parameter fixed
    double min, max; // ignored where equal
    // What is known beforehand, as a normal distribution; ignored where the deviation is 0.
    double expected, deviation;
} Parameter;

typedef struct {
    // Writes `count` predictions for the given parameter values.
    void (*predict)(const double *values, float *predicted, const void *context);
    const void *context;
    const float *observed;
    int count;
    double noise; // of one observation: sets how much the data weigh against what is known
    int parameter_count;
    Parameter parameters[FIT_MAX_PARAMETERS];

    double misfit; // the sum of squared residuals
    double covariance[FIT_MAX_PARAMETERS][FIT_MAX_PARAMETERS];
} Fit;

// Finds the most probable values (Levenberg-Marquardt), their covariance and the misfit.
void fit_run(Fit *fit, int max_iterations);

// Writes the value of each parameter.
void fit_values(const Fit *fit, double *values);

// Writes sets of values that have the mean and covariance which a fit has found. `count` is over
// twice the number of parameters. They are the same each time.
void fit_draw(const Fit *fit, int count, double (*draws)[FIT_MAX_PARAMETERS]);
