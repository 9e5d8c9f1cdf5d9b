// Explains a blob as whole dots.
#include "inspect/measure/outline.h"

#include "inspect/math/numbers.h"

// A patch of more dots is broken whatever it is called.
enum { MAX_DOTS = 400 };

// Blur that is slightly misjudged gives a faulty dot's neighbours up to this share of its strength.
static const double MAX_CROSSTALK = 0.3;
static const double ALWAYS_FAULTY = 0.2;

// How far a frame may be from where its grid was found to be.
static const double MAX_SHIFT_PX = 0.4;
// An IPS dot leans by up to 10 degrees; this is the tangent.
static const double MAX_SLANT = 0.18;
// Colours focus differently, by up to this share of the blur's variance.
static const double MAX_SOFTNESS = 0.35;

// Dots below this multiple of MAX_CROSSTALK are dropped, unless the misfit then grows by more than
// this factor and this share of the blob's energy. Set on simulated units.
static const double DOUBTFUL_CROSSTALK = 1.5, MAX_MISFIT_GROWTH = 1.5, MISFIT_TOLERANCE = 0.004;

typedef struct {
    Dot dot;
    Inset picture; // at strength 1, normalised, and within the blob's reach
    double energy;
} DotImage;

static void candidate_clear(void *candidate)
{
    inset_clear(&((DotImage *)candidate)->picture);
}

static DotImage candidate_new(const Signal *signal, const Blob *blob, int col, int row)
{
    const Lens lens = signal_lens(signal);
    const Point centre = dot_centre(&signal->stencil, col, row);
    Point half = point_step(point_scale(signal->stencil.pitch, 0.5), (Point){1, 1},
                            BLUR_REACH * lens.blur_px);
    // The dark rows that are filled in reach to the next dot's opening.
    half.y += signal->dark_rows ? signal->stencil.gap.y / 2 : 0;
    const PixelBox within = blob->reach.box;
    const int left = MAX((int)(centre.x - half.x), within.x),
              top = MAX((int)(centre.y - half.y), within.y);
    const PixelBox box = {left, top,
                          MIN((int)(centre.x + half.x) + 2, within.x + within.width) - left,
                          MIN((int)(centre.y + half.y) + 2, within.y + within.height) - top};
    DotImage candidate = {{col, row, 1}, inset_new(signal->values, box, 0)};
    render_dot(&lens, &candidate.dot, &candidate.picture);
    inset_normalise(&candidate.picture, signal);

    // From here on the picture's box is relative to the blob's.
    candidate.picture.box.x -= within.x;
    candidate.picture.box.y -= within.y;
    float *values = candidate.picture.plane->values;
    for (int i = 0; i < box.width * box.height; i++) {
        values[i] *=
            blob->reach.plane->values[inset_index(&candidate.picture, blob->reach.plane, i)];
        candidate.energy += square(values[i]);
    }
    candidate.dot.strength = 0;
    return candidate;
}

// The dots whose centres are within the blob's reach; none if there are too many.
static GArray *find_candidates(const Signal *signal, const Blob *blob)
{
    const Stencil *stencil = &signal->stencil;
    const PixelBox box = blob->reach.box;
    GArray *candidates = g_array_new(FALSE, FALSE, sizeof(DotImage));
    g_array_set_clear_func(candidates, candidate_clear);
    const int first_col = MAX(0, (int)((box.x - stencil->origin.x) / stencil->pitch.x));
    const int first_row = MAX(0, (int)((box.y - stencil->origin.y) / stencil->pitch.y));
    const int end_col = MIN(stencil->cols, first_col + (int)(box.width / stencil->pitch.x) + 2);
    const int end_row = MIN(stencil->rows, first_row + (int)(box.height / stencil->pitch.y) + 2);
    for (int row = first_row; row < end_row; row++) {
        for (int col = first_col; col < end_col; col++) {
            const Point centre = dot_centre(stencil, col, row);
            const int x = (int)lround(centre.x) - box.x, y = (int)lround(centre.y) - box.y;
            if (x < 0 || y < 0 || x >= box.width || y >= box.height ||
                plane_at(blob->reach.plane, x, y) == 0)
                continue;
            if (candidates->len == MAX_DOTS)
                return g_array_set_size(candidates, 0);
            const DotImage candidate = candidate_new(signal, blob, col, row);
            g_array_append_val(candidates, candidate);
        }
    }
    return candidates;
}

static double overlap(const Inset *picture, const Plane *whole)
{
    double sum = 0;
    for (int y = 0; y < picture->box.height; y++) {
        const float *row = &whole->values[(picture->box.y + y) * whole->width + picture->box.x];
        for (int x = 0; x < picture->box.width; x++)
            sum += row[x] * plane_at(picture->plane, x, y);
    }
    return sum;
}

// Least squares with bounds, by improving one dot at a time. `rest` is what they leave unexplained.
static void settle(GArray *candidates, double max_strength, Plane *rest)
{
    const double over_relaxation = 1.4, settled = 0.003;
    double change = INFINITY;
    for (int sweep = 0; sweep < 30 && change > settled; sweep++) {
        change = 0;
        for (guint i = 0; i < candidates->len; i++) {
            DotImage *candidate = &g_array_index(candidates, DotImage, i);
            const double was = candidate->dot.strength;
            const double best = was + over_relaxation * overlap(&candidate->picture, rest) /
                                          (candidate->energy + EPSILON);
            candidate->dot.strength = CLAMP(best, 0, max_strength);
            if (candidate->dot.strength != was)
                inset_add_to(&candidate->picture, was - candidate->dot.strength, rest);
            change = MAX(change, fabs(candidate->dot.strength - was));
        }
    }
}

