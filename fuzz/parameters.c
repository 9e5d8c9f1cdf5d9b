// HTTP parameters that are accepted are UTF-8, and a number stays in its range.
#include "station/web/parameters.h"
#include "fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    g_autofree char *query = fuzz_text(data, size);
    g_autoptr(GError) error = NULL;
    g_autoptr(Parameters) parameters = parameters_parse(query, &error);
    if (!fuzz_accepted(parameters, error))
        return 0;
    const char *serial = parameters_text(parameters, "serial");
    g_assert_true(!serial || g_utf8_validate(serial, -1, NULL));
    int limit = 1;
    parameters_int(parameters, "limit", 1, 100, &limit, NULL);
    g_assert_true(limit >= 1 && limit <= 100);
    const bool known =
        parameters_check_names(parameters, (const char *[]){"serial", "limit", NULL}, &error);
    fuzz_accepted(known, error);
    return 0;
}
