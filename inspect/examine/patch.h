// The neighbourhood of one candidate: the camera's pixels there, and a raster of the same
// resolution that lies square with the module.
#pragma once

#include "inspect/examine/describe.h"
#include "inspect/screen/candidates.h"

// What a cell is to this patch.
typedef enum {
    ROLE_NEAR = 1 << 0, // all that follow are near too
    ROLE_OWN = 1 << 1,  // part of the candidate
    ROLE_ON_LINE = 1 << 2,
    ROLE_UNFLAGGED = 1 << 3,
    ROLE_HEALTHY = 1 << 4, // unflagged, and with dots all round
} Roles;

typedef struct {
    const Preprocessed *prep;
    Area area;
    Tangent tangent;

    PixelBox box;    // in the image
    GArray *pixels;  // of Pixel, in the near cells
    int *places;     // of each in `box`
    GArray *healthy; // of int: indexes of those in healthy cells

    Raster raster;
    Mask *roles;     // the Roles of each point of the raster
    GArray *samples; // private: where the near points are in `box`
} Patch;

Patch *patch_new(const Preprocessed *prep, const Candidates *candidates,
                 const Candidate *candidate);
void patch_free(Patch *patch);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Patch, patch_free)

// Each of these returns a new image, which the caller frees.

// One value for each of the patch's pixels, as a picture of `box`. Hot pixels are taken out.
Plane *patch_picture(const Patch *patch, const float *values, float noise);

// Carries such a picture over to the raster. The frame is `shift_mm` from where it should be.
Plane *patch_resample(const Patch *patch, const Plane *picture, Point shift_mm);

// Both of those in turn.
Plane *patch_to_raster(const Patch *patch, const float *values, float noise, Point shift_mm);

// The points of the raster that have the role `wanted` and not `unwanted`.
Mask *patch_mask(const Patch *patch, Roles wanted, Roles unwanted);
