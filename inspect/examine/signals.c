#include "inspect/examine/signals.h"

#include "imaging/filter.h"
#include "inspect/examine/leak.h"
#include "inspect/math/numbers.h"
#include "panels/standard.h"

// The faintest of each that is measured. Healthy dots differ from each other by a few percent.
static const double MIN_GLOW = 0.012;
static const double MIN_BORDER_GLOW = 0.025;
static const double MIN_LOSS = 0.06;
static const double MIN_VARIATION = 0.07;

// Smoothing leaves this much of the peak of the smallest white spot that counts.
static const double SMOOTHED_SPOT_SHARE = 0.8;

// Of the noise margin. Grain is smooth, and a whole module of it has many peaks.
static const double SPOT_MARGIN_SHARE = 1;

// Foreign matter stops from half to all of the light. The fit's own error can add a little.
static const double USUAL_OPACITY = 0.85;
static const double MAX_LOSS = 1.05;
// A pinhole is clearer than a dot that is on.
static const double MAX_GLOW = 1.25;

// A fibre has no gaps, but seems to between the dots.
static const double MAX_FIBRE_GAP_MM = 0.18;
// Along this length it turns by about one radian.
static const double FIBRE_PERSISTENCE_MM = 1.5;

// Below this share of a lit opening's light, a pixel's residual is mostly noise.
static const float DARK_SHARE = 0.01F;
// The true opening is taken to be no darker than this share of the model's.
static const float MIN_SHARE_OF_MODEL = 0.33F;
// The same for a glow, which must still show where the dots give no light.
static const float GLOW_DARK_SHARE = 0.15F;

// At the edge of the lit area, an error of a quarter of a pixel in its place gives this much.
static const float EDGE_ERROR = 0.2F;

// How far in the edge's own shading reaches, and the loss beyond which it is a defect.
static const double EDGE_SHADING_MM = 2.5;
static const float MAX_EDGE_SHADING = 0.25F;

// What does not change with VCONT cancels, but for this share at its edges.
static const double UNCANCELLED_SHARE = 0.2;

// In sigmas: where the blur of the lit area's edge has fallen to 7% of the step.
static const double EDGE_REACH_SIGMAS = 1.5;

static Expectation expectation(const Patch *patch)
{
    return (Expectation){.long_ratio = patch->prep->panel->standard->long_ratio,
                         .max_gap_px = MAX_FIBRE_GAP_MM / patch->raster.step_mm,
                         .persistence_px = FIBRE_PERSISTENCE_MM / patch->raster.step_mm};
}

// A signal's values before it is known how they were seen.
typedef struct {
    Plane *values;
    double noise;
} Residual;

// Adds `factor` times `part`, and frees that.
static void accumulate(Residual *sum, Residual part, double factor)
{
    if (!sum->values)
        sum->values = plane_new(part.values->width, part.values->height);
    for (int i = 0, size = plane_size(sum->values); i < size; i++)
        sum->values->values[i] += (float)factor * part.values->values[i];
    sum->noise = hypot(sum->noise, factor * part.noise);
    g_free(part.values);
}

// The dots as `frame` shows them, in the raster's pixels. The colours' frames are each moved onto
// their own dots, so FRAME_GREEN stands for their sum, in which all dots are alike.
static Stencil stencil_of(Healthy *healthy, FrameId frame)
{
    const Patch *patch = healthy->patch;
    const Geometry *geometry = patch->prep->geometry;
    const GridModel *model = &healthy_frame(healthy, frame)->model;
    const double scale = 1 / patch->raster.step_mm;
    Stencil stencil = {
        .origin = point_scale(patch->raster.origin_mm, -scale),
        .pitch = {geometry->dot_pitch_mm * scale, geometry->row_pitch_mm * scale},
        .gap = point_scale(model->gap_mm, scale),
        .cols = geometry_cols(geometry),
        .rows = geometry->height_px,
    };
    const double brightest = model->light[grid_brightest_dot(model)] + FINE_EPSILON;
    for (int dot = 0; dot < DOTS_PER_PIXEL; dot++) {
        stencil.light[dot] =
            frame_is_colour(frame) ? 1 : fmax(model->light[dot] / brightest, DARK_SHARE);
        stencil.offset[dot] = model->offset_mm[dot] * scale;
    }
    return stencil;
}

