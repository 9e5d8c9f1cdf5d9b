// Each kind of defect shows in its own set of frames. They are taken from the outside of the module
// inwards, and what each explains is subtracted before the next is looked for: the shadow of a
// speck of dust is then no particle.
#include "inspect/examine/examine.h"

#include "inspect/examine/shine.h"
#include "inspect/examine/signals.h"
#include "inspect/math/numbers.h"
#include "inspect/measure/measure.h"
#include "inspect/screen/mura.h"
#include "panels/standard.h"

// How far shake may have moved `sidelight`, which has no grid to place it by.
static const double SHAKE_PX = 1;

// The share of the backlight that something on the polarizer stops. A bubble's rim stops a little
// and dust much. Something that stops more than all of it hides a larger defect behind it.
static const double MAX_BUBBLE_OPACITY = 0.33;
static const double OPACITY_UNCERTAINTY = 0.05;
static const double MAX_SCRATCH_OPACITY = 0.55;
static const double MAX_OPACITY = 1.25;

// A strip whose ends are nearer than this share of its length is curled.
static const double CURLED_BELOW = 0.6;

// A dot that has lost less is dim, which no standard counts.
static const double MIN_BLACK_DOT_LOSS = 0.5;
static const double LEVEL_UNCERTAINTY = 0.1; // of a dot's measured strength

// How much darker than its neighbours a dot under a particle is, as a share of full light. A
// particle's own rough edge accounts for up to the first.
static const double POSSIBLE_HIDDEN_DOT = 0.045;
static const double LIKELY_HIDDEN_DOT = 0.11;

// A dark patch this faint may be dust on the sensor; if it is also broad, it is mura.
static const double MIN_SURE_OPACITY = 0.25;
static const double MIN_MURA_MM = 1.5;

// From this share of white, and twice black's own, a leak of light on black is a spot. A fainter
// one shows to the eye only if it is large, and is then mura.
static const double MIN_SPOT_STRENGTH = 0.03;
static const double MIN_FAINT_GLOW_MM = 0.5;

// A mark whose peak is weaker than this may be a piece of a stain.
static const double MAX_STAIN_CONTRAST = 0.18;

// Shares of a glow by which it raises the floor of the loss, and of the change with VCONT.
static const double STUCK_DOT_DIMMING = 0.1, GLOW_AT_LOW_VCONT = 4;

// The share of a dot's halo that falls beyond the dot.
static const double HALO_LOST_SHARE = 0.85;

// A bubble as large as this shows its rim. A clear patch that shines evenly is an abrasion.
static const double MIN_HAZE_MM = 3, MAX_HAZE_CONTRAST = 0.2;

// The polarizer's halo makes a point of light look this many sigmas of the blur wider.
static const double SPECK_SPREAD = 1.6;

// Of length to width. Gas pulls a bubble round, so a longer mark is more likely a short scratch.
static const double MAX_BUBBLE_RATIO = 2.4;

// A weaker white spot may be the backlight's own unevenness, which a person must judge.
static const double MIN_SURE_GAIN = 0.08;

typedef struct {
    const Preprocessed *prep;
    const Patch *patch;
    Healthy healthy;
    Signs signs;
    Signal *loss; // NULL until it is needed
    Examined found;
} Examination;

static Signal *loss_of(Examination *exam)
{
    if (!exam->loss) {
        exam->loss = signal_of_loss(&exam->healthy, exam->signs & SIGN_GLOW);
        exam->loss->expect.faulty_from = MIN_BLACK_DOT_LOSS;
    }
    return exam->loss;
}

// Returns the Outlines, which the caller frees.
static GArray *measure(Examination *exam, const char *name, Signal *signal)
{
    SignalPicture picture = {name, exam->found.pictures ? plane_copy(signal->values) : NULL};
    GArray *outlines = measure_signal(signal, &exam->found.crowded);
    if (exam->found.pictures) {
        picture.after = plane_copy(signal->values);
        g_array_append_val(exam->found.pictures, picture);
    }
    return outlines;
}

