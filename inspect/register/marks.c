#include "inspect/register/marks.h"

#include "base/parallel.h"
#include "imaging/filter.h"
#include "inspect/maths/numbers.h"

// A mark is at least 18 pixels wide, so a sketch of the frame at a quarter of its size shows it.
enum { SKETCH_STEP = 4, SKETCH_BAND = 32, MAX_MARKS = 4000 };

// With less, noise and the steps between counts move the marks' centres.
static const double LEAST_MARK_LIGHT = 0.03;

typedef struct {
    const Image *image;
    Plane *sketch;
} Sketching;

VECTORISED static void sketch_band(int band, void *context)
{
    const Sketching *job = context;
    const int width = job->sketch->width;
    for (int y = band * SKETCH_BAND; y < MIN((band + 1) * SKETCH_BAND, job->sketch->height); y++) {
        const uint16_t *row = &job->image->pixels[(y * SKETCH_STEP + 1) * job->image->width];
        float *out = &job->sketch->values[y * width];
        for (int x = 0; x < width; x++, row += SKETCH_STEP)
            out[x] = (row[0] + row[1] + row[2] + row[3]) * 0.25F;
    }
}

// The median takes out hot pixels, faulty dots and lines, which are all thinner than a mark.
static Plane *sketch_of(const Image *image)
{
    g_autoptr(Plane) sketch = plane_new(image->width / SKETCH_STEP, image->height / SKETCH_STEP);
    parallel_for(sketch->height / SKETCH_BAND + 1, sketch_band, &(Sketching){image, sketch});
    return plane_median(sketch, 3);
}

// The counts between the marks and on them. Marks cover 0.56% of the module.
static void find_levels(const Plane *sketch, float *between, float *mark)
{
    const int stride = plane_size(sketch) / 40000 * 2 + 1, count = plane_size(sketch) / stride;
    g_autofree float *sample = g_new(float, count + 1);
    for (int i = 0; i < count; i++)
        sample[i] = sketch->values[i * stride];
    *between = quantile(sample, count, 0.7);
    *mark = quantile(sample, count, 0.9993);
}

static bool is_compact(const Region *region)
{
    return region->area >= 4 &&
           MAX(region->width, region->height) <= 2 * MIN(region->width, region->height) &&
           2 * region->area >= region->width * region->height;
}

static float typical_area(const Regions *found)
{
    g_autofree float *areas = g_new(float, found->count + 1);
    int count = 0;
    for (int i = 0; i < found->count; i++)
        if (is_compact(&found->regions[i]))
            areas[count++] = found->regions[i].area;
    return quantile(areas, count, 0.6);
}

typedef struct {
    Point centre_px;
    double spread; // the mean square of its light's distance from there
} Mark;

// False if the image's edge cuts the mark.
static bool measure_mark(const Exposure *align, Point near_px, int reach_px, Mark *mark)
{
    const Image *image = align->image;
    const int left = (int)lround(near_px.x) - reach_px, top = (int)lround(near_px.y) - reach_px;
    const int side = 2 * reach_px + 1;
    if (left < 0 || top < 0 || left + side > image->width || top + side > image->height)
        return false;

    g_autofree float *rim = g_new(float, 2 * side);
    for (int i = 0; i < side; i++) {
        rim[i] = exposure_light(align, top * image->width + left + i);
        rim[side + i] = exposure_light(align, (top + i) * image->width + left);
    }
    const float background = median(rim, 2 * side);

    double total = 0, second_moment = 0;
    Point moment = {0, 0};
    for (int y = 0; y < side; y++) {
        float row_total = 0, row_moment = 0, row_second = 0;
        for (int x = 0; x < side; x++) {
            const float light =
                exposure_light(align, (top + y) * image->width + left + x) - background;
            row_total += light;
            row_moment += light * x;
            row_second += light * x * x;
        }
        total += row_total;
        second_moment += row_second + row_total * y * y;
        moment = point_add(moment, (Point){row_moment, row_total * y});
    }
    const Point centre = point_scale(moment, 1 / total);
    *mark = (Mark){point_add((Point){left, top}, centre),
                   second_moment / total - point_dot(centre, centre)};
    return total > 0 && point_distance(mark->centre_px, near_px) < reach_px;
}

static GArray *centres_of(const Exposure *align, const Regions *found)
{
    const float area = typical_area(found);
    // Past the mark's edge by enough to take in its blur.
    const int reach_px = (int)(0.8 * sqrtf(area) * SKETCH_STEP) + 2;
    g_autofree Mark *marks = g_new(Mark, MAX_MARKS);
    g_autofree float *spreads = g_new(float, MAX_MARKS);
    int count = 0;
    for (int i = 0; i < found->count && count < MAX_MARKS; i++) {
        const Region *region = &found->regions[i];
        const Point near_px = {region->x * SKETCH_STEP + 1.5, region->y * SKETCH_STEP + 1};
        if (is_compact(region) && region->area > 0.4 * area && region->area < 2 * area &&
            measure_mark(align, near_px, reach_px, &marks[count])) {
            spreads[count] = marks[count].spread;
            count++;
        }
    }
    // A large defect on a mark changes its spread, and would move its centre.
    const double usual = median(spreads, count), tolerance = 0.3;
    GArray *centres = g_array_new(FALSE, FALSE, sizeof(Point));
    for (int i = 0; i < count; i++)
        if (fabs(marks[i].spread - usual) < tolerance * usual)
            g_array_append_val(centres, marks[i].centre_px);
    return centres;
}

GArray *marks_find(const Exposure *align, GError **error)
{
    g_autoptr(Plane) sketch = sketch_of(align->image);
    float between, mark;
    find_levels(sketch, &between, &mark);
    if ((mark - align->black_level) * align->light_per_count <
        LEAST_MARK_LIGHT * exposure_full_light(align)) {
        lcd_error_set(error, LCD_ERROR_CAPTURE,
                      "align: the frame is too dark to show its marks; it is stale or swapped, "
                      "the backlight is dead, or the exposure is too short");
        return NULL;
    }

    // Low, so that marks in the dim corners keep their size.
    const float threshold = between + 0.3F * (mark - between);
    g_autoptr(Mask) bright = mask_new(sketch->width, sketch->height);
    for (int i = 0, size = plane_size(sketch); i < size; i++)
        bright->set[i] = sketch->values[i] > threshold;
    g_autoptr(Regions) found = regions_find(bright);
    return centres_of(align, found);
}
