#include "inspect/screen/mura.h"

#include "base/parallel.h"
#include "imaging/filter.h"
#include "inspect/math/fit.h"
#include "inspect/math/numbers.h"
#include "inspect/screen/banding.h"

// Less is left to the close look, as a spot or a particle.
static const double MIN_AREA_MM2 = 4;

// A faulty line shades the blocks on both its sides.
static const double MAX_LINE_SPREAD_MM = 5;

// A stain is compared with the glass at both these distances, in blocks of about a millimetre. At
// the greater, the backlight's own waves begin to show, so it counts for less.
enum { SMALL_STAIN_BLOCKS = 5, LARGE_STAIN_BLOCKS = 9 };
static const float LARGE_STAIN_WEIGHT = 0.7F;

// From this contrast a patch is a dead or stuck area, which fails, and not mura.
static const double BROKEN_CONTRAST = 0.4;

// How far in, and by how much, the backlight and the cell may differ evenly all along an edge.
enum { RIM_BLOCKS = 10 };
static const float MAX_RIM_CONTRAST = 0.25F;
// The cell gap varies near the seal, which shows on grey by this share of what lamps do.
static const float CELL_EDGE_SHARE = 0.5F;
// A rim varies along its edge by this share of its own contrast.
static const float RIM_UNEVENNESS = 0.5F;

// SEMI D31-1102: the just noticeable contrast, in percent, is SCALE / area^EXPONENT + OFFSET.
static const double JND_SCALE = 1.97, JND_EXPONENT = 0.33, JND_OFFSET = 0.72;

// The figures below were set on simulated units.

// A block loses weight in the polynomial's fit when it is off by more than a tolerance. That
// shrinks from round to round, down to a share of the search's least contrast.
static const double LAST_TOLERANCE_SHARE = 0.6, FIRST_TOLERANCE = 0.2;

// Draws the polynomial's terms towards zero, and keeps its value above a share of its constant.
static const double TERM_WEIGHT = 0.01, MIN_SHADING = 0.2;

// A defect with this share of a patch's width already stands for the patch.
static const double MIN_COVERED_SHARE = 0.4;

// The least contrast of a patch in each search. On black, it is 0.5% of white.
static const float MIN_WHITE_CONTRAST = 0.15F, MIN_BLACK_CONTRAST = 0.05F;
static const float MIN_MID_CONTRAST = 0.016F, MIN_STAIN_CONTRAST = 0.026F, MIN_HAZE_CONTRAST = 0.1F;
static const float MIN_TINT_CONTRAST = 0.12F;

// One map in which patches are looked for.
typedef struct {
    Plane *blocks;
    int degree;         // of the polynomial that stands for how a good module varies
    float min_contrast; // at a patch's peak
    DefectKind broken_dark, broken_bright;
    float broken_from;
    float edge_share; // of the backlight's allowance at the edges
    bool banded;      // enough to matter, by the backlight's ripple
    bool compact_only;
    bool has_defects; // small ones, which a median takes out
    Plane *contrast;
    Plane *correction;    // the factor by which taking out bands and rims changed each block
    const Plane *as_seen; // the light in which a patch is graded, if not in `contrast`
} Search;

double mura_semu(double contrast, double area_mm2)
{
    return 100 * fabs(contrast) / (JND_SCALE / pow(area_mm2, JND_EXPONENT) + JND_OFFSET);
}

static int polynomial_terms(const Plane *plane, int degree, int column, int row, double *terms)
{
    const double x = 2.0 * column / (plane->width - 1) - 1, y = 2.0 * row / (plane->height - 1) - 1;
    int count = 0;
    double y_power = 1;
    for (int j = 0; j <= degree; j++, y_power *= y) {
        double term = y_power;
        for (int i = 0; i + j <= degree; i++, term *= x)
            terms[count++] = term;
    }
    return count;
}

enum { KNOTS_ACROSS = 20, KNOTS_DOWN = 15, KNOTS = KNOTS_ACROSS * KNOTS_DOWN };

