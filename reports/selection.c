#include "reports/selection.h"

#include "base/words.h"

#include <string.h>

enum { PICK_MAX_BYTES = 1024 };

const PickWords PICK_WORDS[PICK_COUNT] = {
    [PICK_MODEL] = {"model", "MODEL", "Only this module"},
    [PICK_LOT] = {"lot", "LABEL", "Only the lot with this label"},
    [PICK_MADE] = {"made", "DATE",
                   "Only lots made on this day, in this month or year, or FROM..TO"},
    [PICK_VERSION] = {"version", "VERSION", "Only lots of this version"},
    [PICK_COUNTRY] = {"country", "COUNTRY", "Only lots from this country"},
    [PICK_STATION] = {"station", "NAME", "Only what this station tested"},
    [PICK_OPERATOR] = {"operator", "ID", "Only what this operator tested"},
    [PICK_SINCE] = {"since", "TIME", "Only what was tested from this date or time on"},
    [PICK_UNTIL] = {"until", "TIME", "Only what was tested before this date or time"},
    [PICK_ZONE] = {"zone", "ZONE", "The time zone, such as Asia/Tokyo; by default the station's"},
    [PICK_BY] = {"by", "GROUP", "day, week, shift, lot, month-made, model, station or operator"},
    [PICK_KIND] = {"kind", "KIND", "Only this kind of defect"},
    [PICK_OUTCOME] = {"outcome", "OUTCOME", "first-fail, final-fail, retested or open-review"},
    [PICK_RULE] = {"rule", "TITLE", "Only units that failed this rule"},
    [PICK_CHECK] = {"check", "NAME", "Only units that failed this check"},
    [PICK_SIZE] = {"size", "BAND", "Only units with a defect of a size such as \"0.3 < d <= 0.5\""},
    [PICK_PLACE] = {"place", "L,T,R,B", "Only units with a defect in this rectangle, in mm"},
    [PICK_MEASUREMENT] = {"measurement", "NAME", "Only units with this measurement"},
    [PICK_RANGE] = {"range", "FROM,BELOW", "Only where that measurement is in this range"},
    [PICK_REVIEWED] = {"reviewed", "KIND", "Only runs in which a person reviewed this kind"},
    [PICK_PAGE] = {"page", "N", "Which hundred units"},
    [PICK_SERIAL] = {"serial", "SERIAL", "The unit"},
    [PICK_RECEIVED] = {"received", "DATE", "When the lot arrived"},
    [PICK_SHIPPED] = {"shipped", "DATE", "When the maker shipped it"},
};

static const char *const GROUPINGS[] = {"nothing",    "day",   "week",    "shift",    "lot",
                                        "month-made", "model", "station", "operator", NULL};
static const char *const OUTCOMES[] = {"all",      "first-fail",  "final-fail",
                                       "retested", "open-review", NULL};

const char *grouping_name(Grouping by)
{
    return GROUPINGS[by];
}

static const char *keep(Selection *selection, const char *text)
{
    return g_string_chunk_insert(selection->texts, text);
}

static bool refuse(const Selection *selection, Pick pick, const char *advice, GError **error)
{
    g_autofree char *excerpt = words_excerpt(selection->typed[pick]);
    return lcd_fail(error, LCD_ERROR_USAGE, "%s \"%s\": %s", PICK_WORDS[pick].name, excerpt,
                    advice);
}

// Leaves `*index` alone if nothing was picked.
static bool read_choice(const Selection *selection, Pick pick, const char *const *choices,
                        int *index, GError **error)
{
    const char *typed = selection->typed[pick];
    for (int i = 0; typed && choices[i]; i++) {
        if (g_ascii_strcasecmp(typed, choices[i]) == 0) {
            *index = i;
            return true;
        }
    }
    g_autofree char *suggestion = typed ? words_suggest(typed, choices) : NULL;
    return !typed || refuse(selection, pick, suggestion, error);
}

// A PC that only reads a database need not have the definitions of all its modules.
static bool read_model(Selection *selection, const Catalog *catalog, GError **error)
{
    const char *typed = selection->typed[PICK_MODEL];
    const Panel *panel = typed ? catalog_find(catalog, typed, NULL) : NULL;
    selection->filter.model = panel ? keep(selection, panel->name) : typed;
    if (panel || !typed)
        return true;
    g_autoptr(Panel) stored = statistics_definition(selection->store, &(RunFilter){0}, typed);
    return statistics_end(selection->store, error) &&
           (stored || catalog_find(catalog, typed, error));
}

