#include "inspect/examine/shine.h"

#include "inspect/math/numbers.h"
#include "panels/standard.h"

// The faintest that is measured.
static const double MIN_SHINE = 0.03;

// A scratch skips, so pieces in line are one.
static const double MAX_SCRATCH_GAP_MM = 0.8;

// Along this length it turns by about one radian.
static const double SCRATCH_PERSISTENCE_MM = 6;

// A bubble shines on the slope where the film lifts. The lens seldom resolves how wide that is, and
// the bubble's diameter is then off by as much as this guess is.
static const double USUAL_RIM_MM = 0.04;

// The dots' haze understates the halo of a lone line. Set on simulated scratches.
static const double HALO_PER_HAZE = 1.5;

// The bezel's glare reaches this far onto the glass.
static const double SPILL_REACH_MM = 0.8;

// Adds to `spill` the usual light of the unflagged points in each row or column near the bezel.
static void add_spill(const Patch *patch, const Plane *shine, bool rows, Plane *spill)
{
    // Below the median, because in a corner part of the line is under the other edge.
    const double usual_quantile = 0.35;
    const Area inner = area_widened(&patch->prep->geometry->viewing_area, -SPILL_REACH_MM);
    const int length = rows ? shine->width : shine->height, stride = rows ? 1 : shine->width;
    g_autofree float *values = g_new(float, length);
    for (int line = 0; line < (rows ? shine->height : shine->width); line++) {
        const Point at = raster_to_mm(&patch->raster, (Point){line, line});
        if (rows ? at.y > inner.top_mm && at.y < inner.bottom_mm
                 : at.x > inner.left_mm && at.x < inner.right_mm)
            continue;
        const int first = rows ? line * shine->width : line;
        int count = 0;
        for (int i = 0; i < length; i++)
            if (patch->roles->set[first + i * stride] & ROLE_UNFLAGGED)
                values[count++] = shine->values[first + i * stride];
        const float usual = quantile(values, count, usual_quantile);
        for (int i = 0; i < length; i++)
            spill->values[first + i * stride] =
                spill_in_corner(spill->values[first + i * stride], CLAMP(usual, 0, 1));
    }
}

// The frame less the glass's own light.
static Plane *read_shine(const Patch *patch, double *noise)
{
    enum { LOOK_UP_EVERY = 16 }; // the glass's light changes too slowly to need more
    const Preprocessed *prep = patch->prep;
    const Exposure exposure = exposure_of(prep->capture, FRAME_SIDELIGHT);
    const CellMap *map = &prep->maps[FRAME_SIDELIGHT];
    g_autofree float *light = pixels_light(patch->pixels, &exposure);
    const float middle = cell_map_background_at(map, prep->geometry, area_centre(&patch->area));
    const float scale = 1 / ((prep->bezel_light - map->level) *
                             cell_map_illumination(map, middle, prep->bezel_light));
    float glass = 0;
    for (guint i = 0; i < patch->pixels->len; i++) {
        const Pixel *pixel = &g_array_index(patch->pixels, Pixel, i);
        if (i % LOOK_UP_EVERY == 0)
            glass = cell_map_background_at(map, prep->geometry, (Point){pixel->x_mm, pixel->y_mm});
        light[i] = (light[i] - glass) * scale;
    }
    // As if the cells' noise were independent from pixel to pixel, which overstates grain.
    *noise = map->noise * prep->layout.size_mm.x * prep->px_per_mm;
    return patch_to_raster(patch, light, *noise, prep->probes.frames[FRAME_SIDELIGHT].shift_mm);
}

// Side light has no dots, so the colours' nearest probes give its blur.
static double blur_px_near(const Patch *patch)
{
    double sum = 0;
    for (FrameId frame = FRAME_RED; frame <= FRAME_BLUE; frame++)
        sum += probes_model_near(&patch->prep->probes, frame, area_centre(&patch->area)).blur_mm;
    return sum / COLOUR_COUNT / patch->raster.step_mm;
}

Signal *signal_of_shine(const Patch *patch)
{
    const Preprocessed *prep = patch->prep;
    double noise;
    Plane *shine = read_shine(patch, &noise);
    g_autoptr(Mask) quiet = patch_mask(patch, ROLE_UNFLAGGED, 0);
    Mask *own = patch_mask(patch, ROLE_OWN, 0);
    g_auto(Inset) spill = inset_new(shine, (PixelBox){0, 0, shine->width, shine->height}, 0);
    const Area inner = area_widened(&prep->geometry->viewing_area, -SPILL_REACH_MM);
    const bool near_bezel = !area_contains(&inner, patch->area.left_mm, patch->area.top_mm) ||
                            !area_contains(&inner, patch->area.right_mm, patch->area.bottom_mm);
    if (near_bezel) {
        add_spill(patch, shine, true, spill.plane);
        add_spill(patch, shine, false, spill.plane);
        inset_add_to(&spill, -1, shine);
        for (int i = 0, size = plane_size(shine); i < size; i++) {
            const int x = i % shine->width, y = i / shine->width;
            if (bezel_clearance_mm(&prep->bezel, raster_to_mm(&patch->raster, (Point){x, y})) <
                preprocess_bezel_margin_mm(prep))
                own->set[i] = quiet->set[i] = false;
        }
    }
    const Expectation expect = {.long_ratio = prep->panel->standard->long_ratio,
                                .max_gap_px = MAX_SCRATCH_GAP_MM / patch->raster.step_mm,
                                .persistence_px = SCRATCH_PERSISTENCE_MM / patch->raster.step_mm,
                                .min_long_px = MIN_LONG_PER_BLUR * blur_px_near(patch),
                                .rim_px = USUAL_RIM_MM / patch->raster.step_mm};
    Signal *signal = signal_new(shine, 0, MIN_SHINE, blur_px_near(patch), expect);
    const GridModel green =
        probes_model_near(&prep->probes, FRAME_GREEN, area_centre(&patch->area));
    signal->halo_share = HALO_PER_HAZE * grid_haze_share(prep->geometry, &green);
    signal_measure_noise(signal, quiet, noise, prep->settings.noise_margin);
    signal_keep(signal, own);
    if (near_bezel)
        signal_raise_floor(signal, &spill, SPILL_MARGIN);
    return signal;
}
