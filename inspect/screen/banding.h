// The bands that a rolling shutter makes of a rippling backlight. They follow the sensor's rows.
#pragma once

#include "inspect/screen/preprocess.h"

// The part of each block's `contrast` that is due to them. The caller frees it. A ripple covers the
// whole frame, so the typical row sets how much that may be, and a single band of mura is not taken
// for one.
Plane *banding_find(const Preprocessed *prep, const Plane *contrast);
