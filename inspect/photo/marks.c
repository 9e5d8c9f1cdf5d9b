#include "inspect/photo/marks.h"

#include "imaging/filter.h"
#include "inspect/examine/describe.h"
#include "inspect/measure/measure.h"
#include "panels/standard.h"

// These bound the time that a picture full of marks takes.
enum { MAX_GROUPS = 500, MAX_GROUP_PIXELS = 2000000 };

// Pieces of one scratch may be twice this far apart, or twice GROUP_REACH_BLURS if that is more.
enum { GROUP_REACH_PX = 7, GROUP_REACH_BLURS = 3 };

// Hysteresis: a mark needs a seed this far above the floor, and is then measured down to less.
static const double SEED_OVER_FLOOR = 1.5, MEASURE_OVER_FLOOR = 0.8;

// A reflection is of something far away, so it is out of focus. Most of its height survives a blur
// of this many times the picture's own. A seed must lose this share of the floor to that blur; more
// on dark glass, where reflections are strong.
static const double FOCUS_TEST_BLURS = 3, MIN_LIT_SHARPNESS = 0.5, MIN_UNLIT_SHARPNESS = 0.8;

// The share of the light that an opaque thing takes: glare fills some in, and noise may add some.
static const double USUAL_OPACITY = 0.8, MAX_OPACITY = 1.05;

// A bubble's rim is about as thin as a photograph can show.
static const double RIM_PX = 1.5;

// Without a module's standard, most makers call a defect long from this ratio.
static const double USUAL_LONG_RATIO = 3;
// What is shorter than this many blurs is too small for its form to be known.
static const double MIN_LONG_BLURS = 9;

// Along these lengths a mark turns by about one radian.
static const double FIBRE_PERSISTENCE_BLURS = 45, SCRATCH_PERSISTENCE_BLURS = 150;

// Relative. A photograph's blur is a guess.
static const double BLUR_UNCERTAINTY = 0.25;

typedef struct {
    const PhotoView *view;
    const ResidualImage *residual;
    bool dark;           // or else what is brighter than its background is looked for
    const Plane *values; // positive for what is looked for
    const Mask *seeds;
} Search;

static void classify(const Search *search, const Outline *outline, Defect *defect)
{
    const bool is_long = outline->form == FORM_LONG;
    if (search->view->frame == FRAME_SIDELIGHT) {
        defect->kind = is_long                      ? DEFECT_SCRATCH
                       : outline->form == FORM_RING ? DEFECT_BUBBLE
                                                    : DEFECT_DUST;
        defect->could_be =
            defect->kind == DEFECT_DUST && outline->could_be_ring ? DEFECT_BIT(DEFECT_BUBBLE) : 0;
    } else {
        // Only side light tells what lies on the glass from what lies in it.
        defect->kind = !search->dark ? DEFECT_SPOT : is_long ? DEFECT_FIBRE : DEFECT_PARTICLE;
        defect->could_be = DEFECT_BIT(DEFECT_DUST);
    }
}

static Point axis_of(const Outline *outline)
{
    const Point *points = (const Point *)outline->points->data;
    return outline->form == FORM_LONG
               ? point_unit(point_sub(points[outline->points->len - 1], points[0]))
               : point_at_angle(outline->ellipse.angle);
}

// Here and below, `raster` leads to the photograph's pixels, not to millimetres.
static bool is_in_margin(const PhotoView *view, const Raster *raster, const Outline *outline)
{
    for (guint i = 0; i < outline->points->len; i++) {
        const Point at = raster_to_mm(raster, g_array_index(outline->points, Point, i));
        if (quad_depth(&view->quad, at) >= photo_view_margin_px(view))
            return false;
    }
    return true;
}

static bool has_seed(const Search *search, const Raster *raster, const Outline *outline)
{
    const Inset *model = &outline->model;
    for (int i = 0; i < plane_size(model->plane); i++) {
        const int x = (int)raster->origin_mm.x + model->box.x + i % model->box.width;
        const int y = (int)raster->origin_mm.y + model->box.y + i / model->box.width;
        if (model->plane->values[i] > search->residual->floor / 2 &&
            search->seeds->set[y * search->seeds->width + x])
            return true;
    }
    return false;
}

static Expectation expectation(const Search *search)
{
    const Panel *panel = search->view->panel;
    return (Expectation){
        .usual_strength = search->dark ? USUAL_OPACITY : 0,
        .max_strength = search->dark ? MAX_OPACITY : 0,
        .rim_px = search->view->frame == FRAME_SIDELIGHT ? RIM_PX : 0,
        .ragged = true,
        .long_ratio = panel ? panel->standard->long_ratio : USUAL_LONG_RATIO,
        .min_long_px = MIN_LONG_BLURS * search->residual->blur_px,
        .max_gap_px = 2 * GROUP_REACH_PX,
        .persistence_px = search->residual->blur_px *
                          (search->dark ? FIBRE_PERSISTENCE_BLURS : SCRATCH_PERSISTENCE_BLURS),
    };
}