static bool read_label(Selection *selection, const Catalog *catalog, GError **error)
{
    RunFilter *filter = &selection->filter;
    if (!selection->typed[PICK_LOT])
        return true;
    const LotOptions options = {filter->model ? catalog_find(catalog, filter->model, NULL) : NULL,
                                .latest = true};
    Lot lot;
    if (!lot_decode(catalog, selection->typed[PICK_LOT], &options, &lot, NULL, error))
        return false;
    filter->model = keep(selection, lot.panel->name);
    filter->version = *lot.version ? keep(selection, lot.version) : NULL;
    filter->country = *lot.country ? keep(selection, lot.country) : NULL;
    filter->label_dates[0] = keep(selection, date_text(&lot.date).text);
    for (int i = 1; i < FILTER_LABEL_DATES && i <= lot.other_date_count; i++)
        filter->label_dates[i] =
            keep(selection, date_text(&lot.other_dates[lot.other_date_count - i]).text);
    return true;
}

static bool read_lot_part(Selection *selection, Pick pick, const char **field, GError **error)
{
    const char *typed = selection->typed[pick];
    if (!typed)
        return true;
    g_autofree char *upper = g_utf8_strup(typed, -1);
    const char *part = strcmp(typed, FILTER_NONE) == 0 ? typed : keep(selection, upper);
    if (*field && strcmp(*field, part) != 0)
        return refuse(selection, pick, "the lot's label says otherwise", error);
    *field = part;
    return true;
}

// The first or last day of a year, month or day; NULL if it is none of them.
static const char *end_of_span(Selection *selection, const char *span, bool last)
{
    if (!g_regex_match_simple("^\\d{4}(-\\d\\d){0,2}$", span, G_REGEX_DOLLAR_ENDONLY, 0))
        return NULL;
    g_autofree char *first_day = g_strconcat(span, &"0000-01-01"[strlen(span)], NULL);
    g_autofree char *last_day = g_strconcat(span, &"0000-12-31"[strlen(span)], NULL);
    GDate date;
    return date_from_text(first_day, &date) ? keep(selection, last ? last_day : first_day) : NULL;
}

static bool read_made(Selection *selection, GError **error)
{
    const char *typed = selection->typed[PICK_MADE];
    RunFilter *filter = &selection->filter;
    if (!typed || strcmp(typed, FILTER_NONE) == 0) {
        filter->lot_date = typed;
        return true;
    }
    g_auto(GStrv) ends = g_strsplit(typed, "..", 2);
    filter->made_from = end_of_span(selection, ends[0], false);
    filter->made_to = end_of_span(selection, ends[1] ? ends[1] : ends[0], true);
    if (!filter->made_from || !filter->made_to || strcmp(filter->made_from, filter->made_to) > 0)
        return refuse(
            selection, PICK_MADE,
            "give a date such as 2026-03-01, a month such as 2026-03, or 2026-01..2026-06", error);
    return true;
}

static bool read_times(Selection *selection, const Setting *setting, GError **error)
{
    const char *const *typed = selection->typed;
    RunFilter *filter = &selection->filter;
    Calendar *calendar = &selection->calendar;
    *calendar =
        (Calendar){calendar_zone(typed[PICK_ZONE] ? typed[PICK_ZONE] : setting->zone, error),
                   setting->shifts.count ? setting->shifts : shifts_default()};
    if (!calendar->zone ||
        (typed[PICK_SINCE] &&
         !calendar_parse(calendar, typed[PICK_SINCE], &filter->since_ms, error)) ||
        (typed[PICK_UNTIL] &&
         !calendar_parse(calendar, typed[PICK_UNTIL], &filter->until_ms, error)))
        return false;
    if (filter->until_ms && filter->until_ms <= filter->since_ms)
        return refuse(selection, PICK_UNTIL, "it must be later than since, and is not included",
                      error);
    return true;
}

static bool read_numbers(const Selection *selection, Pick pick, double *numbers, int count,
                         GError **error)
{
    g_auto(GStrv) parts = g_strsplit(selection->typed[pick], ",", -1);
    bool ok = (int)g_strv_length(parts) == count;
    for (int i = 0; ok && i < count; i++) {
        char *end = NULL;
        numbers[i] = g_ascii_strtod(parts[i], &end);
        ok = end > parts[i] && !*end && isfinite(numbers[i]);
    }
    g_autofree char *advice = g_strconcat("give the numbers ", PICK_WORDS[pick].value_name, NULL);
    return ok || refuse(selection, pick, advice, error);
}

