#include "station/web/parameters.h"

#include "base/words.h"

#include <string.h>

struct Parameters {
    GHashTable *values;
};

static char *decode(const char *escaped)
{
    g_autofree char *spaced = g_strdelimit(g_strdup(escaped), "+", ' ');
    g_autofree char *text = g_uri_unescape_string(spaced, NULL);
    return text && g_utf8_validate(text, -1, NULL) ? g_steal_pointer(&text) : NULL;
}

static bool add_pair(Parameters *parameters, const char *pair, GError **error)
{
    g_autofree char *excerpt = words_excerpt(pair);
    g_auto(GStrv) parts = g_strsplit(pair, "=", 2);
    g_autofree char *name = decode(parts[0]);
    g_autofree char *value = decode(parts[1] ? parts[1] : "");
    if (!name || !value)
        return lcd_fail(error, LCD_ERROR_INPUT, "the parameter \"%s\" is not escaped UTF-8",
                        excerpt);
    if (g_hash_table_size(parameters->values) == PARAMETERS_MAX_COUNT)
        return lcd_fail(error, LCD_ERROR_INPUT, "more than %d parameters", PARAMETERS_MAX_COUNT);
    return g_hash_table_insert(parameters->values, g_steal_pointer(&name),
                               g_steal_pointer(&value)) ||
           lcd_fail(error, LCD_ERROR_INPUT, "the parameter \"%s\" repeats an earlier one", excerpt);
}

Parameters *parameters_parse(const char *query, GError **error)
{
    if (strlen(query) > PARAMETERS_MAX_BYTES) {
        lcd_error_set(error, LCD_ERROR_INPUT, "the parameters are longer than %d bytes",
                      PARAMETERS_MAX_BYTES);
        return NULL;
    }
    g_autoptr(Parameters) parameters = g_new0(Parameters, 1);
    parameters->values = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    g_auto(GStrv) pairs = g_strsplit(query, "&", -1);
    for (char **pair = pairs; *pair; pair++) {
        if (**pair && !add_pair(parameters, *pair, error))
            return NULL;
    }
    return g_steal_pointer(&parameters);
}

void parameters_free(Parameters *parameters)
{
    g_hash_table_unref(parameters->values);
    g_free(parameters);
}

const char *parameters_text(const Parameters *parameters, const char *name)
{
    const char *text = g_hash_table_lookup(parameters->values, name);
    return text && *text ? text : NULL;
}

bool parameters_int(const Parameters *parameters, const char *name, int least, int most, int *value,
                    GError **error)
{
    const char *text = parameters_text(parameters, name);
    gint64 number = *value;
    if (text && !g_ascii_string_to_signed(text, 10, least, most, &number, NULL))
        return lcd_fail(error, LCD_ERROR_INPUT, "`%s` must be a whole number from %d to %d", name,
                        least, most);
    *value = (int)number;
    return true;
}

bool parameters_check_names(const Parameters *parameters, const char *const *known, GError **error)
{
    g_autoptr(GList) names = g_hash_table_get_keys(parameters->values);
    for (const GList *name = names; name; name = name->next) {
        if (!g_strv_contains(known, name->data)) {
            g_autofree char *excerpt = words_excerpt(name->data);
            g_autofree char *suggestion = words_suggest(name->data, known);
            return lcd_fail(error, LCD_ERROR_INPUT, "there is no parameter \"%s\"; %s", excerpt,
                            suggestion);
        }
    }
    return true;
}
