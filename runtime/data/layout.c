/* One run of a layout: the calls that its generated code makes, and the verdict. */
#include "data/layout.h"

#include "data/source/spec.h"

#include <inttypes.h>

enum {
    /* How far a layout is followed past the end of the file, to say what it wanted. */
    MOST_MISSING = 1 << 22
};

struct BbpOpened {
    BbpValue value;
    int64_t count;
    bool *is_read; /* NULL until an element is read singly */
    int64_t distinct, reads;
    int64_t first_number, last_number;
    int64_t first_element;
    bool by_columns; /* the first index runs fastest */
};

static const char *place_of(const BbpTrial *trial, int64_t number)
{
    const BbpNumbers *numbers = trial->numbers;
    return number < numbers->count ? numbers->at[number].at : NULL;
}

static BBP_NORETURN void stop(BbpData *data, const char *text, const char *at)
{
    data->trial->stopped = (BbpMisfit){text, at};
    bbp_unwind(data->reader->thread, BBP_SPEC_ERROR, "the layout does not fit");
}

static BBP_NORETURN void stop_counting(BbpData *data)
{
    data->trial->wanted_more = true;
    stop(data, NULL, NULL);
}

void bbp_layout_lacks(BbpData *data, int parameter)
{
    const char *name = data->reader->model->parameters[parameter].name;
    stop(data,
         bbp_reader_format(data->reader, "needs '%s', which it does not read: pass -D %s=VALUE",
                           name, name),
         NULL);
}

void bbp_layout_open(BbpThread *thread, BbpData *data, int parameter, BbpValue *value)
{
    (void)thread;
    BbpTrial *trial = data->trial;
    BbpReader *reader = data->reader;
    int64_t count = bbp_array_count(value);
    if (count > BBP_MAX_VALUES)
        stop(data,
             bbp_reader_format(reader, "'%s' would be larger than the limit of %d elements",
                               reader->model->parameters[parameter].name, BBP_MAX_VALUES),
             place_of(trial, trial->first));
    trial->room_left -= count;
    if (trial->room_left < 0) {
        trial->next += count;
        stop_counting(data);
    }
    value->elements = bbp_reader_allocate(reader, (size_t)count, sizeof(BbpNumber));
    trial->opened[parameter] = (BbpOpened){.value = *value, .count = count};
}

static void advance(BbpData *data)
{
    if (++data->trial->next > data->trial->numbers->count + MOST_MISSING)
        stop_counting(data);
}

void bbp_layout_skip(BbpThread *thread, BbpData *data)
{
    (void)thread;
    BbpTrial *trial = data->trial;
    if (trial->next < trial->numbers->count)
        *(int64_t *)bbp_reader_extend(data->reader, &trial->skipped, 1, sizeof(int64_t)) =
            trial->next;
    advance(data);
}

/* A size stops the layout at once if it is absurd, before anything loops over it. */
static void check_size(BbpData *data, int parameter, const BbpDatum *datum)
{
    int64_t size = datum->number.integer;
    int64_t length = bbp_spec_implied_length(data->reader->model, parameter, size);
    if (length > BBP_MAX_VALUES || (length < 0 && size < 0))
        stop(data,
             bbp_reader_format(data->reader, "%s = %" PRId64 " is %s",
                               data->reader->model->parameters[parameter].name, size,
                               size < 0 ? "a size, and cannot be negative"
                                        : "beyond the limit for an array's size"),
             datum->at);
}

static void store_number(BbpData *data, int parameter, int64_t element, int64_t number)
{
    BbpTrial *trial = data->trial;
    BbpReader *reader = data->reader;
    BbpValue *value = &trial->opened[parameter].value;
    const BbpDatum *datum = &trial->numbers->at[number];
    const char *wanted =
        bbp_array_store(value, element, datum, &reader->model->parameters[parameter]);
    if (wanted && !trial->flaw.text)
        trial->flaw = (BbpMisfit){bbp_reader_format(reader, "%s must be %s, but is %s",
                                                    bbp_array_element_name(reader, parameter, value,
                                                                           value->rank, element),
                                                    wanted, bbp_datum_describe(reader, datum)),
                                  datum->at};
    if (value->rank == 0 && wanted && bbp_spec_implied_length(reader->model, parameter, INT32_MAX))
        stop(data, trial->flaw.text, trial->flaw.at);
    if (value->rank == 0 && !wanted && value->type == BBP_INT)
        check_size(data, parameter, datum);
}

void bbp_layout_read(BbpThread *thread, BbpData *data, int parameter, int64_t element)
{
    BbpTrial *trial = data->trial;
    BbpOpened *opened = &trial->opened[parameter];
    int64_t number = trial->next;
    (void)thread;
    advance(data);
    if (number >= trial->numbers->count) {
        /* What a missing scalar would have sized cannot be known. */
        trial->wanted_more |=
            opened->value.rank == 0 &&
            bbp_spec_implied_length(data->reader->model, parameter, INT32_MAX) != 0;
        return;
    }
    store_number(data, parameter, element, number);
    if (opened->reads == 0) {
        opened->first_number = number;
        opened->first_element = element;
    } else if (opened->reads == 1 && opened->value.rank == 2) {
        int64_t columns = opened->value.dimensions[1].count;
        opened->by_columns = element % columns == opened->first_element % columns;
    }
    opened->reads++;
    opened->last_number = number;
    if (opened->distinct == opened->count)
        return;
    if (!opened->is_read)
        opened->is_read = bbp_reader_allocate(data->reader, (size_t)opened->count, sizeof(bool));
    opened->distinct += !opened->is_read[element];
    opened->is_read[element] = true;
}

