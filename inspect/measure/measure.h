// Finds and measures every defect in a signal: for each peak in turn, the explanation that fits
// best is subtracted, until nothing is left above the floor.
#pragma once

#include "inspect/measure/outline.h"

// Returns Outlines, which the array frees, and leaves in the signal what they do not explain.
// Sets `*crowded` if there were too many to measure.
GArray *measure_signal(Signal *signal, bool *crowded);
