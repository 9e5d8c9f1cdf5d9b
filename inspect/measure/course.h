// Fits a strip's course and its width together, since a course that is out of place widens it.
#pragma once

#include "inspect/measure/strip.h"
#include "inspect/measure/width.h"

// Improves the strip by one Gauss-Newton step, and returns what is then known of its width.
Width course_improve(Strip *strip, const Swath *swath);
