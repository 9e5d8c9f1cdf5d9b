#include "inspect/measure/measure.h"

#include "inspect/measure/edge.h"
#include "inspect/measure/neighbours.h"
#include "inspect/measure/noise.h"

enum { MAX_OUTLINES = 40 };

// What a model's own error may leave behind, as a share of the model.
static const double LEFT_BEHIND = 0.35;

// The signal behind a fibre is divided by the light that the fibre leaves. These bound the gain in
// noise, and the floor that follows. Set on simulated units.
static const float MIN_LIGHT_LEFT = 0.3F, MAX_FLOOR_BEHIND = 0.6F;

// The floor over a measured blob rises by these shares of what is left at its peak and of the peak
// itself, so that it is not found again. Set on simulated units.
static const double FLOOR_PER_REMAINDER = 0.5, FLOOR_PER_PEAK = 0.15;

static int highest_peak(const Signal *signal, const Plane *smooth)
{
    int peak = -1;
    float highest = 0;
    for (int i = 0, size = plane_size(smooth); i < size; i++) {
        if (smooth->values[i] > highest && smooth->values[i] > signal->floor->values[i]) {
            highest = smooth->values[i];
            peak = i;
        }
    }
    return peak;
}

static void subtract(Signal *signal, const Outline *outline)
{
    const Inset *model = &outline->model;
    inset_add_to(model, -1, signal->values);
    signal_raise_floor(signal, model,
                       signal->expect.ragged || (signal->dark_rows && outline->form == FORM_LONG)
                           ? 2 * LEFT_BEHIND
                           : LEFT_BEHIND);
    if (outline->form != FORM_LONG || signal->expect.usual_strength == 0)
        return;
    // What lies behind a fibre can take only the light that the fibre leaves.
    for (int i = 0, size = plane_size(model->plane); i < size; i++) {
        if (model->plane->values[i] == 0)
            continue;
        const int index = inset_index(model, signal->values, i);
        const float left = fmaxf(1 - model->plane->values[i], MIN_LIGHT_LEFT);
        signal->values->values[index] /= left;
        signal->floor->values[index] = fminf(signal->floor->values[index] / left,
                                             fmaxf(signal->floor->values[index], MAX_FLOOR_BEHIND));
    }
}

static void clear_outline(void *outline)
{
    outline_clear(outline);
}

GArray *measure_signal(Signal *signal, bool *crowded)
{
    GArray *outlines = g_array_new(FALSE, FALSE, sizeof(Outline));
    g_array_set_clear_func(outlines, clear_outline);
    g_autoptr(Plane) smooth = signal_smoothed(signal);
    g_autoptr(Plane) first_floor = plane_copy(signal->floor);
    for (int tries = 0, peak; (peak = highest_peak(signal, smooth)) >= 0; tries++) {
        if (tries == MAX_OUTLINES) {
            *crowded = true;
            break;
        }
        g_auto(Blob) blob = blob_at(signal, smooth, peak);
        Outline outline = explain_blob(signal, &blob);
        const double margin = blob.peak / signal->floor->values[peak];
        const bool is_remainder = noise_is_remainder(signal, first_floor, &outline, margin);
        const bool is_noise = is_remainder || noise_is_grain(signal, smooth, &outline, margin);
        if (!is_noise)
            edge_fit(signal, &blob, &outline);
        if (!is_remainder)
            subtract(signal, &outline);
        g_free(smooth);
        smooth = signal_smoothed(signal);
        // A trace or a rim may rightly miss the peak, which is then something that touches it.
        if (is_noise || outline.unexplained > MOSTLY_NOISE ||
            (outline.form != FORM_LONG && outline.form != FORM_RING))
            signal_raise_floor(signal, &blob.core,
                               (is_remainder ? 1 : FLOOR_PER_REMAINDER) *
                                       fmax(smooth->values[peak], 0) +
                                   FLOOR_PER_PEAK * blob.peak);
        if (is_noise)
            outline_clear(&outline);
        else
            g_array_append_val(outlines, outline);
    }
    neighbours_settle(signal, outlines);
    return outlines;
}
