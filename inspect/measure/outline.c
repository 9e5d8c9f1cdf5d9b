#include "inspect/measure/outline.h"

Outline outline_new(Form form, const Signal *signal, PixelBox box)
{
    return (Outline){
        .form = form,
        .points = g_array_new(FALSE, FALSE, sizeof(Point)),
        .dots = g_array_new(FALSE, FALSE, sizeof(Dot)),
        .model = inset_new(signal->values, box, 0),
        .unexplained = 1,
    };
}

void outline_clear(Outline *outline)
{
    g_clear_pointer(&outline->points, g_array_unref);
    g_clear_pointer(&outline->dots, g_array_unref);
    inset_clear(&outline->model);
    outline->form = FORM_NONE;
}

Outline outline_take(Outline *outline)
{
    const Outline taken = *outline;
    *outline = (Outline){0};
    return taken;
}

void outline_set_model(Outline *outline, const Signal *signal, const Blob *blob, Plane *light)
{
    g_free(outline->model.plane);
    outline->model.plane = light;
    inset_normalise(&outline->model, signal);
    outline->unexplained = blob_unexplained(blob, &outline->model);
}

void outline_set_edge(Outline *outline, const double offsets[EDGE_POINTS])
{
    const Ellipse *ellipse = &outline->ellipse;
    const Point axis = point_at_angle(ellipse->angle);
    g_array_set_size(outline->points, EDGE_POINTS);
    for (int i = 0; i < EDGE_POINTS; i++) {
        const Point radius =
            ellipse_radius(ellipse, axis, point_at_angle(2 * G_PI * i / EDGE_POINTS));
        g_array_index(outline->points, Point, i) =
            point_step(ellipse->centre, radius, 1 + offsets[i]);
    }
}

Size size_of_points(const GArray *points)
{
    const Point *at = (const Point *)points->data;
    Size size = {0};
    Point along = {1, 0};
    for (guint i = 0; i < points->len; i++) {
        size.centre = point_step(size.centre, at[i], 1.0 / points->len);
        for (guint j = 0; j < i; j++) {
            if (point_distance(at[i], at[j]) > size.length) {
                size.length = point_distance(at[i], at[j]);
                along = point_unit(point_sub(at[i], at[j]));
            }
        }
    }
    double low = 0, high = 0;
    for (guint i = 0; i < points->len; i++) {
        const double across = point_cross(along, point_sub(at[i], size.centre));
        low = fmin(low, across);
        high = fmax(high, across);
    }
    size.width = high - low;
    return size;
}
