#include "panels/limits.h"

#include <math.h>

bool limits_hold(const Limits *limits, double value)
{
    return isfinite(value) && (isnan(limits->min) || value >= limits->min) &&
           (isnan(limits->max) || value <= limits->max);
}
