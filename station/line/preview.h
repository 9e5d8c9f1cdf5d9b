// A camera's frame, made small enough to send while the test goes on.
#pragma once

#include "imaging/image.h"

// A PNG, or NULL if it could not be encoded. For the eye only: nothing is measured on it.
GBytes *preview_png(const Image *frame);
