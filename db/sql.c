#include "db/sql.h"

#include "base/embedded.h"

#include <math.h>
#include <sqlite3.h>
#include <stdlib.h>
#include <string.h>

extern const EmbeddedFile DB_STATEMENTS[];

struct Sql {
    sqlite3 *connection;
    char *path;
    GHashTable *prepared; // from a statement's name or text
    GError *failure;
};

struct Rows {
    Sql *sql;
    sqlite3_stmt *statement; // NULL after a failure
};

void sql_fail(Sql *sql, const char *format, ...)
{
    if (sql->failure)
        return;
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    lcd_error_set(&sql->failure, LCD_ERROR_STORE, "database %s: %s", sql->path, text);
}

static const char *advice(int code)
{
    switch (code) {
    case SQLITE_BUSY:
        return "; another program is writing to it, so close that and try again";
    case SQLITE_FULL:
        return "; free some space";
    case SQLITE_IOERR:
        return "; check that the disk is sound and not full";
    case SQLITE_READONLY:
    case SQLITE_PERM:
    case SQLITE_CANTOPEN:
        return "; check the permissions of the file and its folder";
    case SQLITE_CORRUPT:
    case SQLITE_NOTADB:
        return "; it is corrupt or is some other file, so restore a backup or name another";
    default:
        return "";
    }
}

static bool check(Sql *sql, int code)
{
    if (code == SQLITE_OK || code == SQLITE_ROW || code == SQLITE_DONE)
        return true;
    sql_fail(sql, "%s%s", sqlite3_errmsg(sql->connection), advice(code));
    return false;
}

static void finalize(void *statement)
{
    sqlite3_finalize(statement);
}

Sql *sql_open(const char *path, bool create, int wait_ms, GError **error)
{
    g_autoptr(Sql) sql = g_new0(Sql, 1);
    sql->path = g_strdup(path);
    sql->prepared = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, finalize);
    // SQLite would take ":memory:" or "file:..." for something that is gone when the program ends.
    g_autofree char *file =
        g_path_is_absolute(path) ? g_strdup(path) : g_strconcat("./", path, NULL);
    const int flags = SQLITE_OPEN_READWRITE | (create ? SQLITE_OPEN_CREATE : 0);
    if (check(sql, sqlite3_open_v2(file, &sql->connection, flags, NULL)))
        sqlite3_busy_timeout(sql->connection, wait_ms);
    g_autofree char *set_up = sql_statement("set_up_connection");
    sql_script(sql, set_up);
    return sql_end(sql, error) ? g_steal_pointer(&sql) : NULL;
}

void sql_close(Sql *sql)
{
    g_hash_table_unref(sql->prepared);
    sqlite3_close(sql->connection);
    g_clear_error(&sql->failure);
    g_free(sql->path);
    g_free(sql);
}

const char *sql_path(const Sql *sql)
{
    return sql->path;
}

bool sql_failed(const Sql *sql)
{
    return sql->failure != NULL;
}

bool sql_end(Sql *sql, GError **error)
{
    if (!sqlite3_get_autocommit(sql->connection))
        sql_run(sql, "commit", NULL);
    GError *failure = g_steal_pointer(&sql->failure);
    if (!failure)
        return true;
    if (!sqlite3_get_autocommit(sql->connection))
        sql_run(sql, "rollback", NULL);
    g_clear_error(&sql->failure);
    g_propagate_error(error, failure);
    return false;
}

char *sql_statement(const char *name)
{
    g_autofree char *heading = g_strdup_printf("-- name: %s\n", name);
    for (const EmbeddedFile *file = DB_STATEMENTS; file->name; file++) {
        const char *start = strstr(file->data, heading);
        if (!start)
            continue;
        start += strlen(heading);
        const char *end = strstr(start, "-- name: ");
        return end ? g_strndup(start, end - start) : g_strdup(start);
    }
    g_error("there is no SQL statement named %s", name);
}

void sql_script(Sql *sql, const char *text)
{
    if (!sql->failure)
        check(sql, sqlite3_exec(sql->connection, text, NULL, NULL, NULL));
}