static bool read_extents(Selection *selection, GError **error)
{
    const char *const *typed = selection->typed;
    UnitFilter *narrowing = &selection->narrowing;
    double edges[4] = {0}, range[2] = {-G_MAXFLOAT, G_MAXFLOAT};
    if ((typed[PICK_SIZE] && !band_parse(typed[PICK_SIZE], &selection->size, error)) ||
        (typed[PICK_PLACE] && !read_numbers(selection, PICK_PLACE, edges, 4, error)) ||
        (typed[PICK_RANGE] && !read_numbers(selection, PICK_RANGE, range, 2, error)))
        return false;
    if (typed[PICK_RANGE] && !typed[PICK_MEASUREMENT])
        return refuse(selection, PICK_RANGE, "name its measurement too", error);
    const Range level = selection->size.of[MEASURE_LEVEL];
    if (typed[PICK_SIZE] && (level.low > 0 || level.high < UNBOUNDED))
        return refuse(selection, PICK_SIZE, "use d, W and L", error);
    selection->place = (Area){edges[0], edges[1], edges[2], edges[3]};
    narrowing->place = typed[PICK_PLACE] ? &selection->place : NULL;
    narrowing->size = typed[PICK_SIZE] ? &selection->size : NULL;
    narrowing->value_from = range[0];
    narrowing->value_below = range[1];
    return true;
}

static bool read_choices(Selection *selection, GError **error)
{
    const char *const *kinds = defect_kind_names();
    const char *checks[CHECK_COUNT + 1] = {NULL};
    for (CheckId id = 0; id < CHECK_COUNT; id++)
        checks[id] = check_name(id);
    int by = BY_NOTHING, outcome = UNITS_ALL;
    int kind = DEFECT_KIND_COUNT, reviewed = DEFECT_KIND_COUNT, check = CHECK_COUNT;
    if (!read_choice(selection, PICK_BY, GROUPINGS, &by, error) ||
        !read_choice(selection, PICK_OUTCOME, OUTCOMES, &outcome, error) ||
        !read_choice(selection, PICK_KIND, kinds, &kind, error) ||
        !read_choice(selection, PICK_REVIEWED, kinds, &reviewed, error) ||
        !read_choice(selection, PICK_CHECK, checks, &check, error))
        return false;
    selection->by = by;
    selection->narrowing = (UnitFilter){
        .outcome = outcome,
        .rule = selection->typed[PICK_RULE],
        .check = checks[check],
        .kind = kinds[kind],
        .measurement = selection->typed[PICK_MEASUREMENT],
        .reviewed_kind = kinds[reviewed],
    };
    const char *page = selection->typed[PICK_PAGE];
    selection->page = 1;
    return !page || (words_to_int(page, &selection->page) && selection->page >= 1) ||
           refuse(selection, PICK_PAGE, "pages count from 1", error);
}

static bool read_date(const Selection *selection, Pick pick, GDate *date, GError **error)
{
    enum { LATEST_YEAR = 9000 };
    const char *typed = selection->typed[pick];
    return !typed || (date_from_text(typed, date) && g_date_get_year(date) < LATEST_YEAR) ||
           refuse(selection, pick, "give a date such as 2026-03-01", error);
}

static bool read_delivery(Selection *selection, GError **error)
{
    GDate *received = &selection->received, *shipped = &selection->shipped;
    if (!read_date(selection, PICK_RECEIVED, received, error) ||
        !read_date(selection, PICK_SHIPPED, shipped, error))
        return false;
    return !g_date_valid(received) || !g_date_valid(shipped) ||
           g_date_compare(shipped, received) <= 0 ||
           refuse(selection, PICK_RECEIVED, "that is before the lot was shipped", error);
}

static bool take_picks(Selection *selection, const char *const *typed, Picks allowed,
                       GError **error)
{
    for (Pick pick = 0; pick < PICK_COUNT; pick++) {
        if (!typed[pick])
            continue;
        g_autofree char *text = g_strstrip(g_strdup(typed[pick]));
        selection->typed[pick] = keep(selection, text);
        if (!(allowed & PICK_BIT(pick)))
            return refuse(selection, pick, "it does not apply here", error);
        if (!*text)
            return refuse(selection, pick, "it is blank", error);
        if (strlen(text) > PICK_MAX_BYTES || !g_utf8_validate(text, -1, NULL))
            return refuse(selection, pick, "it is too long, or is not UTF-8 text", error);
    }
    selection->filter.station = selection->typed[PICK_STATION];
    selection->filter.operator_id = selection->typed[PICK_OPERATOR];
    return true;
}

