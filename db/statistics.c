#include "db/statistics.h"

#include "db/store_private.h"

static void add_condition(GString *conditions, const char *name, bool in_use)
{
    g_autofree char *condition = in_use ? sql_statement(name) : NULL;
    g_string_append(conditions, condition ? condition : "");
}

static Rows *query_filtered(Sql *sql, const char *name, const RunFilter *filter)
{
    g_autoptr(GString) conditions = g_string_new(NULL);
    add_condition(conditions, "filter_model", filter->model);
    add_condition(conditions, "filter_lot_date", filter->lot_date);
    add_condition(conditions, "filter_since", filter->since_ms);
    add_condition(conditions, "filter_until", filter->until_ms);

    g_autofree char *statement = sql_statement(name);
    g_autoptr(GString) text = g_string_new(statement);
    g_string_replace(text, "/* filter */", conditions->str, 0);
    return sql_query_text(sql, text->str,
                          VALUES(TEXT(filter->model), TEXT(filter->lot_date), INT(filter->since_ms),
                                 INT(filter->until_ms)));
}

bool store_count_yield(Store *store, const RunFilter *filter, Yield *yield, GError **error)
{
    Rows *rows = query_filtered(store->sql, "yield", filter);
    if (rows_next(rows)) {
        *yield = (Yield){
            .units = rows_int(rows, "units"),
            .first_pass = rows_int(rows, "first_pass"),
            .final_pass = rows_int(rows, "final_pass"),
            .retested = rows_int(rows, "retested"),
            .open_reviews = rows_int(rows, "open_reviews"),
            .runs = rows_int(rows, "runs"),
            .station_faults = rows_int(rows, "station_faults"),
        };
    }
    rows_free(rows);
    return sql_end(store->sql, error);
}
