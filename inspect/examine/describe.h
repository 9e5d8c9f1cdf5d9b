// Turns outlines, which count in a signal's pixels, into defects on the module.
#pragma once

#include "inspect/measure/outline.h"
#include "inspect/register/mapping.h"

// Where the pixels of a signal are on the module.
typedef struct {
    Point origin_mm;
    double step_mm;
} Raster;

static inline Point raster_to_mm(const Raster *raster, Point px)
{
    return point_step(raster->origin_mm, px, raster->step_mm);
}

// A defect of this size. Its `box_px` is left to the caller.
Defect describe_size(const Raster *raster, DefectKind kind, const Size *size);

// The part of the module that the outline covers.
Area describe_bounds(const Raster *raster, const Outline *outline);

// Sets the size of the part that lies within `judged`, if the centre does not.
void describe_part_inside(const Raster *raster, const Outline *outline, const Area *judged,
                          Defect *defect);
