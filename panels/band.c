#include "panels/band.h"

#include "base/words.h"

#include <string.h>

static const char *const SYMBOLS[MEASURE_COUNT] = {"d", "W", "L", "level"};

Band band_all(void)
{
    Band band;
    for (Measure measure = 0; measure < MEASURE_COUNT; measure++)
        band.of[measure] = (Range){0, UNBOUNDED};
    return band;
}

// Reads "NUMBER <" or "< NUMBER" as a limit, moved one step inward unless the sign includes it.
static bool parse_limit(const char *text, bool is_upper, int *limit)
{
    static const char *const SIGNS[] = {"<=", "≤", "≦", "<"};
    g_autofree char *rest = g_strstrip(g_strdup(text));
    if (!*rest)
        return true;
    for (size_t i = 0; i < G_N_ELEMENTS(SIGNS); i++) {
        if (!(is_upper ? g_str_has_prefix(rest, SIGNS[i]) : g_str_has_suffix(rest, SIGNS[i])))
            continue;
        memset(is_upper ? rest : rest + strlen(rest) - strlen(SIGNS[i]), ' ', strlen(SIGNS[i]));
        double value = 0;
        if (!words_to_number(rest, &value) || value < 0 || value > 10000)
            return false;
        const int step = strcmp(SIGNS[i], "<") == 0;
        *limit = thousandths(value) + (is_upper ? -step : step);
        return true;
    }
    return false;
}

static bool parse_condition(char *text, Band *band, unsigned *seen)
{
    // "level" is looked for before the "l" that it holds.
    for (int measure = MEASURE_COUNT - 1; measure >= 0; measure--) {
        g_autofree char *symbol = g_ascii_strdown(SYMBOLS[measure], -1);
        char *at = strstr(text, symbol);
        if (!at)
            continue;
        *at = '\0';
        Range *range = &band->of[measure];
        const bool is_new = !(*seen & 1U << measure);
        *seen |= 1U << measure;
        return is_new && parse_limit(text, false, &range->low) &&
               parse_limit(at + strlen(symbol), true, &range->high) && range->low <= range->high;
    }
    return false;
}

bool band_parse(const char *text, Band *band, GError **error)
{
    g_autofree char *plain = words_plain(text);
    g_autofree char *lower = g_ascii_strdown(plain, -1);
    g_auto(GStrv) conditions = g_strsplit(lower, " and ", -1);
    *band = band_all();
    unsigned seen = 0;
    bool ok = conditions[0] != NULL;
    for (int i = 0; ok && conditions[i]; i++)
        ok = parse_condition(conditions[i], band, &seen);
    if (ok)
        return true;
    g_autofree char *excerpt = words_excerpt(text);
    return lcd_fail(error, LCD_ERROR_INPUT,
                    "\"%s\" is not a band; write it from small to large, as in \"0.2 < d <= 0.3\" "
                    "or \"W <= 0.1 and 5 < L\"",
                    excerpt);
}

bool bands_overlap(const Band *a, const Band *b)
{
    for (Measure measure = 0; measure < MEASURE_COUNT; measure++) {
        if (a->of[measure].high < b->of[measure].low || b->of[measure].high < a->of[measure].low)
            return false;
    }
    return true;
}

// A gap's lowest corner is, in each measure, at zero or just past the end of some band.
static bool find_gap_from(const Band *bands, int count, Measure measure, Band *gap)
{
    if (measure == MEASURE_COUNT) {
        for (int i = 0; i < count; i++) {
            if (bands_overlap(&bands[i], gap))
                return false;
        }
        return true;
    }
    bool is_used = false;
    for (int i = 0; i < count; i++)
        is_used |= bands[i].of[measure].low > 0 || bands[i].of[measure].high < UNBOUNDED;
    for (int i = -1; i < count; i++) {
        const int value = i < 0 ? 0 : bands[i].of[measure].high + 1;
        if (value > UNBOUNDED)
            continue;
        gap->of[measure] = (Range){value, is_used ? value : UNBOUNDED};
        if (find_gap_from(bands, count, measure + 1, gap))
            return true;
    }
    return false;
}

bool bands_find_gap(const Band *bands, int count, Band *gap)
{
    return find_gap_from(bands, count, 0, gap);
}

// "0.2 < d" and "0.201 <= d" are the same band: a limit is shown as the rounder of the two.
static NumberText limit_text(int limit, int outward, bool *is_included)
{
    *is_included = limit % 5 == 0 || (outward > 0 && (limit + outward) % 5 != 0);
    return words_number((*is_included ? limit : limit + outward) / 1000.0);
}

static void append_title(GString *text, Measure measure, Range range)
{
    const char *symbol = SYMBOLS[measure];
    bool has_low = false, has_high = false;
    const NumberText low = limit_text(range.low, -1, &has_low);
    const NumberText high = limit_text(range.high, 1, &has_high);
    if (range.low == range.high)
        g_string_append_printf(text, "%s = %s", symbol, words_number(range.low / 1000.0).text);
    else if (range.high == UNBOUNDED)
        g_string_append_printf(text, "%s %s %s", symbol, has_low ? "≥" : ">", low.text);
    else if (range.low == 0)
        g_string_append_printf(text, "%s %s %s", symbol, has_high ? "≤" : "<", high.text);
    else
        g_string_append_printf(text, "%s %s %s %s %s", low.text, has_low ? "≤" : "<", symbol,
                               has_high ? "≤" : "<", high.text);
    if (measure != MEASURE_LEVEL)
        g_string_append(text, " mm");
}

char *band_title(const Band *band)
{
    GString *text = g_string_new(NULL);
    for (Measure measure = 0; measure < MEASURE_COUNT; measure++) {
        const Range range = band->of[measure];
        if (range.low == 0 && range.high == UNBOUNDED)
            continue;
        g_string_append(text, text->len > 0 ? ", " : "");
        append_title(text, measure, range);
    }
    if (text->len == 0)
        g_string_append(text, "any size");
    return g_string_free(text, FALSE);
}

char *band_id(const Band *band)
{
    GString *text = g_string_new(NULL);
    for (Measure measure = 0; measure < MEASURE_COUNT; measure++) {
        const Range range = band->of[measure];
        bool included = false;
        const NumberText low = limit_text(range.low, -1, &included);
        if (range.low > 0)
            g_string_append_printf(text, "%s%s%s,", SYMBOLS[measure], included ? ">=" : ">",
                                   low.text);
        const NumberText high = limit_text(range.high, 1, &included);
        if (range.high < UNBOUNDED)
            g_string_append_printf(text, "%s%s%s,", SYMBOLS[measure], included ? "<=" : "<",
                                   high.text);
    }
    g_string_truncate(text, text->len > 0 ? text->len - 1 : 0);
    return g_string_free(text, FALSE);
}
