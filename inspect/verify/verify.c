#include "inspect/verify/verify.h"

bool verify_frames(const Survey *survey, const GArray *lines, GError **error)
{
    // A stuck data line makes good frames look like bad ones, so it outranks them. A `data-lines`
    // frame that is merely unreadable does not.
    g_autoptr(GError) data_error = NULL;
    verify_data_lines(survey, lines, &data_error);
    if (!g_error_matches(data_error, LCD_ERROR, LCD_ERROR_FUNCTION) &&
        !(verify_levels(survey, error) && verify_grids(survey, error) &&
          verify_sidelight(survey, error)))
        return false;
    if (!data_error)
        return true;
    g_propagate_error(error, g_steal_pointer(&data_error));
    return false;
}
