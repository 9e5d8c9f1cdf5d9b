// Tells dead dots from foreign matter by the `black` frame. A dead dot leaks there as its
// neighbours do, while matter stops the leak as it stops all light.
#pragma once

#include "inspect/examine/healthy.h"
#include "inspect/measure/signal.h"

// The likelihood ratio for `count` dead dots against matter, where `loss` is their normalised
// picture. It is 1 if the camera cannot see the leak. `healthy` is a Healthy.
double leak_odds_of_dots(const Inset *loss, int count, void *healthy);
