// Glass as it really is: each shape of dot, each trait of a good module, and other cameras.
#include "inspect/explain/figures.h"
#include "inspect/judge/resolution.h"
#include "shots.h"
#include "support/panels.h"

#include <math.h>

static const char *const ONE_OF_EACH[] = {
    "bright_dot:col=100,row=30,level=0.6",
    "black_dot:col=401,row=31",
    "particle:x=8,y=14,d=0.35",
    "spot:x=14,y=14,d=0.3",
    "bubble:x=20,y=14,d=0.4",
    "fibre:x=10,y=21,l=3,w=0.06,angle=50,curl=0",
    "scratch:x=26,y=21,l=4,w=0.2",
    NULL,
};

static void assert_one_of_each(SimTraits traits, const SimOptics *optics, double tolerance_mm)
{
    g_auto(Shot) shot = shot_take_with(traits, "TEST-TFT", ONE_OF_EACH, optics);
    check_that(shot_inspect(&shot) == VERDICT_PASS, "traits %x: %s", traits, shot_describe(&shot));
    const Defect *bright = shot_find(&shot, DEFECT_BRIGHT_DOT, 0, 0, INFINITY);
    const Defect *black = shot_find(&shot, DEFECT_BLACK_DOT, 0, 0, INFINITY);
    assert_true(bright->col == 100 && bright->row == 30 && black->col == 401 && black->row == 31);
    assert_near(diameter_mm(shot_find(&shot, DEFECT_PARTICLE, 8, 14, 0.1)), 0.35, tolerance_mm);
    assert_near(diameter_mm(shot_find(&shot, DEFECT_SPOT, 14, 14, 0.1)), 0.3, tolerance_mm);
    assert_near(diameter_mm(shot_find(&shot, DEFECT_BUBBLE, 20, 14, 0.1)), 0.4, tolerance_mm);
    assert_near(shot_find(&shot, DEFECT_FIBRE, 10, 21, 0.5)->length_mm, 3, 0.3);
    assert_near(shot_find(&shot, DEFECT_FIBRE, 10, 21, 0.5)->width_mm, 0.06, 0.03);
    assert_near(shot_find(&shot, DEFECT_SCRATCH, 26, 21, 0.5)->width_mm, 0.2, 0.03);
}

TEST(each_kind_is_found_through_each_shape_of_dot)
{
    for (SimTraits shape = SIM_TRAIT_ROUNDED; shape & SHAPES; shape <<= 1)
        assert_one_of_each((SIM_TRAITS_ALL & ~SHAPES) | shape, NULL, 0.04);
}

TEST(each_kind_is_found_with_few_pixels_and_with_a_colour_sensor)
{
    SimOptics coarse = sim_optics_typical(2);
    coarse.px_per_dot = 1.1;
    coarse.blur_px = coarse.corner_blur_px = 0.55;
    assert_one_of_each(SIM_TRAIT_NOTCH, &coarse, 0.06);
    assert_one_of_each(SIM_TRAIT_NOTCH | SIM_TRAIT_BAYER, NULL, 0.06);
}

// The module's table neglects particles up to 0.2 mm and fibres up to 0.03 mm wide.
TEST(frames_that_could_hide_what_the_standard_counts_fall_short)
{
    const Panel *panel = test_panel("TCG075VGLDA-G20");
    assert_null(resolution_shortfall(panel, (Resolution){0.19, 0.029}));
    g_autofree char *particle = resolution_shortfall(panel, (Resolution){0.21, 0.029});
    assert_contains(particle, "particle under 0.210 mm");
    g_autofree char *fibre = resolution_shortfall(panel, (Resolution){0.19, 0.031});
    assert_contains(fibre, "width under 0.031 mm");
}

TEST(a_good_module_passes_with_all_traits_over_the_optical_range)
{
    for (uint32_t seed = 1; seed <= 6; seed++) {
        const SimOptics optics = sim_optics_random(seed);
        g_auto(Shot) shot = shot_take(seed % 3 ? "TEST-TFT" : "TEST-STN", DEFECTS("none"), &optics);
        check_that(shot_inspect(&shot) == VERDICT_PASS, "seed %u: %s", seed, shot_describe(&shot));
    }
}

