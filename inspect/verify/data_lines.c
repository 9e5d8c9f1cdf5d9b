#include "inspect/verify/verify.h"

#include "inspect/maths/numbers.h"

enum { STN_DATA_LINES = 8, PLACES = 7, REFERENCE_CELL = LEVEL_BITS };

// The lowest bit changes mid grey by 3% with no gamma, and by 7% with the usual one.
static const double LEAST_CHANGE = 0.015;

// A stuck line spoils every eighth column. Dots go out from D7 down to D0.
static bool verify_stn(const Geometry *geometry, const GArray *lines, GError **error)
{
    int faulty[STN_DATA_LINES] = {0}, total = 0;
    for (guint i = 0; i < lines->len; i++) {
        const int col = g_array_index(lines, Defect, i).col;
        if (col != NO_ADDRESS) {
            faulty[col % STN_DATA_LINES]++;
            total++;
        }
    }
    const int each = geometry_cols(geometry) / STN_DATA_LINES;
    for (int slot = 0; slot < STN_DATA_LINES; slot++)
        if (2 * faulty[slot] > each && 3 * faulty[slot] > total)
            return lcd_fail(error, LCD_ERROR_FUNCTION,
                            "data line D%d is stuck: every eighth column is wrong; check the cable "
                            "and its connector",
                            STN_DATA_LINES - 1 - slot);
    return true;
}

// For one cell of the pattern: each dot's light in `data-lines` over its light in `white`.
static void read_cell(const Survey *survey, int first_px, int top_px, double ratios[DOTS_PER_PIXEL])
{
    const int inset_px = 2, rows = 4;
    const Point pixel_mm = survey->layout.size_mm;
    const Area area = {(first_px + inset_px) * pixel_mm.x, top_px * pixel_mm.y,
                       (first_px + DATA_CELL_PX - inset_px) * pixel_mm.x,
                       (top_px + rows) * pixel_mm.y};
    GridLook look = probes_look_near(&survey->probes, FRAME_WHITE, area_centre(&area));
    look.shift_mm = probes_mean_shift(&survey->probes);
    g_autoptr(GArray) pixels =
        pixels_within(&survey->mapping, &survey->gain, survey->capture->frames[FRAME_GRAY].image,
                      &area, NULL, NULL);
    double dots[2][DOTS_PER_PIXEL] = {{0}};
    for (int i = 0; i < 2; i++) {
        const Exposure exposure = exposure_of(survey->capture, i ? FRAME_WHITE : FRAME_DATA_LINES);
        g_autofree float *light = pixels_light(pixels, &exposure);
        grid_separate_dots(survey->geometry, pixels, light, &look, dots[i]);
    }
    for (int dot = 0; dot < DOTS_PER_PIXEL; dot++)
        ratios[dot] = dots[0][dot] / fmax(dots[1][dot], 1e-6);
}

// How much inverting each bit changes each dot, as a share of the brighter of the two levels.
static void measure_changes(const Survey *survey, double changes[LEVEL_BITS][DOTS_PER_PIXEL])
{
    const int period_px = DATA_CELL_PX * DATA_CELL_COUNT;
    const int periods = survey->geometry->width_px / period_px;
    float found[LEVEL_BITS][DOTS_PER_PIXEL][PLACES];
    for (int place = 0; place < PLACES; place++) {
        const int first_px = place * periods / PLACES * period_px;
        const int top_px = (place + 1) * survey->geometry->height_px / (PLACES + 2);
        double reference[DOTS_PER_PIXEL], inverted[DOTS_PER_PIXEL];
        read_cell(survey, first_px + REFERENCE_CELL * DATA_CELL_PX, top_px, reference);
        for (int bit = 0; bit < LEVEL_BITS; bit++) {
            read_cell(survey, first_px + bit * DATA_CELL_PX, top_px, inverted);
            for (int dot = 0; dot < DOTS_PER_PIXEL; dot++)
                found[bit][dot][place] = (inverted[dot] - reference[dot]) /
                                         fmax(fmax(inverted[dot], reference[dot]), 0.05);
        }
    }
    for (int bit = 0; bit < LEVEL_BITS; bit++)
        for (int dot = 0; dot < DOTS_PER_PIXEL; dot++)
            changes[bit][dot] = median(found[bit][dot], PLACES) * (LEVEL_GRAY >> bit & 1 ? -1 : 1);
}

static bool verify_tft(const Survey *survey, GError **error)
{
    double changes[LEVEL_BITS][DOTS_PER_PIXEL];
    measure_changes(survey, changes);

    // With the top bit stuck low a colour is too dark for its other bits to show, so name the
    // highest.
    g_autoptr(GString) stuck = g_string_new(NULL);
    int stuck_count = 0;
    for (int dot = 0; dot < DOTS_PER_PIXEL; dot++) {
        bool named = false;
        for (int bit = LEVEL_BITS - 1; bit >= 0; bit--) {
            // Shake mixes up to a third of each colour into its neighbour.
            const double others = fmin(changes[bit][(dot + 1) % 3], changes[bit][(dot + 2) % 3]);
            if (changes[bit][dot] >= fmax(LEAST_CHANGE, 0.45 * others))
                continue;
            stuck_count++;
            if (!named)
                g_string_append_printf(stuck, "%s%c%d", stuck->len ? ", " : "",
                                       "RGB"[survey->geometry->dot_order[dot]], bit);
            named = true;
        }
    }
    if (stuck_count > 2 * LEVEL_BITS)
        return lcd_fail(error, LCD_ERROR_CAPTURE,
                        "data-lines: the frame does not show its pattern; it is stale, swapped, "
                        "torn or too dark");
    if (stuck_count > 0)
        return lcd_fail(error, LCD_ERROR_FUNCTION,
                        "data line %s is stuck: changing it does not change the picture; check "
                        "the cable and its connector",
                        stuck->str);
    return true;
}

bool verify_data_lines(const Survey *survey, const GArray *lines, GError **error)
{
    if (survey->panel->technology == TECHNOLOGY_STN)
        return verify_stn(survey->geometry, lines, error);
    return !survey->capture->frames[FRAME_DATA_LINES].image ||
           survey->geometry->width_px < DATA_CELL_PX * DATA_CELL_COUNT || verify_tft(survey, error);
}
