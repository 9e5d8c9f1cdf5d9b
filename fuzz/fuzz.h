// What the libFuzzer targets share. Besides crashes and leaks, each looks for a broken promise.
#pragma once

#include "base/error.h"

#include <stdint.h>
#include <stdio.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

// The input up to its first NUL. The caller frees it.
static inline char *fuzz_text(const uint8_t *data, size_t size)
{
    return g_strndup(size ? (const char *)data : "", size);
}

// Saves the input in the working folder, so that it also passes through the decoding of files.
static inline const char *fuzz_file(const char *name, const uint8_t *data, size_t size)
{
    // Some file systems wait for the disk when a file is overwritten.
    remove(name);
    if (!g_file_set_contents_full(name, (const char *)data, (gssize)size, G_FILE_SET_CONTENTS_NONE,
                                  0600, NULL))
        g_error("cannot write %s", name);
    return name;
}

// A parser gives a result or says why not: never both, and never neither.
static inline bool fuzz_accepted(bool result, const GError *error)
{
    g_assert_true(result ? !error : error && *error->message);
    return result;
}
