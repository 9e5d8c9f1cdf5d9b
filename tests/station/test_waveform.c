#include "support/panels.h"
#include "support/program.h"

static const char PANELS[] = TEST_PANELS_DIR;

#define run_waveform(folder, model, ...)                                                           \
    run_program_in(folder, "lcdstation", "waveform", "--panels", PANELS, "--model", model,         \
                   __VA_ARGS__)

// The times in ms at which a trace takes a value, such as "1", "b111111 " or "r1.800 ".
static GArray *times_of(const Scratch *folder, const char *trace, const char *value)
{
    g_autofree char *path = g_build_filename(folder, "out.vcd", NULL);
    g_autofree char *text = NULL;
    assert_true(g_file_get_contents(path, &text, NULL, NULL));
    assert_contains(text, "$timescale 100 ps $end");
    g_autofree char *declaration = g_strdup_printf(" %s $end", trace);
    const char *declared = strstr(text, declaration);
    check_that(declared, "there is no trace %s", trace);
    g_autofree char *change = g_strdup_printf("%s%c", value, declared[-1]);

    GArray *times = g_array_new(false, false, sizeof(double));
    double now_ms = -1;
    char *rest = NULL;
    for (char *line = strtok_r(text, "\n", &rest); line; line = strtok_r(NULL, "\n", &rest)) {
        if (line[0] == '#') {
            const double next_ms = g_ascii_strtod(line + 1, NULL) / 1e7;
            assert_true(next_ms > now_ms);
            now_ms = next_ms;
        } else if (g_str_equal(line, change) && now_ms > 0) {
            g_array_append_val(times, now_ms);
        }
    }
    return times;
}

static int count_of(const Scratch *folder, const char *trace, const char *value)
{
    g_autoptr(GArray) times = times_of(folder, trace, value);
    return (int)times->len;
}

static double only_time_of(const Scratch *folder, const char *trace, const char *value)
{
    g_autoptr(GArray) times = times_of(folder, trace, value);
    assert_int_equal(times->len, 1);
    return g_array_index(times, double, 0);
}

TEST(frames_hold_every_edge_at_its_true_time)
{
    g_autoptr(Scratch) folder = scratch_new();
    g_autoptr(Outcome) outcome = run_waveform(folder, "TEST-TFT", "--output", "out.vcd", "--json",
                                              "--frames", "2", "--pattern", "green");
    assert_status(outcome, 0);
    assert_string_equal(outcome_text(outcome, "file"), "out.vcd");

    // 165 lines of 320 clocks at 25.5 MHz, 120 of them shown.
    g_autoptr(GArray) vsyncs = times_of(folder, "VSYNC", "0");
    assert_int_equal(vsyncs->len, 2);
    assert_near(g_array_index(vsyncs, double, 1) - g_array_index(vsyncs, double, 0),
                165 * 320 / 25500.0, 1e-6);
    assert_int_equal(count_of(folder, "CK", "0"), 2 * 165 * 320);
    assert_int_equal(count_of(folder, "HSYNC", "0"), 2 * 165);
    assert_int_equal(count_of(folder, "G", "b111111 "), 2 * 120);
    assert_int_equal(count_of(folder, "R", "b111111 "), 0);
}

TEST(the_power_sequence_goes_up_and_down_with_the_definitions_waits)
{
    g_autoptr(Scratch) folder = scratch_new();
    g_autoptr(Outcome) outcome = run_waveform(folder, "TEST-STN", "--output", "out.vcd", "--power");
    assert_status(outcome, 0);
    const double driven_ms = only_time_of(folder, "SIGNALS_DRIVEN", "1");
    assert_near(driven_ms - only_time_of(folder, "VDD", "1"), 20.5, 0.5);
    // 50 ms, and then to the end of a frame of 13.3 ms.
    assert_near(only_time_of(folder, "VCONT", "r1.800 ") - driven_ms, 57.5, 7.5);
    assert_near(only_time_of(folder, "DISP", "0") - only_time_of(folder, "BACKLIGHT_SUPPLY", "0"),
                200.5, 0.51);
    assert_near(only_time_of(folder, "VDD", "0") - only_time_of(folder, "SIGNALS_DRIVEN", "0"),
                20.5, 0.5);
}

TEST(bad_requests_and_a_full_disk_are_errors_that_name_the_cause)
{
    static const char *const CASES[][4] = {
        {"out.vcd", "--frames", "11", "from 1 to 10"},
        {"out.vcd", "--frames", "1.5", "whole number"},
        {"out.vcd", "--pattern", "plaid", "there is no pattern"},
        {"out.vcd", "--power", "--frames=2", "not both"},
        {"no/out.vcd", "--frames", "1", "no/out.vcd: cannot be written"},
        {"/dev/full", "--frames", "1", "/dev/full: cannot be written"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(CASES); i++) {
        g_autoptr(Outcome) outcome =
            run_waveform(NULL, "TEST-TFT", "--output", CASES[i][0], CASES[i][1], CASES[i][2]);
        assert_status(outcome, 2);
        assert_contains(outcome->err, CASES[i][3]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(frames_hold_every_edge_at_its_true_time),
        cmocka_unit_test(the_power_sequence_goes_up_and_down_with_the_definitions_waits),
        cmocka_unit_test(bad_requests_and_a_full_disk_are_errors_that_name_the_cause),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
