#include "reports/statistic.h"

#include "base/words.h"

#include <string.h>

#define UNIT_PICKS (PICK_BIT(PICK_SERIAL) - PICK_BIT(PICK_KIND))

const Statistic STATISTICS[] = {
    {"yield", "Yield", FILTER_PICKS | PICK_BIT(PICK_BY), write_yield},
    {"pareto", "What fails", FILTER_PICKS, write_pareto},
    {"sizes", "Sizes of defects", FILTER_PICKS | PICK_BIT(PICK_KIND), write_sizes},
    {"map", "Where defects fall", FILTER_PICKS | PICK_BIT(PICK_KIND), write_map},
    {"control", "Control chart and lots", FILTER_PICKS | PICK_BIT(PICK_BY), write_control},
    {"capability", "Capability", FILTER_PICKS, write_capability},
    {"reviews", "Reviews", FILTER_PICKS, write_reviews},
    {"units", "Units", FILTER_PICKS | UNIT_PICKS, write_units},
    {0},
};

const Statistic *statistic_find(const char *name, GError **error)
{
    const char *names[G_N_ELEMENTS(STATISTICS)] = {NULL};
    for (int i = 0; STATISTICS[i].name; i++) {
        if (strcmp(name, STATISTICS[i].name) == 0)
            return &STATISTICS[i];
        names[i] = STATISTICS[i].name;
    }
    g_autofree char *excerpt = words_excerpt(name);
    g_autofree char *suggestion = words_suggest(name, names);
    lcd_error_set(error, LCD_ERROR_USAGE, "there is no statistic \"%s\"; %s", excerpt, suggestion);
    return NULL;
}

Paper *statistic_paper(const Statistic *statistic, const Selection *selection, GError **error)
{
    g_autoptr(Paper) paper = paper_new(g_strdup(statistic->title), selection_describe(selection),
                                       store_is_simulated(selection->store));
    statistics_begin(selection->store);
    statistic->write(paper, selection);
    return statistics_end(selection->store, error) ? g_steal_pointer(&paper) : NULL;
}

void write_nothing(Paper *paper, const char *things)
{
    paper_say(paper, BLOCK_NOTICE, "This selection has no %s.", things);
}

char *name_for_people(const char *name)
{
    char *words = g_strdelimit(g_strdup(name), "_-", ' ');
    words[0] = g_ascii_toupper(words[0]);
    return words;
}
