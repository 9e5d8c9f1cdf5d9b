// Runs a built program as a user would, away from the user's own settings and databases.
#pragma once

#include "support/check.h"

#include <jansson.h>

typedef struct {
    int status;      // the exit status; death by a signal fails the test
    char *out, *err; // standard output and standard error
    json_t *json;    // NULL unless standard output is exactly one JSON value
} Outcome;

void outcome_free(Outcome *outcome);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Outcome, outcome_free)

typedef struct {
    const char *folder;      // the working and home folder; by default a new empty one
    const char *input;       // standard input; by default none
    const char *output_path; // a file to stand for standard output, such as /dev/full
    const char *variable;    // one "NAME=value" for the environment
    // Called once the program has started.
    void (*meanwhile)(GPid program, const char *folder);
} Launch;

// `argv[0]` is "lcdstation" or "lcdlot".
Outcome *program_run(Launch launch, const char *const *argv);

#define run_program(...) program_run((Launch){0}, (const char *[]){__VA_ARGS__, NULL})
#define run_program_in(where, ...)                                                                 \
    program_run((Launch){.folder = (where)}, (const char *[]){__VA_ARGS__, NULL})
#define run_program_with(launch, ...) program_run(launch, (const char *[]){__VA_ARGS__, NULL})

#define assert_status(outcome, expected)                                                           \
    check_that((outcome)->status == (expected), "exit status %d, not %d\n%s%s", (outcome)->status, \
               expected, (outcome)->out, (outcome)->err)

// The value at a path such as "defects.0.kind". The test fails if there is none of that type.
json_t *outcome_value(const Outcome *outcome, const char *path);
const char *outcome_text(const Outcome *outcome, const char *path);
double outcome_number(const Outcome *outcome, const char *path);