// The share of its healthy light that each pixel has gained, times the model's dots. That maps an
// opening of any shape onto the model's rectangle: a dead dot loses all of either.
static Residual change_in(Healthy *healthy, FrameId frame)
{
    const Patch *patch = healthy->patch;
    const HealthyFrame *learnt = healthy_frame(healthy, frame);
    const float scale = learnt->scale;
    g_autofree float *change = g_new(float, patch->pixels->len + 1);
    for (guint i = 0; i < patch->pixels->len; i++) {
        const float pattern = learnt->pattern[i];
        change[i] = learnt->excess[i] * pattern /
                    MAX(learnt->expected[i], scale * MAX(MIN_SHARE_OF_MODEL * pattern, DARK_SHARE));
    }
    return (Residual){patch_to_raster(patch, change, learnt->noise / scale, learnt->model.shift_mm),
                      learnt->noise / scale};
}

static bool nears_edge(const Plane *plane, const Stencil *stencil)
{
    return stencil_depth(stencil, (Point){0, 0}) <= 0 ||
           stencil_depth(stencil, (Point){plane->width, plane->height}) <= 0;
}

// Within this distance of the lit area's edge, its blur shows.
static double edge_reach_px(const Signal *signal)
{
    return EDGE_REACH_SIGMAS * signal->blur_px + 0.5;
}

// Some modules mask the glass round the dots. On others a pinhole there lets the backlight out.
static bool shows_in_border(const Signal *signal, const Stencil *stencil)
{
    const float blur_share = 0.15F; // blur carries less of the peak than this so far
    const Plane *values = signal->values;
    if (!nears_edge(values, stencil))
        return false;
    g_autoptr(Plane) smooth = signal_smoothed(signal);
    float peak = 0, outside = 0;
    for (int y = 0; y < values->height; y++) {
        for (int x = 0; x < values->width; x++) {
            peak = MAX(peak, plane_at(smooth, x, y));
            if (stencil_depth(stencil, (Point){x, y}) < -edge_reach_px(signal) - 0.5)
                outside = MAX(outside, plane_at(smooth, x, y));
        }
    }
    return outside > MAX(blur_share * peak, MIN_BORDER_GLOW);
}

static void raise_floor_at_edge(Signal *signal)
{
    // The light begins at the outermost openings, half a gap inside the active area.
    Stencil lit = signal->stencil;
    lit.origin.y += lit.gap.y / 2;
    lit.pitch.y -= lit.gap.y / lit.rows;
    Plane *floor = signal->floor;
    for (int y = 0; y < floor->height && nears_edge(floor, &signal->stencil); y++)
        for (int x = 0; x < floor->width; x++)
            if (stencil_depth(&lit, (Point){x, y}) < edge_reach_px(signal))
                floor->values[y * floor->width + x] += EDGE_ERROR;
}

// In the last millimetres the backlight's lamps and rim change too fast for the cells' background.
// So what is broad and faint there is subtracted, by normalised convolution.
static void level_edge(const Patch *patch, Signal *signal)
{
    const Area inner = area_widened(&patch->prep->geometry->active_area, -EDGE_SHADING_MM);
    if (area_contains(&inner, patch->area.left_mm, patch->area.top_mm) &&
        area_contains(&inner, patch->area.right_mm, patch->area.bottom_mm))
        return;
    Plane *values = signal->values;
    g_autoptr(Plane) smooth = signal_smoothed(signal);
    g_autoptr(Plane) nearby = plane_dilate(smooth, (int)ceil(signal->blur_px));
    g_autoptr(Plane) weights = plane_new(values->width, values->height);
    g_autoptr(Plane) weighted = plane_new(values->width, values->height);
    g_autoptr(Plane) limits = plane_new(values->width, values->height);
    for (int i = 0, size = plane_size(values); i < size; i++) {
        const int x = i % values->width, y = i / values->width;
        const double depth_px = stencil_depth(&signal->stencil, (Point){x, y});
        if (depth_px <= 0 || !patch->roles->set[i])
            continue;
        limits->values[i] =
            EDGE_PEAK_PER_ALLOWANCE * edge_allowance(depth_px * patch->raster.step_mm);
        weights->values[i] = nearby->values[i] < MAX_EDGE_SHADING;
        weighted->values[i] = weights->values[i] * values->values[i];
    }
    g_autoptr(Plane) sums = plane_blur(weighted, signal->stencil.pitch.y);
    g_autoptr(Plane) totals = plane_blur(weights, signal->stencil.pitch.y);
    for (int i = 0, size = plane_size(values); i < size; i++) {
        const float shading = sums->values[i] / (totals->values[i] + DARK_SHARE);
        values->values[i] -= CLAMP(shading, -limits->values[i], limits->values[i]);
    }
}