static int bind_value(sqlite3_stmt *statement, int slot, const SqlValue *value)
{
    switch (value->type) {
    case VALUE_INT:
        return sqlite3_bind_int64(statement, slot, value->integer);
    case VALUE_REAL:
        return sqlite3_bind_double(statement, slot, value->real);
    case VALUE_TEXT: {
        // A message may quote a file name that is not UTF-8, which other databases would refuse.
        char *valid = value->text ? g_utf8_make_valid(value->text, -1) : NULL;
        return sqlite3_bind_text(statement, slot, valid, -1, g_free);
    }
    case VALUE_BLOB:
        return sqlite3_bind_blob64(statement, slot, g_bytes_get_data(value->blob, NULL),
                                   g_bytes_get_size(value->blob), SQLITE_STATIC);
    default:
        return sqlite3_bind_null(statement, slot);
    }
}

// To SQLite "$2" is a name, whose slot depends on where it first appears.
static void bind_values(Sql *sql, sqlite3_stmt *statement, const SqlValue *values)
{
    long count = 0;
    while (values && values[count].type != VALUE_END)
        count++;
    for (int slot = 1; slot <= sqlite3_bind_parameter_count(statement); slot++) {
        const long number = strtol(sqlite3_bind_parameter_name(statement, slot) + 1, NULL, 10);
        g_assert(number >= 1 && number <= count);
        check(sql, bind_value(statement, slot, &values[number - 1]));
    }
}

static Rows *query(Sql *sql, const char *key, char *(*text_of)(const char *),
                   const SqlValue *values)
{
    Rows *rows = g_new0(Rows, 1);
    rows->sql = sql;
    if (sql->failure)
        return rows;
    rows->statement = g_hash_table_lookup(sql->prepared, key);
    if (!rows->statement) {
        g_autofree char *text = text_of(key);
        if (!check(sql, sqlite3_prepare_v2(sql->connection, text, -1, &rows->statement, NULL)))
            return rows;
        g_hash_table_insert(sql->prepared, g_strdup(key), rows->statement);
    }
    bind_values(sql, rows->statement, values);
    return rows;
}

Rows *sql_query(Sql *sql, const char *name, const SqlValue *values)
{
    return query(sql, name, sql_statement, values);
}

Rows *sql_query_text(Sql *sql, const char *text, const SqlValue *values)
{
    return query(sql, text, g_strdup, values);
}

void sql_run(Sql *sql, const char *name, const SqlValue *values)
{
    g_autoptr(Rows) rows = sql_query(sql, name, values);
    while (rows_next(rows))
        continue;
}

void rows_free(Rows *rows)
{
    check(rows->sql, sqlite3_reset(rows->statement));
    g_free(rows);
}

bool rows_next(Rows *rows)
{
    if (rows->sql->failure)
        return false;
    const int code = sqlite3_step(rows->statement);
    return check(rows->sql, code) && code == SQLITE_ROW;
}

static sqlite3_value *cell(Rows *rows, const char *column)
{
    for (int i = 0; i < sqlite3_column_count(rows->statement); i++) {
        if (strcmp(sqlite3_column_name(rows->statement, i), column) == 0)
            return sqlite3_column_value(rows->statement, i);
    }
    g_error("there is no column named %s", column);
}

int64_t rows_int(Rows *rows, const char *column)
{
    return sqlite3_value_int64(cell(rows, column));
}

int64_t rows_index(Rows *rows, const char *column)
{
    sqlite3_value *value = cell(rows, column);
    return sqlite3_value_type(value) == SQLITE_NULL ? -1 : sqlite3_value_int64(value);
}

double rows_real(Rows *rows, const char *column)
{
    sqlite3_value *value = cell(rows, column);
    return sqlite3_value_type(value) == SQLITE_NULL ? NAN : sqlite3_value_double(value);
}

const char *rows_text(Rows *rows, const char *column)
{
    return (const char *)sqlite3_value_text(cell(rows, column));
}

GBytes *rows_blob(Rows *rows, const char *column)
{
    sqlite3_value *value = cell(rows, column);
    const void *bytes = sqlite3_value_blob(value);
    return g_bytes_new(bytes, sqlite3_value_bytes(value));
}
