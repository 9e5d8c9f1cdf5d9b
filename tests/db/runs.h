// Made-up runs, and a way past the store to the file, for the tests of db/.
#pragma once

#include "db/statistics.h"
#include "support/check.h"
#include "support/panels.h"

#include <sqlite3.h>

enum { TEST_WAIT_MS = 50 };

static inline Store *open_store(const char *path, StoreUse use)
{
    g_autoptr(GError) error = NULL;
    Store *store = store_open(path, use, TEST_WAIT_MS, &error);
    assert_ok(store, error);
    return store;
}

static inline Record *make_run(const char *serial, Verdict verdict)
{
    Record *record = record_new("line", test_panel("TEST-TFT"));
    record->station = g_strdup("line-1");
    record->operator_id = g_strdup("op-7");
    record->serial = g_strdup(serial);
    record->checks[CHECK_STANDARD].required = true;
    g_autoptr(GError) problem = NULL;
    if (verdict == VERDICT_ERROR || verdict == VERDICT_ABORTED)
        lcd_error_set(&problem, verdict == VERDICT_ERROR ? LCD_ERROR_DEVICE : LCD_ERROR_ABORTED,
                      "cut");
    else
        record_set_check(record, CHECK_STANDARD, verdict, NULL);
    record_conclude(record, problem);
    return record;
}

static inline void add_record(Store *store, const Record *record)
{
    g_autoptr(GError) error = NULL;
    assert_ok(store_add_run(store, record, &error), error);
}

static inline void add_run(Store *store, const char *serial, Verdict verdict)
{
    g_autoptr(Record) record = make_run(serial, verdict);
    add_record(store, record);
}

// The standing verdicts of a unit, such as "FAIL PASS".
static inline void assert_history(Store *store, const char *serial, const char *expected)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(GPtrArray) runs = store_read_unit(store, serial, &error);
    assert_ok(runs, error);
    g_autoptr(GString) text = g_string_new(NULL);
    for (guint i = 0; i < runs->len; i++)
        g_string_append_printf(text, "%s%s", i ? " " : "",
                               verdict_name(record_standing_verdict(runs->pdata[i])));
    assert_string_equal(text->str, expected);
}

// Returns SQLite's result code.
static inline int run_sql(const char *path, const char *text)
{
    sqlite3 *connection = NULL;
    sqlite3_open(path, &connection);
    const int code = sqlite3_exec(connection, text, NULL, NULL, NULL);
    sqlite3_close(connection);
    return code;
}
