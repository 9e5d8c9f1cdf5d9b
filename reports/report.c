#include "reports/report.h"

#include "base/words.h"

#include <string.h>

void table_add_cells(Table *table, char *link, const Cell *cells, size_t count)
{
    g_assert((int)count == table->column_count);
    for (size_t i = 0; i < count; i++) {
        g_autofree char *valid = cells[i].text ? g_utf8_make_valid(cells[i].text, -1) : NULL;
        const Cell cell = {valid ? g_string_chunk_insert(table->texts, valid) : NULL,
                           cells[i].number};
        g_array_append_val(table->cells, cell);
    }
    g_ptr_array_add(table->links, link);
}

static ShortText with_decimals(double value, int decimals)
{
    const char format[] = {'%', '.', (char)('0' + CLAMP(decimals, 0, 9)), 'f', '\0'};
    ShortText result;
    g_ascii_formatd(result.text, sizeof result.text, format, value);
    return result;
}

ShortText short_number(double value)
{
    enum { FIGURES = 4 };
    const bool has_magnitude = value != 0 && isfinite(value);
    const int whole_digits = has_magnitude ? (int)floor(log10(fabs(value))) + 1 : FIGURES;
    ShortText result = with_decimals(value + 0.0, FIGURES - whole_digits);
    for (char *end = strchr(result.text, '\0') - 1;
         strchr(result.text, '.') && (*end == '0' || *end == '.'); end--)
        *end = '\0';
    return result;
}

// Only all is 100%, and only none is 0%.
static ShortText percentage(double share)
{
    const double percent = 100 * share;
    if (share > 0 && share < 1 && (percent < 0.05 || percent >= 99.95))
        return with_decimals(CLAMP(percent, 0.01, 99.99), 2);
    return with_decimals(percent, 1);
}

ShortText short_percent(double share)
{
    ShortText result = percentage(share);
    g_strlcat(result.text, "%", sizeof result.text);
    return result;
}

ShortText short_interval(Interval interval)
{
    ShortText result;
    g_snprintf(result.text, sizeof result.text, "%s–%s%%", percentage(interval.low).text,
               percentage(interval.high).text);
    return result;
}

char *name_for_people(const char *name)
{
    char *words = g_strdelimit(g_strdup(name), "_-", ' ');
    words[0] = g_ascii_toupper(words[0]);
    return words;
}

static bool is_empty(const Cell *cell, CellType type)
{
    const bool is_text = type == CELL_TYPED || type == CELL_WORD || type == CELL_NAME;
    return is_text ? !cell->text : !isfinite(cell->number);
}

char *cell_text(const Cell *cell, CellType type)
{
    if (is_empty(cell, type))
        return g_strdup("–");
    switch (type) {
    case CELL_COUNT:
    case CELL_TIME:
        return g_strdup(with_decimals(cell->number, 0).text);
    case CELL_NUMBER:
        return g_strdup(short_number(cell->number).text);
    case CELL_SHARE:
        return g_strdup(short_percent(cell->number).text);
    case CELL_FLAG:
        return g_strdup(cell->number != 0 ? "yes" : "no");
    case CELL_NAME:
        return name_for_people(cell->text);
    default:
        return g_strdup(cell->text);
    }
}

char *table_text(const Table *table, int row, int column)
{
    const Heading *heading = &table->headings[column];
    return row == HEADINGS_ROW ? g_strdup(heading->title)
                               : cell_text(&table_row(table, row)[column], heading->type);
}

json_t *cell_json(const Cell *cell, CellType type)
{
    if (is_empty(cell, type))
        return json_null();
    switch (type) {
    case CELL_COUNT:
    case CELL_TIME:
        return json_integer((json_int_t)cell->number);
    case CELL_NUMBER:
    case CELL_SHARE:
        return json_real(cell->number);
    case CELL_FLAG:
        return json_boolean(cell->number != 0);
    default:
        return json_string(cell->text);
    }
}

Tone cell_tone(const Cell *cell, CellType type)
{
    static const struct {
        const char *word;
        Tone tone;
    } WORDS[] = {{"PASS", TONE_GOOD},     {"REVIEW", TONE_WARNING},          {"FAIL", TONE_BAD},
                 {"ACCEPTED", TONE_GOOD}, {"NOT YET DECIDED", TONE_WARNING}, {"REJECTED", TONE_BAD},
                 {"accept", TONE_GOOD},   {"not_yet", TONE_WARNING},         {"reject", TONE_BAD}};
    for (size_t i = 0; (type == CELL_WORD || type == CELL_NAME) && i < G_N_ELEMENTS(WORDS); i++) {
        if (g_strcmp0(cell->text, WORDS[i].word) == 0)
            return WORDS[i].tone;
    }
    return TONE_MAIN;
}

static void table_free(Table *table)
{
    g_array_unref(table->cells);
    g_ptr_array_unref(table->links);
    g_string_chunk_free(table->texts);
    g_free(table);
}

