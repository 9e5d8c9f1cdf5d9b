// A PostgreSQL server of the test's own, in a scratch folder and on a Unix socket only. It ends
// with the thread that started it, however that ends. Under root it runs as "nobody".
#pragma once

#include "support/check.h"

typedef struct Postgres Postgres;

// Started, with the superuser "admin", who needs no password. Every other role needs one.
// Unless `durable` it skips fsync, which only a power cut would show.
Postgres *postgres_new(bool durable);
void postgres_free(Postgres *server);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Postgres, postgres_free)

typedef enum { POSTGRES_IN_ORDER, POSTGRES_CRASH } PostgresStop;
void postgres_stop(Postgres *server, PostgresStop how);
void postgres_start(Postgres *server);

// The folder of the server's socket, which is called POSTGRES_SOCKET.
const char *postgres_folder(const Postgres *server);
#define POSTGRES_SOCKET ".s.PGSQL.5432"

// `user` may be "name:password". The caller frees each URL.
char *postgres_url(const char *socket_folder, const char *user, const char *database);

// Makes an empty database and returns the superuser's URL of it.
char *postgres_create_database(const Postgres *server, const char *name);

// The path of one of PostgreSQL's programs, such as "pg_dump". The caller frees it.
char *postgres_program(const char *name);

// Runs statements on the lcdstation schema. Returns the last one's first value, or "" if it gives
// none, or NULL after an error.
char *postgres_try(const char *url, const char *statements, GError **error);

// The same where an error fails the test, and the value is a whole number or is not wanted.
int64_t postgres_run(const char *url, const char *statements);

// As a cmocka group's set-up and tear-down: each test's `*state` is then the server.
int postgres_set_up(void **state);
int postgres_tear_down(void **state);
