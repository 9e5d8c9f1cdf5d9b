#include "reports/formats/csv.h"
#include "station/cli/query_options.h"

#include <stdio.h>

void printing_clear(Printing *printing)
{
    g_free(printing->table);
}

// In a terminal's columns, of which a kanji takes two.
static int width_of(const char *text)
{
    int width = 0;
    for (; *text; text = g_utf8_next_char(text)) {
        const gunichar c = g_utf8_get_char(text);
        width += g_unichar_iszerowidth(c) ? 0 : g_unichar_iswide(c) ? 2 : 1;
    }
    return width;
}

// Row -1 is the headings.
static void print_table(const Table *table, bool with_headings)
{
    g_autofree int *widths = g_new0(int, table->column_count);
    for (int column = 0; column < table->column_count; column++) {
        for (int row = HEADINGS_ROW; table->headings[column].title && row < table_rows(table);
             row++) {
            g_autofree char *text = table_text(table, row, column);
            widths[column] = MAX(widths[column], width_of(text));
        }
    }
    for (int row = -with_headings; row < table_rows(table); row++) {
        g_autoptr(GString) line = g_string_new(NULL);
        for (int column = 0; column < table->column_count; column++) {
            if (!table->headings[column].title)
                continue;
            g_autofree char *text = table_text(table, row, column);
            const int spare = widths[column] - width_of(text);
            const int before = heading_is_number(&table->headings[column]) ? spare : 0;
            g_string_append_printf(line, "%*s%s%*s  ", before, "", text, spare - before, "");
        }
        console_print(row < 0 ? STYLE_BOLD : STYLE_PLAIN, "%s", g_strchomp(line->str));
        console_end_line();
    }
}

static void print_text(const Report *report)
{
    if (report->simulated)
        console_print(STYLE_WARNING, "SIMULATED  ");
    console_print(STYLE_BOLD, "%s", report->title);
    console_line("  %s", report->subtitle);
    for (guint i = 0; i < report->blocks->len; i++) {
        const Block *block = report_block(report, i);
        if (!block_is_shown(block, false))
            continue;
        console_end_line();
        if (block->table) {
            print_table(block->table, block->type != BLOCK_FACTS);
        } else {
            console_print(block->type == BLOCK_NOTICE ? STYLE_WARNING : STYLE_PLAIN, "%s",
                          block->text);
            console_end_line();
        }
    }
}

static bool print_csv(const Report *report, const char *key, GError **error)
{
    const Table *table = report_find_table(report, key, error);
    if (!table)
        return false;
    g_autoptr(GString) text = g_string_new(NULL);
    csv_append_headings(text, table->headings);
    for (int row = 0; row < table_rows(table); row++)
        csv_append_row(text, table->headings, table_row(table, row), true);
    if (report->simulated)
        console_complain("these are SIMULATED runs");
    // Not through the console, which would escape the line ends.
    fputs(text->str, stdout);
    return true;
}

bool report_print(const Report *report, const Printing *printing, bool json, GError **error)
{
    if (json && printing->csv)
        return lcd_fail(error, LCD_ERROR_USAGE, "choose one of --json and --csv");
    if (printing->table && !printing->csv)
        return lcd_fail(error, LCD_ERROR_USAGE, "--table goes with --csv");
    if (printing->csv)
        return print_csv(report, printing->table, error);
    if (json) {
        g_autoptr(json_t) object = report_to_json(report);
        console_json(object);
    } else {
        print_text(report);
    }
    return true;
}
