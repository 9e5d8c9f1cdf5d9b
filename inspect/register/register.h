// Finds the module in the image from its `align` frame.
#pragma once

#include "inspect/camera/sensor.h"
#include "inspect/register/mapping.h"

// Refuses a module that is the wrong size, mirrored, cut off or too small in the image.
// Appends the marks to `landmarks`, an array of Landmark.
bool register_module(const Panel *panel, const Exposure *align, Mapping *mapping, GArray *landmarks,
                     GError **error);
