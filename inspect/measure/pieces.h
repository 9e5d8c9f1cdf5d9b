// Joins the pieces into which one strip has fallen: at a kink, where a scratch skips, or where a
// fibre goes straight on through the dark between two rows for longer than it is traced.
#pragma once

#include "inspect/measure/outline.h"

// `outlines` is an array of Outline that frees them.
void pieces_join(const Signal *signal, GArray *outlines);

// The first point of a strip, or with `end` 1 its last.
static inline Point strip_end(const Outline *strip, int end)
{
    return g_array_index(strip->points, Point, end ? strip->points->len - 1 : 0);
}