// Fits the polynomial to a sample of the blocks, giving less and less weight to those that differ.
static void fit_surface(const Search *search, double *coefficients)
{
    const Plane *blocks = search->blocks;
    double terms[KNOTS][LINEAR_MAX_TERMS];
    float values[KNOTS], sorted[KNOTS];
    int term_count = 0;
    for (int k = 0; k < KNOTS; k++) {
        const int x = k % KNOTS_ACROSS * (blocks->width - 1) / (KNOTS_ACROSS - 1);
        const int y = k / KNOTS_ACROSS * (blocks->height - 1) / (KNOTS_DOWN - 1);
        term_count = polynomial_terms(blocks, search->degree, x, y, terms[k]);
        sorted[k] = values[k] = plane_at(blocks, x, y);
    }
    const double level = coefficients[0] = median(sorted, KNOTS);
    for (int round = 0; round < 4; round++) {
        const double tolerance = level * MAX(search->min_contrast * LAST_TOLERANCE_SHARE,
                                             FIRST_TOLERANCE / (1 << 2 * round));
        LinearFit fit = {.term_count = term_count};
        for (int k = 0; k < KNOTS; k++) {
            double off = values[k];
            for (int t = 0; t < term_count; t++)
                off -= coefficients[t] * terms[k][t];
            linear_fit_add(&fit, terms[k], values[k], 1 / square(1 + square(off / tolerance)));
        }
        for (int t = 1; t < term_count; t++)
            linear_fit_regularise(&fit, t, TERM_WEIGHT);
        if (!linear_fit_solve(&fit, coefficients))
            return;
    }
}

static Plane *contrast_of(const Search *search)
{
    double coefficients[LINEAR_MAX_TERMS] = {0}, terms[LINEAR_MAX_TERMS];
    fit_surface(search, coefficients);
    Plane *contrast = plane_copy(search->blocks);
    for (int i = 0; i < plane_size(contrast); i++) {
        const int count = polynomial_terms(contrast, search->degree, i % contrast->width,
                                           i / contrast->width, terms);
        double usual = 0;
        for (int t = 0; t < count; t++)
            usual += coefficients[t] * terms[t];
        contrast->values[i] = contrast->values[i] / fmax(usual, MIN_SHADING * coefficients[0]) - 1;
    }
    return contrast;
}

// Divides out bands, and returns the factor by which that changed each block.
static Plane *remove_banding(const Preprocessed *prep, Search *search)
{
    g_autoptr(Plane) contrast = contrast_of(search);
    Plane *factors = banding_find(prep, contrast);
    for (int i = 0; i < plane_size(factors); i++) {
        factors->values[i] = 1 / (1 + factors->values[i]);
        search->blocks->values[i] *= factors->values[i];
    }
    return factors;
}

// How much brighter each of the outer rows or columns of one side is than the glass further in,
// continued in a straight line, would be.
static void find_rim(const Plane *blocks, int side, int depth, float rim[RIM_BLOCKS])
{
    const bool rows = side % 2 == 0, far = side == 1 || side == 2;
    const int length = rows ? blocks->width : blocks->height, along = rows ? 1 : blocks->width;
    const int inwards = (far ? -1 : 1) * (rows ? blocks->width : 1), baseline = MAX(depth / 2, 1);
    const float *edge = &blocks->values[far ? plane_size(blocks) - 1 - (length - 1) * along : 0];
    g_autofree float *ratios = g_new(float, length);
    for (int line = 0; line < depth; line++) {
        for (int i = 0; i < length; i++) {
            const float *in = &edge[i * along], inner = in[depth * inwards];
            const float slope = (inner - in[(depth + baseline) * inwards]) / baseline;
            ratios[i] = in[line * inwards] / fmaxf(inner + slope * (depth - line), EPSILON_F) - 1;
        }
        const float usual = median(ratios, length);
        rim[line] = CLAMP(usual, -MAX_RIM_CONTRAST, MAX_RIM_CONTRAST);
    }
}

