#include "inspect/math/fit.h"
#include "inspect/math/numbers.h"
#include "inspect/measure/curve.h"
#include "inspect/measure/render.h"
#include "inspect/measure/width.h"
#include "inspect/register/mapping.h"
#include "inspect/screen/banding.h"
#include "inspect/screen/mura.h"
#include "support/check.h"

TEST(a_quantile_has_its_share_of_the_values_below_it)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    for (int count = 1; count < 60; count++) {
        float values[60];
        for (int i = 0; i < count; i++)
            values[i] = g_rand_int_range(random, 0, 20);
        const double share = g_rand_double(random);
        const float found = quantile(values, count, share);
        int below = 0, equal = 0;
        for (int i = 0; i < count; i++) {
            below += values[i] < found;
            equal += values[i] == found;
        }
        assert_in_range((int)(share * count), below, below + equal - 1);
    }
}

TEST(the_normal_distribution_agrees_with_the_c_library)
{
    for (int tenths = -80; tenths <= 80; tenths++)
        assert_near(normal_cdf(tenths / 10.0F), erfc(-tenths / 10.0 / G_SQRT2) / 2, 2e-6);
}

static void predict_constant(const double *values, float *predicted,
                             G_GNUC_UNUSED const void *context)
{
    for (int i = 0; i < 4; i++)
        predicted[i] = values[0];
}

// Four observations of deviation 2 weigh as much as a prior of deviation 1.
TEST(a_fit_weighs_the_data_against_what_is_known)
{
    const float observed[] = {9, 11, 8, 12};
    Fit fit = {predict_constant,
               NULL,
               observed,
               4,
               2,
               1,
               {{.step = 0.01, .expected = 20, .deviation = 1}}};
    fit_run(&fit, 10);
    assert_near(fit.parameters[0].value, 15, 0.02);
    assert_near(fit.covariance[0][0], 0.5, 0.005);

    fit.parameters[0] = (Parameter){.step = 0.01, .min = 0, .max = 7};
    fit_run(&fit, 10);
    assert_near(fit.parameters[0].value, 7, 0);
}

TEST(draws_have_the_fits_mean_and_covariance)
{
    enum { DRAWS = 8 };
    const Fit fit = {
        .parameter_count = 2, .parameters = {{3}, {-1}}, .covariance = {{4, -1}, {-1, 2}}};
    double draws[DRAWS][FIT_MAX_PARAMETERS];
    fit_draw(&fit, DRAWS, draws);
    for (int p = 0; p < 2; p++) {
        for (int q = 0; q < 2; q++) {
            double mean = 0, covariance = 0;
            for (int i = 0; i < DRAWS; i++) {
                mean += draws[i][p] / DRAWS;
                covariance += (draws[i][p] - fit.parameters[p].value) *
                              (draws[i][q] - fit.parameters[q].value) / DRAWS;
            }
            assert_near(mean, fit.parameters[p].value, 1e-9);
            assert_near(covariance, fit.covariance[p][q], 1e-9);
        }
    }
}

// Only the two ends are seen, and they should move by 1 and by 5. A stiff curve stays straight.
TEST(a_curve_is_interpolated_where_nothing_is_seen)
{
    const double weights[] = {1, 0, 0, 0, 1};
    double moves[] = {1, 0, 0, 0, 5};
    curve_solve_moves(5, weights, 10, NULL, moves);
    for (int i = 0; i < 5; i++)
        assert_near(moves[i], 1 + i, 1e-3);
}

// A picture that says nothing of the width leaves the opacities from 0.54 to 1.
TEST(an_unresolved_fibres_width_is_bounded_by_its_opacity)
{
    const Width width =
        width_estimate(&(Expectation){.usual_strength = 0.85}, (WidthEvidence){1, 0, 1, 10});
    assert_near(width.low, 1, 0.05);
    assert_near(width.high, 1 / 0.54, 0.15);
}

