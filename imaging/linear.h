// Small dense linear algebra.
#pragma once

#include "base/error.h"

G_BEGIN_DECLS

// Inverts a symmetric positive definite matrix of `size` rows. False if it is not one.
bool linear_invert(int size, const double *matrix, double *inverse);

G_END_DECLS
