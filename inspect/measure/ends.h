// Where a strip ends. An end may fade into the grain, or lie in the dark between two rows.
#pragma once

#include "inspect/measure/strip.h"

// Moves each end to the mean of its posterior, and returns the variance of the length.
double ends_improve(Strip *strip, const Swath *swath);

// Whether an end lies where nothing more could have shown: at the edge of the active area, or of
// the candidate.
bool ends_are_out_of_sight(const Strip *strip);
