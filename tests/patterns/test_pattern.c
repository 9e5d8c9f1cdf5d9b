#include "patterns/pattern.h"
#include "support/check.h"
#include "support/panels.h"

#define RGB_VGA "TCG104VGLAAANN-AN20"
#define BGR_VGA "TCG075VGLDA-G20"
#define STN "KCG047QV1AA-G700"

// The levels of a pixel's three dots, from left to right, as decimal pairs: 630000 is one lit dot.
static int dots_at(const char *model, Pattern pattern, int x, int y)
{
    g_autoptr(DotPicture) picture = pattern_draw(pattern, test_panel(model));
    const uint8_t *dot = &picture->levels[y * picture->cols + 3 * x];
    return dot[0] * 10000 + dot[1] * 100 + dot[2];
}

static int dots_at_level(const char *model, Pattern pattern, int level)
{
    g_autoptr(DotPicture) picture = pattern_draw(pattern, test_panel(model));
    int count = 0;
    for (int i = 0; i < picture->cols * picture->rows; i++)
        count += picture->levels[i] == level;
    return count;
}

TEST(colours_follow_the_dot_order)
{
    assert_int_equal(dots_at(RGB_VGA, PATTERN_RED, 5, 5), 630000);
    assert_int_equal(dots_at(BGR_VGA, PATTERN_RED, 5, 5), 63);
    assert_int_equal(dots_at(BGR_VGA, PATTERN_BLUE, 5, 5), 630000);
    assert_int_equal(dots_at(BGR_VGA, PATTERN_GREEN, 5, 5), 6300);
}

TEST(each_pattern_lights_as_many_dots_as_its_definition_says)
{
    const int all = 640 * 480 * 3;
    assert_int_equal(dots_at_level(RGB_VGA, PATTERN_BLACK, 0), all);
    assert_int_equal(dots_at_level(RGB_VGA, PATTERN_WHITE, 63), all);
    assert_int_equal(dots_at_level(RGB_VGA, PATTERN_GRAY, 32), all);
    assert_int_equal(dots_at_level(RGB_VGA, PATTERN_ALIGN, 63), (16 * 12 - 1) * 9 * 3);
    assert_int_equal(dots_at_level(RGB_VGA, PATTERN_DOT_CHECKER, 63), all / 2);
    assert_int_equal(dots_at_level(RGB_VGA, PATTERN_BLOCK_CHECKER, 63), all / 2);
    assert_int_equal(dots_at_level(RGB_VGA, PATTERN_BORDER, 63), all - 638 * 478 * 3);
    assert_int_equal(dots_at_level(RGB_VGA, PATTERN_CROSSTALK, 0), all / 4);
}

TEST(align_marks_cover_19_to_21_and_the_first_is_left_out)
{
    assert_int_equal(dots_at(RGB_VGA, PATTERN_ALIGN, 20, 20), 0);
    assert_int_equal(dots_at(RGB_VGA, PATTERN_ALIGN, 59, 21), 636363);
    assert_int_equal(dots_at(RGB_VGA, PATTERN_ALIGN, 58, 21), 0);
    assert_int_equal(dots_at(RGB_VGA, PATTERN_ALIGN, 59, 22), 0);
}

TEST(data_cells_invert_each_bit_in_turn_and_bars_run_from_white_to_black)
{
    const int cells[] = {33, 34, 36, 40, 48, 0, 32, 32};
    const int bars[] = {636363, 636300, 6363, 6300, 630063, 630000, 63, 0};
    for (int i = 0; i < 8; i++) {
        assert_int_equal(dots_at(RGB_VGA, PATTERN_DATA_LINES, 64 + 8 * i, 9), cells[i] * 10101);
        assert_int_equal(dots_at(RGB_VGA, PATTERN_COLOUR_BARS, 80 * i + 79, 9), bars[i]);
    }
}

TEST(ramps_pass_through_every_level)
{
    assert_int_equal(dots_at(RGB_VGA, PATTERN_RAMP_ACROSS, 8, 0), 10101);
    assert_int_equal(dots_at(RGB_VGA, PATTERN_RAMP_ACROSS, 511, 0), 636363);
    assert_int_equal(dots_at(RGB_VGA, PATTERN_RAMP_DOWN, 0, 255), 636363);
    for (int level = 0; level <= 63; level++)
        assert_true(dots_at_level("TEST-TFT", PATTERN_RAMP_DOWN, level) > 0);
}

TEST(the_dot_checker_alternates_dots_in_either_order)
{
    assert_int_equal(dots_at(BGR_VGA, PATTERN_DOT_CHECKER, 0, 0), 630063);
    assert_int_equal(dots_at(BGR_VGA, PATTERN_DOT_CHECKER, 1, 0), 6300);
    assert_int_equal(dots_at(RGB_VGA, PATTERN_DOT_CHECKER, 0, 1), 6300);
}

TEST(an_stn_dot_is_on_from_level_32_and_otherwise_off)
{
    for (Pattern pattern = 0; pattern < PATTERN_COUNT; pattern++)
        assert_int_equal(dots_at_level(STN, pattern, 0) + dots_at_level(STN, pattern, 63),
                         320 * 240 * 3);
    assert_int_equal(dots_at(STN, PATTERN_RAMP_ACROSS, 127, 0), 0);
    assert_int_equal(dots_at(STN, PATTERN_RAMP_ACROSS, 128, 0), 636363);
}

TEST(red_looks_red_whatever_the_dot_order)
{
    const Panel *panel = test_panel(BGR_VGA);
    g_autoptr(DotPicture) picture = pattern_draw(PATTERN_RED, panel);
    g_autofree uint8_t *rgb = g_malloc(640 * 480 * 3);
    dot_picture_to_rgb(picture, &panel->geometry, rgb);
    assert_memory_equal(&rgb[640 * 480 * 3 - 3], "\xff\0\0", 3);
}

TEST(names_are_found_and_a_wrong_one_lists_them)
{
    g_autoptr(GError) error = NULL;
    Pattern found = PATTERN_COUNT;
    for (Pattern pattern = 0; pattern < PATTERN_COUNT; pattern++) {
        assert_ok(pattern_from_name(pattern_name(pattern), &found, &error), error);
        assert_int_equal(found, pattern);
    }
    assert_false(pattern_from_name("plaid", &found, &error));
    assert_error_says(error, "colour-bars");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(colours_follow_the_dot_order),
        cmocka_unit_test(each_pattern_lights_as_many_dots_as_its_definition_says),
        cmocka_unit_test(align_marks_cover_19_to_21_and_the_first_is_left_out),
        cmocka_unit_test(data_cells_invert_each_bit_in_turn_and_bars_run_from_white_to_black),
        cmocka_unit_test(ramps_pass_through_every_level),
        cmocka_unit_test(the_dot_checker_alternates_dots_in_either_order),
        cmocka_unit_test(an_stn_dot_is_on_from_level_32_and_otherwise_off),
        cmocka_unit_test(red_looks_red_whatever_the_dot_order),
        cmocka_unit_test(names_are_found_and_a_wrong_one_lists_them),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
