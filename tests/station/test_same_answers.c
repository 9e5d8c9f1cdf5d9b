// A plant that three stations have filled answers as one SQLite file with the same runs does.
#include "db/history.h"
#include "db/plants.h"
#include "db/store_private.h"
#include "reports/statistic.h"
#include "support/program.h"

enum { STATIONS = 3, UNITS = 420, DAYS = 20 };
static const int64_t DAY_MS = 86400000, UNTIL_MS = 1772323200000; // 1 March 2026

// Names that a locale would sort otherwise than their bytes.
static const char *const STATION_NAMES[STATIONS] = {"line-b", "Line-Z", "Étage 1"};

typedef struct {
    Postgres *server;
    Scratch *folder;
    char *databases[2]; // the file's path and the plant's URL
    char *bad_lot;
} Twins;

static void copy_runs(const char *path, Store *from, Store *to)
{
    g_autoptr(Sql) sql = sql_open(path, false, TEST_WAIT_MS, NULL);
    g_autoptr(Rows) rows = sql_query_text(sql, "SELECT id FROM runs ORDER BY run_no", NULL);
    while (rows_next(rows)) {
        g_autoptr(Record) run = store_read_run(from, rows_text(rows, "id"), NULL);
        add_record(to, run);
        for (guint i = 0; i < run->reviews->len; i++)
            assert_true(store_add_review(to, run->id, run->reviews->pdata[i], NULL));
    }
}

// The last station tests some of the first one's units again, and the plant hears from it first.
static int make_twins(void **state)
{
    Twins *twins = *state = g_new0(Twins, 1);
    twins->server = postgres_new(false);
    twins->folder = scratch_new();
    twins->databases[0] = g_build_filename(twins->folder, "all.db", NULL);
    twins->databases[1] = postgres_create_database(twins->server, "lcd");
    assert_true(plant_set_up(twins->databases[1], (PlantSetUp){.simulated = true}, NULL));
    g_autoptr(Store) all = open_store(twins->databases[0], STORE_SIMULATED);
    sql_script(all->sql, "PRAGMA synchronous = OFF");
    const Panel *panels[] = {test_panel("TCG075VGLDA-G20"), test_panel("KCG047QV1AA-G700")};
    g_auto(GStrv) paths = g_new0(char *, STATIONS + 1);
    for (int i = 0; i < STATIONS; i++) {
        const bool last = i == STATIONS - 1;
        const HistoryPlan plan = {last ? 1 : i + 1,
                                  last ? UNITS / 4 : UNITS,
                                  DAYS,
                                  UNTIL_MS + last * (DAYS + 5) * DAY_MS,
                                  panels,
                                  G_N_ELEMENTS(panels),
                                  STATION_NAMES[i]};
        paths[i] = g_strdup_printf("%s/%d.db", twins->folder, i);
        g_autoptr(Store) station = open_store(paths[i], STORE_SIMULATED);
        assert_true(history_write(station, &plan, i ? NULL : &twins->bad_lot, NULL));
        copy_runs(paths[i], station, all);
    }
    for (int i = STATIONS; i-- > 0;)
        assert_true(try_to_send(paths[i], twins->databases[1], &(SyncCount){0}, NULL));
    postgres_run(twins->databases[1], "ANALYZE");
    return 0;
}

static int free_twins(void **state)
{
    Twins *twins = *state;
    postgres_free(twins->server);
    scratch_free(twins->folder);
    g_free(twins->databases[0]);
    g_free(twins->databases[1]);
    g_free(twins->bad_lot);
    g_free(twins);
    return 0;
}

static void assert_same_text(const char *question, const char *file, const char *plant)
{
    size_t at = 0;
    while (file[at] && file[at] == plant[at])
        at++;
    const size_t from = at - MIN(at, 100);
    check_that(file[at] == plant[at], "%s\nSQLite:     %.200s\nPostgreSQL: %.200s", question,
               file + from, plant + from);
}

static void assert_same_output(const Twins *twins, const char *command)
{
    Outcome *outcomes[2];
    for (int i = 0; i < 2; i++) {
        g_autofree char *database = g_shell_quote(twins->databases[i]);
        g_autofree char *line = g_strdup_printf("lcdstation %s --db %s", command, database);
        g_auto(GStrv) words = NULL;
        assert_true(g_shell_parse_argv(line, NULL, &words, NULL));
        outcomes[i] = program_run((Launch){0}, (const char *const *)words);
        assert_status(outcomes[i], 0);
    }
    assert_true(strlen(outcomes[0]->out) > 100);
    assert_same_text(command, outcomes[0]->out, outcomes[1]->out);
    outcome_free(outcomes[0]);
    outcome_free(outcomes[1]);
}

TEST(every_statistic_is_the_same)
{
    for (const Statistic *statistic = STATISTICS; statistic->name; statistic++) {
        g_autofree char *command = g_strconcat("stats --json ", statistic->name, NULL);
        assert_same_output(*state, command);
    }
    assert_same_output(*state, "show H1-000007 --json");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_statistic_is_the_same),
    };
    return cmocka_run_group_tests(tests, make_twins, free_twins);
}
