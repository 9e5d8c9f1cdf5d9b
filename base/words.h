// Names and numbers as people type them. Nothing here depends on the locale.
#pragma once

#include "base/error.h"

// `text` with full-width letters made plain, every dash a hyphen, every space or control character
// a space, invisible characters dropped and both ends trimmed. The caller frees it.
char *words_plain(const char *text);

// `text` as a key: "Length (mm)" gives "length_mm". The caller frees it.
char *words_key(const char *text);

// The start of `text`, safe to quote in a message or on a terminal. The caller frees it.
char *words_excerpt(const char *text);

// The one of `names`, which ends with NULL, that `typed` is most likely a slip for; or NULL.
const char *words_nearest(const char *typed, const char *const *names);

// "did you mean NAME?", or else "use one of: A, B, C". The caller frees it.
char *words_suggest(const char *typed, const char *const *names);

// Reads a finite decimal number, with a point or a comma.
bool words_to_number(const char *text, double *value);

// Whether a comma or point in `text` could as well separate thousands, as in "1,250".
bool words_could_be_thousands(const char *text);

// Reads a whole number. "12.0" is one; "1.000" could be two different ones, and is refused.
bool words_to_int(const char *text, int *value);

// Reads true or false, yes or no, 1 or 0.
bool words_to_flag(const char *text, bool *value);

// A number in its shortest form, with a point: `printf("%s", words_number(0.25).text)`.
typedef struct {
    char text[G_ASCII_DTOSTR_BUF_SIZE];
} NumberText;
NumberText words_number(double value);
