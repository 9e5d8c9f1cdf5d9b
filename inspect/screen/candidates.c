#include "inspect/screen/candidates.h"

#include "base/parallel.h"
#include "inspect/math/numbers.h"
#include "inspect/screen/matched.h"

#include <string.h>

// The least deviations that matter, however clean the frames. The weakest defect that can count, a
// fibre 0.03 mm wide that lies between two rows, takes 4% from the cells on both sides.
static const float MIN_DOT_LOSS = 0.1F;
static const float MIN_MEAN_LOSS = 0.025F;
static const float MIN_GLOW = 0.004F;
static const float MIN_BORDER_GLOW = 0.03F;
static const float MIN_SHINE = 0.015F;
static const float MIN_VARIATION = 0.04F;

// Spacer beads and the cell's own grain vary a black dot's leak by about this share of it.
static const float BLACK_GRAIN_SHARE = 0.5F;

// A white spot shares its light among up to four cells.
static const float MIN_GAIN_SHARE_OF_SPOT = 0.6F;

// The smallest white spots are barely above the grain in a cell, and clear in the close look.
static const float GAIN_MARGIN_SHARE = 0.9F;

// The weakest deviations that must show: the least bright of dots, a faint bubble's rim, and a
// fibre in one colour's frame.
static const float WEAKEST_GLOW = 0.05F, WEAKEST_SHINE = 0.12F, WEAKEST_LOSS = 0.3F;

// Signs up to twice this many cells apart are one candidate, which keeps a broken scratch whole.
enum { GROUP_REACH = 2 };

// What keeps a smashed panel quick and small. A unit that is over them does not pass.
enum { MAX_CANDIDATES = 400, MAX_CELLS = 30000, MAX_GROUP_CELLS = 6000, PART_SIDE = 32 };
static const double MAX_GROUP_CAMERA_PIXELS = 5e6;

static float threshold(const Preprocessed *prep, float noise, float min_deviation)
{
    return fmaxf(prep->settings.noise_margin * noise, min_deviation);
}

bool candidates_are_lost_in_noise(const Preprocessed *prep, FrameId frame)
{
    const float weakest = frame == FRAME_BLACK       ? WEAKEST_GLOW
                          : frame == FRAME_SIDELIGHT ? WEAKEST_SHINE
                                                     : WEAKEST_LOSS;
    return prep->settings.noise_margin * prep->maps[frame].noise > weakest;
}

Resolution candidates_resolution(const Preprocessed *prep)
{
    const double opacity = 0.9;
    // Of one cell's threshold: what a particle must take from two cells together, and a fibre from
    // each of the seven under a line filter.
    const double pair_share = G_SQRT2, line_share = 0.45;
    // A smaller particle's peak is under the 6% from which the close look measures it. The peak of
    // a small disc is its diameter squared over eight times the blur's variance.
    const double min_diameter_per_blur = 0.73;
    const Point cell_mm = prep->layout.size_mm;
    const FrameProbes *green = &prep->probes.frames[FRAME_GREEN];
    const double cell_loss = prep->settings.noise_margin * prep->maps[FRAME_WHITE].noise;
    const double area_mm2 =
        fmax(pair_share * cell_loss, MIN_MEAN_LOSS) * cell_mm.x * cell_mm.y / opacity;
    // A particle can also lie wholly in the dark between two rows.
    return (Resolution){fmax(sqrt(4 * area_mm2 / G_PI),
                             fmax(min_diameter_per_blur * green->blur_mm, green->gap_mm.y)),
                        fmax(line_share * cell_loss, MIN_MEAN_LOSS) * cell_mm.y / opacity};
}

double candidates_smallest_white_spot_mm(const Preprocessed *prep)
{
    const double contrast = 0.15; // of the fainter ones in pictures of real panels
    const Point cell_mm = prep->layout.size_mm;
    const double cell_gain = prep->settings.noise_margin * prep->maps[FRAME_WHITE].noise;
    // At worst it lies across two rows.
    return sqrt(4 / G_PI * G_SQRT2 * cell_gain * cell_mm.x * cell_mm.y / contrast);
}

VECTORISED static void flag_over(const Plane *map, float limit, Signs sign, int left, int top,
                                 Mask *signs)
{
    const int width = map->width;
    for (int y = 0; y < map->height; y++) {
        const float *row = &map->values[y * width];
        uint8_t *restrict flags = &signs->set[(top + y) * signs->width + left];
        for (int x = 0; x < width; x++)
            flags[x] |= row[x] > limit ? sign : 0;
    }
}