static Defect describe(const Examination *exam, DefectKind kind, const Outline *outline,
                       const Size *size)
{
    const Raster *raster = &exam->patch->raster;
    Defect defect = describe_size(raster, kind, size);
    const Area bounds = describe_bounds(raster, outline);
    defect.box_px = mapping_box(&exam->prep->mapping, &bounds);
    describe_part_inside(raster, outline, &exam->prep->panel->standard->judged_area, &defect);
    // An interval is the same both ways, so one that reaches further up has its middle moved.
    defect.length_mm += outline->maybe_longer * raster->step_mm / 2;
    defect.length_uncertainty_mm += outline->maybe_longer * raster->step_mm / 2;
    return defect;
}

static Defect *add_defect(Examination *exam, Defect defect)
{
    g_array_append_val(exam->found.defects, defect);
    return &g_array_index(exam->found.defects, Defect, exam->found.defects->len - 1);
}

static Defect *add_outline(Examination *exam, DefectKind kind, const Outline *outline,
                           const Size *size)
{
    return add_defect(exam, describe(exam, kind, outline, size));
}

// At its peak, as the camera saw it.
static double contrast_of(const Outline *outline)
{
    return plane_highest(outline->model.plane);
}

static bool is_backlights_edge(const Examination *exam, const Outline *outline)
{
    const Area *active = &exam->prep->geometry->active_area;
    const Point at = raster_to_mm(&exam->patch->raster, outline->size.centre);
    const double depth_mm =
        fmin(fmin(at.x, active->right_mm - at.x), fmin(at.y, active->bottom_mm - at.y));
    return contrast_of(outline) < EDGE_PEAK_PER_ALLOWANCE * edge_allowance(depth_mm);
}

// For a blemish in the backlit frames, which may prove to be part of a stain.
static void add_mark(Examination *exam, const Outline *outline, Defect defect)
{
    const FaintMark mark = {defect, contrast_of(outline)};
    if (mark.contrast < MAX_STAIN_CONTRAST)
        g_array_append_val(exam->found.faint, mark);
    else
        add_defect(exam, defect);
}

static double size_mm(const Examination *exam, double size_px)
{
    return size_px * exam->patch->raster.step_mm;
}

static void add_dot(Examination *exam, DefectKind kind, DefectKinds could_be, const Dot *dot,
                    double level)
{
    const Geometry *geometry = exam->prep->geometry;
    for (guint i = 0; i < exam->found.defects->len; i++) {
        const Defect *known = &g_array_index(exam->found.defects, Defect, i);
        // A dot that is stuck half on is bright on black, and that is its fault.
        if (known->col == dot->col && known->row == dot->row &&
            (known->kind != DEFECT_FAINT_DOT || kind == DEFECT_FAINT_DOT))
            return;
    }
    Defect defect = defect_at_address(geometry, kind, dot->col, dot->row);
    const Area area = area_around((Point){defect.x_mm, defect.y_mm}, geometry->dot_pitch_mm / 2,
                                  geometry->row_pitch_mm / 2);
    defect.box_px = mapping_box(&exam->prep->mapping, &area);
    defect.measured = true;
    defect.could_be = could_be;
    defect.level = CLAMP(level, 0, 1);
    g_array_append_val(exam->found.defects, defect);
}

// Subtracts from the loss the shadow of something found in side light, and returns its opacity.
static double remove_shadow(Examination *exam, const Outline *outline, double max_opacity)
{
    Signal *loss = loss_of(exam);
    g_auto(Inset) shape = inset_new(loss->values, outline->model.box, 0);
    if (outline->form == FORM_ROUND) {
        // How much of a small speck lies over an opening decides its shadow.
        const Lens lens = signal_lens(loss);
        render_ellipse(&lens, &outline->ellipse, 1, NULL, &shape);
        inset_normalise(&shape, loss);
    } else {
        for (int i = 0, size = plane_size(shape.plane); i < size; i++)
            shape.plane->values[i] = outline->model.plane->values[i] / outline->strength;
        inset_fill_dark_rows(&shape, loss);
    }
    return signal_explain_away(loss, &shape, SHAKE_PX, max_opacity);
}

