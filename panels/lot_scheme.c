#include "panels/definition.h"
#include "panels/lot.h"

#include <string.h>

enum { EARLIEST_YEAR = 1970, LATEST_YEAR = 2200, MAX_ALPHABET = 36 };

// How many characters the layout gives to a field; -1 if they do not stand together.
static int field_width(const char *layout, char letter)
{
    const char *first = strchr(layout, letter);
    if (!first)
        return 0;
    const int width = (int)strspn(first, (const char[]){letter, '\0'});
    return strchr(first + width, letter) ? -1 : width;
}

static bool layout_is_valid(const char *layout)
{
    const int year = field_width(layout, 'Y'), month = field_width(layout, 'M');
    const int week = field_width(layout, 'W'), day = field_width(layout, 'D');
    const int version = field_width(layout, 'V');
    const bool by_month = (month == 1 || month == 2) && week == 0 && day >= 0 && day <= 2;
    const bool by_week = week == 2 && month == 0 && day == 0;
    return !layout[strspn(layout, "YMWDV- ")] && (year == 1 || year == 2 || year == 4) &&
           (by_month || by_week) && version >= 0 && version <= LOT_MAX_VERSION;
}

static char *read_alphabet(Node *node, const char *field, size_t least, size_t most)
{
    char *codes = g_ascii_strup(node_text(node), -1);
    bool ok = strlen(codes) >= least && strlen(codes) <= most;
    for (const char *code = codes; *code; code++)
        ok = ok && g_ascii_isalnum(*code) && !strchr(code + 1, *code);
    if (!ok)
        node_refuse(node, "give one letter or digit for each %s, all different, with no spaces",
                    field);
    return codes;
}

static char *last_digits_from(int year)
{
    return g_strndup(&"01234567890123456789"[year % 10], 10);
}

LotScheme *read_lot_scheme(Node *section)
{
    LotScheme *scheme = g_new0(LotScheme, 1);
    Node *layout = node_need(section, "layout");
    scheme->layout = g_ascii_strup(node_text(layout), -1);
    if (!layout_is_valid(scheme->layout))
        node_refuse(layout, "a layout has a year (Y, YY or YYYY), then a week (WW) or a month (M "
                            "or MM), and may have a day (D or DD), a version (V...) and hyphens");
    scheme->first_year = node_int(node_need(section, "first_year"), EARLIEST_YEAR, LATEST_YEAR);
    Node *last_year = node_find(section, "last_year");
    scheme->last_year =
        last_year ? node_int(last_year, scheme->first_year, LATEST_YEAR) : scheme->first_year;
    scheme->assumed = node_flag(node_find(section, "assumed"));

    // Only a field of one character has an alphabet.
    Node *years = node_find(field_width(scheme->layout, 'Y') == 1 ? section : NULL, "years");
    Node *months = node_need(field_width(scheme->layout, 'M') == 1 ? section : NULL, "months");
    Node *days = node_need(field_width(scheme->layout, 'D') == 1 ? section : NULL, "days");
    scheme->years = years ? read_alphabet(years, "year", 2, MAX_ALPHABET)
                          : last_digits_from(scheme->first_year);
    scheme->months = read_alphabet(months, "of the 12 months", 12, 12);
    scheme->days = read_alphabet(days, "of the 31 days", 31, 31);
    return scheme;
}

void lot_scheme_free(LotScheme *scheme)
{
    if (!scheme)
        return;
    g_free(scheme->layout);
    g_free(scheme->years);
    g_free(scheme->months);
    g_free(scheme->days);
    g_free(scheme);
}
