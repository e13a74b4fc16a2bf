/* Choosing the layout that fits a file, once or repeated, and saying why none does. */
#include "data/layout.h"

#include "data/source/spec.h"

#include <inttypes.h>

enum {
    /* Elements beyond a few for each number, for layouts that read a sparse matrix. */
    SPARE_ROOM = 1 << 24,
    ROOM_PER_NUMBER = 4,
    NUMBERS_IN_TITLES = 3 /* that even the smallest file may have */
};

static bool is_candidate(const BbpLayout *layout, const BbpLayout *forced)
{
    return layout->read && (!forced || layout == forced);
}

/* How a file may hold its instances. */
typedef enum {
    ONCE,
    REPEATED,
    COUNTED, /* after a line that says how many there are */
} Form;

typedef struct {
    BbpReader *reader;
    const BbpInput *input;
    const BbpNumbers *numbers;
    const BbpLayout *forced;
    bool takes_halves;
} Fitting;

/* The instances that a layout made of all the numbers. */
typedef struct {
    BbpVector instances;
    BbpMisfit doubt;
    bool are_titled; /* each of them */
} Fit;

static BbpTrial first_trial(const Fitting *fitting, const BbpLayout *layout, int64_t first)
{
    BbpTrial trial = {.layout = layout,
                      .numbers = fitting->numbers,
                      .forced = fitting->forced,
                      .takes_halves = fitting->takes_halves,
                      .room_left = SPARE_ROOM + ROOM_PER_NUMBER * fitting->numbers->count,
                      .first = first};
    bbp_layout_try(fitting->reader, fitting->input, &trial);
    return trial;
}

static bool ran_to_end(const BbpTrial *trial)
{
    return !trial->stopped.text && !trial->wanted_more;
}

static bool ends_a_line(const BbpTrial *trial)
{
    return ran_to_end(trial) && trial->next > trial->first &&
           trial->next <= trial->numbers->count && trial->numbers->starts_line[trial->next];
}

static bool ends_the_file(const BbpTrial *trial)
{
    return ran_to_end(trial) && trial->next == trial->numbers->count;
}

static void keep_instance(BbpReader *reader, const BbpTrial *trial, Fit *fit)
{
    fit->are_titled =
        trial->numbers->follows_title[trial->first] && (fit->are_titled || !fit->instances.count);
    fit->doubt = fit->doubt.text ? fit->doubt : trial->doubt;
    *(BbpValues *)bbp_reader_extend(reader, &fit->instances, 1, sizeof(BbpValues)) = trial->values;
}

/* Runs the layout again for as long as it gives an instance and there are numbers left. The trial
 * is then the last run, and the fit holds those before it. */
static void repeat(const Fitting *fitting, BbpTrial *trial, Fit *fit)
{
    while (ends_a_line(trial) && !trial->flaw.text && !ends_the_file(trial)) {
        keep_instance(fitting->reader, trial, fit);
        trial->first = trial->next;
        if (fit->instances.count == BBP_MAX_INSTANCES) {
            trial->stopped.text = "that is beyond the limit on the number of instances";
            return;
        }
        bbp_layout_try(fitting->reader, fitting->input, trial);
    }
}

/* That of the first layout that fits; without instances if none does. */
static Fit find_fit(const Fitting *fitting, Form form)
{
    BbpReader *reader = fitting->reader;
    for (int i = 0; i < reader->model->layout_count; i++) {
        if (!is_candidate(&reader->model->layouts[i], fitting->forced))
            continue;
        const BbpChunk *mark = reader->chunks;
        Fit fit = {0};
        BbpTrial trial = first_trial(fitting, &reader->model->layouts[i], form == COUNTED);
        if (form != ONCE)
            repeat(fitting, &trial, &fit);
        if (ends_the_file(&trial) && !trial.flaw.text) {
            keep_instance(reader, &trial, &fit);
            return fit;
        }
        bbp_release(reader->thread, fit.instances.at);
        bbp_reader_rewind(reader, mark);
    }
    return (Fit){0};
}

