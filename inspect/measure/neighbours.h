// What it means for outlines to touch.
#pragma once

#include "inspect/measure/outline.h"

// Joins the pieces of one strip, drops what is only another's rough edge, and widens the
// uncertainties of those that still touch. `outlines` is an array of Outline that frees them.
void neighbours_settle(const Signal *signal, GArray *outlines);
