/* Clock times and dates become numbers, in the unit that a heading names. */
#include "data/data.h"
#include "data/source/spec.h"

/* The first datum of some kind. */
typedef struct {
    const BbpSource *source;
    const BbpDatum *datum;
} Example;

typedef struct {
    const BbpData *data;
    BbpReader *reader;
    int parameter;
    BbpGiven *given;
    const BbpDatum *a_number, *a_date, *a_clock; /* in this parameter */
    Example first, day_first, month_first, doubtful;
    BbpTime model; /* the first date, or else the first time */
    bool has_time_of_day;
    uint32_t hours; /* a bit for each that a time without a date is in */
    int64_t earliest_day;
    BbpClock clock;
} Times;

typedef void Visit(Times *times, BbpDatum *datum, BbpTime time);

static const char *quote(const Times *times, const BbpDatum *datum)
{
    return bbp_reader_quote_all(times->reader, datum->text);
}

static bool is_label(const Times *times, const char *text)
{
    for (const BbpRangeLabels *known = times->data->input->labels; known; known = known->next)
        if (!known->labels.is_guessed && bbp_label_place(known->set, text) != BBP_NO_LABEL)
            return true;
    return false;
}

static void walk(Times *times, BbpDatum *datum, Visit *visit)
{
    BbpTime time;
    if (datum->kind == BBP_DATUM_LIST || datum->kind == BBP_DATUM_FLAT)
        for (int i = 0; i < datum->count; i++)
            walk(times, &datum->items[i], visit);
    else if (bbp_datum_is_number(datum) && bbp_datum_value(datum) != 0)
        times->a_number = datum;
    else if (datum->kind == BBP_DATUM_TEXT && bbp_calendar_parse(datum->text, &time) &&
             !is_label(times, datum->text))
        visit(times, datum, time);
}

static void visit_times(Times *times, Visit *visit)
{
    const BbpModel *model = times->reader->model;
    for (times->parameter = 0; times->parameter < model->parameter_count; times->parameter++) {
        const BbpParameter *parameter = &model->parameters[times->parameter];
        times->given = bbp_data_given(times->data, times->parameter);
        times->a_number = times->a_date = times->a_clock = NULL;
        if (!times->given || !times->given->datum || !bbp_spec_holds_numbers(parameter))
            continue;
        walk(times, times->given->datum, visit);
        const BbpDatum *odd = times->a_clock ? times->a_clock : times->a_date;
        if (odd && (times->a_number || (times->a_clock && times->a_date)))
            bbp_reader_fail(times->reader, times->given->source, odd->at,
                            "'%s' holds %s, and also %s; write all of it one way", parameter->name,
                            quote(times, odd), times->a_number ? "plain numbers" : "dates");
    }
}

static void survey(Times *times, BbpDatum *datum, BbpTime time)
{
    Example here = {times->given->source, datum};
    *(time.style.order ? &times->a_date : &times->a_clock) = datum;
    if (!times->first.datum || (time.style.order && !times->model.style.order))
        times->model = time;
    if (!times->first.datum)
        times->first = here;
    times->hours |= time.style.order ? 0 : (uint32_t)1 << (int)fmin(time.seconds / 3600, 24);
    times->has_time_of_day |= time.style.order && time.style.has_time;
    if (time.style.order != BBP_DAY_OR_MONTH_FIRST || time.day == time.month)
        return;
    Example *kind = time.day > 12     ? &times->day_first
                    : time.month > 12 ? &times->month_first
                                      : &times->doubtful;
    *kind = kind->datum ? *kind : here;
}

static void decide_order(Times *times)
{
    if (times->day_first.datum && times->month_first.datum)
        bbp_reader_fail(
            times->reader, times->month_first.source, times->month_first.datum->at,
            "%s has the month first, but %s has the day first; write dates as YYYY-MM-DD",
            quote(times, times->month_first.datum), quote(times, times->day_first.datum));
    const Example *doubtful = &times->doubtful;
    if (!doubtful->datum || times->day_first.datum || times->month_first.datum)
        return;
    /* Nobody who writes dates with points puts the month first. */
    if (strchr(doubtful->datum->text, '.'))
        bbp_reader_note(times->reader, doubtful->source, doubtful->datum->at,
                        "%s is read as day, month and year", quote(times, doubtful->datum));
    else
        bbp_reader_fail(times->reader, doubtful->source, doubtful->datum->at,
                        "%s is ambiguous: the day and the month could be either way round; write "
                        "dates as YYYY-MM-DD",
                        quote(times, doubtful->datum));
}

static int64_t day_of(const Times *times, const BbpDatum *datum, BbpTime time)
{
    bool swapped = time.style.order == BBP_DAY_OR_MONTH_FIRST && times->month_first.datum;
    int month = swapped ? time.day : time.month, day = swapped ? time.month : time.day;
    if (!bbp_calendar_has(time.year, month, day) || time.seconds > BBP_DAY_SECONDS)
        bbp_reader_fail(times->reader, times->given->source, datum->at, "%s is not in the calendar",
                        quote(times, datum));
    return bbp_calendar_days(time.year, month, day);
}

