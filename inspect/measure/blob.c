#include "inspect/measure/blob.h"

#include "imaging/filter.h"
#include "inspect/maths/numbers.h"

static const float CORE_SHARE = 0.4F;

// The indexes of the pixels that are joined to the peak, and in `box` their bounds.
static GArray *flood(const Signal *signal, const Plane *smooth, int peak, PixelBox *box)
{
    const int width = smooth->width;
    const float level = CORE_SHARE * smooth->values[peak];
    g_autoptr(Mask) seen = mask_new(width, smooth->height);
    GArray *found = g_array_new(FALSE, FALSE, sizeof(int));
    g_array_append_val(found, peak);
    seen->set[peak] = true;
    int left = width, top = smooth->height, right = 0, bottom = 0;
    for (guint next = 0; next < found->len; next++) {
        const int x = g_array_index(found, int, next) % width,
                  y = g_array_index(found, int, next) / width;
        left = MIN(left, x), right = MAX(right, x), top = MIN(top, y), bottom = MAX(bottom, y);
        for (int j = MAX(y - 1, 0); j <= MIN(y + 1, smooth->height - 1); j++) {
            for (int i = MAX(x - 1, 0); i <= MIN(x + 1, width - 1); i++) {
                const int index = j * width + i;
                if (!seen->set[index] &&
                    smooth->values[index] > MAX(level, signal->floor->values[index] / 2))
                    g_array_append_val(found, index);
                seen->set[index] = true;
            }
        }
    }
    *box = (PixelBox){left, top, right - left + 1, bottom - top + 1};
    return found;
}

static Point place_of(const GArray *pixels, guint i, int width)
{
    const int x = g_array_index(pixels, int, i) % width, y = g_array_index(pixels, int, i) / width;
    return (Point){x, y};
}

static void find_extent(Blob *blob, const GArray *pixels, int width)
{
    Point mean = {0, 0};
    for (guint i = 0; i < pixels->len; i++)
        mean = point_step(mean, place_of(pixels, i, width), 1.0 / pixels->len);
    double stretch = 0, skew = 0;
    for (guint i = 0; i < pixels->len; i++) {
        const Point at = point_sub(place_of(pixels, i, width), mean);
        stretch += at.x * at.x - at.y * at.y;
        skew += 2 * at.x * at.y;
    }
    blob->angle = atan2(skew, stretch) / 2;

    const Point along = point_at_angle(blob->angle), across = point_normal(along);
    Point low = {0, 0}, high = {0, 0};
    for (guint i = 0; i < pixels->len; i++) {
        const Point offset = point_sub(place_of(pixels, i, width), mean);
        const Point at = {point_dot(offset, along), point_dot(offset, across)};
        low = (Point){MIN(low.x, at.x), MIN(low.y, at.y)};
        high = (Point){MAX(high.x, at.x), MAX(high.y, at.y)};
    }
    blob->centre =
        point_step(point_step(mean, along, (low.x + high.x) / 2), across, (low.y + high.y) / 2);
    blob->half_length = (high.x - low.x) / 2 + 0.3;
    blob->half_width = (high.y - low.y) / 2 + 0.3;
}

static bool is_summit(const Plane *depth, int x, int y)
{
    for (int j = MAX(y - 1, 0); j <= MIN(y + 1, depth->height - 1); j++)
        for (int i = MAX(x - 1, 0); i <= MIN(x + 1, depth->width - 1); i++)
            if (plane_at(depth, i, j) > plane_at(depth, x, y))
                return false;
    return true;
}

// The typical depth is that of the thin part, even where a particle lies on a fibre.
static void find_ridge(Blob *blob, const Mask *core, int area)
{
    g_autoptr(Plane) depth = mask_depth(core);
    g_autofree int *summits = g_new(int, area);
    g_autofree float *depths = g_new(float, area);
    int count = 0;
    for (int i = 0, size = plane_size(depth); i < size; i++) {
        if (core->set[i] && is_summit(depth, i % core->width, i / core->width)) {
            summits[count] = i;
            depths[count++] = MIN(depth->values[i], blob->half_length + 1);
        }
    }
    const float typical = quantile(depths, count, 0.6);
    double least = INFINITY;
    for (int i = 0; i < count; i++) {
        const int x = summits[i] % core->width, y = summits[i] / core->width;
        const Point at = {blob->core.box.x + x, blob->core.box.y + y};
        // Of the ordinary places, one near the middle is clear of the ends.
        const double cost =
            1000 * fabsf(depth->values[summits[i]] - typical) + point_distance(at, blob->centre);
        if (cost < least) {
            least = cost;
            blob->ridge = at;
        }
    }
    blob->ridge_depth = MAX(typical, 1);
    blob->elongation = area / (G_PI * square(blob->ridge_depth));
}

Blob blob_at(const Signal *signal, const Plane *smooth, int peak)
{
    PixelBox bounds;
    g_autoptr(GArray) pixels = flood(signal, smooth, peak, &bounds);
    const int reach = (int)ceil(1.5 * signal->blur_px + 1);
    Blob blob = {.peak = smooth->values[peak], .core = inset_new(smooth, bounds, 2 * reach + 1)};
    const PixelBox box = blob.core.box;

    g_autoptr(Mask) core = mask_new(box.width, box.height);
    for (guint i = 0; i < pixels->len; i++) {
        const Point at = place_of(pixels, i, smooth->width);
        const int index = ((int)at.y - box.y) * box.width + (int)at.x - box.x;
        blob.core.plane->values[index] = core->set[index] = 1;
    }
    blob.reach = (Inset){box, plane_dilate(blob.core.plane, reach)};
    blob.values = inset_new(smooth, box, 0);
    find_extent(&blob, pixels, smooth->width);
    find_ridge(&blob, core, (int)pixels->len);
    blob_read(&blob, signal);
    return blob;
}

void blob_read(Blob *blob, const Signal *signal)
{
    const PixelBox box = blob->values.box;
    float *values = blob->values.plane->values;
    for (int y = 0; y < box.height; y++)
        for (int x = 0; x < box.width; x++)
            values[y * box.width + x] =
                plane_at(blob->reach.plane, x, y) * plane_at(signal->values, box.x + x, box.y + y);
    blob->energy = dot_product(values, values, box.width * box.height) + 1e-12;
}

void blob_clear(Blob *blob)
{
    inset_clear(&blob->core);
    inset_clear(&blob->reach);
    inset_clear(&blob->values);
}

double blob_unexplained(const Blob *blob, const Plane *model)
{
    double sum = 0;
    for (int i = 0, size = plane_size(model); i < size; i++)
        sum +=
            blob->reach.plane->values[i] * square(blob->values.plane->values[i] - model->values[i]);
    return sum / blob->energy;
}
