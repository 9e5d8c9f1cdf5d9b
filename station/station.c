#include "station/station.h"

#include <string.h>

bool station_check_wiring(const Station *station, const char *model, GError **error)
{
    return strcmp(model, station->wired_for->name) == 0 ||
           lcd_fail(error, LCD_ERROR_INPUT,
                    "this is a %s, but the fixture is wired for the %s; no power was applied",
                    model, station->wired_for->name);
}