// Bands that are four blocks apart, on a module that is skewed by two rows of the sensor.
TEST(narrow_bands_are_found_at_their_full_height_and_a_lone_band_is_not)
{
    enum { SIDE = 60 };
    int rows[SIDE * SIDE];
    g_autoptr(Plane) ripple = plane_new(SIDE, SIDE);
    g_autoptr(Plane) lone = plane_new(SIDE, SIDE);
    for (int i = 0; i < SIDE * SIDE; i++) {
        rows[i] = 2 * (i / SIDE) + 2 * (i % SIDE) / SIDE;
        ripple->values[i] = 0.02 * sin(2 * G_PI * rows[i] / 8);
        lone->values[i] = abs(rows[i] - SIDE) < 6 ? 0.03F : 0;
    }
    const Preprocessed prep = {.sensor_rows = rows, .sensor_row_count = 2 * SIDE};
    g_autoptr(Plane) found = banding_find(&prep, ripple);
    g_autoptr(Plane) none = banding_find(&prep, lone);
    for (int i = 3 * SIDE; i < (SIDE - 3) * SIDE; i++) {
        assert_near(found->values[i], ripple->values[i], 0.002);
        assert_near(none->values[i], 0, 0.001);
    }
}

static Point through_lens(Point mm)
{
    const Point at = point_sub(mm, (Point){75, 55});
    const double scale = 30 * (1 + 0.015 * point_dot(at, at) / 8650) / (1 + at.x / 7500);
    return (Point){2000 - scale * (at.y + 0.05 * at.x), 2500 + scale * (at.x - 0.05 * at.y)};
}

TEST(a_mapping_follows_a_tilted_distorting_lens_and_ignores_a_bad_mark)
{
    g_autoptr(GArray) landmarks = g_array_new(FALSE, FALSE, sizeof(Landmark));
    for (int y = 5; y < 110; y += 10) {
        for (int x = 5; x < 150; x += 10) {
            const Landmark landmark = {{x, y}, through_lens((Point){x, y}), 1};
            g_array_append_val(landmarks, landmark);
        }
    }
    g_array_index(landmarks, Landmark, 17).image_px.x += 6;
    Mapping mapping;
    double error_px;
    assert_true(mapping_fit(&mapping, &(Area){0, 0, 150, 110}, landmarks, &error_px));

    const Tangent middle = mapping_tangent(&mapping, mapping.centre_mm);
    const Point places[] = {{25, 15}, {75, 55}, {148, 108}, {2, 60}};
    for (size_t i = 0; i < G_N_ELEMENTS(places); i++) {
        const Point image_px = mapping_to_image(&mapping, places[i]);
        assert_near(point_distance(image_px, through_lens(places[i])), 0, 0.25);
        assert_near(point_distance(mapping_to_module(&mapping, &middle, image_px), places[i]), 0,
                    1e-4);
    }
}

TEST(an_ellipse_is_drawn_with_its_area_and_the_dots_let_their_share_through)
{
    g_autoptr(Plane) whole = plane_new(80, 80);
    const Stencil stencil = {{-30, -30}, {2.5, 7.5}, {0.5, 0.5}, 100, 100, {1, 1, 1}};
    const Ellipse ellipse = {{40.3, 39.6}, 24, 15, 0.7};
    for (int backlit = 0; backlit < 2; backlit++) {
        g_auto(Inset) inset = inset_new(whole, (PixelBox){0, 0, 80, 80}, 0);
        render_ellipse(&(Lens){backlit ? &stencil : NULL, 1}, &ellipse, 1, NULL, &inset);
        double sum = 0;
        for (int i = 0; i < plane_size(inset.plane); i++)
            sum += inset.plane->values[i];
        assert_near(sum / (G_PI * 24 * 15), backlit ? 2 / 2.5 * 7 / 7.5 : 1, 0.005);
    }
}

// At 1 mm2, a contrast of 1.97 + 0.72 percent is just noticeable.
TEST(semu_is_one_where_a_patch_is_just_noticeable)
{
    assert_near(mura_semu(-0.0269, 1), 1, 1e-9);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_quantile_has_its_share_of_the_values_below_it),
        cmocka_unit_test(the_normal_distribution_agrees_with_the_c_library),
        cmocka_unit_test(a_fit_weighs_the_data_against_what_is_known),
        cmocka_unit_test(draws_have_the_fits_mean_and_covariance),
        cmocka_unit_test(a_curve_is_interpolated_where_nothing_is_seen),
        cmocka_unit_test(an_unresolved_fibres_width_is_bounded_by_its_opacity),
        cmocka_unit_test(narrow_bands_are_found_at_their_full_height_and_a_lone_band_is_not),
        cmocka_unit_test(a_mapping_follows_a_tilted_distorting_lens_and_ignores_a_bad_mark),
        cmocka_unit_test(an_ellipse_is_drawn_with_its_area_and_the_dots_let_their_share_through),
        cmocka_unit_test(semu_is_one_where_a_patch_is_just_noticeable),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
