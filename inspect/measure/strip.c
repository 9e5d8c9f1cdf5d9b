#include "inspect/measure/strip.h"

#include "inspect/math/numbers.h"
#include "inspect/measure/curve.h"

// A swath takes in this many sigmas of the blur beyond the strip's edge.
static const double SWATH_SIGMAS = 3;

enum { MIN_POINTS_ACROSS = 3 };

void strip_clear(Strip *strip)
{
    g_clear_pointer(&strip->curve, g_array_unref);
    g_clear_pointer(&strip->masses, g_free);
}

// Draws a line that runs beside the curve, with `share` of the strip's mass.
static void draw_line(const Strip *strip, double aside, double from, double to, double share,
                      Inset *points)
{
    const int count = (int)ceil((to - from) / RENDER_POINT_PX);
    for (int k = 0; k < count; k++) {
        const double step = (to - from) / count, position = from + (k + 0.5) * step;
        const int i = CLAMP((int)position, 0, (int)strip->curve->len - 2);
        const Point first = curve_point(strip->curve, i),
                    chord = point_sub(curve_point(strip->curve, i + 1), first);
        render_point(&strip->lens,
                     point_step(point_step(first, chord, position - i), point_normal(chord), aside),
                     strip->masses[i] * step * share, points);
    }
}

Plane *strip_render(const Strip *strip, double offset, PixelBox box)
{
    g_auto(Inset) points = {box, plane_new(box.width, box.height)};
    // The lines are spread to have the variance of the whole width.
    const int lines = MAX((int)ceil(strip->width / RENDER_POINT_PX), MIN_POINTS_ACROSS);
    const double spacing = strip->width / sqrt(lines * lines - 1), half = strip->width / 2;
    for (int line = 0; line < lines; line++) {
        const double aside = (line - (lines - 1) / 2.0) * spacing;
        const double rounding =
            half - sqrt(fmax(square(half) - square(aside), 0)) - STRIP_TIP_SHARE * strip->width;
        draw_line(strip, offset + aside, strip->start + rounding, strip->end - rounding,
                  1.0 / lines, &points);
    }
    return render_blurred(&strip->lens, points.plane);
}

// For each pixel of `box`, 1 more than the index of the nearest point, or 0 if none is in reach.
static int *find_nearest(const GArray *curve, double reach, PixelBox box)
{
    g_autoptr(Plane) closeness = plane_new(box.width, box.height);
    int *nearest = g_new0(int, plane_size(closeness));
    for (int i = 0; i < (int)curve->len; i++) {
        const Point at = point_sub(curve_point(curve, i), (Point){box.x, box.y});
        const int right = MIN(box.width - 1, (int)(at.x + reach)),
                  bottom = MIN(box.height - 1, (int)(at.y + reach));
        for (int y = MAX(0, (int)(at.y - reach)); y <= bottom; y++) {
            for (int x = MAX(0, (int)(at.x - reach)); x <= right; x++) {
                const float close = square(reach) - square(x - at.x) - square(y - at.y);
                if (close > closeness->values[y * box.width + x]) {
                    closeness->values[y * box.width + x] = close;
                    nearest[y * box.width + x] = i + 1;
                }
            }
        }
    }
    return nearest;
}

Swath *swath_new(const Strip *strip)
{
    const Signal *signal = strip->signal;
    const double reach = strip->width / 2 + SWATH_SIGMAS * strip->lens.blur_px + 1;
    g_auto(Inset) whole = inset_new(signal->values, curve_bounds(strip->curve, (int)reach + 2), 0);
    const int size = plane_size(whole.plane);
    Swath *swath = g_new(Swath, 1);
    *swath = (Swath){.box = whole.box,
                     .places = g_new(int, size),
                     .nearest = find_nearest(strip->curve, reach, whole.box),
                     .scales = g_new(float, size),
                     .observed = g_new(float, size),
                     .noise = signal->fit_noise};
    for (int place = 0; place < size; place++) {
        if (swath->nearest[place] == 0)
            continue;
        const int index = inset_index(&whole, signal->values, place), i = swath->count;
        const float weight = signal_weight(signal, index);
        if (weight == 0 || (signal->kept && !signal->kept->set[index]))
            continue;
        swath->places[i] = place;
        swath->nearest[i] = swath->nearest[place] - 1;
        swath->scales[i] = weight * signal_normalisation(signal, index);
        swath->observed[i] = weight * signal->values->values[index];
        swath->count++;
    }
    return swath;
}

void swath_free(Swath *swath)
{
    g_free(swath->places);
    g_free(swath->nearest);
    g_free(swath->scales);
    g_free(swath->observed);
    g_free(swath);
}

float *swath_predict(const Swath *swath, const Strip *strip, double offset)
{
    g_autoptr(Plane) light = strip_render(strip, offset, swath->box);
    float *predicted = g_new0(float, swath->count + 1);
    for (int i = 0; i < swath->count; i++)
        predicted[i] = light->values[swath->places[i]] * swath->scales[i];
    return predicted;
}

Match *swath_match(const Swath *swath, const Strip *strip, const float *picture,
                   const float *values)
{
    Match *matches = g_new0(Match, strip->curve->len);
    for (int i = 0; i < swath->count; i++) {
        matches[swath->nearest[i]].product += picture[i] * values[i];
        matches[swath->nearest[i]].energy += square(picture[i]);
    }
    return matches;
}