Selection *selection_new(const Setting *setting, const char *const typed[PICK_COUNT], Picks allowed,
                         GError **error)
{
    g_autoptr(Selection) selection = g_new0(Selection, 1);
    selection->store = setting->store;
    selection->texts = g_string_chunk_new(256);
    RunFilter *filter = &selection->filter;
    const bool ok = take_picks(selection, typed, allowed, error) &&
                    read_model(selection, setting->catalog, error) &&
                    read_label(selection, setting->catalog, error) &&
                    read_lot_part(selection, PICK_VERSION, &filter->version, error) &&
                    read_lot_part(selection, PICK_COUNTRY, &filter->country, error) &&
                    read_made(selection, error) && read_times(selection, setting, error) &&
                    read_choices(selection, error) && read_extents(selection, error) &&
                    read_delivery(selection, error);
    return ok ? g_steal_pointer(&selection) : NULL;
}

void selection_free(Selection *selection)
{
    g_clear_pointer(&selection->calendar.zone, g_time_zone_unref);
    g_string_chunk_free(selection->texts);
    g_free(selection);
}

char *selection_describe(const Selection *selection)
{
    GString *text = g_string_new(NULL);
    for (Pick pick = 0; pick < PICK_PAGE; pick++) {
        const char *value = selection->typed[pick];
        if (!value || pick == PICK_ZONE || pick == PICK_BY)
            continue;
        const RunFilter *filter = &selection->filter;
        const TimeText time = calendar_plain(
            &selection->calendar, pick == PICK_SINCE ? filter->since_ms : filter->until_ms);
        g_string_append_printf(text, "%s%s %s", text->len ? ", " : "", PICK_WORDS[pick].name,
                               pick == PICK_SINCE || pick == PICK_UNTIL ? time.text : value);
    }
    g_string_append_printf(text, "%s; times in %s", text->len ? "" : "all runs",
                           g_time_zone_get_identifier(selection->calendar.zone));
    text->str[0] = g_ascii_toupper(text->str[0]);
    return g_string_free(text, FALSE);
}

char *selection_link(const Selection *selection, const char *page, const Narrower *changes)
{
    GString *link = g_string_new(page);
    char separator = '?';
    for (Pick pick = 0; pick < PICK_COUNT; pick++) {
        const char *kept = FILTER_PICKS & PICK_BIT(pick) ? selection->typed[pick] : NULL;
        const char *value = changes->picks[pick] ? changes->picks[pick] : kept;
        if (!value || !*value)
            continue;
        g_string_append_printf(link, "%c%s=", separator, PICK_WORDS[pick].name);
        g_string_append_uri_escaped(link, value, NULL, FALSE);
        separator = '&';
    }
    return g_string_free(link, FALSE);
}

char *selection_size_text(const Band *size)
{
    static const char *const SYMBOLS[] = {
        [MEASURE_DIAMETER] = "d", [MEASURE_WIDTH] = "W", [MEASURE_LENGTH] = "L"};
    GString *text = g_string_new(NULL);
    for (Measure measure = 0; measure < MEASURE_LEVEL; measure++) {
        const Range range = size->of[measure];
        if (range.low == 0 && range.high == UNBOUNDED)
            continue;
        g_string_append(text, text->len ? " and " : "");
        if (range.low > 0)
            g_string_append_printf(text, "%s < ", words_number((range.low - 1) / 1000.0).text);
        g_string_append(text, SYMBOLS[measure]);
        if (range.high < UNBOUNDED)
            g_string_append_printf(text, " <= %s", words_number(range.high / 1000.0).text);
    }
    return g_string_free(text, FALSE);
}

char *selection_numbers_text(const double *numbers, int count)
{
    GString *text = g_string_new(NULL);
    for (int i = 0; i < count; i++) {
        NumberText number = words_number(numbers[i]);
        if (g_ascii_strtod(number.text, NULL) != numbers[i])
            g_ascii_dtostr(number.text, sizeof number.text, numbers[i]);
        g_string_append_printf(text, "%s%s", i ? "," : "", number.text);
    }
    return g_string_free(text, FALSE);
}
