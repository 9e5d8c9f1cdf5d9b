// The modules that the programs know: the built-in ones and those in a folder of the user's.
#pragma once

#include "panels/panel.h"

typedef struct Catalog Catalog;

// Every *.yaml in `folder`, which may be NULL, adds a module or replaces the one of its name.
Catalog *catalog_load(const char *folder, GError **error);
void catalog_free(Catalog *catalog);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Catalog, catalog_free)

// Modules are in order of name, and belong to the catalog.
int catalog_count(const Catalog *catalog);
const Panel *catalog_get(const Catalog *catalog, int index);

// Finds a module whatever the letter case. The error suggests the nearest name.
const Panel *catalog_find(const Catalog *catalog, const char *name, GError **error);

// "did you mean NAME?", or the list of names when none is near. The caller frees it.
char *catalog_suggest(const Catalog *catalog, const char *typed);
