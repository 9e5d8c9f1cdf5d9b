#include "inspect/screen/banding.h"

#include "inspect/math/numbers.h"

#include <string.h>

// Each frame is banded by up to 1.5%, and a ratio of two frames by twice that.
static const float MAX_BANDING = 0.035F;

// A sine's peak is 1.41 times its median size, and a sum of two needs more.
static const float PEAK_PER_MEDIAN = 2.2F;

enum { MIN_BLOCKS = 8 }; // for their median to mean anything

// The medians below smooth the profile, so what they miss of narrow bands is measured again.
enum { ROUNDS = 3 };

// Adds to `profile` what it still lacks, for each of the preprocessed sensor rows.
static void refine(const Preprocessed *prep, const Plane *contrast, float *profile)
{
    const int rows = MAX(prep->sensor_row_count, 1), size = MAX(plane_size(contrast), 1);
    g_autofree int *ends = g_new0(int, rows + 1);
    g_autofree float *grouped = g_new(float, size);
    for (int i = 0; i < size; i++)
        ends[prep->sensor_rows[i] + 1]++;
    for (int row = 1; row <= rows; row++)
        ends[row] += ends[row - 1];
    for (int i = 0; i < size; i++)
        grouped[ends[prep->sensor_rows[i]]++] = contrast->values[i] - profile[prep->sensor_rows[i]];

    // A row is half a block high, so on a skewed module it holds only stretches of the blocks, and
    // their shading. Each pair of neighbouring rows spans the whole width.
    g_autofree float *pair = g_new(float, size);
    for (int row = 0; row <= rows; row++) {
        const int first = row < 2 ? 0 : ends[row - 2], count = ends[MIN(row, rows - 1)] - first;
        if (count < MIN_BLOCKS)
            continue;
        memcpy(pair, &grouped[first], count * sizeof *pair);
        const float level = median(pair, count);
        profile[MAX(row - 1, 0)] += row > 0 ? level / 2 : 0;
        profile[row] += level / 2;
    }
}

Plane *banding_find(const Preprocessed *prep, const Plane *contrast)
{
    g_autofree float *profile = g_new0(float, prep->sensor_row_count + 2);
    for (int round = 0; round < ROUNDS; round++)
        refine(prep, contrast, profile);
    Plane *bands = plane_new(contrast->width, contrast->height);
    const int size = plane_size(bands);
    for (int i = 0; i < size; i++)
        bands->values[i] = fabsf(profile[prep->sensor_rows[i]]);
    const float limit = fminf(PEAK_PER_MEDIAN * median(bands->values, size), MAX_BANDING);
    for (int i = 0; i < size; i++)
        bands->values[i] = CLAMP(profile[prep->sensor_rows[i]], -limit, limit);
    return bands;
}