static void add_mura(Examination *exam, const Outline *outline, double contrast)
{
    Defect *mura = add_outline(exam, DEFECT_MURA, outline, &outline->size);
    mura->semu = mura_semu(contrast, G_PI / 4 * mura->length_mm * mura->width_mm);
}

static void add_scratch(Examination *exam, const Outline *outline)
{
    const double opacity = remove_shadow(exam, outline, INFINITY);
    Defect *scratch = add_outline(exam, DEFECT_SCRATCH, outline, &outline->size);
    // A thin scratch's width is unsure, but not the light that it stops.
    const double dark_width_mm = opacity * scratch->width_mm;
    if (dark_width_mm > MAX_SCRATCH_OPACITY * (scratch->width_mm + scratch->width_uncertainty_mm))
        scratch->could_be |= DEFECT_BIT(DEFECT_FIBRE);
    if (outline->could_be_round)
        scratch->could_be |= DEFECT_BIT(DEFECT_DUST);
    // A point that is dragged does not come back to where it began; a bubble's rim does.
    const Point *points = (const Point *)outline->points->data;
    if (point_distance(points[0], points[outline->points->len - 1]) <
        CURLED_BELOW * outline->size.length)
        scratch->could_be |= DEFECT_BIT(DEFECT_BUBBLE);
}

static void add_speck(Examination *exam, const Outline *outline, double blur_px)
{
    // The lens does not resolve the smallest specks, so one that may be as small is taken to be.
    const double diameter_mm = size_mm(exam, outline->size.length + outline->size.width) / 2;
    const double spread_mm =
        fmin(size_mm(exam, fmax(outline->size.width_uncertainty, SPECK_SPREAD * blur_px)),
             diameter_mm / 2);
    if (outline->could_be_point || diameter_mm - spread_mm < exam->prep->settings.min_dust_mm) {
        if (exam->signs & SIGN_LOSS)
            remove_shadow(exam, outline, MAX_OPACITY);
        return;
    }
    const double opacity = remove_shadow(exam, outline, MAX_OPACITY);
    const bool clear = opacity < MAX_BUBBLE_OPACITY;
    if (clear && diameter_mm > MIN_HAZE_MM) {
        add_mura(exam, outline, outline->strength);
        return;
    }
    const Size *size = clear && outline->could_be_ring ? &outline->as_ring : &outline->size;
    const bool nick = clear && size->length > MAX_BUBBLE_RATIO * size->width;
    Defect *speck = add_outline(exam,
                                nick    ? DEFECT_SCRATCH
                                : clear ? DEFECT_BUBBLE
                                        : DEFECT_DUST,
                                outline, size);
    if (nick)
        speck->could_be |= DEFECT_BIT(DEFECT_BUBBLE);
    // Beside the active area there is no backlight to tell the two apart.
    if (isnan(opacity) ||
        (!clear && outline->could_be_ring && opacity < MAX_BUBBLE_OPACITY + OPACITY_UNCERTAINTY))
        speck->could_be |= DEFECT_BIT(DEFECT_BUBBLE);
    if (clear && (!outline->could_be_ring || opacity > MAX_BUBBLE_OPACITY - OPACITY_UNCERTAINTY))
        speck->could_be |= DEFECT_BIT(DEFECT_DUST);
    if (outline->could_be_long && !nick)
        speck->could_be |= DEFECT_BIT(DEFECT_SCRATCH);
}

