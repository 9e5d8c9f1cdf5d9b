// Follows a long defect round its bends, through crossings, and over gaps and dark rows.
#pragma once

#include "inspect/measure/signal.h"

// Returns a curve from one end of the ridge through `near` to the other, or NULL if there is no
// ridge. `depth` is half its width as it appears.
GArray *trace_ridge(const Signal *signal, Point near, double depth);
