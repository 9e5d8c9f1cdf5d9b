// Days, weeks and shifts in a station's time zone. The PC's own zone is never consulted.
#pragma once

#include "base/error.h"

#include <stdint.h>

enum { CALENDAR_MAX_SHIFTS = 6 };

typedef struct {
    int count;
    int start_min[CALENDAR_MAX_SHIFTS]; // after midnight, rising; each on a quarter hour
} Shifts;

// Three, from 06:00, 14:00 and 22:00.
Shifts shifts_default(void);

// Adds one that starts at a time such as "06:30".
bool shifts_add(Shifts *shifts, const char *start, GError **error);

typedef struct {
    GTimeZone *zone;
    Shifts shifts;
} Calendar;

// Reads a name such as "Asia/Tokyo" or an offset such as "+09:00". NULL is UTC.
GTimeZone *calendar_zone(const char *name, GError **error);

// Reads an ISO 8601 time, or a date, which stands for its start. Without an offset it is local.
bool calendar_parse(const Calendar *calendar, const char *text, int64_t *time_ms, GError **error);

typedef struct {
    char text[sizeof "2026-03-01T08:30:00.250+09:00:00"];
} TimeText;

// "2026-03-01 08:30" for people, and "2026-03-01T08:30:00+09:00", which is exact, for programs.
TimeText calendar_plain(const Calendar *calendar, int64_t time_ms);
TimeText calendar_exact(const Calendar *calendar, int64_t time_ms);

typedef enum { PERIOD_DAY, PERIOD_WEEK, PERIOD_SHIFT } PeriodLength;

typedef struct {
    int64_t start_ms, end_ms;
    TimeText name; // "2026-03-01", "2026-W09" or "2026-03-01 22:00"
} Period;

// The period that holds a time. Weeks are ISO 8601's, from Monday.
Period calendar_period(const Calendar *calendar, PeriodLength length, int64_t time_ms);