// Divides out what is the same all along each edge. Returns the contrast that each block is still
// allowed: in a corner two rims may add up or not, and the backlight's lamps show near its edges.
static Plane *remove_rims(const Preprocessed *prep, Search *search)
{
    Plane *blocks = search->blocks, *allowed = plane_new(blocks->width, blocks->height);
    const int depth = MIN(RIM_BLOCKS, MIN(blocks->width, blocks->height) / 4);
    const double block_mm = prep->layout.size_mm.y * BLOCK_CELLS;
    float rims[SIDE_COUNT][RIM_BLOCKS + 1] = {{0}};
    for (int side = 0; side < SIDE_COUNT; side++)
        find_rim(blocks, side, depth, rims[side]);
    for (int i = 0; i < plane_size(blocks); i++) {
        const int x = i % blocks->width, y = i / blocks->width;
        const int right = blocks->width - 1 - x, below = blocks->height - 1 - y;
        const int nearest = MIN(MIN(x, right), MIN(y, below));
        if (nearest >= RIM_BLOCKS)
            continue;
        const float across = rims[x < right ? 3 : 1][MIN(MIN(x, right), RIM_BLOCKS)];
        const float down = rims[y < below ? 0 : 2][MIN(MIN(y, below), RIM_BLOCKS)];
        blocks->values[i] /= 1 + (fabsf(across) > fabsf(down) ? across : down);
        // Neither a lamp nor much of an uneven rim stands out in both directions.
        const float unevenness = RIM_UNEVENNESS * (search->compact_only ? 0.5F : 1);
        allowed->values[i] = fminf(fabsf(across), fabsf(down)) +
                             unevenness * fmaxf(fabsf(across), fabsf(down)) +
                             search->edge_share * edge_allowance(nearest * block_mm);
    }
    return allowed;
}

// How far each block stands out from those some way off, in whichever direction that is less. The
// backlight's own waves are long in at least one, so they come to little.
static Plane *prominence_of(const Plane *contrast, int aside)
{
    Plane *prominence = plane_new(contrast->width, contrast->height);
    for (int y = 0; y < contrast->height; y++) {
        for (int x = 0; x < contrast->width; x++) {
            const int dx = MIN(aside, MIN(x, contrast->width - 1 - x)),
                      dy = MIN(aside, MIN(y, contrast->height - 1 - y));
            const float here = plane_at(contrast, x, y);
            const float across =
                here - (plane_at(contrast, x - dx, y) + plane_at(contrast, x + dx, y)) / 2;
            const float down =
                here - (plane_at(contrast, x, y - dy) + plane_at(contrast, x, y + dy)) / 2;
            if (across * down > 0)
                prominence->values[y * contrast->width + x] =
                    fabsf(across) < fabsf(down) ? across : down;
        }
    }
    return prominence;
}

// The median of the blocks just outside a region.
static float light_around(const Plane *light, const Regions *regions, int index)
{
    enum { MARGIN = 2 };
    const Region *region = &regions->regions[index];
    g_autofree float *around =
        g_new(float, (region->width + 2 * MARGIN) * (region->height + 2 * MARGIN));
    int count = 0;
    for (int y = MAX(region->top - MARGIN, 0);
         y < MIN(region->top + region->height + MARGIN, light->height); y++)
        for (int x = MAX(region->left - MARGIN, 0);
             x < MIN(region->left + region->width + MARGIN, light->width); x++)
            if (regions->owner[y * light->width + x] != index)
                around[count++] = plane_at(light, x, y);
    return count > 0 ? median(around, count) : NAN;
}

// Measures a region where it has over half of its peak's contrast. False if it is too slight.
static bool measure_patch(const Preprocessed *prep, const Search *search, const Regions *regions,
                          int index, Defect *defect)
{
    const Plane *contrast = search->contrast;
    const Region *region = &regions->regions[index];
    const int first = region->top * contrast->width, end = first + region->height * contrast->width;
    float peak = 0;
    for (int i = first; i < end; i++)
        if (regions->owner[i] == index && fabsf(contrast->values[i]) > fabsf(peak))
            peak = contrast->values[i];
    if (fabsf(peak) < search->min_contrast)
        return false;

    const Point block_mm = point_scale(prep->layout.size_mm, BLOCK_CELLS);
    double count = 0, total = 0, total_seen = 0, xx = 0, xy = 0, yy = 0;
    Point sum = {0, 0};
    for (int i = first; i < end; i++) {
        if (regions->owner[i] != index || contrast->values[i] / peak < 0.5)
            continue;
        const int x = i % contrast->width, y = i / contrast->width;
        const Point at = {(x + 0.5) * block_mm.x, (y + 0.5) * block_mm.y};
        count++;
        total += contrast->values[i];
        total_seen += search->as_seen ? search->as_seen->values[i] : 0;
        sum = point_add(sum, at);
        xx += at.x * at.x, xy += at.x * at.y, yy += at.y * at.y;
    }
    const Point centre = point_scale(sum, 1 / count);
    xx = xx / count - centre.x * centre.x + square(block_mm.x) / 12;
    yy = yy / count - centre.y * centre.y + square(block_mm.y) / 12;
    const double spread = hypot((xx - yy) / 2, xy / count - centre.x * centre.y);
    const double mean = total / count, area_mm2 = count * block_mm.x * block_mm.y;
    const DefectKind broken = mean < 0 ? search->broken_dark : search->broken_bright;

    // An ellipse's axis is four standard deviations of its area.
    *defect = defect_at_place(fabs(mean) > search->broken_from ? broken : DEFECT_MURA, centre.x,
                              centre.y, 4 * sqrt((xx + yy) / 2 + spread),
                              4 * sqrt(fmax((xx + yy) / 2 - spread, 0)));
    defect->measured = true;
    defect->length_uncertainty_mm = defect->width_uncertainty_mm = block_mm.x;
    // The filters that found the patch have weakened it, and the eye sees it on grey as it is.
    const double seen = search->as_seen
                            ? total_seen / count / light_around(search->as_seen, regions, index) - 1
                            : 0;
    const double semu = mura_semu(fmax(fabs(mean), copysign(1, mean) * seen), area_mm2);
    defect->semu = defect->kind == DEFECT_MURA ? semu : 0;
    const Area area = area_around(centre, 2 * sqrt(xx), 2 * sqrt(yy));
    defect->box_px = mapping_box(&prep->mapping, &area);
    return area_mm2 >= MIN_AREA_MM2 && semu >= prep->settings.min_mura_semu;
}

