#include "inspect/measure/blob.h"

#include "imaging/filter.h"
#include "inspect/math/numbers.h"
#include "inspect/measure/curve.h"
#include "inspect/measure/trace.h"

static const float CORE_SHARE = 0.4F;

// The figures below were set on simulated units.

// The core's edge lies this far beyond the centres of its outermost pixels.
static const double EDGE_BEYOND_CENTRE_PX = 0.3;

// Quantiles along the ridge: of its depth, and of how much of the core lies around a point.
static const double RIDGE_DEPTH_QUANTILE = 0.6, ORDINARY_PLACE_QUANTILE = 0.45;

// In sigmas of the blur: how far a blob reaches beyond its core, and how much wider a rim looks.
static const double REACH_SIGMAS = 1.5, RIM_SIGMAS = 2.7;

// A peak is a glint if a cut from this share of its height takes in this many times the area.
static const double MIN_BODY_GROWTH = 1.8;
static const float BODY_SHARE_OF_GLINT = 0.55F;

// Of the peak: the least that another piece of the same ridge shows.
static const float MIN_PIECE_SHARE = 0.2F;

static const double MAX_SPECK_ELONGATION = 2;

// A thinner ridge is traced as if it were this deep.
static const double MIN_DEPTH_PX = 1.5;

// A pixel below this share of the peak belongs to a hole.
static const float HOLE_SHARE = 0.35F;

