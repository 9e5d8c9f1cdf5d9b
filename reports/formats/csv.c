#include "reports/formats/csv.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>
#include <time.h>

// Such as "MAR-1" or "1 March".
static bool is_date_in_words(const char *text)
{
    static const char *const MONTHS[] = {"jan", "feb", "mar", "apr", "may", "jun",
                                         "jul", "aug", "sep", "oct", "nov", "dec"};
    const char *word = text + strspn(text, "0123456789 -./");
    for (size_t i = 0; i < G_N_ELEMENTS(MONTHS); i++) {
        if (g_ascii_strncasecmp(word, MONTHS[i], strlen(MONTHS[i])) == 0)
            return strpbrk(text, "0123456789") != NULL;
    }
    return false;
}

static bool would_be_interpreted(const char *text)
{
    // A spreadsheet in Japan also takes the full-width signs for the start of a formula.
    const gunichar first = g_utf8_get_char_validated(text, -1);
    if (!*text || g_utf8_strchr("=+-@'\t\r\n＝＋－＠", -1, first))
        return *text != '\0';
    g_autofree char *plain = g_utf8_normalize(text, -1, G_NORMALIZE_NFKC);
    if (!plain ||
        (!g_ascii_isalpha(*plain) && !plain[strspn(plain, "0123456789 +-.,/:%$()eEaApPmMT")]))
        return true;
    return is_date_in_words(plain) || g_ascii_strcasecmp(plain, "true") == 0 ||
           g_ascii_strcasecmp(plain, "false") == 0;
}

static void append_text(GString *line, const char *text, bool guarded)
{
    // Semicolons and tabs too, since some spreadsheets split at them.
    const char *quote = strpbrk(text, "\",;\t\r\n") ? "\"" : "";
    g_string_append(line, quote);
    if (guarded && would_be_interpreted(text))
        g_string_append_c(line, '\'');
    for (const char *next = strchr(text, '"'); next; text = next + 1, next = strchr(text, '"')) {
        g_string_append_len(line, text, next + 1 - text);
        g_string_append_c(line, '"');
    }
    g_string_append(line, text);
    g_string_append(line, quote);
}

void cell_append_value(GString *text, double number, CellType type)
{
    char value[G_ASCII_DTOSTR_BUF_SIZE + 32];
    if (type == CELL_FLAG) {
        g_strlcpy(value, number != 0 ? "true" : "false", sizeof value);
    } else if (type == CELL_TIME) {
        const int64_t time_ms = (int64_t)number;
        struct tm utc = {0};
        gmtime_r(&(time_t){time_ms / 1000}, &utc);
        const size_t length = strftime(value, sizeof value, "%FT%T", &utc);
        g_snprintf(value + length, sizeof value - length, ".%03dZ", (int)(time_ms % 1000));
    } else {
        g_ascii_formatd(value, sizeof value, type == CELL_COUNT ? "%.0f" : "%.10g", number);
    }
    g_string_append(text, value);
}

void csv_append_headings(GString *text, const Heading *headings)
{
    const char *separator = "";
    for (; headings->key || headings->title; headings++) {
        if (!headings->key)
            continue;
        g_string_append_printf(text, "%s%s", separator, headings->key);
        separator = ",";
    }
    g_string_append(text, "\r\n");
}

void csv_append_row(GString *text, const Heading *headings, const Cell *cells, bool guarded)
{
    const char *separator = "";
    for (; headings->key || headings->title; headings++, cells++) {
        if (!headings->key)
            continue;
        g_string_append(text, separator);
        separator = ",";
        if (cells->text)
            append_text(text, cells->text, guarded && headings->type == CELL_TYPED);
        else if (isfinite(cells->number))
            cell_append_value(text, cells->number, headings->type);
    }
    g_string_append(text, "\r\n");
}
