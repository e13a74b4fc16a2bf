#include "data/source/calendar.h"

#include "data/source/text.h"

#include <time.h>

static const char *const month_names[] = {"January",   "February", "March",    "April",
                                          "May",       "June",     "July",     "August",
                                          "September", "October",  "November", "December"};

/* Returns how many digits it took, up to `most`; 0 if there are more. */
static int take_digits(const char **at, int most, int *value)
{
    int count = (int)strspn(*at, "0123456789");
    *value = 0;
    for (int i = 0; i < count && count <= most; i++)
        *value = 10 * *value + (*(*at)++ - '0');
    return count <= most ? count : 0;
}

static bool take(const char **at, const char *word)
{
    bool found = bbp_text_starts_like(word, strlen(word), *at);
    *at += found ? strlen(word) : 0;
    return found;
}

static bool take_mark(const char **at, char mark)
{
    bool found = **at == mark;
    *at += found;
    return found;
}

static bool take_month(const char **at, BbpTime *time)
{
    size_t length = bbp_text_letter_count(*at);
    for (int i = 0; i < 12 && length >= 3; i++) {
        if (bbp_text_starts_like(*at, length, month_names[i])) {
            *at += length;
            time->month = i + 1;
            return time->style.names_month = true;
        }
    }
    return false;
}

static bool take_year(const char **at, BbpTime *time)
{
    int digits = take_digits(at, 4, &time->year);
    if (digits == 2)
        time->year += time->year < 70 ? 2000 : 1900;
    return digits == 2 || digits == 4;
}

static bool take_date(const char **at, BbpTime *time)
{
    BbpTimeStyle *style = &time->style;
    if (take_month(at, time)) {
        style->order = BBP_MONTH_FIRST;
        style->separator = ' ';
        if (!take_mark(at, ' ') || !take_digits(at, 2, &time->day))
            return false;
        take_mark(at, ',');
        return take_mark(at, ' ') && take_year(at, time);
    }
    int digits = take_digits(at, 4, &time->day);
    style->separator = **at;
    if (!digits || digits == 3 || !**at || !strchr("-/. ", *(*at)++))
        return false;
    if (!take_month(at, time) && (style->separator == ' ' || !take_digits(at, 2, &time->month)))
        return false;
    if (!take_mark(at, style->separator))
        return false;
    if (digits == 4) {
        style->order = BBP_YEAR_FIRST;
        time->year = time->day;
        return take_digits(at, 2, &time->day);
    }
    style->order = style->names_month ? BBP_DAY_FIRST : BBP_DAY_OR_MONTH_FIRST;
    return take_year(at, time);
}

static bool take_clock(const char **at, BbpTime *time)
{
    BbpTimeStyle *style = &time->style;
    int hours, minutes = 0, seconds = 0;
    if (!take_digits(at, 4, &hours))
        return false;
    bool has_minutes = take_mark(at, ':');
    if (has_minutes && take_digits(at, 2, &minutes) != 2)
        return false;
    style->has_seconds = has_minutes && take_mark(at, ':');
    if (style->has_seconds && take_digits(at, 2, &seconds) != 2)
        return false;
    int fraction = 0, places = 0;
    if (style->has_seconds && take_mark(at, '.') && !(places = take_digits(at, 9, &fraction)))
        return false;
    *at = bbp_text_skip_blanks(*at);
    bool after_noon = take(at, "pm");
    style->has_noon = after_noon || take(at, "am");
    if (style->has_noon && (hours < 1 || hours > 12))
        return false;
    hours = style->has_noon ? hours % 12 + 12 * after_noon : hours;
    time->seconds += 3600.0 * hours + 60 * minutes + seconds + fraction / pow(10, places);
    style->has_time = true;
    return (has_minutes || style->has_noon) && minutes < 60 && seconds < 60;
}

