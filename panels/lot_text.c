// Lots and dates as text.
#include "panels/lot.h"

#include <string.h>

DateText date_text(const GDate *date)
{
    DateText iso;
    g_snprintf(iso.text, sizeof iso.text, "%04u-%02u-%02u", g_date_get_year(date),
               g_date_get_month(date), g_date_get_day(date));
    return iso;
}

bool date_from_text(const char *text, GDate *date)
{
    g_auto(GStrv) parts = g_strsplit(text, "-", 3);
    guint64 year = 0, month = 0, day = 0;
    if (g_strv_length(parts) != 3 ||
        !g_ascii_string_to_unsigned(parts[0], 10, 1000, 9999, &year, NULL) ||
        !g_ascii_string_to_unsigned(parts[1], 10, 1, 12, &month, NULL) ||
        !g_ascii_string_to_unsigned(parts[2], 10, 1, 31, &day, NULL) ||
        !g_date_valid_dmy(day, month, year))
        return false;
    g_date_clear(date, 1);
    g_date_set_dmy(date, day, month, year);
    return true;
}

static void append_ordinal(GString *label, int value, int width, const char *alphabet)
{
    if (width == 1)
        g_string_append_c(label, alphabet[value - 1]);
    else
        g_string_append_printf(label, "%02d", value);
}

static void append_year(GString *label, const LotScheme *scheme, const GDate *date, int width)
{
    // An ISO week belongs to the year of its Thursday.
    GDate day = *date;
    if (strchr(scheme->layout, 'W'))
        g_date_set_julian(&day,
                          g_date_get_julian(date) + G_DATE_THURSDAY - g_date_get_weekday(date));
    const int year = g_date_get_year(&day), cycle = (int)strlen(scheme->years);
    if (width == 1)
        g_string_append_c(label,
                          scheme->years[((year - scheme->first_year) % cycle + cycle) % cycle]);
    else
        g_string_append_printf(label, "%0*d", width, width == 2 ? year % 100 : year);
}

char *lot_label(const Panel *panel, const GDate *date, const char *version, const char *country)
{
    const LotScheme *scheme = panel->lot_scheme;
    GString *label = g_string_append_c(g_string_new(panel->name), '-');
    for (const char *at = scheme->layout; *at;) {
        const int width = (int)strspn(at, (const char[]){*at, '\0'});
        if (*at == 'Y')
            append_year(label, scheme, date, width);
        else if (*at == 'M')
            append_ordinal(label, g_date_get_month(date), width, scheme->months);
        else if (*at == 'D')
            append_ordinal(label, g_date_get_day(date), width, scheme->days);
        else if (*at == 'W')
            g_string_append_printf(label, "%02u", g_date_get_iso8601_week_of_year(date));
        else if (*at == 'V')
            g_string_append(label, version);
        else
            g_string_append_len(label, at, width);
        at += width;
    }
    if (country)
        g_string_append_printf(label, " MADE IN %s", country);
    return g_string_free(label, FALSE);
}

json_t *lot_to_json(const Lot *lot)
{
    json_t *other_dates = json_array();
    for (int i = 0; i < lot->other_date_count; i++)
        json_array_append_new(other_dates, json_string(date_text(&lot->other_dates[i]).text));
    json_t *object = json_pack(
        "{ss ss so ss ss? ss?}", "model", lot->panel->name, "date", date_text(&lot->date).text,
        "other_dates", other_dates, "year_basis", year_basis_name(lot->year_basis), "version",
        *lot->version ? lot->version : NULL, "country", *lot->country ? lot->country : NULL);
    if (lot->week > 0)
        json_object_set_new(object, "week", json_integer(lot->week));
    return object;
}