// The indexes of the pixels that are joined to the peak.
static GArray *flood(const Signal *signal, const Plane *smooth, int peak, float level)
{
    const int width = smooth->width;
    g_autoptr(Mask) seen = mask_new(width, smooth->height);
    GArray *found = g_array_new(FALSE, FALSE, sizeof(int));
    g_array_append_val(found, peak);
    seen->set[peak] = true;
    for (guint next = 0; next < found->len; next++) {
        const int x = g_array_index(found, int, next) % width,
                  y = g_array_index(found, int, next) / width;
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
    blob->half_length = (high.x - low.x) / 2 + EDGE_BEYOND_CENTRE_PX;
    blob->half_width = (high.y - low.y) / 2 + EDGE_BEYOND_CENTRE_PX;
}

static bool is_summit(const Plane *depth, int x, int y)
{
    for (int j = MAX(y - 1, 0); j <= MIN(y + 1, depth->height - 1); j++)
        for (int i = MAX(x - 1, 0); i <= MIN(x + 1, depth->width - 1); i++)
            if (plane_at(depth, i, j) > plane_at(depth, x, y))
                return false;
    return true;
}

static float core_near(const Mask *core, int index, int radius)
{
    const int x = index % core->width, y = index / core->width;
    int count = 0;
    for (int j = MAX(y - radius, 0); j <= MIN(y + radius, core->height - 1); j++)
        for (int i = MAX(x - radius, 0); i <= MIN(x + radius, core->width - 1); i++)
            count +=
                core->set[j * core->width + i] && square(i - x) + square(j - y) <= square(radius);
    return count;
}

// The typical depth is that of the thin part, even where a particle lies on a fibre.
static void find_ridge(Blob *blob, const Mask *core, int area)
{
    enum { MAX_TRIED = 40 };
    g_autoptr(Plane) depth = mask_depth(core);
    g_autofree int *summits = g_new0(int, area);
    g_autofree float *depths = g_new(float, area);
    int count = 0;
    for (int i = 0, size = plane_size(depth); i < size; i++) {
        if (core->set[i] && is_summit(depth, i % core->width, i / core->width)) {
            summits[count] = i;
            depths[count++] = MIN(depth->values[i], blob->half_length + 1);
        }
    }
    blob->ridge_depth = fmax(quantile(depths, count, RIDGE_DEPTH_QUANTILE), 1);
    blob->elongation = area / (G_PI * square(blob->ridge_depth));

    // There is less of the blob round an end than round an ordinary place, and more round a
    // crossing.
    const int tried = MIN(count, MAX_TRIED), radius = (int)MIN(3 * blob->ridge_depth + 3, 40);
    float amounts[MAX_TRIED], sorted[MAX_TRIED];
    for (int i = 0; i < tried; i++)
        sorted[i] = amounts[i] = core_near(core, summits[i * count / tried], radius);
    const float ordinary = quantile(sorted, tried, ORDINARY_PLACE_QUANTILE);
    int chosen = summits[0];
    for (int i = 0; i < tried; i++)
        if (amounts[i] == ordinary)
            chosen = summits[i * count / tried];
    const int x = chosen % core->width, y = chosen / core->width;
    blob->ridge = (Point){blob->core.box.x + x, blob->core.box.y + y};
}

static void read_values(Blob *blob, const Signal *signal)
{
    const PixelBox box = blob->values.box;
    float *values = blob->values.plane->values;
    for (int y = 0; y < box.height; y++)
        for (int x = 0; x < box.width; x++)
            values[y * box.width + x] =
                plane_at(blob->reach.plane, x, y) * plane_at(signal->values, box.x + x, box.y + y);
    blob->energy = dot_product(values, values, box.width * box.height) + FINE_EPSILON;
}

static PixelBox bounds_of(const GArray *pixels, int width)
{
    Point low = place_of(pixels, 0, width), high = low;
    for (guint i = 1; i < pixels->len; i++) {
        const Point at = place_of(pixels, i, width);
        low = (Point){MIN(low.x, at.x), MIN(low.y, at.y)};
        high = (Point){MAX(high.x, at.x), MAX(high.y, at.y)};
    }
    return (PixelBox){(int)low.x, (int)low.y, (int)(high.x - low.x) + 1, (int)(high.y - low.y) + 1};
}

static Blob blob_of(const Signal *signal, const GArray *pixels, float peak)
{
    const Plane *whole = signal->values;
    const PixelBox bounds = bounds_of(pixels, whole->width);
    const int reach = (int)ceil(REACH_SIGMAS * signal->blur_px + 1);
    Blob blob = {.peak = peak, .core = inset_new(whole, bounds, 2 * reach + 1)};
    const PixelBox box = blob.core.box;

    g_autoptr(Mask) core = mask_new(box.width, box.height);
    for (guint i = 0; i < pixels->len; i++) {
        const Point at = place_of(pixels, i, whole->width);
        const int index = ((int)at.y - box.y) * box.width + (int)at.x - box.x;
        blob.core.plane->values[index] = core->set[index] = 1;
    }
    blob.reach = (Inset){box, plane_dilate(blob.core.plane, reach)};
    blob.values = inset_new(whole, box, 0);
    find_extent(&blob, pixels, whole->width);
    find_ridge(&blob, core, (int)pixels->len);
    read_values(&blob, signal);
    return blob;
}

// What a pixel is to a blob that is being extended along a line.
enum { UNRELATED, IN_CORE, ADDED };

// Adds the pixels within `depth` of a point, and returns whether any of them was in the core.
static bool add_around(Point at, double depth, Mask *roles, GArray *pixels)
{
    const int right = (int)MIN(at.x + depth, roles->width - 1),
              bottom = (int)MIN(at.y + depth, roles->height - 1);
    bool near_core = false;
    for (int y = MAX((int)ceil(at.y - depth), 0); y <= bottom; y++) {
        for (int x = MAX((int)ceil(at.x - depth), 0); x <= right; x++) {
            const int index = y * roles->width + x;
            if (point_distance(at, (Point){x, y}) > depth)
                continue;
            near_core |= roles->set[index] == IN_CORE;
            if (roles->set[index] == UNRELATED) {
                roles->set[index] = ADDED;
                g_array_append_val(pixels, index);
            }
        }
    }
    return near_core;
}

// Adds the pixels within `depth` of the line. Returns whether it is over `level` away from those
// that there were.
static bool add_along(const GArray *line, double depth, const Plane *smooth, float level,
                      GArray *pixels)
{
    g_autoptr(Mask) roles = mask_new(smooth->width, smooth->height);
    for (guint i = 0; i < pixels->len; i++)
        roles->set[g_array_index(pixels, int, i)] = IN_CORE;
    int beyond = 0;
    for (int i = 0; i < (int)line->len; i++) {
        const Point at = curve_point(line, i);
        beyond += !add_around(at, depth, roles, pixels) && plane_sample(smooth, at.x, at.y) > level;
    }
    return beyond > 1;
}

// Traces the ridge. If that leads on to other pieces of the same defect, the blob takes them in.
static void follow_ridge(const Signal *signal, const Plane *smooth, GArray *pixels, Blob *blob)
{
    const double depth = fmax(blob->ridge_depth, MIN_DEPTH_PX);
    GArray *line = trace_ridge(signal, blob->ridge, depth);
    if (line && add_along(line, depth, smooth, MIN_PIECE_SHARE * blob->peak, pixels)) {
        const float peak = blob->peak;
        const double ridge_depth = blob->ridge_depth;
        blob_clear(blob);
        *blob = blob_of(signal, pixels, peak);
        blob->ridge_depth = ridge_depth;
    }
    blob->centre_line = line;
}

Blob blob_at(const Signal *signal, const Plane *smooth, int peak)
{
    float height = smooth->values[peak];
    g_autoptr(GArray) pixels = flood(signal, smooth, peak, CORE_SHARE * height);
    if (signal->expect.rim_px > 0) {
        // Where a little less takes in much more, the peak is only a glint on something larger.
        g_autoptr(GArray) more =
            flood(signal, smooth, peak, CORE_SHARE * BODY_SHARE_OF_GLINT * height);
        if (more->len > MIN_BODY_GROWTH * pixels->len) {
            g_array_unref(pixels);
            pixels = g_steal_pointer(&more);
            height *= BODY_SHARE_OF_GLINT;
        }
    }
    Blob blob = blob_of(signal, pixels, height);
    // Backlit, a fibre may show as beads. In side light, two specks are no scratch.
    const bool speck = signal->expect.rim_px > 0 && blob.elongation < MAX_SPECK_ELONGATION;
    if (signal->expect.persistence_px > 0 && !speck)
        follow_ridge(signal, smooth, pixels, &blob);
    return blob;
}

// Sets the largest hole in the core, and nothing else.
static Mask *find_hole(const Blob *blob)
{
    const PixelBox box = blob->core.box;
    Mask *hole = mask_new(box.width, box.height);
    for (int i = 0; i < box.width * box.height; i++)
        hole->set[i] = blob->core.plane->values[i] == 0 ||
                       blob->values.plane->values[i] < HOLE_SHARE * blob->peak;
    g_autoptr(Regions) regions = regions_find(hole);
    int largest = -1;
    for (int i = 0; i < regions->count; i++) {
        const Region *region = &regions->regions[i];
        const bool enclosed = region->left > 0 && region->top > 0 &&
                              region->left + region->width < box.width &&
                              region->top + region->height < box.height;
        if (enclosed && region->area >= 3 &&
            (largest < 0 || region->area > regions->regions[largest].area))
            largest = i;
    }
    for (int i = 0; i < box.width * box.height; i++)
        hole->set[i] = largest >= 0 && regions->owner[i] == largest;
    return hole;
}

bool blob_round_hole(const Blob *blob, const Signal *signal, Blob *rim)
{
    g_autoptr(Mask) outside = find_hole(blob);
    const int size = outside->width * outside->height;
    int hole_area = 0;
    for (int i = 0; i < size; i++) {
        hole_area += outside->set[i];
        outside->set[i] = !outside->set[i];
    }
    if (hole_area == 0)
        return false;
    g_autoptr(Plane) distance = mask_depth(outside);
    const double width = RIM_SIGMAS * signal->blur_px + signal->expect.rim_px;
    g_autoptr(GArray) pixels = g_array_new(FALSE, FALSE, sizeof(int));
    for (int i = 0; i < size; i++) {
        const int index = inset_index(&blob->core, signal->values, i);
        if (blob->core.plane->values[i] != 0 && distance->values[i] <= width)
            g_array_append_val(pixels, index);
    }
    *rim = blob_of(signal, pixels, blob->peak);
    return true;
}

void blob_clear(Blob *blob)
{
    inset_clear(&blob->core);
    inset_clear(&blob->reach);
    inset_clear(&blob->values);
    g_clear_pointer(&blob->centre_line, g_array_unref);
}

double blob_unexplained(const Blob *blob, const Inset *model)
{
    const PixelBox box = blob->values.box;
    double sum = 0;
    for (int y = 0, i = 0; y < box.height; y++) {
        for (int x = 0; x < box.width; x++, i++) {
            const int u = box.x + x - model->box.x, v = box.y + y - model->box.y;
            const bool drawn = u >= 0 && v >= 0 && u < model->box.width && v < model->box.height;
            sum +=
                blob->reach.plane->values[i] *
                square(blob->values.plane->values[i] - (drawn ? plane_at(model->plane, u, v) : 0));
        }
    }
    return sum / blob->energy;
}