TEST(a_spot_brighter_than_the_lit_background_is_a_spot)
{
    g_auto(Shot) shot =
        shot_take("TEST-TFT", DEFECTS("white_spot:x=19,y=14,d=0.9,level=0.15"), NULL);
    assert_verdict(&shot, VERDICT_FAIL);
    assert_near(diameter_mm(shot_find(&shot, DEFECT_SPOT, 19, 14, 0.1)), 0.9, 0.1);

    // It does not change with VCONT, so it is no contrast variation, of which more is allowed.
    g_auto(Shot) stn =
        shot_take("TEST-STN", DEFECTS("white_spot:x=19,y=14,d=0.66,level=0.4"), NULL);
    assert_int_equal(shot_inspect(&stn), VERDICT_FAIL);
    assert_int_equal(shot_count(&stn, DEFECT_CONTRAST_VARIATION), 0);
}

TEST(a_wide_scratch_that_skips_is_one_scratch_and_no_row_of_bubbles)
{
    SimOptics sharp = sim_optics_typical(1);
    sharp.px_per_dot = 3.5;
    sharp.blur_px = sharp.corner_blur_px = 0.6;
    g_auto(Shot) shot =
        shot_take("TEST-TFT", DEFECTS("scratch:x=19,y=14,l=2.8,w=0.35,gaps=3,curl=0"), &sharp);
    assert_verdict(&shot, VERDICT_FAIL);
    check_that(shot.findings->defects->len == 1, "%s", shot_describe(&shot));
    assert_near(shot_find(&shot, DEFECT_SCRATCH, 19, 14, 0.5)->length_mm, 2.8, 0.2);
}

TEST(a_mottled_or_streaky_stain_is_one_mura)
{
    const char *const stains[] = {"mottled_stain:x=19,y=14,d=8,semu=9",
                                  "streaky_stain:x=19,y=14,d=8,semu=9",
                                  "mottled_stain:x=19,y=14,d=8,semu=3"};
    for (size_t i = 0; i < G_N_ELEMENTS(stains); i++) {
        g_auto(Shot) shot = shot_take_with(SIM_TRAIT_NOTCH, "TEST-TFT", DEFECTS(stains[i]), NULL);
        assert_int_equal(shot_inspect(&shot), VERDICT_REVIEW);
        check_that(shot.findings->defects->len == 1, "%s: %s", stains[i], shot_describe(&shot));
        shot_find(&shot, DEFECT_MURA, 19, 14, 2);
    }
}

TEST(a_fibre_along_a_column_is_a_doubt_at_most)
{
    // Column 100's middle is at 7.94 mm, and four rows are 0.95 mm.
    const SimTraits looks[] = {SIM_TRAITS_NONE, SIM_TRAITS_ALL};
    for (size_t i = 0; i < G_N_ELEMENTS(looks); i++) {
        g_auto(Shot) shot = shot_take_with(
            looks[i], "TEST-TFT",
            DEFECTS("fibre:x=7.94,y=11.85,l=0.95,w=0.065,angle=90,curl=0,level=1"), NULL);
        assert_int_not_equal(shot_inspect(&shot), VERDICT_FAIL);
    }
}

// At 10 degrees it shows as one dash in each row of windows, and each is too short to count.
TEST(a_fibre_that_hides_between_the_rows_does_not_pass_as_short_pieces)
{
    const char *const fibres[] = {"fibre:x=19,y=14,l=5.5,w=0.06,angle=10,curl=0",
                                  "fibre:x=19,y=14,l=5.5,w=0.05,angle=0,curl=0.15",
                                  "fibre:x=19,y=14,l=5.5,w=0.05,angle=30,curl=0,level=0.55"};
    for (size_t i = 0; i < 2 * G_N_ELEMENTS(fibres); i++) {
        g_auto(Shot) shot = shot_take_with(i % 2 ? SIM_TRAIT_WINDOW : SIM_TRAIT_CHEVRON, "TEST-TFT",
                                           DEFECTS(fibres[i / 2]), NULL);
        check_that(shot_inspect(&shot) != VERDICT_PASS, "%s: %s", fibres[i / 2],
                   shot_describe(&shot));
        assert_int_equal(shot_count(&shot, DEFECT_BLACK_DOT), 0);
    }
}

TEST(a_translucent_fibres_interval_holds_its_width)
{
    g_auto(Shot) shot = shot_take(
        "TEST-TFT", DEFECTS("fibre:x=19,y=14,l=5,w=0.05,angle=40,curl=0,level=0.6"), NULL);
    assert_int_not_equal(shot_inspect(&shot), VERDICT_PASS);
    const Defect *fibre = shot_find(&shot, DEFECT_FIBRE, 19, 14, 1);
    assert_near(fibre->width_mm, 0.05, fibre->width_uncertainty_mm);
}

