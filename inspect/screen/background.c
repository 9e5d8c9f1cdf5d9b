#include "inspect/screen/background.h"

#include "base/parallel.h"
#include "imaging/filter.h"
#include "inspect/math/numbers.h"

// A region with less than this share of the usual light is dead, and its noise is no defect.
static const float MIN_LIVE_SHARE = 0.2F;

// The means of blocks of the active area. Its outermost cells are dimmer, having no neighbours to
// share light with, so they are left out.
VECTORISED static Plane *block_means(const Plane *light, const CellLayout *layout,
                                     const Geometry *geometry)
{
    Plane *blocks = plane_new(geometry->width_px / BLOCK_CELLS, geometry->height_px / BLOCK_CELLS);
    const int width = blocks->width * BLOCK_CELLS;
    g_autofree float *sums = g_new0(float, width);
    for (int by = 0; by < blocks->height; by++) {
        const float *rows[BLOCK_CELLS];
        for (int j = 0; j < BLOCK_CELLS; j++) {
            const int y = CLAMP(by * BLOCK_CELLS + j, 1, geometry->height_px - 2);
            rows[j] = &light->values[(layout->top + y) * light->width + layout->left];
        }
        for (int x = 0; x < width; x++)
            sums[x] = (rows[0][x] + rows[1][x]) + (rows[2][x] + rows[3][x]);
        sums[0] = sums[1];
        sums[width - 1] = sums[width - 2];
        for (int bx = 0; bx < blocks->width; bx++) {
            const float *sum = &sums[bx * BLOCK_CELLS];
            blocks->values[by * blocks->width + bx] =
                ((sum[0] + sum[1]) + (sum[2] + sum[3])) / (BLOCK_CELLS * BLOCK_CELLS);
        }
    }
    return blocks;
}

// A backlight fades, flares or shows its lamps within a few millimetres of its edge. That is no
// defect, so there the background follows finer detail, up to a limit.
static void follow_edges(const Plane *means, Plane *background)
{
    const int edge_blocks = 6;
    const float max_change = 0.2F;
    g_autoptr(Plane) fine = plane_median(means, 3);
    for (int y = 0; y < means->height; y++) {
        for (int x = 0; x < means->width; x++) {
            const int depth = MIN(MIN(x, means->width - 1 - x), MIN(y, means->height - 1 - y));
            if (depth >= edge_blocks)
                continue;
            float *usual = &background->values[y * means->width + x];
            const float limit = max_change * fabsf(*usual);
            *usual += CLAMP(plane_at(fine, x, y) - *usual, -limit, limit);
        }
    }
}

void cell_map_init(CellMap *map, Plane *light, const CellLayout *layout, const Geometry *geometry)
{
    Plane *means = block_means(light, layout, geometry);
    *map = (CellMap){
        .light = light, .means = means, .blocks = plane_median(means, 5), .regular = {1, 1}};
    g_autoptr(Plane) halved = plane_resize(map->blocks, means->width / 2, means->height / 2);
    g_autoptr(Plane) broad = plane_median(halved, 5);
    map->background = plane_resize(broad, means->width, means->height);
    follow_edges(means, map->background);
    map->level = median(broad->values, plane_size(broad));
}

void cell_map_clear(CellMap *map)
{
    g_free(map->light);
    g_free(map->means);
    g_free(map->blocks);
    g_free(map->background);
    g_free(map->deviation);
    *map = (CellMap){0};
}

float cell_map_background_at(const CellMap *map, const Geometry *geometry, Point module_mm)
{
    const Plane *plane = map->background;
    const double x = module_mm.x / geometry->active_area.right_mm * plane->width - 0.5;
    const double y = module_mm.y / geometry->active_area.bottom_mm * plane->height - 0.5;
    const int left = CLAMP((int)x, 0, plane->width - 2), top = CLAMP((int)y, 0, plane->height - 2);
    const float right_share = CLAMP(x - left, 0, 1), lower_share = CLAMP(y - top, 0, 1);
    const float *upper = &plane->values[top * plane->width + left], *lower = upper + plane->width;
    return (1 - lower_share) * (upper[0] + right_share * (upper[1] - upper[0])) +
           lower_share * (lower[0] + right_share * (lower[1] - lower[0]));
}

static Plane *background_by_cell(const CellMap *map, const Geometry *geometry)
{
    return plane_resize(map->background, geometry->width_px, geometry->height_px);
}

// The running median of a row or column, over stretches too long for a defect that could pass to
// fill half of one. The caller frees it.
static float *running_median(const float *values, int count, int stride)
{
    enum { STRETCH = 65, HOP = 16 };
    const int length = MIN(STRETCH, count), knot_count = (count - length + HOP - 1) / HOP + 1;
    g_autofree float *knots = g_new0(float, knot_count + 1);
    const double hop = knot_count > 1 ? (double)(count - length) / (knot_count - 1) : count;
    for (int k = 0; k < knot_count; k++) {
        float stretch[STRETCH];
        for (int i = 0; i < length; i++)
            stretch[i] = values[((int)lround(k * hop) + i) * stride];
        knots[k] = knots[k + 1] = median(stretch, length);
    }
    float *smooth = g_new0(float, count);
    for (int i = 0; i < count; i++) {
        const double at = (i - (length - 1) / 2.0) / hop;
        const int k = CLAMP((int)at, 0, MAX(knot_count - 2, 0));
        smooth[i] = knots[k] + (at - k) * (knots[k + 1] - knots[k]);
    }
    return smooth;
}

