/* Choosing the layout that fits a file, once or repeated, and saying why none does. */
#include "data/layout.h"

#include <inttypes.h>

enum {
    /* Elements beyond a few for each number, for layouts that read a sparse matrix. */
    SPARE_ROOM = 1 << 24,
    ROOM_PER_NUMBER = 4
};

static bool is_candidate(const BbpLayout *layout, const BbpLayout *forced)
{
    return layout->read && (!forced || layout == forced);
}

static BbpTrial first_trial(BbpReader *reader, const BbpInput *input, const BbpNumbers *numbers,
                            const BbpLayout *layout, bool forced)
{
    BbpTrial trial = {.layout = layout,
                      .numbers = numbers,
                      .forced = forced,
                      .room_left = SPARE_ROOM + ROOM_PER_NUMBER * numbers->count};
    bbp_trial_run(reader, input, &trial);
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

/* Runs the layout again for as long as it gives an instance and there are numbers left. The trial
 * is then the last run, and `instances` holds those before it. */
static void repeat(BbpReader *reader, const BbpInput *input, BbpTrial *trial, BbpVector *instances)
{
    while (ends_a_line(trial) && !trial->flaw.text && !ends_the_file(trial)) {
        *(BbpValues *)bbp_vector_extend(reader, instances, 1, sizeof(BbpValues)) = trial->values;
        trial->first = trial->next;
        if (instances->count == BBP_MAX_INSTANCES) {
            trial->stopped.text = "that is beyond the limit on the number of instances";
            return;
        }
        const char *unread = trial->unread;
        bbp_trial_run(reader, input, trial);
        trial->unread = unread ? unread : trial->unread;
    }
}

static bool try_layout(BbpReader *reader, BbpInput *input, const BbpNumbers *numbers,
                       const BbpLayout *layout, bool forced, bool repeated)
{
    const BbpChunk *mark = reader->chunks;
    BbpVector instances = {0};
    BbpTrial trial = first_trial(reader, input, numbers, layout, forced);
    if (repeated)
        repeat(reader, input, &trial, &instances);
    if (!ends_the_file(&trial) || trial.flaw.text) {
        bbp_release(reader->thread, instances.at);
        bbp_reader_rewind(reader, mark);
        return false;
    }
    if (trial.unread)
        bbp_reader_warn(reader, input->source, NULL, "%s", trial.unread);
    *(BbpValues *)bbp_vector_extend(reader, &instances, 1, sizeof(BbpValues)) = trial.values;
    input->instances = instances.at;
    input->count = (int)instances.count;
    return true;
}

static bool try_numbers(BbpReader *reader, BbpInput *input, const BbpNumbers *numbers,
                        const BbpLayout *forced)
{
    const BbpModel *model = reader->model;
    for (int repeated = 0; repeated < 2; repeated++)
        for (int i = 0; i < model->layout_count; i++)
            if (is_candidate(&model->layouts[i], forced) &&
                try_layout(reader, input, numbers, &model->layouts[i], forced, repeated))
                return true;
    return false;
}

bool bbp_fit_layouts(BbpReader *reader, BbpInput *input, const BbpLayout *forced)
{
    for (BbpReading reading = BBP_PLAIN; reading <= BBP_DECIMAL_COMMAS; reading++) {
        if (!bbp_reading_applies(input->source, reading))
            continue;
        const BbpChunk *mark = reader->chunks;
        BbpNumbers numbers = bbp_scan_numbers(reader, input->source, reading);
        if (numbers.count > 0 && try_numbers(reader, input, &numbers, forced)) {
            if (numbers.typo.at)
                bbp_fail_at_word(reader, &numbers, numbers.typo, "");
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

static Miss measure(const BbpTrial *trial)
{
    const BbpNumbers *numbers = trial->numbers;
    if (trial->stopped.text)
        return (Miss){INT64_MAX - 1, trial->stopped.at, NULL};
    if (trial->flaw.text && (ends_the_file(trial) || (trial->first > 0 && ends_a_line(trial))))
        return (Miss){0, trial->flaw.at, trial->flaw.text};
    int64_t excess = numbers->count - trial->next;
    const char *at = find_odd_line(numbers, trial->first, excess);
    if (!at)
        at = numbers->at[excess > 0 ? trial->next : numbers->count - 1].at;
    /* One that has given an instance already is very likely the right one. */
    return (Miss){trial->first > 0 ? 1 : excess < 0 ? -excess : excess, at, NULL};
}

/* A line of the message. */
static const char *report(BbpReader *reader, const BbpInput *input, BbpTrial *trial)
{
    BbpVector instances = {0};
    const char *once = describe(reader, trial);
    repeat(reader, input, trial, &instances);
    bbp_release(reader->thread, instances.at);
    if (instances.count == 0)
        return bbp_reader_format(reader, "\n  %s: %s", trial->layout->name, once);
    return bbp_reader_format(reader, "\n  %s: %s; repeated, instance %zu (from line %d): %s",
                             trial->layout->name, once, instances.count + 1,
                             bbp_source_line(input->source, trial->numbers->at[trial->first].at),
                             describe(reader, trial));
}

void bbp_fail_layouts(BbpReader *reader, const BbpInput *input, const BbpLayout *forced,
                      const char *hint)
{
    const BbpSource *source = input->source;
    BbpReading reading = bbp_reading_applies(source, BBP_DECIMAL_COMMAS) ? BBP_DECIMAL_COMMAS
                                                                         : BBP_TRAILING_COMMENTS;
    BbpNumbers numbers = bbp_scan_numbers(reader, source, reading);
    if (numbers.count == 0 && !numbers.stray.at)
        bbp_reader_fail(reader, source, source->text,
                        "the file is not JSON, MiniZinc or CSV data for this spec, and has no line "
                        "of bare numbers%s",
                        hint);
    const char *lines = "";
    Miss nearest = {INT64_MAX, NULL, NULL};
    for (int i = 0; i < reader->model->layout_count && numbers.count > 0; i++) {
        const BbpLayout *layout = &reader->model->layouts[i];
        if (!is_candidate(layout, forced))
            continue;
        BbpTrial trial = first_trial(reader, input, &numbers, layout, forced);
        Miss once = measure(&trial);
        lines = bbp_reader_format(reader, "%s%s", lines, report(reader, input, &trial));
        Miss miss = trial.first > 0 ? measure(&trial) : once;
        miss = miss.distance < once.distance ? miss : once;
        nearest = miss.distance < nearest.distance ? miss : nearest;
    }
    if (numbers.typo.at || (numbers.stray.at && !nearest.cause))
        bbp_fail_at_word(reader, &numbers, numbers.typo.at ? numbers.typo : numbers.stray,
                         bbp_reader_format(reader, "; without that row no layout fits%s", lines));
    bbp_reader_fail(reader, source, nearest.at ? nearest.at : numbers.at->at, "%s%s%s",
                    nearest.cause ? nearest.cause : "no layout fits the file's numbers", hint,
                    lines);
}
