// The parameters of an address: what follows its question mark.
#pragma once

#include "base/error.h"

enum { PARAMETERS_MAX_BYTES = 4096, PARAMETERS_MAX_COUNT = 64 };

typedef struct Parameters Parameters;

// Reads "a=1&b=x+y". Refuses a name given twice, a bad escape, a NUL and text that is not UTF-8.
Parameters *parameters_parse(const char *query, GError **error);
void parameters_free(Parameters *parameters);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Parameters, parameters_free)

// NULL if it is absent or empty, as a form's blank field is.
const char *parameters_text(const Parameters *parameters, const char *name);

// Leaves `*value` alone if the parameter is absent.
bool parameters_int(const Parameters *parameters, const char *name, int least, int most, int *value,
                    GError **error);

// Fails if a name is not among `known`, which ends with NULL: a mistyped filter must not select
// all.
bool parameters_check_names(const Parameters *parameters, const char *const *known, GError **error);
