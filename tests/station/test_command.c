#include "support/program.h"

#include <string.h>

TEST(an_error_with_json_is_one_object_and_also_goes_to_standard_error)
{
    g_autoptr(Outcome) outcome = run_program("lcdstation", "--json", "frobnicate");
    assert_status(outcome, 2);
    assert_string_equal(outcome_text(outcome, "verdict"), "ERROR");
    assert_contains(outcome_text(outcome, "error"), "no command \"frobnicate\"");
    assert_contains(outcome->err, "no command \"frobnicate\"");
}

TEST(typed_text_cannot_steer_the_terminal)
{
    g_autoptr(Outcome) outcome = run_program("lcdstation", "\033[2J\xc2\x9b\xff\nPASS", "--json");
    assert_contains(outcome->err, "\\u001b[2J\\u009b\\xff\\u000aPASS");
    assert_null(strpbrk(outcome->out, "\033\x9b\xff"));
    assert_contains(outcome_text(outcome, "error"), "\033[2J\xc2\x9b");
}

TEST(a_failed_write_to_standard_output_is_an_error)
{
    const Launch full = {.output_path = "/dev/full"};
    g_autoptr(Outcome) outcome = run_program_with(full, "lcdstation", "--help");
    assert_status(outcome, 2);
    assert_contains(outcome->err, "cannot write to standard output");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_error_with_json_is_one_object_and_also_goes_to_standard_error),
        cmocka_unit_test(typed_text_cannot_steer_the_terminal),
        cmocka_unit_test(a_failed_write_to_standard_output_is_an_error),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
