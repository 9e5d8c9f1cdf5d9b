// Picks out the few places that deserve a close look.
#pragma once

#include "imaging/filter.h"
#include "inspect/findings.h"
#include "inspect/screen/preprocess.h"

// Why a cell is flagged.
typedef enum {
    SIGN_LOSS = 1 << 0,      // dark when backlit
    SIGN_GLOW = 1 << 1,      // light on black
    SIGN_SHINE = 1 << 2,     // bright in side light
    SIGN_VARIATION = 1 << 3, // STN: changes with VCONT
    SIGN_GAIN = 1 << 4,      // brighter than the lit background
} Signs;

typedef struct {
    int group;    // the region of cells that is this candidate's
    PixelBox box; // in cells; all of the group, unless that is too large to examine at once
    Signs signs;
    int cell_count; // that have a sign
} Candidate;

typedef struct {
    GArray *list;    // of Candidate: those to examine
    Regions *groups; // cells with a sign and their surroundings, joined where they are near
    Mask *unhealthy; // cells from which the model of healthy dots cannot be learnt
    const Mask *on_lines;
    int passed_over; // candidates beyond the limit for one unit
    bool divided;    // whether some group had to be examined in parts
} Candidates;

// Whether noise, or a grain all over the module, could hide a defect that counts in this frame.
bool candidates_are_lost_in_noise(const Preprocessed *prep, FrameId frame);

// The smallest that the search would flag, from the noise, the dots and the camera's pixels.
Resolution candidates_resolution(const Preprocessed *prep);

// The diameter below which a faint white spot can be lost in the glass's grain.
double candidates_smallest_white_spot_mm(const Preprocessed *prep);

// `on_lines` are the cells that faulty lines have spoiled, and outlive the candidates.
Candidates *candidates_find(const Preprocessed *prep, const Mask *on_lines);
void candidates_free(Candidates *candidates);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Candidates, candidates_free)