static void find_earliest(Times *times, BbpDatum *datum, BbpTime time)
{
    int64_t day = time.style.order ? day_of(times, datum, time) : INT64_MAX;
    times->earliest_day = day < times->earliest_day ? day : times->earliest_day;
}

static const BbpUnit *find_unit(const Times *times)
{
    const BbpUnit *found = NULL;
    const BbpUnit *lists[] = {times->data->instance->units, times->data->input->defined.units};
    for (int k = 0; k < 2; k++) {
        for (const BbpUnit *unit = lists[k]; unit; unit = unit->next) {
            if (found && found->seconds != unit->seconds)
                bbp_reader_fail(times->reader, found->source, found->at,
                                "%s and %s name different units, so times such as %s could be "
                                "counted in either",
                                bbp_reader_quote_all(times->reader, unit->heading),
                                bbp_reader_quote_all(times->reader, found->heading),
                                quote(times, times->first.datum));
            found = unit;
        }
    }
    if (!found)
        bbp_reader_fail(
            times->reader, times->first.source, times->first.datum->at,
            "%s is a time, but no heading names the unit to count it in; add one to "
            "the durations' heading, as in 'duration (min)', or write times as plain numbers",
            quote(times, times->first.datum));
    return found;
}

static void convert(Times *times, BbpDatum *datum, BbpTime time)
{
    const BbpParameter *parameter = &times->reader->model->parameters[times->parameter];
    double seconds = time.seconds;
    if (time.style.order)
        seconds += (double)(day_of(times, datum, time) - times->earliest_day) * BBP_DAY_SECONDS;
    if (*time.style.zone)
        seconds += times->model.zone_seconds - time.zone_seconds;
    BbpDatum number = bbp_datum_real(seconds / times->clock.unit, datum->at);
    if (number.kind != BBP_DATUM_INTEGER && parameter->type == BBP_INT && !parameter->is_decimal)
        bbp_reader_fail(
            times->reader, times->given->source, datum->at,
            "'%s' holds whole numbers, but %s is %s in the unit that the headings name; "
            "use a smaller unit",
            parameter->name, quote(times, datum), bbp_datum_describe(times->reader, &number));
    /* Beside dates, 1:30 is a duration; so it is in a matrix. */
    times->given->is_timed = !time.style.order == !times->model.style.order && parameter->rank < 2;
    *datum = number;
}

/* Times in the evening and the small hours, with a whole day between them, are of one night. */
static bool spans_midnight(uint32_t hours)
{
    const uint32_t small_hours = 0x3F, day = 0x3FF00, evening = 0xF00000, next_day = 1 << 24;
    return hours & small_hours && hours & evening && !(hours & (day | next_day));
}

BbpClock bbp_times_convert(const BbpData *data)
{
    Times times = {data, data->reader, .earliest_day = INT64_MAX};
    visit_times(&times, survey);
    if (!times.first.datum)
        return times.clock;
    decide_order(&times);
    visit_times(&times, find_earliest);
    BbpTimeStyle style = times.model.style;
    style.has_time |= times.has_time_of_day;
    if (style.order == BBP_DAY_OR_MONTH_FIRST)
        style.order = times.month_first.datum ? BBP_MONTH_FIRST : BBP_DAY_FIRST;
    times.clock = (BbpClock){style, style.order ? (double)times.earliest_day * BBP_DAY_SECONDS : 0,
                             find_unit(&times)->seconds};
    const char *at = times.first.datum->at;
    visit_times(&times, convert);
    int timed = 0;
    for (int i = 0; i < data->reader->model->parameter_count; i++)
        timed += bbp_data_given(data, i) && bbp_data_given(data, i)->is_timed;
    if (timed > 0 && !style.order && spans_midnight(times.hours))
        bbp_reader_warn(
            data->reader, times.first.source, at,
            "these times seem to run past midnight, but are all read as of one day; add "
            "dates, or count on, as in 25:30");
    /* With deadlines alone, nothing says when the work starts. */
    if (timed == 1)
        bbp_reader_note(data->reader, times.first.source, at,
                        "times are counted from %s, which is 0",
                        bbp_calendar_format(&style, times.clock.origin).text);
    return times.clock;
}

BbpFigure bbp_times_format(const BbpClock *clock, double number)
{
    return bbp_calendar_format(&clock->style, clock->origin + number * clock->unit);
}

/* A release time plus durations is a time. Less a due date it is not, and nor is a sum of several.
 */
BbpFigure bbp_data_as_time(const BbpData *data, int quantity, double value)
{
    const BbpModel *model = data->reader->model;
    uint64_t timed = 0;
    for (int i = 0; data->input->clock.unit != 0 && i < model->parameter_count && i < 64; i++)
        timed |= (uint64_t)(bbp_data_given(data, i) && bbp_data_given(data, i)->is_timed) << i;
    if (!(model->quantities[quantity].adds & timed) || model->quantities[quantity].takes & timed)
        return (BbpFigure){""};
    return bbp_times_format(&data->input->clock, value);
}