/* A count is believed over another reading only if each instance has a title under it. */
static Fit choose_fit(const Fitting *fitting)
{
    const BbpNumbers *numbers = fitting->numbers;
    const BbpDatum *count = numbers->at;
    Fit plain = find_fit(fitting, ONCE), counted = {0};
    plain = plain.instances.count ? plain : find_fit(fitting, REPEATED);
    if (numbers->count > 1 && numbers->starts_line[1] && count->kind == BBP_DATUM_INTEGER &&
        count->number.integer > (plain.instances.count > 0))
        counted = find_fit(fitting, COUNTED);
    int64_t found = (int64_t)counted.instances.count;
    int64_t lines = 0;
    for (int64_t i = 1; found > 0 && i < numbers->count; i++)
        lines += numbers->starts_line[i];
    /* Nor is it believed above instances of one line each, which are more likely one table. */
    if (found > 0 && found == count->number.integer && (counted.are_titled || lines > found)) {
        if (!plain.instances.count || counted.are_titled)
            return counted;
        plain.doubt = (BbpMisfit){"this number is read as data, but could also count the instances "
                                  "below it; if it does, remove it",
                                  count->at};
    } else if (found > 1 && counted.are_titled && !plain.instances.count) {
        bbp_reader_fail(fitting->reader, numbers->source, count->at,
                        "this counts %" PRId64 " instances, but the file holds %" PRId64,
                        count->number.integer, found);
    }
    return plain;
}

bool bbp_layout_fit(BbpReader *reader, BbpInput *input, const BbpLayout *forced)
{
    bool has_square = false;
    for (int i = 0; i < reader->model->parameter_count; i++)
        has_square |= bbp_spec_is_square(&reader->model->parameters[i]);
    for (BbpReading reading = BBP_PLAIN; reading <= BBP_DECIMAL_COMMAS; reading++) {
        if (!bbp_numbers_reading_applies(input->source, reading))
            continue;
        const BbpChunk *mark = reader->chunks;
        BbpNumbers numbers = bbp_numbers_scan(reader, input->source, reading);
        Fit fit = {0};
        for (int halves = 0; halves <= has_square && numbers.count > 0 && !fit.instances.count;
             halves++)
            fit = choose_fit(&(Fitting){reader, input, &numbers, forced, halves});
        if (fit.instances.count) {
            if (numbers.typo.at)
                bbp_numbers_fail_at_word(reader, &numbers, numbers.typo, "");
            if (numbers.skipped > numbers.count + NUMBERS_IN_TITLES)
                fit.doubt = (BbpMisfit){"most of the file's numbers share a line with a word, and "
                                        "are skipped as titles",
                                        numbers.at->at};
            if (fit.doubt.text)
                bbp_reader_warn(reader, input->source, fit.doubt.at, "%s", fit.doubt.text);
            input->instances = fit.instances.at;
            input->count = (int)fit.instances.count;
            return true;
        }
        bbp_reader_rewind(reader, mark);
    }
    return false;
}

static const char *describe(BbpReader *reader, const BbpTrial *trial)
{
    if (trial->stopped.text)
        return trial->stopped.text;
    int64_t wanted = trial->next - trial->first;
    bool counts = ends_the_file(trial) || (trial->first > 0 && ends_a_line(trial));
    if (counts && trial->first > 0)
        return trial->flaw.text;
    return bbp_reader_format(reader, "wanted %s%" PRId64 " number%s, found %" PRId64 "%s%s",
                             trial->wanted_more ? "at least " : "", wanted, wanted == 1 ? "" : "s",
                             trial->numbers->count - trial->first, counts ? ", but " : "",
                             counts ? trial->flaw.text : "");
}

/* How close a layout came, and where it went wrong. */
typedef struct {
    int64_t distance;
    const char *at;
    const char *cause; /* NULL unless the count was right */
    bool is_short;     /* the line there is */
} Miss;

/* In a block of equal lines, the one that is not is the likely culprit. */
static const char *find_odd_line(const BbpNumbers *numbers, int64_t from, int64_t excess)
{
    int64_t lengths[3] = {0}, starts[3] = {0};
    for (int64_t at = from; at < numbers->count; at += lengths[2]) {
        memmove(lengths, lengths + 1, 2 * sizeof *lengths);
        memmove(starts, starts + 1, 2 * sizeof *starts);
        starts[2] = at;
        lengths[2] = bbp_numbers_in_line(numbers, at);
        if (lengths[0] == lengths[2] && lengths[1] == lengths[2] + excess)
            return numbers->at[starts[1]].at;
        if (lengths[1] == lengths[2] && lengths[0] == lengths[2] + excess && lengths[0] > 2)
            return numbers->at[starts[0]].at;
    }
    return NULL;
}

