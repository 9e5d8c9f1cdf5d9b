#include "base/error.h"

GQuark lcd_error_quark(void)
{
    return g_quark_from_static_string("lcdstation");
}

void lcd_error_set(GError **error, LcdError code, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_propagate_error(error, g_error_new_valist(LCD_ERROR, (int)code, format, arguments));
    va_end(arguments);
}
