#include "inspect/examine/leak.h"

#include "inspect/math/numbers.h"

// The share of its shadow that matter casts on black, where glare fills in the rest, and the error
// of that share apart from the grain. Set on simulated units.
static const double MATTER_SHADOW = 0.97, SHADOW_ERROR = 0.08;

// A dead dot may be somewhat darker than black is elsewhere.
static const double DOT_SHADOW_ERROR = 0.3;

// Assumed: the share of dead dots that are opaque themselves, as from a fault in the colour filter.
static const double OPAQUE_DOT_SHARE = 0.45;

// Black's grain has outliers, so it proves no more than this.
static const double MAX_ODDS = 10;

double leak_odds_of_dots(const Inset *loss, int count, void *healthy)
{
    const Patch *patch = ((Healthy *)healthy)->patch;
    const Preprocessed *prep = patch->prep;
    // A cell holds three dots.
    const double grain = prep->maps[FRAME_BLACK].noise * sqrt((double)DOTS_PER_PIXEL / count) /
                         (preprocess_leak(prep) + EPSILON);
    if (grain > MATTER_SHADOW)
        return 1;
    const HealthyFrame *black = healthy_frame(healthy, FRAME_BLACK);
    g_autoptr(Plane) excess =
        patch_to_raster(patch, black->excess, black->noise, black->model.shift_mm);
    g_autoptr(Plane) light =
        patch_to_raster(patch, black->expected, INFINITY, black->model.shift_mm);
    double lost = 0, full = FINE_EPSILON;
    for (int i = 0, size = plane_size(loss->plane); i < size; i++) {
        const int index = inset_index(loss, light, i);
        lost -= loss->plane->values[i] * excess->values[index];
        full += square(loss->plane->values[i]) * fmax(light->values[index], 0);
    }
    const double shadow = lost / full;
    // Grain is in proportion to the light that is left, and has a long bright tail.
    const double stopped = CLAMP(plane_highest(loss->plane), 0.3, 1);
    const double as_dots = hypot(grain / stopped, DOT_SHADOW_ERROR),
                 as_matter = hypot(grain * hypot(0.5, 2 * (1 - stopped)) / stopped, SHADOW_ERROR);
    const double ratio = as_matter / as_dots *
                         exp((square(fmin(shadow - MATTER_SHADOW, 0) / as_matter) -
                              square(fmax(shadow, 0) / as_dots)) /
                             2);
    const double all_opaque = pow(OPAQUE_DOT_SHARE, count);
    return fmin(all_opaque + (1 - all_opaque) * ratio, MAX_ODDS);
}
