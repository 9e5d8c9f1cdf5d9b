// The true edge of a round defect, which is no ellipse, and the size that follows from it.
#pragma once

#include "inspect/measure/outline.h"

// Replaces a round outline's points, size and model, if the blur lets its edge show . Any
// other outline is left as it is.
void edge_fit(const Signal *signal, const Blob *blob, Outline *outline);
