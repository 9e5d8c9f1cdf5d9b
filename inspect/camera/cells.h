// Reduces a frame to one value for each pixel of the module, called a cell.
//
// A cell's window is exactly one period of the dot grid wide and follows the grid, so the grid and
// its beat with the sensor cancel. What is left is even, and small enough to search cheaply.
#pragma once

#include "inspect/camera/sensor.h"
#include "inspect/register/mapping.h"

// The cells go on past the active area, over the border and onto the bezel.
typedef struct {
    int width, height;
    int left, top; // the cell of the module's first pixel
    Point size_mm;
} CellLayout;

CellLayout cell_layout_of(const Geometry *geometry);

static inline Point cell_centre_mm(const CellLayout *layout, double x, double y)
{
    return (Point){(x - layout->left + 0.5) * layout->size_mm.x,
                   (y - layout->top + 0.5) * layout->size_mm.y};
}

// The index of the cell at a place, or -1 if there is none.
static inline int cell_at(const CellLayout *layout, Point module_mm)
{
    const double x = module_mm.x / layout->size_mm.x + layout->left;
    const double y = module_mm.y / layout->size_mm.y + layout->top;
    return x >= 0 && y >= 0 && x < layout->width && y < layout->height
               ? (int)y * layout->width + (int)x
               : -1;
}

typedef struct CellSampler CellSampler;

CellSampler *cell_sampler_new(const CellLayout *layout, const Mapping *mapping, const Gain *gain);
void cell_sampler_free(CellSampler *sampler);

// The mean corrected light of each cell, with every window moved by `offset_mm`.
Plane *cell_sampler_read(const CellSampler *sampler, const Exposure *exposure, Point offset_mm);
