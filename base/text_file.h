// The one place that turns a user's text file into clean UTF-8.
#pragma once

#include "base/error.h"

// Reads `path` ("-" is standard input) as UTF-8 with LF line ends and no byte-order mark.
// Refuses a file longer than `max_bytes` without reading the rest. The caller frees the text.
char *text_file_read(const char *path, size_t max_bytes, GError **error);
