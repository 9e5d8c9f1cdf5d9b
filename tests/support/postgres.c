#include "support/postgres.h"

#include <glob.h>
#include <grp.h>
#include <libpq-fe.h>
#include <signal.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

enum { NOBODY = 65534 };

struct Postgres {
    Scratch *folder;
    GPid process; // 0 while it is stopped
};

char *postgres_program(const char *name)
{
    // Debian keeps the server's programs off the PATH.
    g_autofree char *pattern = g_strconcat("/usr/lib/postgresql/*/bin/", name, NULL);
    glob_t found = {0};
    char *path = glob(pattern, 0, NULL, &found) == 0 ? g_strdup(found.gl_pathv[found.gl_pathc - 1])
                                                     : g_find_program_in_path(name);
    globfree(&found);
    check_that(path, "PostgreSQL's %s is not installed; run `make test`", name);
    return path;
}

static void prepare_child(G_GNUC_UNUSED void *unused)
{
    if (geteuid() == 0 && (setgroups(0, NULL) != 0 || setgid(NOBODY) != 0 || setuid(NOBODY) != 0))
        _exit(1);
    prctl(PR_SET_PDEATHSIG, SIGQUIT);
}

static GPid spawn(const Postgres *server, const char *program, const char *arguments)
{
    g_auto(GStrv) words = g_strsplit(arguments, " ", -1);
    g_autofree char *path = postgres_program(program);
    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
    g_strv_builder_add(builder, path);
    g_strv_builder_addv(builder, (const char **)words);
    g_auto(GStrv) argv = g_strv_builder_end(builder);
    char *environment[] = {"LC_ALL=C", NULL};
    GPid process = 0;
    g_autoptr(GError) error = NULL;
    assert_ok(g_spawn_async(server->folder, argv, environment,
                            G_SPAWN_DO_NOT_REAP_CHILD | G_SPAWN_STDOUT_TO_DEV_NULL, prepare_child,
                            NULL, &process, &error),
              error);
    return process;
}

// The user's own variables must not lead a test to another server.
static void forget_libpq_variables(void)
{
    g_auto(GStrv) names = g_listenv();
    for (char **name = names; *name; name++) {
        if (g_str_has_prefix(*name, "PG"))
            g_unsetenv(*name);
    }
}

Postgres *postgres_new(bool durable)
{
    forget_libpq_variables();
    Postgres *server = g_new0(Postgres, 1);
    server->folder = scratch_new();
    assert_true(geteuid() != 0 || chown(server->folder, NOBODY, NOBODY) == 0);
    // A locale that sorts unlike SQLite, as most servers' do.
    const GPid initdb = spawn(server, "initdb",
                              "-D data -U admin -A trust -E UTF8 --no-sync "
                              "--locale=C --locale-provider=icu --icu-locale=en");
    int status = 0;
    check_that(waitpid(initdb, &status, 0) == initdb && status == 0, "initdb failed");
    g_autofree char *settings =
        g_strdup_printf("listen_addresses = ''\nunix_socket_directories = '%s'\n"
                        "log_min_messages = panic\nhba_file = '%s/access'\nfsync = %d\n",
                        server->folder, server->folder, durable);
    g_autofree char *settings_path =
        scratch_write(server->folder, "data/postgresql.auto.conf", settings);
    g_autofree char *access_path = scratch_write(
        server->folder, "access", "local all admin trust\nlocal all all scram-sha-256\n");
    assert_true(geteuid() != 0 || (chown(settings_path, NOBODY, NOBODY) == 0 &&
                                   chown(access_path, NOBODY, NOBODY) == 0));
    postgres_start(server);
    return server;
}

void postgres_start(Postgres *server)
{
    server->process = spawn(server, "postgres", "-D data");
    g_autofree char *url = postgres_url(server->folder, "admin", "postgres");
    while (PQping(url) != PQPING_OK) {
        check_that(waitpid(server->process, NULL, WNOHANG) == 0, "PostgreSQL did not start");
        g_usleep(20 * G_TIME_SPAN_MILLISECOND);
    }
}

void postgres_stop(Postgres *server, PostgresStop how)
{
    if (!server->process)
        return;
    kill(server->process, how == POSTGRES_CRASH ? SIGQUIT : SIGINT);
    waitpid(server->process, NULL, 0);
    server->process = 0;
}

void postgres_free(Postgres *server)
{
    postgres_stop(server, POSTGRES_CRASH);
    scratch_free(server->folder);
    g_free(server);
}

const char *postgres_folder(const Postgres *server)
{
    return server->folder;
}

char *postgres_url(const char *socket_folder, const char *user, const char *database)
{
    g_autofree char *host = g_uri_escape_string(socket_folder, NULL, FALSE);
    return g_strdup_printf("postgresql://%s@%s/%s", user, host, database);
}

char *postgres_create_database(const Postgres *server, const char *name)
{
    g_autofree char *url = postgres_url(server->folder, "admin", "postgres");
    g_autofree char *statement = g_strconcat("CREATE DATABASE ", name, NULL);
    postgres_run(url, statement);
    return postgres_url(server->folder, "admin", name);
}

char *postgres_try(const char *url, const char *statements, GError **error)
{
    PGconn *connection = PQconnectdb(url);
    PQclear(PQexec(connection, "SET search_path = lcdstation; SET client_min_messages = error"));
    PGresult *result = PQexec(connection, statements);
    char *value = NULL;
    if (PQresultStatus(result) == PGRES_FATAL_ERROR)
        lcd_error_set(error, LCD_ERROR_STORE, "%s", PQerrorMessage(connection));
    else
        value = g_strdup(PQntuples(result) ? PQgetvalue(result, 0, 0) : "");
    PQclear(result);
    PQfinish(connection);
    return value;
}

int64_t postgres_run(const char *url, const char *statements)
{
    g_autoptr(GError) error = NULL;
    g_autofree char *value = postgres_try(url, statements, &error);
    assert_ok(value, error);
    return g_ascii_strtoll(value, NULL, 10);
}

int postgres_set_up(void **state)
{
    *state = postgres_new(false);
    return 0;
}

int postgres_tear_down(void **state)
{
    postgres_free(*state);
    return 0;
}
