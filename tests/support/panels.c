#include "support/panels.h"

#include "support/check.h"

const Catalog *test_catalog(void)
{
    static Catalog *catalog;
    if (!catalog) {
        g_autoptr(GError) error = NULL;
        catalog = catalog_load(TEST_PANELS_DIR, &error);
        assert_ok(catalog, error);
    }
    return catalog;
}

const Panel *test_panel(const char *name)
{
    g_autoptr(GError) error = NULL;
    const Panel *panel = catalog_find(test_catalog(), name, &error);
    assert_ok(panel, error);
    return panel;
}

Panel *test_panel_edited(const char *name, const char *old_text, const char *new_text,
                         GError **error)
{
    g_autoptr(GString) text = g_string_new(test_panel(name)->text);
    check_that(g_string_replace(text, old_text, new_text, 1) == 1, "%s has no \"%s\"", name,
               old_text);
    return panel_parse(text->str, "edited.yaml", error);
}
