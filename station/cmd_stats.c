#include "base/words.h"
#include "db/statistics.h"
#include "panels/lot.h"
#include "station/context.h"
#include "station/timestamp.h"

#include <inttypes.h>

// A RunFilter as typed.
typedef struct {
    char *model, *made, *since, *until;
    DateText lot_date;
} Selection;

static void selection_clear(Selection *selection)
{
    g_free(selection->model);
    g_free(selection->made);
    g_free(selection->since);
    g_free(selection->until);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Selection, selection_clear)

static bool make_filter(Selection *typed, const Catalog *catalog, RunFilter *filter, GError **error)
{
    if (typed->model) {
        const Panel *panel = catalog_find(catalog, typed->model, error);
        if (!panel)
            return false;
        filter->model = panel->name;
    }
    if (typed->made) {
        GDate date;
        if (!date_from_text(typed->made, &date))
            return lcd_fail(error, LCD_ERROR_USAGE,
                            "--made needs a date such as 2026-03-01, not \"%s\"", typed->made);
        typed->lot_date = date_text(&date);
        filter->lot_date = typed->lot_date.text;
    }
    return (!typed->since || timestamp_parse(typed->since, &filter->since_ms, NULL, error)) &&
           (!typed->until || timestamp_parse(typed->until, &filter->until_ms, NULL, error));
}

static void print_count(const char *label, int64_t count, int64_t of)
{
    console_print(STYLE_PLAIN, "%-22s %8" PRId64, label, count);
    if (of > 0)
        console_print(STYLE_PLAIN, "  %5.1f%%", 100.0 * count / of);
    console_end_line();
}

static void print_yield(const Yield *yield, bool simulated, bool json)
{
    if (json) {
        g_autoptr(json_t) object =
            json_pack("{sI sI sI sI sI sI sI sb}", "units", (json_int_t)yield->units, "first_pass",
                      (json_int_t)yield->first_pass, "final_pass", (json_int_t)yield->final_pass,
                      "retested", (json_int_t)yield->retested, "open_reviews",
                      (json_int_t)yield->open_reviews, "runs", (json_int_t)yield->runs,
                      "station_faults", (json_int_t)yield->station_faults, "simulated", simulated);
        console_json(object);
        return;
    }
    if (simulated) {
        console_print(STYLE_WARNING, "SIMULATED");
        console_end_line();
    }
    print_count("Units", yield->units, 0);
    print_count("  passed first time", yield->first_pass, yield->units);
    print_count("  passed in the end", yield->final_pass, yield->units);
    print_count("Retested", yield->retested, 0);
    print_count("Waiting for review", yield->open_reviews, 0);
    print_count("Runs", yield->runs, 0);
    print_count("  ERROR or ABORTED", yield->station_faults, yield->runs);
}

static bool check_statistic(const char *name, GError **error)
{
    static const char *const NAMES[] = {"yield", NULL};
    if (g_strv_contains(NAMES, name))
        return true;
    g_autofree char *suggestion = words_suggest(name, NAMES);
    return lcd_fail(error, LCD_ERROR_USAGE, "there is no statistic \"%s\"; %s", name, suggestion);
}

static int stats(Invocation *call, GError **error)
{
    g_auto(Selection) typed = {0};
    gboolean simulated = FALSE;
    const GOptionEntry options[] = {
        OPTION_TEXT("model", &typed.model, "MODEL", "Only this module"),
        OPTION_TEXT("made", &typed.made, "DATE", "Only lots made on this day"),
        OPTION_TEXT("since", &typed.since, "TIME", "Only from this time on (ISO 8601)"),
        OPTION_TEXT("until", &typed.until, "TIME", "Only before this time"),
        OPTION_FLAG("simulated", &simulated, "Read the default database of simulated runs"),
        {0},
    };
    if (!command_parse(call, options, error) || !check_statistic(call->arguments[0], error))
        return EXIT_ERROR;
    g_autoptr(Context) context = context_load(call, error);
    RunFilter filter = {0};
    if (!context || !make_filter(&typed, context->catalog, &filter, error))
        return EXIT_ERROR;
    g_autoptr(Store) store = context_store_for_reading(context, simulated, error);
    Yield yield;
    if (!store || !store_count_yield(store, &filter, &yield, error))
        return EXIT_ERROR;
    print_yield(&yield, store_is_simulated(store), call->json);
    return EXIT_OK;
}

const Command stats_command = {
    .name = "stats",
    .usage = "yield",
    .summary = "Count the units that passed, at first and in the end",
    .example = "lcdstation stats yield --since 2026-03-01 --until 2026-04-01",
    .min_arguments = 1,
    .max_arguments = 1,
    .run = stats,
};
