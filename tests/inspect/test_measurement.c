// How closely blemishes are measured through real glass, and what they are told from.
#include "shots.h"

static Shot take(SimTraits shape, const char *const *defects)
{
    return shot_take_with((SIM_TRAITS_ALL & ~SHAPES) | shape, "TEST-TFT", defects, NULL);
}

// Both stop 0.05 mm of light for each millimetre, so only their cross-sections differ.
TEST(a_wide_translucent_fibre_is_told_from_a_narrow_opaque_one)
{
    g_auto(Shot) shot =
        take(SIM_TRAIT_NOTCH, DEFECTS("fibre:x=10,y=14,l=3,w=0.083,angle=40,curl=0.2,level=0.6",
                                      "fibre:x=26,y=14,l=3,w=0.05,angle=40,curl=0.2,level=1"));
    assert_verdict(&shot, VERDICT_PASS);
    assert_near(shot_find(&shot, DEFECT_FIBRE, 10, 14, 0.5)->width_mm, 0.083, 0.013);
    assert_near(shot_find(&shot, DEFECT_FIBRE, 26, 14, 0.5)->width_mm, 0.05, 0.013);
}

// The limit is 4 mm. Two thirds of the glass between the rows is dark.
TEST(a_fibre_that_shows_as_beads_is_measured_as_one)
{
    g_auto(Shot) shot =
        take(SIM_TRAIT_WINDOW, DEFECTS("fibre:x=10,y=14,l=3.4,w=0.06,angle=35,curl=0.1,level=0.9",
                                       "fibre:x=26,y=14,l=1.5,w=0.07,angle=70,curl=0.1,level=0.8"));
    assert_verdict(&shot, VERDICT_PASS);
    check_that(shot.findings->defects->len == 2, "%s", shot_describe(&shot));
    assert_near(shot_find(&shot, DEFECT_FIBRE, 10, 14, 0.5)->length_mm, 3.4, 0.25);
    assert_near(shot_find(&shot, DEFECT_FIBRE, 26, 14, 0.5)->length_mm, 1.5, 0.25);
}

// As a fibre of 5 mm shows, if its middle lies in the gap between two rows.
TEST(pieces_that_one_gap_could_join_do_not_pass)
{
    g_auto(Shot) shot =
        take(SIM_TRAIT_WINDOW, DEFECTS("fibre:x=15,y=14,l=1.6,w=0.06,angle=-25,curl=0,level=0.9",
                                       "fibre:x=18.6,y=14,l=1.6,w=0.06,angle=25,curl=0,level=0.9"));
    assert_verdict(&shot, VERDICT_REVIEW);

    g_auto(Shot) apart =
        take(SIM_TRAIT_WINDOW, DEFECTS("fibre:x=15,y=14,l=1.6,w=0.06,angle=-25,curl=0,level=0.9",
                                       "fibre:x=18.6,y=16,l=1.6,w=0.06,angle=25,curl=0,level=0.9"));
    assert_verdict(&apart, VERDICT_PASS);
}

// The limit is 0.5 mm.
TEST(jagged_particles_are_measured_to_a_twentieth)
{
    g_auto(Shot) shot = take(SIM_TRAIT_NOTCH, DEFECTS("particle:x=8,y=14,d=0.46,level=0.6",
                                                      "particle:x=18,y=14.1,d=0.46,level=0.8",
                                                      "particle:x=28,y=14.2,d=0.46,level=1"));
    assert_verdict(&shot, VERDICT_PASS);
    for (int i = 0; i < 3; i++)
        assert_near(diameter_mm(shot_find(&shot, DEFECT_PARTICLE, 8 + 10 * i, 14, 0.4)), 0.46,
                    0.023);
}

