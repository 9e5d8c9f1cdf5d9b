#include "panels/defect.h"

#include <string.h>

static const char *const KIND_NAMES[DEFECT_KIND_COUNT + 1] = {
    [DEFECT_BRIGHT_DOT] = "bright_dot",
    [DEFECT_FAINT_DOT] = "faint_dot",
    [DEFECT_BLACK_DOT] = "black_dot",
    [DEFECT_LINE] = "line",
    [DEFECT_SPOT] = "spot",
    [DEFECT_PARTICLE] = "particle",
    [DEFECT_FIBRE] = "fibre",
    [DEFECT_SCRATCH] = "scratch",
    [DEFECT_BUBBLE] = "bubble",
    [DEFECT_DUST] = "dust",
    [DEFECT_CONTRAST_VARIATION] = "contrast_variation",
    [DEFECT_MURA] = "mura",
    [DEFECT_DAMAGE] = "damage",
};

const char *defect_kind_name(DefectKind kind)
{
    return KIND_NAMES[kind];
}

const char *const *defect_kind_names(void)
{
    return KIND_NAMES;
}

bool defect_kind_from_name(const char *name, DefectKind *kind)
{
    for (DefectKind candidate = 0; candidate < DEFECT_KIND_COUNT; candidate++) {
        if (strcmp(name, KIND_NAMES[candidate]) == 0) {
            *kind = candidate;
            return true;
        }
    }
    return false;
}

bool defect_kind_is_dot(DefectKind kind)
{
    return kind == DEFECT_BRIGHT_DOT || kind == DEFECT_FAINT_DOT || kind == DEFECT_BLACK_DOT;
}

Defect defect_at_address(const Geometry *geometry, DefectKind kind, int col, int row)
{
    const Area *active = &geometry->active_area;
    const double across_mm = col == NO_ADDRESS ? active->right_mm : geometry->dot_pitch_mm;
    const double down_mm = row == NO_ADDRESS ? active->bottom_mm : geometry->row_pitch_mm;
    return (Defect){
        .kind = kind,
        .col = col,
        .row = row,
        .x_mm = col == NO_ADDRESS ? across_mm / 2 : geometry_dot_x_mm(geometry, col),
        .y_mm = row == NO_ADDRESS ? down_mm / 2 : geometry_dot_y_mm(geometry, row),
        .length_mm = MAX(across_mm, down_mm),
        .width_mm = MIN(across_mm, down_mm),
    };
}

Defect defect_at_place(DefectKind kind, double x_mm, double y_mm, double length_mm, double width_mm)
{
    return (Defect){
        .kind = kind,
        .col = NO_ADDRESS,
        .row = NO_ADDRESS,
        .x_mm = x_mm,
        .y_mm = y_mm,
        .length_mm = length_mm,
        .width_mm = width_mm,
    };
}

void defect_put_length_first(Defect *defect)
{
    const Defect given = *defect;
    if (given.width_mm > given.length_mm) {
        defect->length_mm = given.width_mm;
        defect->width_mm = given.length_mm;
        defect->length_uncertainty_mm = given.width_uncertainty_mm;
        defect->width_uncertainty_mm = given.length_uncertainty_mm;
    }
}