// `frame` is as for stencil_of().
static Signal *through_dots(Healthy *healthy, FrameId frame, Residual residual, double least,
                            Expectation expect)
{
    const Patch *patch = healthy->patch;
    const double blur_px = healthy_blur_mm(healthy, frame) / patch->raster.step_mm;
    expect.min_long_px = MIN_LONG_PER_BLUR * blur_px;
    Stencil stencil = stencil_of(healthy, frame);
    Signal *signal = signal_new(residual.values, 0, least, blur_px, expect);
    if (expect.leaks && shows_in_border(signal, &stencil))
        stencil.border = stencil_mean_light(&stencil);
    signal_set_stencil(signal, &stencil);
    signal->halo_share =
        grid_haze_share(patch->prep->geometry, &healthy_frame(healthy, FRAME_GREEN)->model);

    if (expect.usual_strength > 0)
        level_edge(patch, signal);
    g_autoptr(Mask) quiet = patch_mask(patch, ROLE_HEALTHY, 0);

    signal_measure_noise(signal, quiet, residual.noise / stencil_mean_light(&stencil),
                         patch->prep->settings.noise_margin);
    signal_keep(signal, patch_mask(patch, ROLE_OWN, ROLE_ON_LINE));
    if (!expect.leaks)
        raise_floor_at_edge(signal);
    return signal;
}

// A frame's excess in the raster. A colour sensor's colour frames become luminance, as the rest
// are.
static Residual excess_in(Healthy *healthy, FrameId frame)
{
    const Patch *patch = healthy->patch;
    const Preprocessed *prep = patch->prep;
    const HealthyFrame *learnt = healthy_frame(healthy, frame);
    g_autoptr(Plane) picture = patch_picture(patch, learnt->excess, learnt->noise);
    if (prep->mosaic && !mosaic_gives_luminance(frame)) {
        g_autoptr(Plane) balanced = picture;
        picture = mosaic_luminance_of(prep->mosaic, frame, balanced, patch->box.x, patch->box.y);
    }
    // The lens moves a dot by that dot's colour, whichever frame it shows in. The stencil has that.
    Point shift_mm = prep->probes.frames[frame].shift_mm;
    if (frame_is_colour(frame))
        shift_mm.y += healthy_frame(healthy, FRAME_WHITE)->model.shift_mm.y -
                      prep->probes.frames[FRAME_WHITE].shift_mm.y;
    else
        shift_mm = learnt->model.shift_mm;
    return (Residual){patch_resample(patch, picture, shift_mm), learnt->noise};
}

// Whatever glows on black adds that light to two of the three colours and not to white, so their
// sum less white is twice the glow. Unlike `black`, those frames are never clipped, and their grids
// place them exactly.
static Residual glow_from_lit_frames(Healthy *healthy)
{
    Residual glow = {0};
    accumulate(&glow, excess_in(healthy, FRAME_WHITE), -0.5);
    for (FrameId frame = FRAME_RED; frame <= FRAME_BLUE; frame++)
        accumulate(&glow, excess_in(healthy, frame), 0.5);
    return glow;
}

// Whether the lit frames show a glow better than `black` does: because that is clipped, or has
// moved. If they hardly show it, it is on black alone, and that is all there is to go by.
static bool is_clearer_when_lit(const Plane *black, bool clipped, const Plane *lit)
{
    const float min_energy_share = 0.5F, unmoved_correlation = 0.9F;
    const int size = plane_size(lit);
    const float energy = dot_product(black->values, black->values, size),
                lit_energy = dot_product(lit->values, lit->values, size);
    const float shared = dot_product(lit->values, black->values, size);
    return lit_energy > min_energy_share * energy &&
           (clipped || shared < unmoved_correlation * sqrtf(energy * lit_energy));
}

// Puts light into the units of white's stencil, and maps the openings onto its rectangles.
static void to_share_of_white(Healthy *healthy, Residual *glow)
{
    const Patch *patch = healthy->patch;
    const HealthyFrame *white = healthy_frame(healthy, FRAME_WHITE);
    const float unit = 1 / white->scale;
    g_autofree float *ratios = g_new(float, patch->pixels->len + 1);
    for (guint i = 0; i < patch->pixels->len; i++)
        ratios[i] = (white->pattern[i] + GLOW_DARK_SHARE) /
                        (MAX(white->expected[i], 0) * unit + GLOW_DARK_SHARE) -
                    1;
    g_autoptr(Plane) factors = patch_to_raster(patch, ratios, INFINITY, white->model.shift_mm);
    for (int i = 0, size = plane_size(factors); i < size; i++)
        glow->values->values[i] *= unit * (1 + factors->values[i]);
    glow->noise *= unit;
}