// Returns false if the group was too crowded to measure whole.
static bool measure_group(const Search *search, const Regions *groups, int group)
{
    const ResidualImage *residual = search->residual;
    const Region *region = &groups->regions[group];
    if (region->width * region->height > MAX_GROUP_PIXELS && region->area > MAX_GROUP_PIXELS / 4)
        return false;
    Inset window = inset_new(
        search->values, (PixelBox){region->left, region->top, region->width, region->height}, 0);
    for (int i = 0; i < plane_size(window.plane); i++) {
        const int index = inset_index(&window, search->values, i);
        window.plane->values[i] = groups->owner[index] == group ? search->values->values[index] : 0;
    }
    g_autoptr(Signal) signal =
        signal_new(window.plane, residual->floor / RESIDUAL_NOISE_MARGIN,
                   MEASURE_OVER_FLOOR * residual->floor, residual->blur_px, expectation(search));
    signal->blur_uncertainty = BLUR_UNCERTAINTY;

    bool crowded = false;
    g_autoptr(GArray) outlines = measure_signal(signal, &crowded);
    const Raster raster = {{window.box.x, window.box.y}, 1};
    for (guint i = 0; i < outlines->len; i++) {
        const Outline *outline = &g_array_index(outlines, Outline, i);
        if (!has_seed(search, &raster, outline) || is_in_margin(search->view, &raster, outline))
            continue;
        Size size = outline->size;
        size.centre = raster_to_mm(&raster, size.centre);
        classify(search, outline,
                 photo_view_add(search->view, DEFECT_DUST, &size, axis_of(outline),
                                describe_bounds(&raster, outline)));
    }
    return !crowded;
}

// A median rounds off the corners of a lit area, and leaves them standing out. A white spot also
// stands out from the brightest background round it.
static bool outshines_surroundings(const ResidualImage *residual, int index)
{
    const Plane *background = residual->background;
    const int x = index % background->width, y = index / background->width;
    const int reach = residual->background_reach_px;
    const double light = (1 + residual->values->values[index]) * background->values[index];
    for (int i = 0; i < 9; i++) {
        const float beside =
            plane_at(background, CLAMP(x + (i % 3 - 1) * reach, 0, background->width - 1),
                     CLAMP(y + (i / 3 - 1) * reach, 0, background->height - 1));
        if (light < (1 + residual->floor) * beside)
            return false;
    }
    return true;
}

static Mask *find_seeds(const Search *search)
{
    const Plane *values = search->values;
    const double floor = search->residual->floor;
    const double sharpness = floor * (search->view->lit ? MIN_LIT_SHARPNESS : MIN_UNLIT_SHARPNESS);
    g_autoptr(Plane) unfocused = plane_blur(values, FOCUS_TEST_BLURS * search->residual->blur_px);
    Mask *seeds = mask_new(values->width, values->height);
    for (int i = 0, size = plane_size(values); i < size; i++)
        seeds->set[i] =
            values->values[i] > SEED_OVER_FLOOR * floor &&
            values->values[i] - unfocused->values[i] > sharpness &&
            (search->dark || !search->view->lit || outshines_surroundings(search->residual, i));
    return seeds;
}

// False if there were too many.
static bool find_marks(const PhotoView *view, ResidualImage *residual, bool dark)
{
    const int size = plane_size(residual->values);
    g_autoptr(Plane) values = plane_copy(residual->values);
    g_autoptr(Mask) above = mask_new(values->width, values->height);
    for (int i = 0; i < size; i++) {
        values->values[i] *= dark ? -1 : 1;
        above->set[i] = values->values[i] > residual->floor;
    }
    Search search = {view, residual, dark, values};
    g_autoptr(Mask) seeds = find_seeds(&search);
    search.seeds = seeds;
    g_autoptr(Mask) grouped =
        mask_dilate(above, (int)fmax(GROUP_REACH_PX, GROUP_REACH_BLURS * residual->blur_px));
    g_autoptr(Regions) groups = regions_find(grouped);
    g_autofree bool *seeded = g_new0(bool, groups->count + 1);
    for (int i = 0; i < size; i++)
        if (seeds->set[i])
            seeded[groups->owner[i]] = true;

    bool whole = true;
    for (int group = 0, measured = 0; group < groups->count; group++)
        if (seeded[group])
            whole = measured++ < MAX_GROUPS && measure_group(&search, groups, group) && whole;
    // This also takes out the bright halo that a camera's sharpening draws round a dark mark.
    for (int i = 0; i < size; i++)
        if (groups->owner[i] >= 0 && seeded[groups->owner[i]])
            residual_image_exclude(residual, i);
    return whole;
}

void photo_find_marks(const PhotoView *view, ResidualImage *residual)
{
    const bool all_dark = !view->lit || find_marks(view, residual, true);
    if (!find_marks(view, residual, false) || !all_dark)
        g_ptr_array_add(view->findings->doubts,
                        g_strdup("there are too many marks to measure them all"));
}