static bool take_zone(const char **at, BbpTime *time)
{
    const char *start = *at;
    int sign = take_mark(at, '+') ? 1 : take_mark(at, '-') ? -1 : 0, hours = 0, minutes = 0;
    int digits = sign ? take_digits(at, 4, &hours) : 0;
    if (digits == 4) {
        minutes = hours % 100;
        hours /= 100;
    } else if (sign && (digits != 2 || (take_mark(at, ':') && !take_digits(at, 2, &minutes)))) {
        return false;
    } else if (!sign) {
        take_mark(at, 'Z');
    }
    time->zone_seconds = sign * (3600 * hours + 60 * minutes);
    memcpy(time->style.zone, start, (size_t)(*at - start));
    return true;
}

bool bbp_calendar_parse(const char *text, BbpTime *time)
{
    const char *at = text;
    *time = (BbpTime){0};
    if (take_date(&at, time)) {
        time->style.before_time = *at == 'T' ? 'T' : ' ';
        if (!*at)
            return true;
        take_mark(&at, ',');
        return take_mark(&at, time->style.before_time) && take_clock(&at, time) &&
               take_zone(&at, time) && !*at;
    }
    *time = (BbpTime){0};
    at = text;
    int days; /* pandas writes a duration as "0 days 00:45:00" */
    if (take_digits(&at, 5, &days) && (take(&at, " days") || take(&at, " day"))) {
        time->seconds = (double)days * BBP_DAY_SECONDS;
        time->style.has_time = true;
        at += strspn(at, ", ");
        return !*at || (take_clock(&at, time) && !*at);
    }
    at = text;
    return take_clock(&at, time) && !*at;
}

int64_t bbp_calendar_days(int year, int month, int day)
{
    return timegm(&(struct tm){.tm_year = year - 1900, .tm_mon = month - 1, .tm_mday = day}) /
           BBP_DAY_SECONDS;
}

bool bbp_calendar_has(int year, int month, int day)
{
    return month >= 1 && month <= 12 && day >= 1 &&
           bbp_calendar_days(year, month, day) < bbp_calendar_days(year, month + 1, 1);
}

static void add_date(BbpText *text, const BbpTimeStyle *style, const struct tm *parts)
{
    int year = parts->tm_year + 1900, month = parts->tm_mon + 1, day = parts->tm_mday;
    const char *name = month_names[parts->tm_mon];
    char mark = style->separator;
    if (style->order == BBP_YEAR_FIRST)
        bbp_text_add(text, "%d%c%02d%c%02d", year, mark, month, mark, day);
    else if (style->names_month && style->order == BBP_MONTH_FIRST)
        bbp_text_add(text, "%.3s %d, %d", name, day, year);
    else if (style->names_month)
        bbp_text_add(text, "%d%c%.3s%c%d", day, mark, name, mark, year);
    else if (style->order == BBP_MONTH_FIRST)
        bbp_text_add(text, "%02d%c%02d%c%d", month, mark, day, mark, year);
    else
        bbp_text_add(text, "%02d%c%02d%c%d", day, mark, month, mark, year);
}

BbpFigure bbp_calendar_format(const BbpTimeStyle *style, double seconds)
{
    if (!(fabs(seconds) < 1e11) || (!style->order && seconds < 0))
        return (BbpFigure){""};
    BbpFigure figure;
    BbpText text = bbp_text_in(figure.text, sizeof figure.text);
    time_t whole = (time_t)round(seconds);
    struct tm parts;
    gmtime_r(&whole, &parts);
    if (style->order)
        add_date(&text, style, &parts);
    if (style->order && !style->has_time && whole % BBP_DAY_SECONDS == 0)
        return figure;
    if (style->order)
        bbp_text_add(&text, "%c", style->before_time);
    /* Without a date, the hours go on past midnight. */
    int hours = style->order ? parts.tm_hour : (int)(whole / 3600);
    bool has_noon = style->has_noon && hours < 24;
    bbp_text_add(&text, has_noon ? "%d:%02d" : "%02d:%02d",
                 has_noon ? (hours + 11) % 12 + 1 : hours, parts.tm_min);
    if (style->has_seconds || parts.tm_sec)
        bbp_text_add(&text, ":%02d", parts.tm_sec);
    bbp_text_add(&text, "%s%s", !has_noon ? "" : hours < 12 ? " AM" : " PM", style->zone);
    return figure;
}
