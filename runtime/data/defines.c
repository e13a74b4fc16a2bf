/* Parameters that are given one by one: -D name=VALUE, -D name=@FILE, and a program's arrays. */
#include "data/formats.h"
#include "data/grid.h"
#include "data/numbers.h"
#include "data/text.h"

#include <unistd.h>

/* The numbers of a file, as rows if the parameter is a matrix and the lines are all alike. */
static BbpDatum read_bare_numbers(BbpReader *reader, const BbpSource *source, int rank)
{
    bool commas = bbp_reading_applies(source, BBP_DECIMAL_COMMAS);
    BbpNumbers numbers =
        bbp_scan_numbers(reader, source, commas ? BBP_DECIMAL_COMMAS : BBP_TRAILING_COMMENTS);
    if (numbers.stray.at)
        bbp_fail_at_word(reader, &numbers, numbers.stray, "");
    if (numbers.count == 0)
        bbp_reader_fail(reader, source, source->text, "the file has no line of bare numbers");
    BbpDatum flat = {BBP_DATUM_FLAT, (int)numbers.count, numbers.at->at, .items = numbers.at};
    int64_t width = bbp_numbers_in_line(&numbers, 0);
    bool in_rows = rank == 2 && width > 1 && width < numbers.count;
    for (int64_t i = 0; in_rows && i <= numbers.count; i++)
        in_rows = numbers.starts_line[i] == (i % width == 0);
    if (!in_rows)
        return rank == 0 && numbers.count == 1 ? numbers.at[0] : flat;
    BbpDatum rows = bbp_datum_list(reader, flat.at, (size_t)(numbers.count / width));
    for (int i = 0; i < rows.count; i++) {
        BbpDatum *first = &numbers.at[i * width];
        rows.items[i] = (BbpDatum){BBP_DATUM_LIST, (int)width, first->at, .items = first};
    }
    return rows;
}

static bool read_table(BbpReader *reader, const BbpSource *source, int parameter, BbpValues *values)
{
    BbpGrid grid;
    if (bbp_grid_parse(reader, source, &grid))
        return false;
    if (reader->model->parameters[parameter].rank == 2) {
        BbpMatrix matrix = bbp_find_matrix(grid, parameter);
        if (matrix.grid.column_count < 2 ||
            (!matrix.has_header && !matrix.has_labels && (!matrix.is_full || grid.row_count < 2)))
            return false;
        bbp_read_matrix(&matrix, values);
        return true;
    }
    int header = bbp_find_header(&grid);
    if (header >= 0)
        bbp_read_columns(grid, header, values);
    return header >= 0;
}

/* JSON's keys are strings; a set's members are not. */
static bool is_json_object(const char *start)
{
    return *start == '{' && *bbp_skip_space(start + 1) == '"';
}

/* The file may hold the value alone, or be a whole data file from which only this is wanted. */
static BbpValues read_file(BbpReader *reader, const BbpSource *source, int parameter)
{
    BbpValues values = bbp_values_new(reader);
    int rank = reader->model->parameters[parameter].rank;
    const char *start = bbp_skip_space(source->text);
    if (is_json_object(start))
        bbp_read_json(reader, source, &values);
    else if (*start == '[' || *start == '{')
        bbp_values_give(reader, &values, parameter, source, bbp_read_value(reader, source));
    else if (bbp_looks_like_dzn(source))
        bbp_read_dzn(reader, source, &values);
    else if (rank == 2 && reader->model->parameters[parameter].type <= BBP_REAL &&
             bbp_looks_like_tsplib(source))
        bbp_read_tsplib(reader, source, -1, parameter, &values);
    else if (!read_table(reader, source, parameter, &values))
        bbp_values_give(reader, &values, parameter, source,
                        read_bare_numbers(reader, source, rank));
    if (!values.given[parameter].source)
        bbp_reader_fail(reader, source, start, "the file has no value for '%s'",
                        reader->model->parameters[parameter].name);
    return values;
}

static BBP_NORETURN void fail_unknown(BbpReader *reader, const char *define, size_t length)
{
    const BbpModel *model = reader->model;
    const char *names = model->parameter_count ? "" : "none";
    for (int i = 0; i < model->parameter_count; i++)
        names =
            bbp_reader_format(reader, "%s%s%s", names, i ? ", " : "", model->parameters[i].name);
    bbp_reader_fail(reader, &(BbpSource){.name = "-D"}, NULL,
                    "%s is not a parameter; the spec has %s",
                    bbp_reader_quote(reader, define, length), names);
}

static void read_written(BbpReader *reader, const char *text, int index, BbpValues *defined)
{
    const BbpParameter *parameter = &reader->model->parameters[index];
    const BbpSource *source = bbp_source_decode(
        reader, bbp_reader_format(reader, "-D %s", parameter->name), text, strlen(text));
    if (strchr(text, '.') && text[strspn(text, "0123456789.,+-eE")] && access(text, F_OK) == 0)
        bbp_reader_fail(reader, source, source->text, "to read that file, put '@' before its name");
    BbpDatum datum = bbp_read_value(reader, source);
    /* `-D due=7` is the one-element case of `-D due=7,9,4`. */
    if (datum.kind < BBP_DATUM_TEXT && (parameter->rank == 1 || parameter->type >= BBP_SET)) {
        BbpDatum list = bbp_datum_list(reader, datum.at, 1);
        list.items[0] = datum;
        datum = list;
    }
    bbp_values_give(reader, defined, index, source, datum);
}

static void read_define(BbpReader *reader, const char *define, BbpValues *defined)
{
    size_t length = strcspn(define, "=");
    if (!define[length])
        bbp_reader_fail(reader, &(BbpSource){.name = "-D"}, NULL,
                        "%s should be name=VALUE or name=@FILE",
                        bbp_reader_quote(reader, define, length));
    int parameter = bbp_find_parameter(reader->model, define, length);
    if (parameter < 0)
        fail_unknown(reader, define, length);
    const char *text = define + length + 1;
    defined->given[parameter].source = NULL; /* the last one counts */
    if (*text != '@') {
        read_written(reader, text, parameter, defined);
        return;
    }
    BbpValues values = read_file(reader, bbp_source_load(reader, text + 1), parameter);
    defined->given[parameter] = values.given[parameter];
    for (BbpLabels *labels = values.labels, *next; labels; labels = next) {
        next = labels->next;
        labels->next = defined->labels;
        defined->labels = labels;
    }
}

static BbpGiven take_array(BbpReader *reader, int index, const BbpValue *value)
{
    static const BbpSource source = {.name = "<program>"};
    const BbpParameter *parameter = &reader->model->parameters[index];
    bool converts = value->type == BBP_INT && parameter->type <= BBP_BOOL;
    if (value->rank != parameter->rank || (value->type != parameter->type && !converts))
        bbp_reader_fail(reader, &source, NULL, "'%s' is given with the wrong type or rank",
                        parameter->name);
    BbpValue *copy = bbp_reader_allocate(reader, 1, sizeof *copy);
    *copy = *value;
    return (BbpGiven){.source = &source, .array = copy};
}

BbpValues bbp_read_defines(BbpReader *reader)
{
    const BbpInputOptions *options = reader->options;
    BbpValues defined = bbp_values_new(reader);
    for (int i = 0; options->values && i < reader->model->parameter_count; i++)
        if (options->values[i].elements)
            defined.given[i] = take_array(reader, i, &options->values[i]);
    for (int i = 0; i < options->define_count; i++)
        read_define(reader, options->defines[i], &defined);
    return defined;
}
