// A fibre stops no light where it lies in the dark between two rows of dots, so it can show as
// pieces that are millimetres apart.
#pragma once

#include "inspect/screen/preprocess.h"

// Where Defects could be pieces of one fibre, widens the longest one's interval to hold them all.
void hidden_fibres_allow_for(const Preprocessed *prep, GArray *defects);
