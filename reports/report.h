// A statistic or a report as a list of blocks. The terminal, JSON, CSV, the pages, HTML and PDF
// all show the same report, so they cannot disagree.
#pragma once

#include "base/error.h"
#include "db/query/cells.h"
#include "reports/chart.h"

#include <jansson.h>
#include <math.h>

// Tables

typedef struct {
    const char *key;         // static: its name in JSON; NULL if it is only for people
    const Heading *headings; // static
    int column_count;
    GArray *cells;    // of Cell, row after row
    GPtrArray *links; // for each row, an address or NULL
    GStringChunk *texts;
} Table;

#define TEXT_CELL(words)                                                                           \
    {                                                                                              \
        (words), NAN                                                                               \
    }
#define NUMBER_CELL(value)                                                                         \
    {                                                                                              \
        NULL, (double)(value)                                                                      \
    }

// Copies the cells, and takes over the link: `table_add(table, NULL, TEXT_CELL("a"),
// NUMBER_CELL(1))`.
#define table_add(table, link, ...)                                                                \
    table_add_cells(table, link, (const Cell[]){__VA_ARGS__},                                      \
                    sizeof(const Cell[]){__VA_ARGS__} / sizeof(Cell))
void table_add_cells(Table *table, char *link, const Cell *cells, size_t count);

static inline int table_rows(const Table *table)
{
    return (int)table->links->len;
}

static inline const Cell *table_row(const Table *table, int row)
{
    return &g_array_index(table->cells, Cell, row * table->column_count);
}

static inline bool heading_is_number(const Heading *heading)
{
    return heading->type == CELL_COUNT || heading->type == CELL_NUMBER ||
           heading->type == CELL_SHARE;
}

// "Bright dot" for "bright_dot". The caller frees it.
char *name_for_people(const char *name);

// For people. The caller frees it.
char *cell_text(const Cell *cell, CellType type);
json_t *cell_json(const Cell *cell, CellType type);

enum { HEADINGS_ROW = -1 };

// A cell or a heading, for people. The caller frees it.
char *table_text(const Table *table, int row, int column);

// The colour of a cell that holds a verdict or a delivery's decision; otherwise TONE_MAIN.
Tone cell_tone(const Cell *cell, CellType type);

typedef struct {
    char text[48];
} ShortText;

// "0.3142", to about four figures; "94.3%"; and "92.1–95.8%".
ShortText short_number(double value);
ShortText short_percent(double share);
ShortText short_interval(Interval interval);

// NAN for a share of nothing.
static inline double share_of(int64_t count, int64_t total)
{
    return total > 0 ? (double)count / (double)total : NAN;
}

// Reports

typedef enum {
    BLOCK_HEADING,
    BLOCK_TEXT,
    BLOCK_LINK,    // a link to another page; left out of files and the terminal
    BLOCK_NOTICE,  // text that must not be missed; it may have a link
    BLOCK_VERDICT, // one word, large
    BLOCK_FIGURES, // a table of one row, as large numbers; in JSON, fields of the report itself
    BLOCK_FACTS,   // a table of names and values, without headings
    BLOCK_TABLE,
    BLOCK_BARS, // a table that is shown only where its chart cannot be
    BLOCK_DATA, // a table for programs only
    BLOCK_CHART,
    BLOCK_PICTURE,
    BLOCK_SIGNATURES, // for each line of its text, a place for that person to sign
} BlockType;

typedef struct {
    BlockType type;
    char *text, *link; // a picture's text is its caption
    Table *table;
    Chart *chart;
    GBytes *png;
} Block;

typedef struct {
    char *title, *subtitle;
    bool simulated;
    GArray *blocks; // of Block
} Report;

// The lines of each place to sign.
#define SIGNATURE_LINES "Name", "Signature", "Date"

#define SIMULATED_WARNING "SIMULATED: these are not real units."

// Takes over the text.
Report *report_new(char *title, char *subtitle, bool simulated);
void report_free(Report *report);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Report, report_free)

static inline const Block *report_block(const Report *report, guint index)
{
    return &g_array_index(report->blocks, Block, index);
}

// Whether people are shown the block, where there can or cannot be pictures. An empty table or
// chart is never shown.
bool block_is_shown(const Block *block, bool with_pictures);

// What these return belongs to the report. They take over a chart or a link.
void report_add_text(Report *report, BlockType type, const char *format, ...) G_GNUC_PRINTF(3, 4);
void report_add_link(Report *report, BlockType type, const char *text, char *link);
Table *report_add_table(Report *report, BlockType type, const char *key, const Heading *headings);
Table *report_add_facts(Report *report);
Chart *report_add_chart(Report *report, Chart *chart);
void report_add_picture(Report *report, GBytes *png, const char *caption);

// Leaves out a fact whose value is NULL.
void facts_add(Table *facts, const char *name, const char *value);

// The figures, each table that has a key as a list of objects, and "simulated".
json_t *report_to_json(const Report *report);

// The table of that key. With NULL, the first that has a key, or else the figures.
const Table *report_find_table(const Report *report, const char *key, GError **error);
