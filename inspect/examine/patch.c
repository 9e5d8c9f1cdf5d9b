#include "inspect/examine/patch.h"

#include "inspect/math/numbers.h"

// How far round the candidate, in cells, healthy dots are looked for.
enum { HEALTHY_REACH = 2 };

// The lens spreads anything on the module over several pixels. One that is this many times its
// neighbours, and this many standard deviations out, is the sensor's own.
static const float HOT_RATIO = 4, HOT_DEVIATIONS = 5;

typedef struct {
    int index;  // in the raster
    float x, y; // in `box`
} Sample;

// The patch's own cells.
typedef struct {
    CellLayout layout;
    Mask *roles;
} Cells;

static Roles role_at(const Cells *cells, Point module_mm)
{
    const int cell = cell_at(&cells->layout, module_mm);
    return cell < 0 ? 0 : cells->roles->set[cell];
}

static bool is_near(Point module_mm, const void *cells)
{
    return role_at(cells, module_mm) != 0;
}

static Mask *assign_roles(const Preprocessed *prep, const CellLayout *cells,
                          const Candidates *candidates, const Candidate *candidate)
{
    const CellLayout *all = &prep->layout;
    const Geometry *geometry = prep->geometry;
    const int dx = all->left - cells->left, dy = all->top - cells->top;
    g_autoptr(Mask) own = mask_new(cells->width, cells->height);
    for (int y = candidate->box.y; y < candidate->box.y + candidate->box.height; y++)
        for (int x = candidate->box.x; x < candidate->box.x + candidate->box.width; x++)
            own->set[(y - dy) * own->width + x - dx] =
                candidates->groups->owner[y * all->width + x] == candidate->group;

    Mask *roles = mask_dilate(own, HEALTHY_REACH);
    for (int i = 0; i < cells->width * cells->height; i++) {
        if (!roles->set[i])
            continue;
        const int x = i % cells->width, y = i / cells->width, cell = (y + dy) * all->width + x + dx;
        const int col = x - cells->left, row = y - cells->top;
        const bool inner =
            col > 0 && row > 0 && col < geometry->width_px - 1 && row < geometry->height_px - 1;
        const bool unflagged = !candidates->unhealthy->set[cell];
        roles->set[i] = ROLE_NEAR | (own->set[i] ? ROLE_OWN : 0) |
                        (unflagged ? ROLE_UNFLAGGED : 0) | (unflagged && inner ? ROLE_HEALTHY : 0) |
                        (candidates->on_lines->set[cell] ? ROLE_ON_LINE : 0);
    }
    return roles;
}

static void gather_pixels(Patch *patch, const Cells *cells)
{
    const Preprocessed *prep = patch->prep;
    const Image *image = prep->capture->frames[FRAME_WHITE].image;
    patch->box = pixels_box(&prep->mapping, image, &patch->area);
    patch->pixels = pixels_within(&prep->mapping, &prep->gain, image, &patch->area, is_near, cells);
    patch->places = g_new(int, patch->pixels->len + 1);
    patch->healthy = g_array_sized_new(FALSE, FALSE, sizeof(int), patch->pixels->len);
    int *healthy = (int *)g_array_set_size(patch->healthy, patch->pixels->len)->data, count = 0;
    for (int i = 0; i < (int)patch->pixels->len; i++) {
        const Pixel *pixel = &g_array_index(patch->pixels, Pixel, i);
        patch->places[i] = (pixel->index / image->width - patch->box.y) * patch->box.width +
                           pixel->index % image->width - patch->box.x;
        if (role_at(cells, (Point){pixel->x_mm, pixel->y_mm}) & ROLE_HEALTHY)
            healthy[count++] = i;
    }
    g_array_set_size(patch->healthy, count);
}

static void place_samples(Patch *patch, const Cells *cells)
{
    const Mapping *mapping = &patch->prep->mapping;
    const Point corner = {patch->box.x, patch->box.y};
    const int width = patch->roles->width;
    patch->samples = g_array_sized_new(FALSE, FALSE, sizeof(Sample), patch->pixels->len);
    for (int y = 0; y < patch->roles->height; y++) {
        Point from = mapping_to_image(mapping, raster_to_mm(&patch->raster, (Point){0, y}));
        for (int x = 0; x < width; x += STRAIGHT_RUN) {
            const Point to = mapping_to_image(
                mapping, raster_to_mm(&patch->raster, (Point){x + STRAIGHT_RUN, y}));
            Sample run[STRAIGHT_RUN];
            int count = 0;
            for (int i = 0; i < MIN(STRAIGHT_RUN, width - x); i++) {
                const int index = y * width + x + i;
                const Point at = point_step(point_sub(from, corner), point_sub(to, from),
                                            (double)i / STRAIGHT_RUN);
                patch->roles->set[index] =
                    role_at(cells, raster_to_mm(&patch->raster, (Point){x + i, y}));
                if (patch->roles->set[index])
                    run[count++] = (Sample){index, at.x, at.y};
            }
            g_array_append_vals(patch->samples, run, count);
            from = to;
        }
    }
}

