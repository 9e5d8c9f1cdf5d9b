#include "inspect/screen/clusters.h"

Area clusters_bounds(const Preprocessed *prep, const Defect *defect)
{
    const Tangent near = mapping_tangent(&prep->mapping, (Point){defect->x_mm, defect->y_mm});
    const PixelBox box = defect->box_px;
    const Point a = mapping_to_module(&prep->mapping, &near, (Point){box.x, box.y});
    const Point b =
        mapping_to_module(&prep->mapping, &near, (Point){box.x + box.width, box.y + box.height});
    return (Area){fmin(a.x, b.x), fmin(a.y, b.y), fmax(a.x, b.x), fmax(a.y, b.y)};
}

Point clusters_gap_mm(const Area *a, const Area *b)
{
    return (Point){fmax(0, fmax(a->left_mm - b->right_mm, b->left_mm - a->right_mm)),
                   fmax(0, fmax(a->top_mm - b->bottom_mm, b->top_mm - a->bottom_mm))};
}

static int root_of(int *parents, int i)
{
    while (parents[i] != i)
        i = parents[i] = parents[parents[i]];
    return i;
}

int *clusters_find(int count, bool (*are_linked)(int a, int b, const void *context),
                   const void *context)
{
    int *parents = g_new(int, count + 1);
    for (int i = 0; i < count; i++) {
        parents[i] = i;
        for (int j = 0; j < i; j++)
            if (are_linked(i, j, context))
                parents[root_of(parents, j)] = root_of(parents, i);
    }
    for (int i = 0; i < count; i++)
        parents[i] = root_of(parents, i);
    return parents;
}
