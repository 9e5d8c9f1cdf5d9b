// Counts over the stored runs. docs/database.md gives the definitions.
#pragma once

#include "db/store.h"

// Selects runs. A field that is NULL or 0 selects all.
typedef struct {
    const char *model;
    const char *lot_date;       // YYYY-MM-DD
    int64_t since_ms, until_ms; // the first is included and the second is not
} RunFilter;

typedef struct {
    // Of the units whose first attempt is selected:
    int64_t units; // those that have reached PASS or FAIL
    int64_t first_pass, final_pass;
    int64_t retested;
    int64_t open_reviews; // those whose last attempt waits for a person
    // Of the selected runs:
    int64_t runs;
    int64_t station_faults; // ERROR and ABORTED
} Yield;

bool store_count_yield(Store *store, const RunFilter *filter, Yield *yield, GError **error);
