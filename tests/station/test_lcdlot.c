#include "support/panels.h"
#include "support/program.h"

#define LABEL "TCG075VGLDA-G20-9Y-05-1"
#define lcdlot(launch, ...) run_program_with(launch, "lcdlot", "--today", "2026-12-20", __VA_ARGS__)

TEST(a_label_gives_a_readable_line)
{
    g_autoptr(Outcome) outcome = lcdlot((Launch){0}, (LABEL " MADE IN JAPAN"));
    assert_status(outcome, 0);
    assert_string_equal(outcome->out,
                        "TCG075VGLDA-G20  made 2009-11-05 (or 2019-11-05) in JAPAN, version 1\n");
}

TEST(options_choose_the_model_the_folder_and_the_latest_date)
{
    g_autoptr(Outcome) outcome = lcdlot((Launch){0}, "--json", "--latest", "--panels",
                                        (TEST_PANELS_DIR), "--model", "test-tft", "9Y051");
    assert_status(outcome, 0);
    assert_string_equal(outcome_text(outcome, "model"), "TEST-TFT");
    assert_string_equal(outcome_text(outcome, "date"), "2019-11-05");
    assert_true(json_is_null(outcome_value(outcome, "country")));
}

TEST(a_bad_label_names_its_field)
{
    g_autoptr(Outcome) outcome = lcdlot((Launch){0}, "--json", "TCG075VGLDA-G20-9A-05-1");
    assert_status(outcome, 2);
    assert_string_equal(outcome_text(outcome, "field"), "month");
    assert_contains(outcome->err, "123456789XYZ");
}

TEST(a_bad_or_endless_line_does_not_stop_the_rest)
{
    g_autofree char *endless = g_strnfill(200000, 'x');
    g_autofree char *input =
        g_strconcat("Label\r\n=1+1\r\n\r\n", endless, "\r\n\"" LABEL "\",", NULL);
    g_autoptr(Outcome) outcome = lcdlot((Launch){.input = input}, "--csv");
    assert_status(outcome, 2);
    assert_contains(outcome->err, "standard input:2: ");
    assert_contains(outcome->err, "standard input:4: the line is over the limit");
    g_auto(GStrv) lines = g_strsplit(outcome->out, "\n", -1);
    assert_int_equal(g_strv_length(lines), 5);
    assert_string_equal(lines[0], "label,model,date,other_dates,year_basis,version,country,error");
    assert_true(g_str_has_prefix(lines[1], "'=1+1,"));
    assert_string_equal(lines[3], LABEL ",TCG075VGLDA-G20,2009-11-05,2019-11-05,table,1,,");
}

TEST(a_table_keeps_its_cells_and_delimiter_and_gains_columns)
{
    const Launch launch = {.input = "Stock\nShelf;Lot label;Price\n\"A;1\";" LABEL ";-1,5\n"};
    g_autoptr(Outcome) outcome = lcdlot(launch, "--table", "-");
    assert_status(outcome, 0);
    assert_string_equal(outcome->out,
                        "Shelf;Lot label;Price;lot_model;lot_date;lot_other_dates;lot_year_basis;"
                        "lot_version;lot_country;lot_error\n"
                        "\"A;1\";" LABEL
                        ";\"-1,5\";TCG075VGLDA-G20;2009-11-05;2019-11-05;table;1;;\n");
}

TEST(errors_of_usage_and_output_end_with_status_2)
{
    g_autoptr(Outcome) date = run_program("lcdlot", "--json", "--today", "2026-02-30", LABEL);
    assert_status(date, 2);
    assert_contains(outcome_text(date, "error"), "is not a date");
    g_autoptr(Outcome) option = run_program("lcdlot", "--json", "--nonsense");
    assert_status(option, 2);
    assert_contains(outcome_text(option, "error"), "--nonsense");
    g_autoptr(Outcome) full = lcdlot((Launch){.output_path = "/dev/full"}, LABEL);
    assert_status(full, 2);
    assert_contains(full->err, "cannot write");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_label_gives_a_readable_line),
        cmocka_unit_test(options_choose_the_model_the_folder_and_the_latest_date),
        cmocka_unit_test(a_bad_label_names_its_field),
        cmocka_unit_test(a_bad_or_endless_line_does_not_stop_the_rest),
        cmocka_unit_test(a_table_keeps_its_cells_and_delimiter_and_gains_columns),
        cmocka_unit_test(errors_of_usage_and_output_end_with_status_2),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