// Whether a defect of about the patch's size is on record at its place.
static bool is_covered(const GArray *defects, const Defect *patch)
{
    for (guint i = 0; i < defects->len; i++) {
        const Defect *other = &g_array_index(defects, Defect, i);
        if (other->kind == DEFECT_LINE && patch->width_mm < MAX_LINE_SPREAD_MM &&
            fabs(other->col == NO_ADDRESS ? other->y_mm - patch->y_mm : other->x_mm - patch->x_mm) <
                fmax(patch->width_mm, MAX_LINE_SPREAD_MM / 2))
            return true;
        const bool as_grave =
            patch->kind == DEFECT_MURA || other->kind == patch->kind || other->kind == DEFECT_DUST;
        // A curled fibre darkens the blocks round it.
        const bool as_large = other->width_mm > MIN_COVERED_SHARE * patch->width_mm ||
                              (other->kind == DEFECT_FIBRE && other->length_mm > patch->length_mm &&
                               patch->kind == DEFECT_MURA);
        if (as_grave && as_large &&
            hypot(other->x_mm - patch->x_mm, other->y_mm - patch->y_mm) <
                MAX(other->length_mm, patch->length_mm) / 2)
            return true;
    }
    return false;
}

// A frame over white, plus `offset`. Where white is dead there is nothing to compare.
static Plane *over_white(const CellMap *map, const CellMap *white, float offset)
{
    Plane *ratio = plane_copy(map->means);
    for (int i = 0; i < plane_size(ratio); i++) {
        const float full = white->means->values[i];
        ratio->values[i] = offset + (full > white->level / 3 ? ratio->values[i] / full
                                                             : map->level / white->level);
    }
    return ratio;
}

// The glass in side light, as 1 plus its share of the bezel's light.
static Plane *over_bezel(const Preprocessed *prep)
{
    Plane *ratio = plane_copy(prep->maps[FRAME_SIDELIGHT].blocks);
    for (int i = 0; i < plane_size(ratio); i++)
        ratio->values[i] = 1 + ratio->values[i] / prep->bezel_light;
    return ratio;
}

typedef struct {
    const Preprocessed *prep;
    Search *searches;
} Job;

static void find_contrast(int index, void *context)
{
    const Job *job = context;
    Search *search = &job->searches[index];
    search->correction = search->banded ? remove_banding(job->prep, search) : NULL;
    // This comes second, since on a slope a median would change the bands' shape.
    if (search->has_defects) {
        g_autoptr(Plane) means = search->blocks;
        search->blocks = plane_median(means, 3);
    }
    g_autoptr(Plane) before = plane_copy(search->blocks);
    g_autoptr(Plane) allowed = remove_rims(job->prep, search);
    for (int i = 0; search->correction && i < plane_size(allowed); i++)
        search->correction->values[i] *=
            search->blocks->values[i] / fmaxf(before->values[i], EPSILON_F);
    search->contrast = contrast_of(search);
    if (search->compact_only) {
        g_autoptr(Plane) broad = search->contrast;
        g_autoptr(Plane) large = prominence_of(broad, LARGE_STAIN_BLOCKS);
        search->contrast = prominence_of(broad, SMALL_STAIN_BLOCKS);
        for (int i = 0; i < plane_size(large); i++)
            if (LARGE_STAIN_WEIGHT * fabsf(large->values[i]) > fabsf(search->contrast->values[i]))
                search->contrast->values[i] = LARGE_STAIN_WEIGHT * large->values[i];
    }
    for (int i = 0; i < plane_size(allowed); i++) {
        float *value = &search->contrast->values[i];
        *value = copysignf(fmaxf(fabsf(*value) - allowed->values[i], 0), *value);
    }
}