static void examine_shine(Examination *exam)
{
    g_autoptr(Signal) signal = signal_of_shine(exam->patch);
    g_autoptr(GArray) outlines = measure(exam, "shine", signal);
    for (guint i = 0; i < outlines->len; i++) {
        const Outline *outline = &g_array_index(outlines, Outline, i);
        if (outline->form == FORM_LONG) {
            add_scratch(exam, outline);
        } else if (outline->form == FORM_RING && contrast_of(outline) < MAX_HAZE_CONTRAST &&
                   size_mm(exam, outline->size.width) > MIN_HAZE_MM) {
            add_mura(exam, outline, outline->strength);
        } else if (outline->form == FORM_RING && !outline->could_be_point) {
            remove_shadow(exam, outline, MAX_OPACITY);
            add_outline(exam, DEFECT_BUBBLE, outline, &outline->size);
        } else {
            add_speck(exam, outline, signal->blur_px);
        }
    }
}

static void add_lit_dots(Examination *exam, const Signal *signal, const Outline *outline)
{
    // A lone dot's halo is spread thin, while on white each dot has its neighbours' too.
    const double seen_share = 1 - HALO_LOST_SHARE * signal->halo_share;
    for (guint i = 0; i < outline->dots->len; i++) {
        const Dot *dot = &g_array_index(outline->dots, Dot, i);
        const double level = dot->strength / seen_share;
        const double over =
            level / exam->prep->settings
                        .bright_dot_level[geometry_dot_colour(exam->prep->geometry, dot->col)] -
            1;
        const DefectKinds either = DEFECT_BIT(over >= 0 ? DEFECT_FAINT_DOT : DEFECT_BRIGHT_DOT);
        const DefectKinds could_be =
            (fabs(over) < LEVEL_UNCERTAINTY ? either : 0) |
            (outline->could_be_round && over >= 0 ? DEFECT_BIT(DEFECT_SPOT) : 0);
        add_dot(exam, over >= 0 ? DEFECT_BRIGHT_DOT : DEFECT_FAINT_DOT, could_be, dot, level);
    }
}

// On a colour sensor, a hot pixel that no dark frame took out has been spread like a point of
// light.
static bool is_hot_pixel(const Examination *exam, const Outline *outline)
{
    const double max_px = 2;
    const Mosaic *mosaic = exam->prep->mosaic;
    return mosaic && !mosaic->raw->frames[FRAME_DARK].image && !outline->could_be_dots &&
           outline->size.length < max_px;
}

// Returns the outlines, which the caller frees.
static GArray *examine_glow(Examination *exam)
{
    g_autoptr(Signal) signal = signal_of_glow(&exam->healthy);
    signal->expect.faulty_from = exam->prep->settings.bright_dot_level[COLOUR_GREEN];
    GArray *outlines = measure(exam, "glow", signal);
    for (guint i = 0; i < outlines->len; i++) {
        const Outline *outline = &g_array_index(outlines, Outline, i);
        // What is stuck part-way on is also dimmer than it should be on white.
        if (exam->signs & SIGN_LOSS && outline->form == FORM_DOTS)
            signal_raise_floor(loss_of(exam), &outline->model, STUCK_DOT_DIMMING);
        add_lit_dots(exam, signal, outline);
        if (outline->form == FORM_DOTS || is_hot_pixel(exam, outline))
            continue;
        // A thin strip's strength is unknown, and could be anything.
        const double strength =
            outline->form == FORM_LONG ? contrast_of(outline) : outline->strength;
        if (strength < fmax(MIN_SPOT_STRENGTH, 2 * preprocess_leak(exam->prep))) {
            if (size_mm(exam, outline->size.width) > MIN_FAINT_GLOW_MM)
                add_mura(exam, outline, outline->strength / MURA_BLACK_FLOOR);
            continue;
        }
        Defect *spot = add_outline(exam, DEFECT_SPOT, outline, &outline->size);
        spot->level = outline->strength;
        if (outline->could_be_dots)
            spot->could_be |=
                DEFECT_BIT(outline->strength > exam->prep->settings.bright_dot_level[COLOUR_GREEN]
                               ? DEFECT_BRIGHT_DOT
                               : DEFECT_FAINT_DOT);
    }
    return outlines;
}

