// The text that is kept of a definition, by which a verdict is reproduced, can be read again.
#include "base/text_file.h"
#include "fuzz/fuzz.h"
#include "panels/panel.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const char *path = fuzz_file("definition.yaml", data, size);
    g_autoptr(GError) error = NULL;
    g_autofree char *text = text_file_read(path, DEFINITION_MAX_BYTES, &error);
    g_autoptr(Panel) panel = text ? panel_parse(text, path, &error) : NULL;
    if (!fuzz_accepted(panel, error))
        return 0;
    g_autoptr(Panel) again = panel_parse(panel->text, path, &error);
    g_assert_no_error(error);
    g_assert_cmpstr(again->name, ==, panel->name);
    return 0;
}
