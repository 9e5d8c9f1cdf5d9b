#include "reports/formats/xlsx.h"

#include <math.h>
#include <string.h>
#include <xlsxwriter.h>

// Excel counts days from 1899-12-30.
static const double DAYS_BEFORE_1970 = 25569, DAY_MS = 86400e3;

typedef struct {
    Export *job;
    const Heading *headings;
    lxw_workbook *book;
    lxw_format *bold, *text, *time;
    lxw_worksheet *sheet;
    int sheet_count;
    lxw_row_t row; // the last that was written
} Workbook;

static bool check(lxw_error status, GError **error)
{
    return status == LXW_NO_ERROR ||
           lcd_fail(error, LCD_ERROR_OUTPUT, "cannot write the workbook: %s", lxw_strerror(status));
}

static bool add_sheet(Workbook *workbook, GError **error)
{
    const char *subject = EXPORT_NAMES[workbook->job->subject];
    g_autofree char *name = ++workbook->sheet_count == 1
                                ? g_strdup(subject)
                                : g_strdup_printf("%s %d", subject, workbook->sheet_count);
    workbook->sheet = workbook_add_worksheet(workbook->book, name);
    workbook->row = 0;
    if (!workbook->sheet)
        return check(LXW_ERROR_CREATING_TMPFILE, error);
    worksheet_freeze_panes(workbook->sheet, 1, 0);
    for (lxw_col_t column = 0; workbook->headings[column].key; column++) {
        const Heading *heading = &workbook->headings[column];
        const bool is_wide = heading->type == CELL_TIME || heading->type == CELL_TYPED;
        // A cell's time has no zone.
        g_autofree char *title =
            g_strconcat(heading->key, heading->type == CELL_TIME ? "_utc" : "", NULL);
        worksheet_set_column(workbook->sheet, column, column,
                             MAX(strlen(title) + 3, is_wide ? 20 : 11), NULL);
        worksheet_write_string(workbook->sheet, 0, column, title, workbook->bold);
    }
    return true;
}

// Excel reads _x0041_ as "A", and the library passes text in <r> and </r> on as markup. Either is
// kept as typed by giving its first character as such a code.
static lxw_error write_text(Workbook *workbook, lxw_col_t column, const char *text)
{
    if (!strstr(text, "_x") && !g_str_has_prefix(text, "<r>"))
        return worksheet_write_string(workbook->sheet, workbook->row, column, text, workbook->text);
    g_autoptr(GString) coded = g_string_new(text);
    g_string_replace(coded, "_x", "_x005F_x", 0);
    if (g_str_has_prefix(text, "<r>"))
        g_string_replace(coded, "<", "_x003C_", 1);
    return worksheet_write_string(workbook->sheet, workbook->row, column, coded->str,
                                  workbook->text);
}

static lxw_error write_cell(Workbook *workbook, lxw_col_t column, const Cell *cell)
{
    lxw_worksheet *sheet = workbook->sheet;
    const CellType type = workbook->headings[column].type;
    if (cell->text)
        return write_text(workbook, column, cell->text);
    if (!isfinite(cell->number))
        return LXW_NO_ERROR;
    if (type == CELL_FLAG)
        return worksheet_write_boolean(sheet, workbook->row, column, cell->number != 0, NULL);
    if (type == CELL_TIME)
        return worksheet_write_number(sheet, workbook->row, column,
                                      DAYS_BEFORE_1970 + cell->number / DAY_MS, workbook->time);
    return worksheet_write_number(sheet, workbook->row, column, cell->number, NULL);
}

static bool write_row(const Cell *cells, void *context, GError **error)
{
    Workbook *workbook = context;
    Export *job = workbook->job;
    const lxw_row_t most = job->rows_per_sheet ? job->rows_per_sheet : XLSX_ROWS_PER_SHEET;
    if (workbook->row == most && !add_sheet(workbook, error))
        return false;
    workbook->row++;
    job->rows++;
    for (lxw_col_t column = 0; workbook->headings[column].key; column++) {
        if (!check(write_cell(workbook, column, &cells[column]), error))
            return false;
    }
    return true;
}

bool xlsx_export(Export *job, const char *path, GError **error)
{
    // The rows wait in a file beside the result, since /tmp may be in memory.
    g_autofree char *folder = g_path_get_dirname(path);
    lxw_workbook_options options = {.constant_memory = LXW_TRUE, .tmpdir = folder};
    lxw_workbook *book = workbook_new_opt(path, &options);
    if (!book)
        return check(LXW_ERROR_MEMORY_MALLOC_FAILED, error);
    Workbook workbook = {job,
                         export_headings(job->subject),
                         book,
                         workbook_add_format(book),
                         workbook_add_format(book),
                         workbook_add_format(book)};
    format_set_bold(workbook.bold);
    format_set_num_format(workbook.text, "@");
    format_set_num_format(workbook.time, "yyyy-mm-dd hh:mm:ss");
    const bool written =
        add_sheet(&workbook, error) &&
        store_export(job->store, job->subject, job->filter, write_row, &workbook, error);
    const lxw_error closed = workbook_close(book);
    return written && check(closed, error);
}
