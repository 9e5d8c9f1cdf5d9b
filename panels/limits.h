// One row of a datasheet's table.
#pragma once

#include "base/error.h"

// A figure that the datasheet does not give is NAN.
typedef struct {
    double min, typ, max;
    bool provisional; // bracketed in the datasheet
    bool assumed;     // ours, not the maker's
} Limits;

// Whether `value` is finite and within whichever of min and max are given, both included.
bool limits_hold(const Limits *limits, double value);