// `map` covers the active area, or else the whole layout.
static void flag_matches(const Preprocessed *prep, const Plane *map, float min_deviation,
                         Signs sign, Mask *signs)
{
    g_autoptr(Mask) flagged =
        matched_filters_flag(map, (MatchLimits){prep->settings.noise_margin *
                                                    (sign == SIGN_GAIN ? GAIN_MARGIN_SHARE : 1),
                                                min_deviation, sign != SIGN_GAIN});
    const int first =
        map->width == signs->width ? 0 : prep->layout.top * signs->width + prep->layout.left;
    const int width = map->width;
    for (int y = 0; y < map->height; y++) {
        const uint8_t *row = &flagged->set[y * width];
        uint8_t *restrict flags = &signs->set[first + y * signs->width];
        for (int x = 0; x < width; x++)
            flags[x] |= row[x] ? sign : 0;
    }
}

// Turns a map of loss into one of gain, less what the backlight's edges are allowed.
static void invert_loss(const Preprocessed *prep, Plane *map)
{
    g_autofree float *across = g_new0(float, map->width);
    for (int x = 0; x < map->width; x++)
        across[x] = edge_allowance(MIN(x, map->width - 1 - x) * prep->layout.size_mm.x);
    for (int y = 0; y < map->height; y++) {
        const float down = edge_allowance(MIN(y, map->height - 1 - y) * prep->layout.size_mm.y);
        float *row = &map->values[y * map->width];
        for (int x = 0; x < map->width; x++)
            row[x] = -row[x] - MAX(across[x], down);
    }
}

// The mean loss of three dots in a row, starting from each pixel's dot `first_dot`.
static Plane *mean_loss(const Preprocessed *prep, int first_dot)
{
    const Plane *any = prep->maps[FRAME_RED].deviation;
    Plane *mean = plane_new(any->width, any->height);
    for (int dot = 0; dot < DOTS_PER_PIXEL; dot++) {
        const int next = dot < first_dot;
        const float *loss =
            prep->maps[frame_of_colour(prep->geometry->dot_order[dot])].deviation->values + next;
        for (int i = 0, size = plane_size(mean) - next; i < size; i++)
            mean->values[i] += loss[i] * (1.0F / DOTS_PER_PIXEL);
    }
    return mean;
}

// What dims or brightens all three colours alike shows best in their mean. A faint spot in grainy
// glass must be tried at every dot, since one that straddles two pixels is lost in either.
static void flag_neutral_changes(const Preprocessed *prep, Mask *signs)
{
    const float min_gain = MIN_GAIN_SHARE_OF_SPOT * prep->settings.min_spot_contrast;
    const bool grainy = prep->settings.noise_margin * prep->maps[FRAME_WHITE].noise > 2 * min_gain;
    for (int first_dot = 0; first_dot < (grainy ? DOTS_PER_PIXEL : 1); first_dot++) {
        g_autoptr(Plane) mean = mean_loss(prep, first_dot);
        if (first_dot == 0)
            flag_matches(prep, mean, MIN_MEAN_LOSS, SIGN_LOSS, signs);
        invert_loss(prep, mean);
        flag_matches(prep, mean, min_gain, SIGN_GAIN, signs);
    }
}

static void flag_variation(const Preprocessed *prep, Mask *signs)
{
    g_autoptr(Plane) change = plane_copy(prep->maps[FRAME_WHITE_LOW].deviation);
    const float *white = prep->maps[FRAME_WHITE].deviation->values;
    for (int i = 0; i < plane_size(change); i++)
        change->values[i] -= white[i];
    const float limit =
        threshold(prep, robust_deviation(change->values, plane_size(change)), MIN_VARIATION);
    for (int i = 0; i < plane_size(change); i++)
        change->values[i] = fabsf(change->values[i]);
    flag_over(change, limit, SIGN_VARIATION, prep->layout.left, prep->layout.top, signs);
}

static void flag_border_glow(const Preprocessed *prep, Mask *signs)
{
    const CellLayout *layout = &prep->layout;
    float noise;
    g_autoptr(Plane) glow = cell_map_excess(&prep->maps[FRAME_BLACK], prep->maps[FRAME_WHITE].level,
                                            false, layout, prep->geometry, &noise);
    // The active area has been searched already, and more finely.
    for (int y = layout->top; y < layout->top + prep->geometry->height_px; y++)
        memset(&glow->values[y * layout->width + layout->left], 0,
               sizeof(float) * prep->geometry->width_px);
    flag_over(glow, threshold(prep, noise, MIN_BORDER_GLOW), SIGN_GLOW, 0, 0, signs);
}