// `glows`, which may be NULL, are brighter than their surroundings at low VCONT too.
static void examine_variation(Examination *exam, int sign, const GArray *glows)
{
    g_autoptr(Signal) signal = signal_of_variation(&exam->healthy, sign);
    for (guint i = 0; glows && i < glows->len; i++)
        signal_raise_floor(signal, &g_array_index(glows, Outline, i).model, GLOW_AT_LOW_VCONT);
    g_autoptr(GArray) outlines = measure(exam, "change with VCONT", signal);
    for (guint i = 0; i < outlines->len; i++) {
        const Outline *outline = &g_array_index(outlines, Outline, i);
        signal_explain_away(loss_of(exam), &outline->model, 0, MAX_OPACITY / outline->strength);
        add_outline(exam, DEFECT_CONTRAST_VARIATION, outline, &outline->size);
    }
}

static void add_dark_dots(Examination *exam, const Outline *outline)
{
    const DefectKinds blemish = (outline->could_be_round ? DEFECT_BIT(DEFECT_PARTICLE) : 0) |
                                (outline->could_be_long ? DEFECT_BIT(DEFECT_FIBRE) : 0);
    for (guint i = 0; i < outline->dots->len; i++) {
        const Dot *dot = &g_array_index(outline->dots, Dot, i);
        const double over = dot->strength / MIN_BLACK_DOT_LOSS - 1;
        const DefectKinds could_be =
            (over < LEVEL_UNCERTAINTY ? DEFECT_BIT(DEFECT_FAINT_DOT) : 0) | blemish;
        if (over > -LEVEL_UNCERTAINTY)
            add_dot(exam, DEFECT_BLACK_DOT, could_be, dot, 1 - dot->strength);
    }
    const Dot *hint = &outline->hinted_dot;
    if (hint->strength > LIKELY_HIDDEN_DOT)
        add_dot(exam, DEFECT_BLACK_DOT, DEFECT_BIT(DEFECT_FAINT_DOT), hint, 0);
    else if (hint->strength > POSSIBLE_HIDDEN_DOT)
        add_dot(exam, DEFECT_FAINT_DOT, DEFECT_BIT(DEFECT_BLACK_DOT), hint, 0);
}

// Side light misses the faintest specks, and there may be none.
static bool is_specks_shadow(const Examination *exam, const Outline *outline)
{
    const double stopped_mm =
        size_mm(exam, sqrt(outline->size.length * outline->size.width * outline->strength));
    return outline->form == FORM_ROUND && !outline->could_be_dots &&
           stopped_mm < exam->prep->settings.min_dust_mm &&
           size_mm(exam, outline->size.length) < 3 * exam->prep->settings.min_dust_mm;
}

static void examine_loss(Examination *exam)
{
    g_autoptr(GArray) outlines = measure(exam, "loss", loss_of(exam));
    // Without side light, anything dark may lie on the glass.
    const bool unlit = !preprocess_has_sidelight(exam->prep);
    for (guint i = 0; i < outlines->len; i++) {
        const Outline *outline = &g_array_index(outlines, Outline, i);
        add_dark_dots(exam, outline);
        if (outline->form == FORM_DOTS || is_backlights_edge(exam, outline) ||
            is_specks_shadow(exam, outline))
            continue;
        const bool faint = outline->strength < MIN_SURE_OPACITY,
                   is_long = outline->form == FORM_LONG ||
                             outline->size.length >
                                 fmax(exam->loss->expect.long_ratio * outline->size.width,
                                      exam->loss->expect.min_long_px);
        if (faint && size_mm(exam, outline->size.width) > MIN_MURA_MM) {
            add_mura(exam, outline, outline->strength);
            continue;
        }
        const DefectKind matter = is_long ? DEFECT_FIBRE : DEFECT_PARTICLE;
        Defect defect = describe(exam, faint ? DEFECT_DUST : matter, outline, &outline->size);
        defect.could_be = (faint   ? DEFECT_BIT(matter)
                           : unlit ? DEFECT_BIT(DEFECT_DUST)
                                   : 0) |
                          (outline->could_be_dots ? DEFECT_BIT(DEFECT_BLACK_DOT) : 0) |
                          (is_long && (outline->could_be_round || outline->form != FORM_LONG)
                               ? DEFECT_BIT(DEFECT_PARTICLE)
                               : 0) |
                          (outline->could_be_long && !is_long ? DEFECT_BIT(DEFECT_FIBRE) : 0);
        add_mark(exam, outline, defect);
    }
}

