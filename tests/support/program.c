#include "support/program.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

static char **make_environment(const char *home, const char *variable)
{
    char **environment = g_environ_setenv(g_get_environ(), "HOME", home, TRUE);
    environment = g_environ_unsetenv(environment, "XDG_CONFIG_HOME");
    environment = g_environ_unsetenv(environment, "XDG_DATA_HOME");
    environment = g_environ_setenv(environment, "LCDSTATION_LOCK_FOLDER", home, TRUE);
    if (variable) {
        g_auto(GStrv) parts = g_strsplit(variable, "=", 2);
        environment = g_environ_setenv(environment, parts[0], parts[1], TRUE);
    }
    return environment;
}

static char *read_whole(const char *path)
{
    g_autoptr(GError) error = NULL;
    char *text = NULL;
    assert_ok(g_file_get_contents(path, &text, NULL, &error), error);
    return text;
}

Outcome *program_run(Launch launch, const char *const *argv)
{
    g_autoptr(Scratch) scratch = scratch_new();
    const char *folder = launch.folder ? launch.folder : scratch;
    g_autofree char *in = scratch_write(scratch, ".in", launch.input ? launch.input : "");
    g_autofree char *out = scratch_write(scratch, ".out", "");
    g_autofree char *err = scratch_write(scratch, ".err", "");
    const int streams[] = {open(in, O_RDONLY),
                           open(launch.output_path ? launch.output_path : out, O_WRONLY),
                           open(err, O_WRONLY)};

    g_auto(GStrv) environment = make_environment(folder, launch.variable);
    g_auto(GStrv) words = g_strdupv((char **)argv);
    g_free(words[0]);
    words[0] = g_build_filename(PROGRAM_DIR, argv[0], NULL);
    GPid program = 0;
    g_autoptr(GError) error = NULL;
    assert_ok(g_spawn_async_with_fds(folder, words, environment, G_SPAWN_DO_NOT_REAP_CHILD, NULL,
                                     NULL, &program, streams[0], streams[1], streams[2], &error),
              error);
    for (size_t i = 0; i < G_N_ELEMENTS(streams); i++)
        close(streams[i]);
    if (launch.meanwhile)
        launch.meanwhile(program, folder);
    int status = 0;
    waitpid(program, &status, 0);

    Outcome *outcome = g_new0(Outcome, 1);
    outcome->out = read_whole(out);
    outcome->err = read_whole(err);
    outcome->json = json_loads(outcome->out, 0, NULL);
    outcome->status = WEXITSTATUS(status);
    // A sanitizer exits with 1, which would pass for FAIL.
    const bool unsound = strstr(outcome->err, "Sanitizer") || strstr(outcome->err, "runtime error");
    check_that(WIFEXITED(status) && !unsound, "%s crashed: %s", argv[0], outcome->err);
    return outcome;
}

void outcome_free(Outcome *outcome)
{
    g_free(outcome->out);
    g_free(outcome->err);
    json_decref(outcome->json);
    g_free(outcome);
}

json_t *outcome_value(const Outcome *outcome, const char *path)
{
    g_auto(GStrv) keys = g_strsplit(path, ".", -1);
    json_t *value = outcome->json;
    for (char **key = keys; *key; key++) {
        value = json_is_array(value) ? json_array_get(value, strtoul(*key, NULL, 10))
                                     : json_object_get(value, *key);
    }
    check_that(value, "no %s in: %s%s", path, outcome->out, outcome->err);
    return value;
}

const char *outcome_text(const Outcome *outcome, const char *path)
{
    const char *text = json_string_value(outcome_value(outcome, path));
    check_that(text, "%s is not text in: %s", path, outcome->out);
    return text;
}

double outcome_number(const Outcome *outcome, const char *path)
{
    const json_t *value = outcome_value(outcome, path);
    check_that(json_is_number(value), "%s is not a number in: %s", path, outcome->out);
    return json_number_value(value);
}
