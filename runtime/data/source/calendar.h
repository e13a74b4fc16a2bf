/* Clock times and dates, read and written. */
#ifndef BBP_DATA_SOURCE_CALENDAR_H
#define BBP_DATA_SOURCE_CALENDAR_H

#include "core/format.h"

enum {
    BBP_DAY_SECONDS = 86400
};

typedef enum {
    BBP_NO_DATE,
    BBP_YEAR_FIRST,
    BBP_DAY_FIRST,
    BBP_MONTH_FIRST,
    BBP_DAY_OR_MONTH_FIRST, /* 03/04/2032; held as if the day were first */
} BbpDateOrder;

/* How a time was written. */
typedef struct {
    BbpDateOrder order;
    char separator, before_time;
    bool names_month, has_time, has_seconds, has_noon; /* the last: AM or PM */
    char zone[8];                                      /* "Z", "+01:00" or "" */
} BbpTimeStyle;

typedef struct {
    BbpTimeStyle style;
    int year, month, day;
    double seconds; /* since midnight; without a date it may be a duration of several days */
    int zone_seconds;
} BbpTime;

/* Whether all of the text is a time, a date, or both. The date need not exist. */
bool bbp_calendar_parse(const char *text, BbpTime *time);
bool bbp_calendar_has(int year, int month, int day);
/* Since 1970-01-01. */
int64_t bbp_calendar_days(int year, int month, int day);
/* `seconds` count from 1970-01-01, or from midnight in a style without a date. */
BbpFigure bbp_calendar_format(const BbpTimeStyle *style, double seconds);

#endif