static Mask *find_signs(const Preprocessed *prep, const Mask *on_lines)
{
    const CellMap *maps = prep->maps, *black = &maps[FRAME_BLACK], *side = &maps[FRAME_SIDELIGHT];
    const int left = prep->layout.left, top = prep->layout.top;
    Mask *signs = mask_new(prep->layout.width, prep->layout.height);
    for (FrameId frame = FRAME_RED; frame <= FRAME_BLUE; frame++)
        flag_over(maps[frame].deviation, threshold(prep, maps[frame].noise, MIN_DOT_LOSS),
                  SIGN_LOSS, left, top, signs);
    flag_neutral_changes(prep, signs);
    const float grain = BLACK_GRAIN_SHARE * preprocess_leak(prep);
    flag_over(black->deviation, threshold(prep, black->noise, fmaxf(MIN_GLOW, grain)), SIGN_GLOW,
              left, top, signs);
    if (preprocess_has_sidelight(prep))
        flag_border_glow(prep, signs);
    if (prep->panel->technology == TECHNOLOGY_STN)
        flag_variation(prep, signs);
    for (int i = 0, size = signs->width * signs->height; i < size; i++)
        signs->set[i] = on_lines->set[i] ? 0 : signs->set[i];
    if (preprocess_has_sidelight(prep))
        flag_matches(prep, side->deviation, MIN_SHINE, SIGN_SHINE, signs);
    return signs;
}

static void add_candidate(Candidates *candidates, const Mask *signs, int group, PixelBox box)
{
    Candidate candidate = {group, box};
    for (int y = box.y; y < box.y + box.height; y++) {
        for (int cell = y * signs->width + box.x, end = cell + box.width; cell < end; cell++) {
            if (signs->set[cell] && candidates->groups->owner[cell] == group) {
                candidate.signs |= signs->set[cell];
                candidate.cell_count++;
            }
        }
    }
    if (candidate.signs)
        g_array_append_val(candidates->list, candidate);
}

static void add_group(const Preprocessed *prep, Candidates *candidates, const Mask *signs,
                      int group)
{
    const Region *region = &candidates->groups->regions[group];
    const Point cell_px = point_scale(prep->layout.size_mm, prep->px_per_mm);
    const bool whole =
        region->area <= MAX_GROUP_CELLS &&
        region->width * cell_px.x * region->height * cell_px.y <= MAX_GROUP_CAMERA_PIXELS;
    const int side = whole ? MAX(region->width, region->height) : PART_SIDE;
    candidates->divided |= !whole;
    for (int y = 0; y < region->height; y += side)
        for (int x = 0; x < region->width; x += side)
            add_candidate(candidates, signs, group,
                          (PixelBox){region->left + x, region->top + y,
                                     MIN(side, region->width - x), MIN(side, region->height - y)});
}

// The likeliest to fail a unit come first: what is inside the glass, and then what is large.
static int by_urgency(const void *a, const void *b)
{
    const Candidate *first = a, *second = b;
    const int outside = !!(first->signs & SIGN_SHINE) - !!(second->signs & SIGN_SHINE);
    return outside ? outside : second->cell_count - first->cell_count;
}

static void keep_within_budget(Candidates *candidates)
{
    g_array_sort(candidates->list, by_urgency);
    guint kept = 0;
    for (int cells = 0; kept < MIN(candidates->list->len, MAX_CANDIDATES) && cells < MAX_CELLS;
         kept++) {
        const Candidate *candidate = &g_array_index(candidates->list, Candidate, kept);
        cells += MIN(candidate->box.width * candidate->box.height,
                     candidates->groups->regions[candidate->group].area);
    }
    candidates->passed_over = (int)(candidates->list->len - kept);
    g_array_set_size(candidates->list, kept);
}

Candidates *candidates_find(const Preprocessed *prep, const Mask *on_lines)
{
    g_autoptr(Mask) signs = find_signs(prep, on_lines);
    g_autoptr(Mask) surroundings = mask_dilate(signs, GROUP_REACH);
    Candidates *candidates = g_new0(Candidates, 1);
    candidates->list = g_array_new(FALSE, FALSE, sizeof(Candidate));
    candidates->on_lines = on_lines;
    candidates->groups = regions_find(surroundings);
    candidates->unhealthy = mask_dilate(signs, 1);
    for (int i = 0, size = signs->width * signs->height; i < size; i++)
        candidates->unhealthy->set[i] |= on_lines->set[i];

    for (int group = 0; group < candidates->groups->count; group++)
        add_group(prep, candidates, signs, group);
    keep_within_budget(candidates);
    return candidates;
}

void candidates_free(Candidates *candidates)
{
    g_array_unref(candidates->list);
    regions_free(candidates->groups);
    g_free(candidates->unhealthy);
    g_free(candidates);
}