// Crosstalk lifts a dot's dark neighbours in the lit frames, which hides part of a glow there. So
// the lit frames give its place, and `black` its height.
static void match_height(const Plane *black, Plane *lit)
{
    const float max_change = 0.25F;
    g_autoptr(Plane) smooth_black = plane_blur(black, 1);
    g_autoptr(Plane) smooth_lit = plane_blur(lit, 1);
    const float ratio = plane_highest(smooth_black) / (plane_highest(smooth_lit) + FINE_EPSILON_F);
    for (int i = 0, size = plane_size(lit); i < size; i++)
        lit->values[i] *= CLAMP(ratio, 1, 1 + max_change);
}

Signal *signal_of_glow(Healthy *healthy)
{
    Expectation expect = expectation(healthy->patch);
    expect.dots = true;
    expect.leaks = true;
    expect.max_strength = MAX_GLOW;

    Residual glow = excess_in(healthy, FRAME_BLACK);
    const bool clipped = healthy_frame(healthy, FRAME_BLACK)->clipped;
    // Black's own grain is as large as its leak.
    double least = fmax(MIN_GLOW, preprocess_leak(healthy->patch->prep));
    // A fainter glow is lost in the lit frames' noise.
    if (clipped ||
        plane_highest(glow.values) > MIN_LOSS * healthy_frame(healthy, FRAME_WHITE)->scale) {
        Residual lit = glow_from_lit_frames(healthy);
        if (is_clearer_when_lit(glow.values, clipped, lit.values)) {
            const Residual black = glow;
            match_height(black.values, lit.values);
            glow = lit;
            lit = black;
            least = MIN_LOSS;
        }
        g_free(lit.values);
    }
    to_share_of_white(healthy, &glow);
    return through_dots(healthy, FRAME_WHITE, glow, least, expect);
}

static Signal *signal_of_change(Healthy *healthy, bool near_glow, int sign, double least,
                                Expectation expect)
{
    Residual change = {0};
    if (near_glow)
        accumulate(&change, change_in(healthy, FRAME_WHITE), sign);
    for (FrameId frame = FRAME_RED; !near_glow && frame <= FRAME_BLUE; frame++)
        accumulate(&change, change_in(healthy, frame), sign);
    return through_dots(healthy, near_glow ? FRAME_WHITE : FRAME_GREEN, change, least, expect);
}

Signal *signal_of_loss(Healthy *healthy, bool near_glow)
{
    Expectation expect = expectation(healthy->patch);
    expect.dots = true;
    expect.usual_strength = USUAL_OPACITY;
    expect.max_strength = MAX_LOSS;
    Signal *signal = signal_of_change(healthy, near_glow, -1, MIN_LOSS, expect);
    signal->odds_of_dots = leak_odds_of_dots;
    signal->context = healthy;
    return signal;
}

Signal *signal_of_gain(Healthy *healthy, bool near_glow)
{
    const Patch *patch = healthy->patch;
    // A white spot is faint but wide, so it is looked for at the scale of a dot.
    const Expectation expect = {.soft = true,
                                .long_ratio = INFINITY,
                                .smoothing_px =
                                    patch->prep->geometry->dot_pitch_mm / patch->raster.step_mm};
    const InspectionSettings *settings = &patch->prep->settings;
    // That smooths about as much as a cell does, and the cells know the grain far better than a
    // patch can.
    const double grain =
        SPOT_MARGIN_SHARE * settings->noise_margin * patch->prep->maps[FRAME_WHITE].noise;
    Signal *signal =
        signal_of_change(healthy, near_glow, 1,
                         fmax(SMOOTHED_SPOT_SHARE * settings->min_spot_contrast, grain), expect);
    Plane *floor = signal->floor;
    for (int y = 0; y < floor->height; y++)
        for (int x = 0; x < floor->width; x++)
            floor->values[y * floor->width + x] += edge_allowance(
                stencil_depth(&signal->stencil, (Point){x, y}) * patch->raster.step_mm);
    return signal;
}

Signal *signal_of_variation(Healthy *healthy, int sign)
{
    Residual change = {0}, fixed = {0};
    accumulate(&change, change_in(healthy, FRAME_WHITE), sign);
    accumulate(&change, change_in(healthy, FRAME_WHITE_LOW), -sign);
    Signal *signal = through_dots(healthy, FRAME_WHITE, change, MIN_VARIATION,
                                  (Expectation){.soft = true, .long_ratio = INFINITY});

    accumulate(&fixed, change_in(healthy, FRAME_WHITE), -1);
    g_auto(Inset) shadow = {{0, 0, fixed.values->width, fixed.values->height}, fixed.values};
    inset_normalise(&shadow, signal);
    for (int i = 0, size = plane_size(shadow.plane); i < size; i++)
        shadow.plane->values[i] = fabsf(shadow.plane->values[i]);
    signal_raise_floor(signal, &shadow, UNCANCELLED_SHARE);
    return signal;
}