// Either darkens three windows of row 59, whose middle is at 14.10 mm. Column 101's is at 8.02 mm.
TEST(dead_dots_are_told_from_a_particle_by_their_leak_on_black)
{
    g_auto(Shot) particle =
        take(SIM_TRAIT_WINDOW, DEFECTS("particle:x=8.02,y=14.1,a=0.26,b=0.25,level=0.95"));
    assert_verdict(&particle, VERDICT_PASS);
    assert_int_equal(shot_count(&particle, DEFECT_PARTICLE), 1);

    g_auto(Shot) dots = take(SIM_TRAIT_WINDOW, DEFECTS("black_dot:col=100,row=59,level=0.05",
                                                       "black_dot:col=101,row=59,level=0.05",
                                                       "black_dot:col=102,row=59,level=0.05"));
    assert_verdict(&dots, VERDICT_FAIL);
    assert_int_equal(shot_count(&dots, DEFECT_BLACK_DOT), 3);
}

TEST(dead_dots_that_are_opaque_on_black_too_never_pass)
{
    g_auto(Shot) column = take(SIM_TRAIT_NOTCH, DEFECTS("black_dot:col=100,row=58,level=0",
                                                        "black_dot:col=100,row=59,level=0",
                                                        "black_dot:col=100,row=60,level=0"));
    check_that(shot_inspect(&column) != VERDICT_PASS, "%s", shot_describe(&column));
    g_auto(Shot) diagonal = take(SIM_TRAIT_NOTCH, DEFECTS("black_dot:col=100,row=58,level=0",
                                                          "black_dot:col=101,row=59,level=0",
                                                          "black_dot:col=102,row=60,level=0"));
    check_that(shot_inspect(&diagonal) != VERDICT_PASS, "%s", shot_describe(&diagonal));
}

TEST(a_white_spot_beside_a_scratch_is_a_spot)
{
    g_auto(Shot) shot = take(SIM_TRAIT_NOTCH, DEFECTS("scratch:x=20,y=14,l=3.7,w=0.14,angle=0",
                                                      "white_spot:x=19,y=14.3,d=0.65,level=0.3"));
    assert_verdict(&shot, VERDICT_FAIL);
    shot_find(&shot, DEFECT_SPOT, 19, 14.3, 0.2);
}

// Five are allowed. The three faint ones are lost in the grain.
TEST(small_spots_that_the_grain_could_outnumber_do_not_pass)
{
    g_auto(Shot) shot = take(SIM_TRAIT_NOTCH,
                             DEFECTS("spot:x=8,y=8,d=0.25", "spot:x=18,y=8,d=0.25",
                                     "spot:x=28,y=8,d=0.25", "white_spot:x=8,y=20,d=0.22,level=0.1",
                                     "white_spot:x=18,y=20,d=0.22,level=0.1",
                                     "white_spot:x=28,y=20,d=0.22,level=0.1"));
    assert_verdict(&shot, VERDICT_REVIEW);
    assert_contains(shot.findings->doubts->pdata[0], "count them by eye");
}

TEST(two_specks_are_no_scratch)
{
    g_auto(Shot) shot =
        take(SIM_TRAIT_NOTCH, DEFECTS("dust:x=19,y=14,d=0.08", "dust:x=19.35,y=14.1,d=0.08"));
    assert_verdict(&shot, VERDICT_PASS);
    assert_int_equal(shot_count(&shot, DEFECT_SCRATCH), 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_wide_translucent_fibre_is_told_from_a_narrow_opaque_one),
        cmocka_unit_test(a_fibre_that_shows_as_beads_is_measured_as_one),
        cmocka_unit_test(pieces_that_one_gap_could_join_do_not_pass),
        cmocka_unit_test(jagged_particles_are_measured_to_a_twentieth),
        cmocka_unit_test(dead_dots_are_told_from_a_particle_by_their_leak_on_black),
        cmocka_unit_test(dead_dots_that_are_opaque_on_black_too_never_pass),
        cmocka_unit_test(a_white_spot_beside_a_scratch_is_a_spot),
        cmocka_unit_test(small_spots_that_the_grain_could_outnumber_do_not_pass),
        cmocka_unit_test(two_specks_are_no_scratch),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