TEST(sizes_and_intervals_do_not_depend_on_the_standards_limits)
{
    // It runs out of sight at the edge, so it may be longer than it looks.
    g_auto(Shot) shot =
        shot_take("TEST-TFT", DEFECTS("fibre:x=19,y=3.2,l=7,w=0.06,angle=75,curl=0"), NULL);
    assert_verdict(&shot, VERDICT_FAIL);
    const Defect strict = *shot_find(&shot, DEFECT_FIBRE, 19, 3.2, 1);
    g_autoptr(Panel) lenient = test_panel_edited("TEST-TFT", "4.0 < L: 0", "4.0 < L: 9", NULL);
    assert_non_null(lenient);
    shot.panel = lenient;
    assert_verdict(&shot, VERDICT_PASS);
    const Defect *again = shot_find(&shot, DEFECT_FIBRE, 19, 3.2, 1);
    assert_true(again->length_mm == strict.length_mm &&
                again->length_uncertainty_mm == strict.length_uncertainty_mm);
    assert_near(strict.length_mm, 7, strict.length_uncertainty_mm);
}

static void assert_ruined(const char *model, const char *ruin, const char *reason)
{
    g_auto(Shot) shot = shot_take(model, DEFECTS(ruin), NULL);
    g_autoptr(GError) error = NULL;
    shot.findings = inspect_capture(shot.panel, shot.capture, NULL, &error);
    check_that(g_error_matches(error, LCD_ERROR, LCD_ERROR_FUNCTION), "%s on %s: %s", ruin, model,
               error ? error->message : shot_describe(&shot));
    assert_error_says(error, reason);
}

TEST(a_ruined_module_is_blamed_and_not_the_station)
{
    assert_ruined("TEST-TFT", "dead_side", "stays dark");
    assert_ruined("TEST-STN", "dead_side", "stays dark");
    assert_ruined("TEST-TFT", "stuck_block=0.4", "stays lit");
    assert_ruined("TEST-TFT", "always_white", "stays white");
    assert_ruined("TEST-TFT", "alternate_rows", "rows are wrong at regular steps");
    assert_ruined("TEST-STN", "alternate_rows=0.8", "rows are wrong at regular steps");
}

TEST(a_row_that_is_wrong_only_on_grey_is_a_line)
{
    g_auto(Shot) shot = shot_take("TEST-TFT", DEFECTS("gray_line=0.7"), NULL);
    assert_verdict(&shot, VERDICT_FAIL);
    assert_int_equal(shot_count(&shot, DEFECT_LINE), 1);
}

TEST(a_refused_capture_is_explained_as_far_as_it_got)
{
    g_auto(Shot) shot = shot_take("TEST-TFT", DEFECTS("always_white"), NULL);
    g_autoptr(GArray) figures = figures_new();
    assert_null(inspect_and_explain(shot.panel, shot.capture, NULL, figures, NULL));
    assert_int_equal(figures->len, 1);
    assert_contains(g_array_index(figures, Figure, 0).caption, "not found");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_kind_is_found_through_each_shape_of_dot),
        cmocka_unit_test(each_kind_is_found_with_few_pixels_and_with_a_colour_sensor),
        cmocka_unit_test(frames_that_could_hide_what_the_standard_counts_fall_short),
        cmocka_unit_test(a_good_module_passes_with_all_traits_over_the_optical_range),
        cmocka_unit_test(a_spot_brighter_than_the_lit_background_is_a_spot),
        cmocka_unit_test(a_wide_scratch_that_skips_is_one_scratch_and_no_row_of_bubbles),
        cmocka_unit_test(a_mottled_or_streaky_stain_is_one_mura),
        cmocka_unit_test(a_fibre_along_a_column_is_a_doubt_at_most),
        cmocka_unit_test(a_fibre_that_hides_between_the_rows_does_not_pass_as_short_pieces),
        cmocka_unit_test(a_translucent_fibres_interval_holds_its_width),
        cmocka_unit_test(sizes_and_intervals_do_not_depend_on_the_standards_limits),
        cmocka_unit_test(a_ruined_module_is_blamed_and_not_the_station),
        cmocka_unit_test(a_row_that_is_wrong_only_on_grey_is_a_line),
        cmocka_unit_test(a_refused_capture_is_explained_as_far_as_it_got),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