// Measures an outermost row or column against itself, unless it has lost more than blur and lateral
// colour explain.
static void level_rim(float *loss, int count, int stride)
{
    const float max_blur_loss = 0.5F, max_gain = 0.1F;
    g_autofree float *usual = running_median(loss, count, stride);
    for (int i = 0; i < count; i++)
        loss[i * stride] =
            1 - (1 - loss[i * stride]) / (1 - CLAMP(usual[i], -max_gain, max_blur_loss));
}

VECTORISED void cell_map_find_loss(CellMap *map, const CellLayout *layout, const Geometry *geometry)
{
    Plane *loss = map->deviation = background_by_cell(map, geometry);
    const int width = loss->width, height = loss->height;
    const float least = MIN_LIVE_SHARE * fabsf(map->level) + EPSILON_F;
    for (int y = 0; y < height; y++) {
        const float *light = &map->light->values[(layout->top + y) * layout->width + layout->left];
        float *row = &loss->values[y * width];
        for (int x = 0; x < width; x++)
            row[x] = (row[x] - light[x]) / MAX(row[x], least);
    }
    map->regular = regular_pattern_remove(loss);
    level_rim(loss->values, width, 1);
    level_rim(&loss->values[(height - 1) * width], width, 1);
    level_rim(loss->values, height, width);
    level_rim(&loss->values[width - 1], height, width);
    map->noise = robust_deviation(loss->values, plane_size(loss));
}

VECTORISED void cell_map_find_glow(CellMap *map, const CellMap *white, const CellLayout *layout,
                                   const Geometry *geometry)
{
    Plane *glow = map->deviation = background_by_cell(map, geometry);
    g_autoptr(Plane) full = background_by_cell(white, geometry);
    const int width = glow->width;
    const float least = MIN_LIVE_SHARE * fabsf(white->level) + EPSILON_F;
    for (int y = 0; y < glow->height; y++) {
        const float *light = &map->light->values[(layout->top + y) * layout->width + layout->left];
        const float *full_row = &full->values[y * width];
        float *row = &glow->values[y * width];
        for (int x = 0; x < width; x++)
            row[x] = (light[x] - row[x]) / MAX(full_row[x], least);
    }
    map->regular = regular_pattern_remove(glow);
    map->noise = robust_deviation(glow->values, plane_size(glow));
}

// The rows or columns that lead in from one edge, up to the first of the active area.
typedef struct {
    bool rows;
    int first, inwards, count;
    int bezel_count;
} Margin;

static Margin margin_at(const CellLayout *layout, const Geometry *geometry, bool rows, bool far)
{
    const Area *glass = &geometry->viewing_area;
    const int lines = rows ? layout->height : layout->width,
              before = rows ? layout->top : layout->left;
    const int inside = rows ? geometry->height_px : geometry->width_px;
    const double edge =
        before + (rows ? (far ? glass->bottom_mm : glass->top_mm) / layout->size_mm.y
                       : (far ? glass->right_mm : glass->left_mm) / layout->size_mm.x);
    return far ? (Margin){rows, lines - 1, -1, lines - before - inside + 1, (int)ceil(lines - edge)}
               : (Margin){rows, 0, 1, before + 1, (int)ceil(edge)};
}

// The light that lies all along a margin. A bezel's only fades inwards, which tells it from a
// scratch in the border.
static void find_spill(const Plane *shine, Margin margin, bool bezel_shines, Plane *spill)
{
    const int length = margin.rows ? shine->width : shine->height;
    const int line_stride = margin.rows ? shine->width : 1, stride = margin.rows ? 1 : shine->width;
    g_autofree float *outer = g_new0(float, length);
    for (int step = 0; step < margin.count; step++) {
        const int start = (margin.first + step * margin.inwards) * line_stride;
        g_autofree float *usual = running_median(&shine->values[start], length, stride);
        for (int i = 0; i < length; i++) {
            const float most = bezel_shines && step >= margin.bezel_count ? outer[i] : 1;
            outer[i] = CLAMP(usual[i], 0, most);
            spill->values[start + i * stride] =
                spill_in_corner(spill->values[start + i * stride], outer[i]);
        }
    }
}

VECTORISED Plane *cell_map_excess(const CellMap *map, float full_light, bool bezel_shines,
                                  const CellLayout *layout, const Geometry *geometry, float *noise)
{
    Plane *shine = plane_new(layout->width, layout->height);
    g_autoptr(Plane) glass = background_by_cell(map, geometry);
    const int width = shine->width, left = layout->left, right = left + glass->width;
    const float scale = 1 / MAX(full_light - map->level, EPSILON_F);
    for (int y = 0; y < shine->height; y++) {
        const float *usual =
            &glass->values[CLAMP(y - layout->top, 0, glass->height - 1) * glass->width];
        const float *light = &map->light->values[y * width];
        float *row = &shine->values[y * width];
        for (int x = 0; x < left; x++)
            row[x] = usual[0];
        for (int x = left; x < right; x++)
            row[x] = usual[x - left];
        for (int x = right; x < width; x++)
            row[x] = usual[glass->width - 1];
        for (int x = 0; x < width; x++)
            row[x] = (light[x] - row[x]) * scale / cell_map_illumination(map, row[x], full_light);
    }
    *noise = robust_deviation(shine->values, plane_size(shine));

    g_autoptr(Plane) spill = plane_new(shine->width, shine->height);
    for (int side = 0; side < 4; side++)
        find_spill(shine, margin_at(layout, geometry, side & 1, side & 2), bezel_shines, spill);
    for (int i = 0, size = plane_size(shine); i < size; i++)
        shine->values[i] = spill->values[i] > MAX_SPILL
                               ? 0
                               : shine->values[i] - (1 + 2 * SPILL_MARGIN) * spill->values[i];
    return shine;
}
