#include "inspect/screen/hidden_fibres.h"

#include "inspect/screen/clusters.h"

// How far a fibre may keep to one gap. Set on 1,000 simulated fibres, half of them nearly straight.
static const double MAX_HIDDEN_MM = 3;

// A gap hides most of a fibre that is up to this many times as wide.
static const double MAX_HIDDEN_WIDTH = 2;

typedef struct {
    Defect *defect;
    Area bounds;
} Piece;

typedef struct {
    const Preprocessed *prep;
    const Piece *pieces;
} Pieces;

static bool could_be_one(int a, int b, const void *context)
{
    const Pieces *all = context;
    const Piece *first = &all->pieces[a], *second = &all->pieces[b];
    const double hidden_mm = MAX_HIDDEN_WIDTH * all->prep->probes.frames[FRAME_GREEN].gap_mm.y;
    const Point gap_mm = clusters_gap_mm(&first->bounds, &second->bounds);
    return gap_mm.x > 0 && gap_mm.x < MAX_HIDDEN_MM &&
           gap_mm.y < all->prep->geometry->row_pitch_mm &&
           ((first->defect->kind == DEFECT_FIBRE && first->defect->width_mm < hidden_mm) ||
            (second->defect->kind == DEFECT_FIBRE && second->defect->width_mm < hidden_mm));
}

static void widen_longest(const Piece *pieces, const int *clusters, int count, int cluster)
{
    Defect *longest = NULL;
    double total_mm = 0, covered_mm = 0, left_mm = INFINITY, right_mm = -INFINITY;
    for (int i = 0; i < count; i++) {
        if (clusters[i] != cluster)
            continue;
        Defect *defect = pieces[i].defect;
        if (defect->kind == DEFECT_FIBRE && (!longest || defect->length_mm > longest->length_mm))
            longest = defect;
        total_mm += defect->length_mm + defect->length_uncertainty_mm;
        covered_mm += pieces[i].bounds.right_mm - pieces[i].bounds.left_mm;
        left_mm = fmin(left_mm, pieces[i].bounds.left_mm);
        right_mm = fmax(right_mm, pieces[i].bounds.right_mm);
    }
    if (!longest)
        return;
    const double more_mm = total_mm + fmax(right_mm - left_mm - covered_mm, 0) -
                           longest->length_mm - longest->length_uncertainty_mm;
    // An interval is the same both ways, so one that reaches further up has its middle moved.
    longest->length_mm += more_mm / 2;
    longest->length_uncertainty_mm += more_mm / 2;
}

void hidden_fibres_allow_for(const Preprocessed *prep, GArray *defects)
{
    g_autofree Piece *pieces = g_new(Piece, defects->len + 1);
    int count = 0;
    for (guint i = 0; i < defects->len; i++) {
        Defect *defect = &g_array_index(defects, Defect, i);
        // A piece that shows in one row only may have been taken for a particle.
        if (defect->kind == DEFECT_FIBRE ||
            (defect->kind == DEFECT_PARTICLE && defect->width_mm < prep->geometry->row_pitch_mm))
            pieces[count++] = (Piece){defect, clusters_bounds(prep, defect)};
    }
    g_autofree int *clusters = clusters_find(count, could_be_one, &(Pieces){prep, pieces});
    for (int i = 0; i < count; i++)
        if (clusters[i] == i)
            widen_longest(pieces, clusters, count, i);
}