/* The first line that is shorter than the longest, if such lines make up all that is missing. */
static const BbpDatum *find_short_line(const BbpNumbers *numbers, int64_t from, int64_t missing)
{
    int64_t longest = 0, lines = 0;
    from += bbp_numbers_in_line(numbers, from); /* the sizes */
    for (int64_t at = from, length; at < numbers->count; at += length, lines++) {
        length = bbp_numbers_in_line(numbers, at);
        longest = length > longest ? length : longest;
    }
    if (missing <= 0 || lines * longest - (numbers->count - from) != missing)
        return NULL;
    while (bbp_numbers_in_line(numbers, from) == longest)
        from += longest;
    return &numbers->at[from];
}

static Miss measure(const BbpTrial *trial)
{
    const BbpNumbers *numbers = trial->numbers;
    if (trial->stopped.text)
        return (Miss){INT64_MAX - 1, trial->stopped.at, NULL, false};
    if (trial->flaw.text && (ends_the_file(trial) || (trial->first > 0 && ends_a_line(trial))))
        return (Miss){0, trial->flaw.at, trial->flaw.text, false};
    int64_t excess = numbers->count - trial->next;
    const char *at = find_odd_line(numbers, trial->first, excess);
    const BbpDatum *shorter =
        trial->first == 0 && !trial->wanted_more ? find_short_line(numbers, 0, -excess) : NULL;
    if (shorter && !ends_a_line(trial) && bbp_numbers_in_line(numbers, shorter - numbers->at) > 1)
        return (Miss){1, shorter->at, NULL, true};
    if (!at)
        at = numbers->at[excess > 0 ? trial->next : numbers->count - 1].at;
    /* One that has given an instance already is very likely the right one. */
    return (Miss){trial->first > 0 ? 1 : excess < 0 ? -excess : excess, at, NULL, false};
}

/* A line of the message. */
static const char *report(const Fitting *fitting, BbpTrial *trial)
{
    BbpReader *reader = fitting->reader;
    Fit fit = {0};
    const char *once = describe(reader, trial);
    repeat(fitting, trial, &fit);
    bbp_release(reader->thread, fit.instances.at);
    if (fit.instances.count == 0)
        return bbp_reader_format(reader, "\n  %s: %s", trial->layout->name, once);
    return bbp_reader_format(
        reader, "\n  %s: %s; repeated, instance %zu (from line %d): %s", trial->layout->name, once,
        fit.instances.count + 1,
        bbp_source_line(fitting->input->source, trial->numbers->at[trial->first].at),
        describe(reader, trial));
}

void bbp_layout_fail(BbpReader *reader, const BbpInput *input, const BbpLayout *forced,
                     const char *hint)
{
    const BbpSource *source = input->source;
    BbpReading reading = bbp_numbers_reading_applies(source, BBP_DECIMAL_COMMAS)
                             ? BBP_DECIMAL_COMMAS
                             : BBP_TRAILING_COMMENTS;
    BbpNumbers numbers = bbp_numbers_scan(reader, source, reading);
    if (numbers.count == 0 && !numbers.stray.at)
        bbp_reader_fail(reader, source, source->text,
                        "the file is not JSON, MiniZinc or CSV data for this spec, and has no line "
                        "of bare numbers%s",
                        hint);
    Fitting fitting = {reader, input, &numbers, forced, false};
    const char *lines = "";
    Miss nearest = {INT64_MAX, NULL, NULL, false};
    for (int i = 0; i < reader->model->layout_count && numbers.count > 0; i++) {
        const BbpLayout *layout = &reader->model->layouts[i];
        if (!is_candidate(layout, forced))
            continue;
        BbpTrial trial = first_trial(&fitting, layout, 0);
        Miss once = measure(&trial);
        lines = bbp_reader_format(reader, "%s%s", lines, report(&fitting, &trial));
        Miss miss = trial.first > 0 ? measure(&trial) : once;
        miss = miss.distance < once.distance ? miss : once;
        nearest = miss.distance < nearest.distance ? miss : nearest;
    }
    if (numbers.typo.at || (numbers.stray.at && !nearest.cause))
        bbp_numbers_fail_at_word(
            reader, &numbers, numbers.typo.at ? numbers.typo : numbers.stray,
            bbp_reader_format(reader, "; without that row no layout fits%s", lines));
    bbp_reader_fail(reader, source, nearest.at ? nearest.at : numbers.at->at, "%s%s%s",
                    nearest.cause ? nearest.cause
                    : nearest.is_short
                        ? "no layout fits: this line has fewer numbers than the longest"
                        : "no layout fits the file's numbers",
                    hint, lines);
}
