// cmocka, with the assertions and scratch folders that most tests need.
#pragma once

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "base/error.h"

#define TEST(name) static void name(G_GNUC_UNUSED void **state)

// cmocka's assertions leave by longjmp without saying so, and analysers then follow impossible
// paths. These do say so.
G_NORETURN void check_failed(const char *file, int line, const char *format, ...)
    G_GNUC_PRINTF(3, 4);
#define check_that(condition, ...)                                                                 \
    ((condition) ? (void)0 : check_failed(__FILE__, __LINE__, __VA_ARGS__))

// `result` is what a call that took `&error` returned.
#define assert_ok(result, error)                                                                   \
    check_that((result) && !(error), "%s", (error) ? (error)->message : #result " failed")

// The error is set and its message contains `words`.
#define assert_error_says(error, words)                                                            \
    assert_contains((error) ? (error)->message : "(no error)", words)

#define assert_contains(text, words) check_contains(text, words, __FILE__, __LINE__)
void check_contains(const char *text, const char *words, const char *file, int line);

#define assert_near(value, expected, tolerance)                                                    \
    check_near(value, expected, tolerance, __FILE__, __LINE__)
void check_near(double value, double expected, double tolerance, const char *file, int line);

// A new empty folder, removed with all that it holds: `g_autoptr(Scratch) folder = scratch_new()`.
typedef char Scratch;
Scratch *scratch_new(void);
void scratch_free(Scratch *folder);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Scratch, scratch_free)

// Writes a file into the folder and returns its path, which the caller frees.
char *scratch_write(const Scratch *folder, const char *name, const char *text);
