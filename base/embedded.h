// Files that the build puts into the programs: see lcd_embed() in cmake/Library.cmake.
#pragma once

#include <stddef.h>

// A table of these ends with a NULL name.
typedef struct {
    const char *name; // without its folder
    const char *data; // followed by a NUL that `size` does not count
    size_t size;
} EmbeddedFile;
