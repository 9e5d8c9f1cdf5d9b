// Robust statistics, and the blurred edge of which every model here is made.
#pragma once

#include "imaging/image.h"

#include <math.h>

// The value that `share` of the values are below; 0 if there are none. Reorders them.
float quantile(float *values, int count, double share);

// Reorders the values.
float median(float *values, int count);

// The standard deviation of the values that are no outliers, from an even sample of them.
float robust_deviation(const float *values, int count);

// The largest value, or 0 if none is positive.
float highest_of(const float *values, int count);

static inline float plane_highest(const Plane *plane)
{
    return highest_of(plane->values, plane_size(plane));
}

float dot_product(const float *a, const float *b, int count);

// The normal distribution function, to 2e-7 (Abramowitz and Stegun, formula 26.2.19).
static inline float normal_cdf(float z)
{
    const float a = fabsf(z) < 6 ? fabsf(z) : 6;
    const float high = 0.0032776263F + a * (3.80036e-5F + a * (4.88906e-5F + a * 5.383e-6F));
    float power = 1 + a * (0.049867347F + a * (0.0211410061F + a * high));
    power *= power;
    power *= power;
    power *= power;
    return 0.5F + copysignf(0.5F - 0.5F / (power * power), z);
}

// The light at `at` from a strip of unit brightness, seen through a Gaussian blur.
static inline float blurred_strip(float at, float from, float to, float inverse_blur)
{
    return normal_cdf((at - from) * inverse_blur) - normal_cdf((at - to) * inverse_blur);
}

// Far below any light or energy that a camera measures. They keep a division or a logarithm defined
// where a picture is blank.
static const double EPSILON = 1e-9, FINE_EPSILON = 1e-12;
static const float EPSILON_F = 1e-9F, FINE_EPSILON_F = 1e-12F;

// A Gaussian blur has no effect worth computing beyond this many sigmas.
static const double BLUR_REACH = 3.5;

static inline double square(double value)
{
    return value * value;
}

// The i-th of a sequence in [0, 1) that covers it evenly and has no period: multiples of the golden
// ratio. Samples placed by it never fall into step with a grid.
static inline double golden_sequence(int i)
{
    const double turns = i * 0.6180339887498949;
    return turns - floor(turns);
}

static inline double sinc(double x)
{
    return x == 0 ? 1 : sin(M_PI * x) / (M_PI * x);
}

static inline double median_of_three(double a, double b, double c)
{
    return fmax(fmin(a, b), fmin(fmax(a, b), c));
}
