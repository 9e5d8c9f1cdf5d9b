// A maker's inspection standard, as tables.
#pragma once

#include "panels/defect.h"

typedef struct Standard {
    char *spec_number;
    Area judged_area;
    // The share of its fully-on light from which a lit dot counts: what stands for the ND filter.
    double bright_dot_level[COLOUR_COUNT];
    // A defect at least this many times as long as wide is long, not round.
    double long_ratio;
} Standard;