static void add_patches(const Preprocessed *prep, const Search *search, int sign, GArray *defects)
{
    const Plane *contrast = search->contrast;
    g_autoptr(Mask) uneven = mask_new(contrast->width, contrast->height);
    for (int i = 0; i < plane_size(contrast); i++)
        uneven->set[i] = sign * contrast->values[i] > search->min_contrast / 2;
    g_autoptr(Regions) regions = regions_find(uneven);
    Defect patch;
    for (int i = 0; i < regions->count; i++)
        if (measure_patch(prep, search, regions, i, &patch) && !is_covered(defects, &patch))
            g_array_append_val(defects, patch);
}

void mura_find(const Preprocessed *prep, GArray *defects)
{
    enum { WHITE, BLACK, MID, STAINS, TINTS, HAZE = TINTS + COLOUR_COUNT, SEARCHES };
    const CellMap *maps = prep->maps, *white = &maps[FRAME_WHITE];
    Search searches[SEARCHES] = {
        // The backlight is allowed to be quite uneven.
        [WHITE] = {plane_copy(white->blocks), 4, MIN_WHITE_CONTRAST, DEFECT_PARTICLE, DEFECT_MURA,
                   BROKEN_CONTRAST, .edge_share = 1},
        [BLACK] = {over_white(&maps[FRAME_BLACK], white, MURA_BLACK_FLOOR), 2, MIN_BLACK_CONTRAST,
                   DEFECT_MURA, DEFECT_SPOT, 2, .has_defects = true},
        // Dividing by white cancels the backlight, so the cell's own unevenness shows early.
        [MID] = {over_white(&maps[preprocess_mid_frame(prep)], white, 0), 3, MIN_MID_CONTRAST,
                 DEFECT_MURA, DEFECT_MURA, .edge_share = CELL_EDGE_SHARE, .banded = true,
                 .has_defects = true},
        // What is alike in every frame can be told from the backlight only by being compact.
        [STAINS] = {plane_copy(white->means), 2, MIN_STAIN_CONTRAST, DEFECT_MURA, DEFECT_MURA,
                    .banded = true, .compact_only = true, .has_defects = true},
    };
    // An abrasion of the polarizer may have no edge, and be clear when backlit.
    if (preprocess_has_sidelight(prep))
        searches[HAZE] = (Search){over_bezel(prep), 4, MIN_HAZE_CONTRAST, DEFECT_MURA, DEFECT_MURA};
    const int count = searches[HAZE].blocks ? SEARCHES : HAZE;
    // A stain in one colour's filter hardly dims white.
    for (Colour colour = 0; colour < COLOUR_COUNT; colour++)
        searches[TINTS + colour] = (Search){over_white(&maps[frame_of_colour(colour)], white, 0),
                                            1,
                                            MIN_TINT_CONTRAST,
                                            DEFECT_MURA,
                                            DEFECT_MURA,
                                            .has_defects = true};
    parallel_for(count, find_contrast, &(Job){prep, searches});
    // Grey is white times their ratio, so it has the bands and rims of both.
    g_autoptr(Plane) grey = plane_copy(maps[preprocess_mid_frame(prep)].means);
    for (int i = 0; i < plane_size(grey); i++)
        grey->values[i] *=
            searches[MID].correction->values[i] * searches[STAINS].correction->values[i];
    searches[MID].as_seen = searches[STAINS].as_seen = grey;
    for (int i = 0; i < count; i++) {
        add_patches(prep, &searches[i], -1, defects);
        add_patches(prep, &searches[i], 1, defects);
    }
    for (int i = 0; i < SEARCHES; i++) {
        g_free(searches[i].blocks);
        g_free(searches[i].contrast);
        g_free(searches[i].correction);
    }
}
