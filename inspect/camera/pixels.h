// A list of camera pixels, each with its place on the module.
#pragma once

#include "inspect/camera/sensor.h"
#include "inspect/register/mapping.h"

typedef struct {
    int index; // in the image
    float x_mm, y_mm;
    float gain;
} Pixel;

typedef bool (*PlaceTest)(Point module_mm, const void *context);

// The Pixels within `area` whose place passes `wanted`, or all of them where that is NULL.
GArray *pixels_within(const Mapping *mapping, const Gain *gain, const Image *image,
                      const Area *area, PlaceTest wanted, const void *context);

// The corrected light of each, in an array that the caller frees.
float *pixels_light(const GArray *pixels, const Exposure *exposure);

// The box of the image that pixels_within() searches.
PixelBox pixels_box(const Mapping *mapping, const Image *image, const Area *area);