// Drops the dots that have no more than `share` of the strongest's strength, nor more than `most`.
// False if there are none.
static bool drop_weak(GArray *candidates, double share, double most, Plane *rest)
{
    double strongest = 0;
    for (guint i = 0; i < candidates->len; i++)
        strongest = MAX(strongest, g_array_index(candidates, DotImage, i).dot.strength);
    const guint before = candidates->len;
    for (int i = (int)candidates->len - 1; i >= 0; i--) {
        const DotImage *candidate = &g_array_index(candidates, DotImage, i);
        if (candidate->dot.strength <= MIN(share * strongest, most)) {
            inset_add_to(&candidate->picture, candidate->dot.strength, rest);
            g_array_remove_index(candidates, i);
        }
    }
    return candidates->len < before;
}

// The small ways in which a true dot's picture differs from its model, whatever its shape.
typedef enum {
    SHIFT_ACROSS,
    SHIFT_DOWN,
    SLANT_EVEN_ROWS,
    SLANT_ODD_ROWS,
    SOFTNESS,
    DEFORMATIONS
} Deformation;

// The energy of `rest` that such deformations would explain. They are nearly orthogonal, so each is
// fitted alone.
static double energy_of_deformations(const Signal *signal, const Blob *blob, const Plane *model,
                                     const Plane *rest)
{
    const int width = model->width;
    double products[DEFORMATIONS] = {0}, energies[DEFORMATIONS] = {0}, explained = 0;
    for (int y = 1; y < model->height - 1; y++) {
        const double rows =
            (blob->reach.box.y + y - signal->stencil.origin.y) / signal->stencil.pitch.y;
        const double from_middle = rows - floor(rows) - 0.5;
        const bool odd = (int)floor(rows) & 1;
        for (int i = y * width + 1; i < (y + 1) * width - 1; i++) {
            const float *at = &model->values[i];
            const double across = (at[1] - at[-1]) / 2;
            const double changes[DEFORMATIONS] = {
                across, (at[width] - at[-width]) / 2, odd ? 0 : across * from_middle,
                odd ? across * from_middle : 0,
                (at[1] + at[-1] + at[width] + at[-width] - 4 * at[0]) / 2};
            for (Deformation d = 0; blob->reach.plane->values[i] != 0 && d < DEFORMATIONS; d++) {
                products[d] += changes[d] * rest->values[i];
                energies[d] += square(changes[d]);
            }
        }
    }
    const double slant = MAX_SLANT * signal->stencil.pitch.y;
    const double limits[DEFORMATIONS] = {MAX_SHIFT_PX, MAX_SHIFT_PX, slant, slant,
                                         MAX_SOFTNESS * square(signal->blur_px)};
    for (Deformation d = 0; d < DEFORMATIONS; d++) {
        const double amount =
            CLAMP(products[d] / (energies[d] + FINE_EPSILON), -limits[d], limits[d]);
        explained += amount * (2 * products[d] - amount * energies[d]);
    }
    return explained;
}

static Outline outline_of(const Signal *signal, const Blob *blob, GArray *candidates, Plane *rest)
{
    settle(candidates, signal->expect.max_strength, rest);
    if (candidates->len == 0)
        return (Outline){.unexplained = INFINITY};

    Outline outline = outline_new(FORM_DOTS, signal, blob->reach.box);
    const Lens lens = signal_lens(signal);
    for (guint i = 0; i < candidates->len; i++) {
        const Dot *dot = &g_array_index(candidates, DotImage, i).dot;
        g_array_append_vals(outline.dots, dot, 1);
        render_dot(&lens, dot, &outline.model);
        outline.strength = MAX(outline.strength, dot->strength);
    }
    inset_normalise(&outline.model, signal);
    outline.unexplained =
        fmax(0, blob_unexplained(blob, &outline.model) -
                    energy_of_deformations(signal, blob, outline.model.plane, rest) / blob->energy);
    return outline;
}

Outline explain_as_dots(const Signal *signal, const Blob *blob)
{
    g_autoptr(GArray) candidates = find_candidates(signal, blob);
    g_autoptr(Plane) rest = plane_copy(blob->values.plane);
    settle(candidates, signal->expect.max_strength, rest);
    drop_weak(candidates, MAX_CROSSTALK, ALWAYS_FAULTY, rest);
    g_auto(Outline) all = outline_of(signal, blob, candidates, rest);
    // Under much blur, a dot that is a little out of place looks like a dot with a weak neighbour.
    if (!drop_weak(candidates, DOUBTFUL_CROSSTALK * MAX_CROSSTALK, INFINITY, rest))
        return outline_take(&all);
    g_auto(Outline) strong = outline_of(signal, blob, candidates, rest);
    return outline_take(strong.unexplained < MAX_MISFIT_GROWTH * all.unexplained + MISFIT_TOLERANCE
                            ? &strong
                            : &all);
}
