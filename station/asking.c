#include "station/asking.h"

void asking_clear(Asking *asking)
{
    for (Pick pick = 0; pick < PICK_COUNT; pick++)
        g_free(asking->typed[pick]);
    g_clear_pointer(&asking->selection, selection_free);
    g_clear_pointer(&asking->store, store_close);
    g_clear_pointer(&asking->context, context_free);
}

bool asking_parse(Asking *asking, Invocation *call, Picks picks, const GOptionEntry *own,
                  GError **error)
{
    g_autoptr(GArray) options = g_array_new(TRUE, TRUE, sizeof(GOptionEntry));
    for (; own->long_name; own++)
        g_array_append_vals(options, own, 1);
    for (Pick pick = 0; pick < PICK_COUNT; pick++) {
        const PickWords *words = &PICK_WORDS[pick];
        const GOptionEntry option =
            OPTION_TEXT(words->name, &asking->typed[pick], words->value_name, words->help);
        if (picks & PICK_BIT(pick))
            g_array_append_val(options, option);
    }
    const GOptionEntry simulated =
        OPTION_FLAG("simulated", &asking->simulated, "Read the default database of simulated runs");
    g_array_append_val(options, simulated);
    return command_parse(call, &g_array_index(options, GOptionEntry, 0), error);
}

Setting asking_setting(const Context *context, Store *store)
{
    return (Setting){store, context->catalog, context->settings->time_zone,
                     context->settings->shifts};
}

bool asking_open(Asking *asking, const Invocation *call, Picks allowed, GError **error)
{
    asking->context = context_load(call, error);
    asking->store = asking->context
                        ? context_store_for_reading(asking->context, asking->simulated, error)
                        : NULL;
    if (!asking->store)
        return false;
    const Setting setting = asking_setting(asking->context, asking->store);
    asking->selection = selection_new(&setting, (const char **)asking->typed, allowed, error);
    return asking->selection != NULL;
}