// Whether something bright that was found in another signal lies at the defect's place, and is
// about as large.
static bool is_known(const Examination *exam, const Defect *defect)
{
    const DefectKinds bright = DEFECT_BIT(DEFECT_BRIGHT_DOT) | DEFECT_BIT(DEFECT_SPOT) |
                               DEFECT_BIT(DEFECT_CONTRAST_VARIATION);
    for (guint i = 0; i < exam->found.defects->len; i++) {
        const Defect *known = &g_array_index(exam->found.defects, Defect, i);
        if (hypot(known->x_mm - defect->x_mm, known->y_mm - defect->y_mm) <
                (known->length_mm + defect->length_mm) / 2 &&
            known->length_mm > defect->length_mm / 2 && DEFECT_BIT(known->kind) & bright)
            return true;
    }
    return false;
}

static void examine_gain(Examination *exam)
{
    g_autoptr(Signal) signal = signal_of_gain(&exam->healthy, exam->signs & SIGN_GLOW);
    g_autoptr(GArray) outlines = measure(exam, "gain", signal);
    for (guint i = 0; i < outlines->len; i++) {
        const Outline *outline = &g_array_index(outlines, Outline, i);
        Defect spot = describe(exam, DEFECT_SPOT, outline, &outline->size);
        spot.could_be = outline->strength < MIN_SURE_GAIN ? DEFECT_BIT(DEFECT_MURA) : 0;
        if (outline->strength >= exam->prep->settings.min_spot_contrast && !is_known(exam, &spot))
            add_mark(exam, outline, spot);
    }
}

static void clear_picture(void *picture)
{
    g_free(((SignalPicture *)picture)->before);
    g_free(((SignalPicture *)picture)->after);
}

Examined examine_candidate(const Preprocessed *prep, const Candidates *candidates,
                           const Candidate *candidate, bool keep_pictures)
{
    g_autoptr(Patch) patch = patch_new(prep, candidates, candidate);
    Examination exam = {prep,
                        patch,
                        {patch},
                        candidate->signs,
                        .found = {g_array_new(FALSE, FALSE, sizeof(Defect)),
                                  g_array_new(FALSE, FALSE, sizeof(FaintMark))}};
    if (keep_pictures) {
        exam.found.pictures = g_array_new(FALSE, FALSE, sizeof(SignalPicture));
        g_array_set_clear_func(exam.found.pictures, clear_picture);
    }
    if (exam.signs & SIGN_SHINE)
        examine_shine(&exam);
    g_autoptr(GArray) glows = exam.signs & SIGN_GLOW ? examine_glow(&exam) : NULL;
    for (int sign = -1; exam.signs & SIGN_VARIATION && sign <= 1; sign += 2)
        examine_variation(&exam, sign, glows);
    if (exam.signs & SIGN_LOSS)
        examine_loss(&exam);
    if (exam.signs & SIGN_GAIN)
        examine_gain(&exam);
    g_clear_pointer(&exam.loss, signal_free);
    healthy_clear(&exam.healthy);
    return exam.found;
}

void examined_clear(Examined *examined)
{
    g_array_unref(examined->defects);
    g_array_unref(examined->faint);
    g_clear_pointer(&examined->pictures, g_array_unref);
}
