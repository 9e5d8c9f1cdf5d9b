// Groups of defects that lie near each other.
#pragma once

#include "inspect/screen/preprocess.h"

// The part of the module that a defect's box in the image covers.
Area clusters_bounds(const Preprocessed *prep, const Defect *defect);

// How far apart two areas are, across and down; 0 where they overlap.
Point clusters_gap_mm(const Area *a, const Area *b);

// Single-linkage clusters of `count` things. Returns for each the index of the one that names its
// cluster, which the caller frees.
int *clusters_find(int count, bool (*are_linked)(int a, int b, const void *context),
                   const void *context);
