// Filters and connected regions. Each function returns a new image, which the caller frees.
#pragma once

#include "imaging/image.h"

G_BEGIN_DECLS

// Gaussian. Here and below, the edge pixels repeat outwards.
Plane *plane_blur(const Plane *plane, double sigma_px);

// The mean over a rectangle, whose sides need not be whole pixels.
Plane *plane_average(const Plane *plane, double width_px, double height_px);

// Over a square of 3 or 5 pixels a side.
Plane *plane_median(const Plane *plane, int side);

// The largest value within a square that reaches `radius` pixels each way.
Plane *plane_dilate(const Plane *plane, int radius);
Mask *mask_dilate(const Mask *mask, int radius);

// Averages when it shrinks, and interpolates linearly when it enlarges.
Plane *plane_resize(const Plane *plane, int width, int height);

// For each set pixel, the distance to the nearest clear one.
Plane *mask_depth(const Mask *mask);

// Set pixels that touch by side or corner.
typedef struct {
    int left, top, width, height;
    int area;
    double x, y; // the centroid
} Region;

typedef struct {
    int count;
    Region *regions; // in an order that depends on the mask alone
    int *owner;      // for each pixel, the index of its region, or -1
} Regions;

Regions *regions_find(const Mask *mask);
void regions_free(Regions *regions);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Regions, regions_free)

G_END_DECLS
