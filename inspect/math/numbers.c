#include "inspect/math/numbers.h"

#include "base/parallel.h"

float quantile(float *values, int count, double share)
{
    if (count <= 0)
        return 0;
    const int wanted = CLAMP((int)(share * count), 0, count - 1);
    // Hoare's selection: partition, and go on in the part that holds the wanted rank.
    for (int low = 0, high = count - 1; low < high;) {
        const float pivot = values[wanted];
        int i = low, j = high;
        while (i <= j) {
            while (i < high && values[i] < pivot)
                i++;
            while (j > low && values[j] > pivot)
                j--;
            if (i <= j) {
                const float swapped = values[i];
                values[i++] = values[j];
                values[j--] = swapped;
            }
        }
        if (j < wanted)
            low = i;
        if (wanted < i)
            high = j;
    }
    return values[wanted];
}

float median(float *values, int count)
{
    return quantile(values, count, 0.5);
}

float robust_deviation(const float *values, int count)
{
    enum { SAMPLE = 4093 }; // a prime, so that it does not fall into step with an image's rows
    const float deviations_per_median = 1.4826F;
    float sample[SAMPLE];
    const int taken = MIN(count, SAMPLE);
    for (int i = 0; i < taken; i++)
        sample[i] = values[(gint64)i * count / taken];
    const float centre = median(sample, taken);
    for (int i = 0; i < taken; i++)
        sample[i] = fabsf(sample[i] - centre);
    return deviations_per_median * median(sample, taken);
}

VECTORISED float dot_product(const float *a, const float *b, int count)
{
    enum { LANES = 16 }; // separate sums, in a fixed order, are what lets this vectorise
    float sums[LANES] = {0}, total = 0;
    int i = 0;
    for (; i + LANES <= count; i += LANES)
        for (int lane = 0; lane < LANES; lane++)
            sums[lane] += a[i + lane] * b[i + lane];
    for (; i < count; i++)
        total += a[i] * b[i];
    for (int lane = 0; lane < LANES; lane++)
        total += sums[lane];
    return total;
}

float highest_of(const float *values, int count)
{
    float peak = 0;
    for (int i = 0; i < count; i++)
        peak = MAX(peak, values[i]);
    return peak;
}