/* Whether the next lines hold so many numbers, then `step` more each. */
static bool has_lines(const BbpTrial *trial, int64_t lines, int64_t length, int step)
{
    const BbpNumbers *numbers = trial->numbers;
    for (int64_t at = trial->next; lines > 0; lines--, at += length, length += step)
        if (at >= numbers->count || !numbers->starts_line[at] ||
            bbp_numbers_in_line(numbers, at) != length)
            return false;
    return true;
}

/* Reads the lower or upper half of a matrix, with or without its diagonal, into both halves. */
static bool read_half(BbpThread *thread, BbpData *data, int parameter)
{
    BbpOpened *opened = &data->trial->opened[parameter];
    BbpNumber *elements = opened->value.elements;
    int64_t n = opened->value.dimensions[0].count;
    for (int form = 0; form < 4 && n > 2; form++) {
        bool lower = form % 2 == 0, bare = form >= 2;
        if (!has_lines(data->trial, n - bare, lower ? 1 : n - bare, lower ? 1 : -1))
            continue;
        opened->distinct = opened->count;
        for (int64_t i = 0; i < n; i++) {
            for (int64_t j = lower ? 0 : i + bare; j < (lower ? i + !bare : n); j++) {
                bbp_layout_read(thread, data, parameter, i * n + j);
                elements[j * n + i] = elements[i * n + j];
            }
        }
        return true;
    }
    return false;
}

void bbp_layout_read_all(BbpThread *thread, BbpData *data, int parameter)
{
    BbpTrial *trial = data->trial;
    BbpOpened *opened = &trial->opened[parameter];
    if (trial->takes_halves && bbp_spec_is_square(&data->reader->model->parameters[parameter]) &&
        read_half(thread, data, parameter))
        return;
    if (opened->value.rank > 0 && trial->next + opened->count > trial->numbers->count) {
        trial->next += opened->count;
        if (trial->next > trial->numbers->count + BBP_MAX_VALUES)
            stop_counting(data);
        return;
    }
    opened->distinct = opened->count;
    for (int64_t element = 0; element < opened->count; element++)
        bbp_layout_read(thread, data, parameter, element);
}

/* A matrix is plainly the wrong way round if it is a block of whole lines, each as long as the
 * layout expects there to be lines. */
static BbpMisfit check_orientation(BbpReader *reader, const BbpTrial *trial, int parameter)
{
    const BbpOpened *opened = &trial->opened[parameter];
    int64_t lines = opened->value.dimensions[opened->by_columns].count;
    int64_t length = opened->value.dimensions[!opened->by_columns].count;
    int64_t first = opened->first_number, end = opened->last_number + 1;
    if (opened->value.rank != 2 || lines == length || lines < 2 || length < 2 ||
        opened->reads != opened->count || end - first != opened->count)
        return (BbpMisfit){0};
    for (int64_t number = first; number <= end; number++)
        if (trial->numbers->starts_line[number] != ((number - first) % lines == 0))
            return (BbpMisfit){0};
    return (BbpMisfit){bbp_reader_format(reader,
                                         "'%s' should be %" PRId64 " lines of %" PRId64
                                         " numbers, but is %" PRId64 " lines of %" PRId64
                                         " (--layout %s reads it regardless)",
                                         reader->model->parameters[parameter].name, lines, length,
                                         length, lines, trial->layout->name),
                       place_of(trial, first)};
}

/* A layout may mean to read only a triangle. One that also reads an element twice has been misled
 * by indices in the file. */
static void check_unread(BbpReader *reader, BbpTrial *trial, int parameter)
{
    const BbpOpened *opened = &trial->opened[parameter];
    if (opened->distinct == opened->count)
        return;
    int64_t element = 0;
    while (opened->is_read && opened->is_read[element])
        element++;
    const char *name =
        bbp_array_element_name(reader, parameter, &opened->value, opened->value.rank, element);
    if (opened->reads > opened->distinct && !trial->flaw.text)
        trial->flaw = (BbpMisfit){
            bbp_reader_format(reader, "%s is never read, and another element is read twice", name),
            place_of(trial, opened->first_number)};
    else if (!trial->doubt.text)
        trial->doubt.text = bbp_reader_format(
            reader, "layout '%s' leaves %s and %" PRId64 " more unread, and they are taken as 0",
            trial->layout->name, name, opened->count - opened->distinct - 1);
}

/* Arrays that are read one after another may be written with a line for each item, or the other way
 * round. The count is the same, and only the lines show it. */
