#include "db/record.h"
#include "support/check.h"

static Verdict conclude(Verdict function, Verdict standard, bool doubt)
{
    g_autoptr(Record) record = record_new("line", NULL);
    record->checks[CHECK_FUNCTION].required = record->checks[CHECK_STANDARD].required = true;
    // Here ERROR stands for a check that is not made.
    if (function != VERDICT_ERROR)
        record_set_check(record, CHECK_FUNCTION, function, NULL);
    if (standard != VERDICT_ERROR)
        record_set_check(record, CHECK_STANDARD, standard, NULL);
    if (doubt)
        g_ptr_array_add(record->doubts, g_strdup("a corner is blurred"));
    record_conclude(record, NULL);
    assert_true((record->error != NULL) == (record->verdict == VERDICT_ERROR));
    return record->verdict;
}

TEST(only_all_required_checks_passed_without_doubt_is_a_pass)
{
    assert_int_equal(conclude(VERDICT_PASS, VERDICT_PASS, false), VERDICT_PASS);
    assert_int_equal(conclude(VERDICT_PASS, VERDICT_PASS, true), VERDICT_REVIEW);
    assert_int_equal(conclude(VERDICT_PASS, VERDICT_REVIEW, false), VERDICT_REVIEW);
    assert_int_equal(conclude(VERDICT_PASS, VERDICT_FAIL, true), VERDICT_FAIL);
    assert_int_equal(conclude(VERDICT_PASS, VERDICT_ERROR, false), VERDICT_ERROR);
    assert_int_equal(conclude(VERDICT_ERROR, VERDICT_REVIEW, false), VERDICT_ERROR);
    assert_int_equal(conclude(VERDICT_FAIL, VERDICT_ERROR, false), VERDICT_FAIL);
}

TEST(a_run_that_checked_nothing_is_an_error)
{
    g_autoptr(Record) record = record_new("line", NULL);
    record_conclude(record, NULL);
    assert_int_equal(record->verdict, VERDICT_ERROR);
}

TEST(a_later_pass_does_not_erase_a_failed_check)
{
    g_autoptr(Record) record = record_new("line", NULL);
    record_set_check(record, CHECK_SUPPLY_CURRENT, VERDICT_FAIL, "too much");
    record_set_check(record, CHECK_SUPPLY_CURRENT, VERDICT_PASS, NULL);
    record_conclude(record, NULL);
    assert_int_equal(record->verdict, VERDICT_FAIL);
    assert_string_equal(record->checks[CHECK_SUPPLY_CURRENT].detail, "too much");
}

TEST(crops_stop_at_the_limits_of_number_and_size)
{
    static const uint8_t ZEROS[RECORD_MAX_CROP_BYTES / 4];
    const struct {
        size_t size;
        int kept;
    } cases[] = {{100, RECORD_MAX_CROPS}, {sizeof ZEROS, 4}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(Record) record = record_new("line", NULL);
        g_autoptr(GBytes) png = g_bytes_new_static(ZEROS, cases[i].size);
        for (int defect = 0; defect < 1000; defect++)
            record_add_crop(record, defect, &(Crop){.png = png});
        assert_int_equal(record->crops->len, cases[i].kept);
    }
}

TEST(a_serial_is_kept_as_typed_or_refused_with_the_cause)
{
    const char *const kept[] = {"A/7 #1", "../x", "%41", "007", "=1+1", "製造-12"};
    for (size_t i = 0; i < G_N_ELEMENTS(kept); i++) {
        g_autofree char *scanned = g_strconcat(kept[i], "\r\n", NULL);
        g_autofree char *clean = record_clean_name("serial", scanned, NULL);
        assert_string_equal(clean, kept[i]);
    }
    g_autofree char *overlong = g_strnfill(300, 'x');
    const char *const refused[][2] = {
        {"", "blank"},          {" \t", "blank"},
        {"\u3000", "blank"},    {"a\033b", "control character U+001B"},
        {"a\xff", "not UTF-8"}, {overlong, "the limit is 128"}};
    for (size_t i = 0; i < G_N_ELEMENTS(refused); i++) {
        g_autoptr(GError) error = NULL;
        assert_null(record_clean_name("serial", refused[i][0], &error));
        assert_error_says(error, refused[i][1]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(only_all_required_checks_passed_without_doubt_is_a_pass),
        cmocka_unit_test(a_run_that_checked_nothing_is_an_error),
        cmocka_unit_test(a_later_pass_does_not_erase_a_failed_check),
        cmocka_unit_test(crops_stop_at_the_limits_of_number_and_size),
        cmocka_unit_test(a_serial_is_kept_as_typed_or_refused_with_the_cause),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
