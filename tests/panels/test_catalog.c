#include "panels/standard.h"
#include "support/check.h"
#include "support/panels.h"

TEST(the_active_areas_are_those_of_the_datasheets)
{
    static const struct {
        const char *name;
        double width_mm, height_mm;
        Colour first_dot;
        bool judged_to_bezel;
    } MODULES[] = {
        // The STN's datasheet leaves out the last 0.02 mm gap between dots.
        {"KCG047QV1AA-G700", 95.98 + 0.02, 71.98 + 0.02, COLOUR_RED, true},
        {"TCG062HVLQAVNN-GN20", 147.84, 55.44, COLOUR_BLUE, false},
        {"TCG075VGLDA-G20", 151.68, 113.76, COLOUR_BLUE, false},
        {"TCG104VGLAAANN-AN20", 211.2, 158.4, COLOUR_RED, false},
        {"THG062HVLAM-G00", 147.84, 55.44, COLOUR_RED, true},
    };
    g_autoptr(GError) error = NULL;
    g_autoptr(Catalog) catalog = catalog_load(NULL, &error);
    assert_ok(catalog, error);
    assert_int_equal(catalog_count(catalog), G_N_ELEMENTS(MODULES));
    for (int i = 0; i < catalog_count(catalog); i++) {
        const Panel *panel = catalog_get(catalog, i);
        assert_string_equal(panel->name, MODULES[i].name);
        assert_near(panel->geometry.active_area.right_mm, MODULES[i].width_mm, 1e-9);
        assert_near(panel->geometry.active_area.bottom_mm, MODULES[i].height_mm, 1e-9);
        assert_int_equal(panel->geometry.dot_order[0], MODULES[i].first_dot);
        assert_int_equal(panel->standard->judged_area.left_mm < 0, MODULES[i].judged_to_bezel);
    }
}

TEST(the_small_differences_between_modules_are_kept)
{
    const Panel *thg = test_panel("THG062HVLAM-G00"), *tcg = test_panel("TCG075VGLDA-G20");
    assert_int_equal(thg->electrical.mode_pins.right_left, PIN_HIGH);
    assert_int_equal(tcg->electrical.mode_pins.right_left, PIN_LOW);
    assert_int_equal(thg->electrical.mode_pins.vga_qvga, PIN_HIGH);
    assert_int_equal(tcg->electrical.mode_pins.vga_qvga, PIN_ABSENT);
    assert_near(thg->electrical.timing.frame_lines.typ, 525, 0);
    assert_true(thg->electrical.supplies[RAIL_LOGIC].current_ma.provisional);
    assert_true(isnan(thg->electrical.supplies[RAIL_BACKLIGHT].current_ma.max));
    assert_true(isnan(thg->optical.white.x.min));
    assert_true(thg->warranty.from_receipt && !tcg->warranty.from_receipt);
    assert_true(test_panel("TCG104VGLAAANN-AN20")->optical.brightness_at_centre);
    assert_near(panel_response_ms(test_panel("KCG047QV1AA-G700")), 420, 0);
    assert_near(panel_response_ms(tcg), 20, 0);

    const Connector *connector = &g_array_index(tcg->connectors, Connector, 0);
    assert_int_equal(g_strv_length(connector->signals), 40);
    assert_string_equal(connector->signals[27 - 1], "ENAB");
}

TEST(limits_include_their_ends_and_never_hold_for_what_is_not_a_number)
{
    const Limits both = {1, 2, 3}, none = {NAN, NAN, NAN};
    assert_true(limits_hold(&both, 1) && limits_hold(&both, 3) && limits_hold(&none, 1e9));
    assert_false(limits_hold(&both, 0.999) || limits_hold(&both, 3.001));
    assert_false(limits_hold(&both, NAN) || limits_hold(&none, INFINITY));
}

TEST(a_name_is_found_in_any_case_and_a_slip_gets_a_suggestion)
{
    g_autoptr(GError) error = NULL;
    assert_string_equal(test_panel(" tcg075vglda-g20")->name, "TCG075VGLDA-G20");
    assert_null(catalog_find(test_catalog(), "TCG075VGLDA-G21", &error));
    assert_error_says(error, "did you mean TCG075VGLDA-G20?");
}

TEST(a_users_file_replaces_a_built_in_module_but_not_another_of_the_users)
{
    g_autoptr(Scratch) folder = scratch_new();
    g_autoptr(GString) text = g_string_new(test_panel("TCG075VGLDA-G20")->text);
    g_string_replace(text, "maker: Kyocera", "maker: Ours", 1);
    g_free(scratch_write(folder, "mine.YML", text->str));
    g_free(scratch_write(folder, "._mine.yaml", "not a definition"));

    g_autoptr(GError) error = NULL;
    g_autoptr(Catalog) catalog = catalog_load(folder, &error);
    assert_ok(catalog, error);
    assert_int_equal(catalog_count(catalog), 5);
    const Panel *mine = catalog_find(catalog, "TCG075VGLDA-G20", NULL);
    assert_string_equal(mine->maker, "Ours");
    assert_string_not_equal(mine->sha256, test_panel("TCG075VGLDA-G20")->sha256);

    g_free(scratch_write(folder, "copy.yaml", text->str));
    assert_null(catalog_load(folder, &error));
    assert_error_says(error, "both define TCG075VGLDA-G20");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_active_areas_are_those_of_the_datasheets),
        cmocka_unit_test(the_small_differences_between_modules_are_kept),
        cmocka_unit_test(limits_include_their_ends_and_never_hold_for_what_is_not_a_number),
        cmocka_unit_test(a_name_is_found_in_any_case_and_a_slip_gets_a_suggestion),
        cmocka_unit_test(a_users_file_replaces_a_built_in_module_but_not_another_of_the_users),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
