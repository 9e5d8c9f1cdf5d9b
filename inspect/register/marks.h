// Finds the bright squares of the `align` frame.
#pragma once

#include "inspect/camera/sensor.h"
#include "inspect/maths/point.h"

// The centres, as Points in pixels, of everything that has the size and shape that most have.
GArray *marks_find(const Exposure *align, GError **error);