static void check_lines(BbpReader *reader, BbpTrial *trial, const BbpOpened *lead)
{
    int64_t n = lead->count, first = lead->first_number, arrays = 0, end = first;
    for (int i = 0; i < reader->model->parameter_count; i++) {
        const BbpOpened *opened = &trial->opened[i];
        if (opened->value.rank == 1 && opened->count == n && opened->reads == n) {
            arrays++;
            first = opened->first_number < first ? opened->first_number : first;
            end = opened->last_number < end ? end : opened->last_number + 1;
        }
    }
    bool by_array = lead->last_number - lead->first_number == n - 1;
    int64_t length = by_array ? arrays : n;
    if (arrays < 2 || n < 2 || arrays == n || end - first != arrays * n)
        return;
    for (int64_t number = first; number <= end; number++)
        if (trial->numbers->starts_line[number] != ((number - first) % length == 0))
            return;
    trial->doubt =
        (BbpMisfit){bbp_reader_format(
                        reader,
                        "the file has a line for each %s, but layout '%s' reads %s; to read it by "
                        "its lines, head them with the parameters' names",
                        by_array ? "item" : "array", trial->layout->name,
                        by_array ? "one whole array after another" : "item by item"),
                    place_of(trial, first)};
}

/* Numbers that count along each line can be skipped. If each line has them in an order of its own,
 * they say something that the layout does not hear. */
static void check_skipped(BbpReader *reader, BbpTrial *trial)
{
    const BbpNumbers *numbers = trial->numbers;
    const int64_t *skipped = trial->skipped.at;
    int64_t count = (int64_t)trial->skipped.count, width = 1;
    for (int64_t at = count ? skipped[0] + 1 : 0; width < count && !numbers->starts_line[at]; at++)
        width += at == skipped[width];
    const BbpDatum *odd = NULL;
    for (int64_t i = 0; i < count && width > 1 && count % width == 0; i++) {
        const BbpDatum *number = &numbers->at[skipped[i]];
        if (number->kind != BBP_DATUM_INTEGER || (uint64_t)number->number.integer > (uint64_t)width)
            return;
        if (!odd && !bbp_datum_equal(number, &numbers->at[skipped[i % width]]))
            odd = number;
    }
    if (odd)
        trial->doubt = (BbpMisfit){
            bbp_reader_format(
                reader,
                "layout '%s' skips numbers that come in another order here than on the "
                "first line, and that order is ignored; is the file for another problem?",
                trial->layout->name),
            odd->at};
}

static void collect_values(BbpReader *reader, BbpTrial *trial)
{
    trial->values = bbp_values_new(reader);
    if (!trial->forced)
        check_skipped(reader, trial);
    const char *how = bbp_reader_format(reader, "layout '%s'", trial->layout->name);
    for (int i = 0; i < reader->model->parameter_count; i++) {
        const BbpOpened *opened = &trial->opened[i];
        if (!opened->value.elements)
            continue;
        if (!trial->flaw.text && !trial->forced)
            trial->flaw = check_orientation(reader, trial, i);
        if (!trial->doubt.text && !trial->forced && opened->value.rank == 1 &&
            opened->reads == opened->count)
            check_lines(reader, trial, opened);
        check_unread(reader, trial, i);
        const char *at = place_of(trial, opened->reads ? opened->first_number : trial->first);
        trial->values.given[i] = (BbpGiven){
            .source = trial->numbers->source, .at = at, .array = &opened->value, .how = how};
    }
}

static void run_layout(BbpThread *thread, void *argument)
{
    BbpData *data = argument;
    data->trial->layout->read(thread, data);
}

void bbp_layout_try(BbpReader *reader, const BbpInput *input, BbpTrial *trial)
{
    BbpThread *thread = reader->thread, before = *thread;
    size_t count = (size_t)reader->model->parameter_count;
    *trial = (BbpTrial){.layout = trial->layout,
                        .numbers = trial->numbers,
                        .forced = trial->forced,
                        .takes_halves = trial->takes_halves,
                        .room_left = trial->room_left,
                        .first = trial->first,
                        .next = trial->first,
                        .opened = bbp_reader_allocate(reader, count, sizeof *trial->opened)};
    BbpData data = {reader, input,
                    NULL,   bbp_allocate_or_unwind(thread, count * sizeof(BbpLoaded)),
                    trial,  .scale.one = 1};
    BbpFault fault = bbp_guard(thread, run_layout, &data);
    bbp_release(thread, data.loaded);
    *thread = before;
    if (fault == BBP_DATA_ERROR || fault == BBP_ABORTED)
        bbp_reader_rethrow(reader, fault);

    bool ran_out = trial->next > trial->numbers->count;
    if (fault == BBP_OK && !ran_out)
        collect_values(reader, trial);
    bbp_release(thread, trial->skipped.at);
    if (fault == BBP_OK || trial->stopped.text)
        return;
    if (ran_out || trial->wanted_more) /* the zeros that stood in may have caused the fault */
        trial->wanted_more = true;
    else
        trial->stopped =
            (BbpMisfit){bbp_reader_format(reader, "stopped by %s", bbp_fault_message(thread)),
                        place_of(trial, trial->next - (trial->next > 0))};
}
