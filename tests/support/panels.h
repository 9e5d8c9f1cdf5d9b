// The modules that tests use: the built-in ones, and TEST-TFT and TEST-STN of 160 x 120 pixels.
#pragma once

#include "panels/catalog.h"

// For --panels.
#define TEST_PANELS_DIR SOURCE_DIR "/tests/data/panels"

// Both live until the program ends.
const Catalog *test_catalog(void);
const Panel *test_panel(const char *name);

// The definition of `name` with the first `old_text` replaced by `new_text`, parsed as
// "edited.yaml". The caller frees it.
Panel *test_panel_edited(const char *name, const char *old_text, const char *new_text,
                         GError **error);