Patch *patch_new(const Preprocessed *prep, const Candidates *candidates, const Candidate *candidate)
{
    const CellLayout *all = &prep->layout;
    const PixelBox box = candidate->box;
    const int left = MAX(box.x - HEALTHY_REACH, 0), top = MAX(box.y - HEALTHY_REACH, 0);
    const int width = MIN(box.x + box.width + HEALTHY_REACH, all->width) - left;
    const int height = MIN(box.y + box.height + HEALTHY_REACH, all->height) - top;
    const Point from_mm = cell_centre_mm(all, left - 0.5, top - 0.5);
    const Point to_mm = cell_centre_mm(all, left + width - 0.5, top + height - 0.5);
    const CellLayout layout = {width, height, all->left - left, all->top - top, all->size_mm};
    g_autoptr(Mask) roles = assign_roles(prep, &layout, candidates, candidate);

    Patch *patch = g_new(Patch, 1);
    *patch = (Patch){prep, {from_mm.x, from_mm.y, to_mm.x, to_mm.y}};
    patch->tangent = mapping_tangent(&prep->mapping, area_centre(&patch->area));
    const double step_mm = 1 / tangent_px_per_mm(&patch->tangent);
    patch->raster = (Raster){point_add(from_mm, (Point){step_mm / 2, step_mm / 2}), step_mm};
    patch->roles =
        mask_new((int)((to_mm.x - from_mm.x) / step_mm), (int)((to_mm.y - from_mm.y) / step_mm));
    gather_pixels(patch, &(Cells){layout, roles});
    place_samples(patch, &(Cells){layout, roles});
    return patch;
}

void patch_free(Patch *patch)
{
    g_free(patch->roles);
    g_free(patch->places);
    g_array_unref(patch->pixels);
    g_array_unref(patch->healthy);
    g_array_unref(patch->samples);
    g_free(patch);
}

Plane *patch_picture(const Patch *patch, const float *values, float noise)
{
    Plane *picture = plane_new(patch->box.width, patch->box.height);
    const int *places = patch->places, width = picture->width, size = plane_size(picture);
    for (guint i = 0; i < patch->pixels->len; i++)
        picture->values[places[i]] = values[i];
    for (guint i = 0; i < patch->pixels->len; i++) {
        float *at = &picture->values[places[i]];
        if (fabsf(*at) < HOT_DEVIATIONS * noise || places[i] < width || places[i] >= size - width)
            continue;
        const float beside = fminf(fabsf(at[-1] + at[1]), fabsf(at[-width] + at[width]));
        const float largest =
            fmaxf(fmaxf(fabsf(at[-1]), fabsf(at[1])), fmaxf(fabsf(at[-width]), fabsf(at[width])));
        if (fabsf(*at) > HOT_RATIO * fmaxf(largest + noise, beside))
            *at = (at[-1] + at[1] + at[-width] + at[width]) / 4;
    }
    return picture;
}

Plane *patch_resample(const Patch *patch, const Plane *picture, Point shift_mm)
{
    const Point shift_px = tangent_vector_px(&patch->tangent, shift_mm);
    Plane *square = plane_new(patch->roles->width, patch->roles->height);
    for (guint i = 0; i < patch->samples->len; i++) {
        const Sample *sample = &g_array_index(patch->samples, Sample, i);
        square->values[sample->index] =
            plane_sample(picture, sample->x + shift_px.x, sample->y + shift_px.y);
    }
    return square;
}

Plane *patch_to_raster(const Patch *patch, const float *values, float noise, Point shift_mm)
{
    g_autoptr(Plane) picture = patch_picture(patch, values, noise);
    return patch_resample(patch, picture, shift_mm);
}

Mask *patch_mask(const Patch *patch, Roles wanted, Roles unwanted)
{
    Mask *mask = mask_new(patch->roles->width, patch->roles->height);
    for (int i = 0, size = mask->width * mask->height; i < size; i++)
        mask->set[i] = (patch->roles->set[i] & (wanted | unwanted)) == wanted;
    return mask;
}