static void clear_block(void *element)
{
    Block *block = element;
    g_free(block->text);
    g_free(block->link);
    g_clear_pointer(&block->table, table_free);
    g_clear_pointer(&block->chart, chart_free);
    g_clear_pointer(&block->png, g_bytes_unref);
}

Report *report_new(char *title, char *subtitle, bool simulated)
{
    Report *report = g_new(Report, 1);
    *report = (Report){title, subtitle, simulated, g_array_new(FALSE, TRUE, sizeof(Block))};
    g_array_set_clear_func(report->blocks, clear_block);
    return report;
}

void report_free(Report *report)
{
    g_free(report->title);
    g_free(report->subtitle);
    g_array_unref(report->blocks);
    g_free(report);
}

bool block_is_shown(const Block *block, bool with_pictures)
{
    if (block->type == BLOCK_CHART)
        return with_pictures && (block->chart->marks->len > 0 || block->chart->type == CHART_GLASS);
    if (block->type == BLOCK_PICTURE || block->type == BLOCK_LINK ||
        block->type == BLOCK_SIGNATURES)
        return with_pictures;
    if (block->type == BLOCK_DATA || (block->type == BLOCK_BARS && with_pictures))
        return false;
    return !block->table || table_rows(block->table) > 0;
}

static void add_block(Report *report, Block block)
{
    g_array_append_val(report->blocks, block);
}

void report_add_text(Report *report, BlockType type, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    add_block(report, (Block){type, g_utf8_make_valid(text, -1)});
}

void report_add_link(Report *report, BlockType type, const char *text, char *link)
{
    add_block(report, (Block){type, g_strdup(text), link});
}

Table *report_add_table(Report *report, BlockType type, const char *key, const Heading *headings)
{
    Table *table = g_new(Table, 1);
    *table = (Table){key,
                     headings,
                     0,
                     g_array_new(FALSE, FALSE, sizeof(Cell)),
                     g_ptr_array_new_with_free_func(g_free),
                     g_string_chunk_new(256)};
    while (headings[table->column_count].key || headings[table->column_count].title)
        table->column_count++;
    add_block(report, (Block){type, .table = table});
    return table;
}

Table *report_add_facts(Report *report)
{
    static const Heading HEADINGS[] = {{NULL, "Name", CELL_WORD}, {NULL, "Value", CELL_TYPED}, {0}};
    return report_add_table(report, BLOCK_FACTS, NULL, HEADINGS);
}

void facts_add(Table *facts, const char *name, const char *value)
{
    if (value)
        table_add(facts, NULL, TEXT_CELL(name), TEXT_CELL(value));
}

Chart *report_add_chart(Report *report, Chart *chart)
{
    add_block(report, (Block){BLOCK_CHART, .chart = chart});
    return chart;
}

void report_add_picture(Report *report, GBytes *png, const char *caption)
{
    add_block(report, (Block){BLOCK_PICTURE, g_strdup(caption), .png = g_bytes_ref(png)});
}

static json_t *fill_object(json_t *object, const Table *table, int row)
{
    for (int column = 0; column < table->column_count; column++) {
        const Heading *heading = &table->headings[column];
        if (heading->key)
            json_object_set_new(object, heading->key,
                                cell_json(&table_row(table, row)[column], heading->type));
    }
    return object;
}

json_t *report_to_json(const Report *report)
{
    json_t *object = json_object();
    for (guint i = 0; i < report->blocks->len; i++) {
        const Block *block = report_block(report, i);
        if (block->type == BLOCK_FIGURES) {
            fill_object(object, block->table, 0);
        } else if (block->table && block->table->key) {
            json_t *rows = json_array();
            for (int row = 0; row < table_rows(block->table); row++)
                json_array_append_new(rows, fill_object(json_object(), block->table, row));
            json_object_set_new(object, block->table->key, rows);
        }
    }
    json_object_set_new(object, "simulated", json_boolean(report->simulated));
    return object;
}

const Table *report_find_table(const Report *report, const char *key, GError **error)
{
    g_autoptr(GPtrArray) keys = g_ptr_array_new_null_terminated(1, NULL, TRUE);
    const Table *figures = NULL;
    for (guint i = 0; i < report->blocks->len; i++) {
        const Block *block = report_block(report, i);
        if (!block->table || !block->table->key)
            continue;
        if (block->type == BLOCK_FIGURES && !key)
            figures = block->table;
        else if (!key || strcmp(key, block->table->key) == 0)
            return block->table;
        g_ptr_array_add(keys, (char *)block->table->key);
    }
    if (!figures) {
        g_autofree char *suggestion = words_suggest(key ? key : "", (const char **)keys->pdata);
        lcd_error_set(error, LCD_ERROR_USAGE, "there is no such table here; %s", suggestion);
    }
    return figures;
}
