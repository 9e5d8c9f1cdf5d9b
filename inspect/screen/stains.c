#include "inspect/screen/stains.h"

#include "inspect/screen/clusters.h"
#include "inspect/screen/mura.h"

// The mottles of one stain lie within about this distance of each other.
static const double MAX_GAP_MM = 2;

// Fewer faint marks may be a fibre in pieces, or chance.
enum { MIN_MARKS = 4 };

static bool are_near(int a, int b, const void *bounds)
{
    return point_length(clusters_gap_mm((const Area *)bounds + a, (const Area *)bounds + b)) <
           MAX_GAP_MM;
}

// The mura that covers the marks, and is as grave as all their areas together.
static Defect stain_of(const Preprocessed *prep, const GPtrArray *marks)
{
    Area bounds = {INFINITY, INFINITY, -INFINITY, -INFINITY};
    double area_mm2 = 0, contrast_mm2 = 0, semu = 0;
    for (guint i = 0; i < marks->len; i++) {
        const FaintMark *mark = marks->pdata[i];
        const Area own = clusters_bounds(prep, &mark->defect);
        bounds = (Area){fmin(bounds.left_mm, own.left_mm), fmin(bounds.top_mm, own.top_mm),
                        fmax(bounds.right_mm, own.right_mm), fmax(bounds.bottom_mm, own.bottom_mm)};
        const double own_mm2 =
            mark->contrast > 0 ? G_PI / 4 * mark->defect.length_mm * mark->defect.width_mm : 0;
        area_mm2 += own_mm2;
        contrast_mm2 += mark->contrast * own_mm2;
        semu = fmax(semu, mark->defect.semu);
    }
    const Point centre = area_centre(&bounds);
    Defect stain =
        defect_at_place(DEFECT_MURA, centre.x, centre.y, bounds.right_mm - bounds.left_mm,
                        bounds.bottom_mm - bounds.top_mm);
    stain.measured = true;
    stain.length_uncertainty_mm = stain.width_uncertainty_mm = MAX_GAP_MM;
    stain.semu = area_mm2 > 0 ? fmax(semu, mura_semu(contrast_mm2 / area_mm2, area_mm2)) : semu;
    stain.box_px = mapping_box(&prep->mapping, &bounds);
    defect_put_length_first(&stain);
    return stain;
}

void stains_gather(const Preprocessed *prep, const GArray *faint, GArray *defects)
{
    g_autoptr(GArray) all = g_array_copy((GArray *)faint);
    for (int i = (int)defects->len - 1; i >= 0; i--) {
        const FaintMark mura = {g_array_index(defects, Defect, i)};
        if (mura.defect.kind == DEFECT_MURA) {
            g_array_append_val(all, mura);
            g_array_remove_index(defects, i);
        }
    }
    FaintMark *marks = (FaintMark *)all->data;
    g_autofree Area *bounds = g_new(Area, all->len + 1);
    for (guint i = 0; i < all->len; i++)
        bounds[i] = clusters_bounds(prep, &marks[i].defect);
    g_autofree int *clusters = clusters_find((int)all->len, are_near, bounds);
    for (int root = 0; root < (int)all->len; root++) {
        g_autoptr(GPtrArray) members = g_ptr_array_new();
        bool has_mura = false;
        for (guint i = 0; clusters[root] == root && i < all->len; i++) {
            if (clusters[i] != root)
                continue;
            g_ptr_array_add(members, &marks[i]);
            has_mura |= marks[i].defect.kind == DEFECT_MURA;
        }
        if (members->len >= (has_mura ? 2 : MIN_MARKS)) {
            const Defect stain = stain_of(prep, members);
            g_array_append_val(defects, stain);
            continue;
        }
        for (guint i = 0; i < members->len; i++)
            g_array_append_val(defects, ((const FaintMark *)members->pdata[i])->defect);
    }
}
