#include "support/panels.h"
#include "support/program.h"

TEST(the_list_has_the_built_in_modules_and_the_users)
{
    g_autoptr(Outcome) outcome = run_program("lcdstation", "models", "--panels", (TEST_PANELS_DIR));
    assert_status(outcome, 0);
    assert_contains(outcome->out, "KCG047QV1AA-G700      320 x 240");
    assert_contains(outcome->out, "TEST-TFT");
}

TEST(a_module_is_printed_with_its_limits_tables_and_pins)
{
    g_autoptr(Outcome) outcome = run_program("lcdstation", "models", "thg062hvlam-g00");
    assert_status(outcome, 0);
    assert_contains(outcome->out, "-       230     300     provisional");
    assert_contains(outcome->out, "0.03 < W ≤ 0.1 mm, 2 < L ≤ 4 mm         3\n");
    assert_contains(outcome->out, "32 V/Q");
}

TEST(json_has_the_same_figures)
{
    g_autoptr(Outcome) outcome = run_program("lcdstation", "models", "--json", "TCG075VGLDA-G20");
    assert_status(outcome, 0);
    assert_string_equal(outcome_text(outcome, "dot_order"), "BGR");
    assert_near(outcome_number(outcome, "limits.logic_current_ma.max"), 210, 0);
    assert_string_equal(outcome_text(outcome, "standard.rules.0.id"), "bright_dot:count");
    assert_near(outcome_number(outcome, "standard.rules.0.allowed"), 4, 0);
}

TEST(the_definition_can_be_printed_as_it_is)
{
    g_autoptr(Outcome) outcome = run_program("lcdstation", "models", "--yaml", "TCG075VGLDA-G20");
    assert_string_equal(outcome->out, test_panel("TCG075VGLDA-G20")->text);
}

TEST(a_mistyped_name_gets_a_suggestion)
{
    g_autoptr(Outcome) outcome = run_program("lcdstation", "models", "TCG104");
    assert_status(outcome, 2);
    assert_contains(outcome->err, "did you mean TCG104VGLAAANN-AN20?");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_list_has_the_built_in_modules_and_the_users),
        cmocka_unit_test(a_module_is_printed_with_its_limits_tables_and_pins),
        cmocka_unit_test(json_has_the_same_figures),
        cmocka_unit_test(the_definition_can_be_printed_as_it_is),
        cmocka_unit_test(a_mistyped_name_gets_a_suggestion),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
