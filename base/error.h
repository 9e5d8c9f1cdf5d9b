// The one error domain. A message says what happened, where, and what to do.
#pragma once

#include <glib.h>
#include <stdbool.h>

G_BEGIN_DECLS

#define LCD_ERROR (lcd_error_quark())
GQuark lcd_error_quark(void);

// Whose fault it is.
typedef enum {
    LCD_ERROR_USAGE,    // the command line
    LCD_ERROR_INPUT,    // a file, a label or a typed value
    LCD_ERROR_OUTPUT,   // a file could not be written
    LCD_ERROR_CAPTURE,  // the frames cannot support a verdict
    LCD_ERROR_FUNCTION, // the module does not do what it is told
    LCD_ERROR_DEVICE,   // the fixture, a camera or a meter
    LCD_ERROR_STORE,    // the database
    LCD_ERROR_ABORTED,  // a person stopped the run
} LcdError;

// Sets `error`.
void lcd_error_set(GError **error, LcdError code, const char *format, ...) G_GNUC_PRINTF(3, 4);

// Sets `error` and yields false, for `return lcd_fail(...)`. A macro, so that analysers see that.
#define lcd_fail(...) (lcd_error_set(__VA_ARGS__), false)

G_END_DECLS
