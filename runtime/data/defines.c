/* Parameters that are given one by one: -D name=VALUE, -D name=@FILE, and a program's arrays. */
#include "data/detect.h"
#include "data/format/formats.h"
#include "data/format/numbers.h"
#include "data/source/spec.h"
#include "data/source/text.h"
#include "data/table/tables.h"

#include <unistd.h>

/* The numbers of a file, as rows if the parameter is a matrix and the lines are all alike, or make
 * a triangle. */
static BbpDatum read_bare_numbers(BbpReader *reader, const BbpSource *source,
                                  const BbpParameter *parameter)
{
    bool commas = bbp_numbers_reading_applies(source, BBP_DECIMAL_COMMAS);
    BbpNumbers numbers =
        bbp_numbers_scan(reader, source, commas ? BBP_DECIMAL_COMMAS : BBP_TRAILING_COMMENTS);
    if (numbers.stray.at)
        bbp_numbers_fail_at_word(reader, &numbers, numbers.stray, "");
    if (numbers.count == 0)
        bbp_reader_fail(reader, source, source->text, "the file has no line of bare numbers");
    BbpDatum flat = {BBP_DATUM_FLAT, (int)numbers.count, numbers.at->at, .items = numbers.at};
    int64_t width = bbp_numbers_in_line(&numbers, 0), lines = 0;
    int64_t step = width < numbers.count ? bbp_numbers_in_line(&numbers, width) - width : 0;
    bool in_rows = parameter->rank == 2 && width < numbers.count &&
                   (step == 0 ? width > 1 : bbp_spec_is_square(parameter) && step * step == 1);
    for (int64_t i = 0; in_rows && i < numbers.count; i += width + lines++ * step)
        in_rows = bbp_numbers_in_line(&numbers, i) == width + lines * step;
    if (!in_rows || (step != 0 && lines != width + (step > 0) * (lines - 1)) ||
        (step != 0 && lines < 3))
        return parameter->rank == 0 && numbers.count == 1 ? numbers.at[0] : flat;
    BbpDatum rows = bbp_datum_list(reader, flat.at, (size_t)lines), *first = numbers.at;
    for (int i = 0; i < rows.count; first += rows.items[i++].count)
        rows.items[i] =
            (BbpDatum){BBP_DATUM_LIST, (int)(width + i * step), first->at, .items = first};
    return rows;
}

/* Whether it is more than bare numbers with commas between them. */
static bool is_table(const BbpGrid *grid, const BbpValues *values)
{
    if (grid->bad_quote || grid->row_count == 0)
        return grid->bad_quote && grid->column_count > 1;
    if (bbp_tables_know_header(grid, values))
        return true;
    int rank = grid->reader->model->parameters[values->wanted].rank, last = grid->row_count - 1;
    if (rank == 2) {
        BbpMatrix matrix = bbp_matrix_find(*grid, values->wanted);
        return matrix.grid.column_count > 1 &&
               (matrix.has_header || matrix.has_labels ||
                (grid->row_count > 1 && grid->delimiter != ' ' &&
                 (matrix.is_full || grid->rows->length == grid->rows[last].length)));
    }
    BbpCell value = bbp_grid_cell(grid, last, grid->column_count - 1);
    if (rank != 1 || grid->column_count > 2 || !bbp_cell_is_value(value, BBP_REAL))
        return false;
    return !bbp_cell_is_number(value) || (grid->column_count == 2 && grid->delimiter != ' ' &&
                                          grid->rows->length == 2 && grid->rows[last].filled == 2 &&
                                          (!bbp_cell_is_number(bbp_grid_cell(grid, last, 0)) ||
                                           !bbp_cell_is_number(bbp_grid_cell(grid, 0, 0))));
}

static bool read_table(BbpReader *reader, const BbpSource *source, BbpValues *values)
{
    BbpGrid grid = bbp_csv_parse(reader, source, bbp_csv_delimiter(source->text));
    if (grid.column_count == 1) {
        BbpGrid spaced = bbp_detect_spaced_table(reader, source);
        grid = spaced.column_count > 1 ? spaced : grid;
    }
    return is_table(&grid, values) && bbp_tables_read(&grid, 1, values);
}

/* JSON's keys are strings; a set's members are not. Its other values are MiniZinc's too. */
static bool is_json(const char *start)
{
    const char *second = bbp_text_skip_space(start + (*start != '\0'));
    if (*start != '[')
        return *start == '{' && *second == '"';
    return (*second == '{' || *second == '[') && *bbp_text_skip_space(second + 1) == '"';
}

/* The file may hold the value alone, or be a whole data file from which only this is wanted. */
static void read_file(BbpReader *reader, const char *path, BbpValues *values)
{
    const BbpSource *source = bbp_source_load(reader, bbp_detect_part(reader, path, &values->part));
    const BbpParameter *wanted = &reader->model->parameters[values->wanted];
    const char *start = bbp_text_skip_space(source->text);
    int matrix = wanted->rank == 2 ? values->wanted : -1;
    if (bbp_detect_binary(reader, source, values))
        start = NULL;
    else if (is_json(start))
        bbp_json_read(reader, source, values);
    else if (*start == '[' || *start == '{')
        bbp_minizinc_read_value(reader, source, values->wanted, values);
    else if (bbp_minizinc_detect(source))
        bbp_minizinc_read(reader, source, values);
    else if (matrix >= 0 && bbp_spec_holds_numbers(wanted) && bbp_tsplib_detect(source))
        bbp_tsplib_read(reader, source, -1, matrix, values);
    else if (!read_table(reader, source, values))
        bbp_values_give(reader, values, values->wanted, source,
                        read_bare_numbers(reader, source, wanted));
    if (!values->given[values->wanted].source)
        bbp_reader_fail(reader, source, start, "the file has no value for '%s'", wanted->name);
}

static BBP_NORETURN void fail_unknown(BbpReader *reader, const char *define, size_t length)
{
    const BbpModel *model = reader->model;
    const char *names = model->parameter_count ? "" : "none";
    for (int i = 0; i < model->parameter_count; i++)
        if (!model->parameters[i].is_decimal_one)
            names = bbp_reader_format(reader, "%s%s%s", names, *names ? ", " : "",
                                      model->parameters[i].name);
    bbp_reader_fail(reader, &(BbpSource){.name = "-D"}, NULL,
                    "%s is not a parameter; the spec has %s",
                    bbp_reader_quote(reader, define, length), names);
}

static void read_written(BbpReader *reader, const char *text, BbpValues *values)
{
    const BbpParameter *parameter = &reader->model->parameters[values->wanted];
    const BbpSource *source = bbp_source_decode(
        reader, bbp_reader_format(reader, "-D %s", parameter->name), text, strlen(text));
    if (strchr(text, '.') && text[strspn(text, "0123456789.,+-eE")] && access(text, F_OK) == 0)
        bbp_reader_fail(reader, source, source->text, "to read that file, put '@' before its name");
    if (is_json(bbp_text_skip_space(source->text)))
        bbp_json_read(reader, source, values);
    else
        bbp_minizinc_read_value(reader, source, values->wanted, values);
    if (!values->given[values->wanted].source)
        bbp_reader_fail(reader, source, source->text, "this is no value for '%s'", parameter->name);
}

/* Of two definitions of a parameter, the last counts. */
static void take_wanted(BbpValues *defined, const BbpValues *values)
{
    BbpLabels **end = &defined->labels;
    defined->given[values->wanted] = values->given[values->wanted];
    while (*end) {
        if (!(*end)->is_free && (*end)->parameter == values->wanted)
            *end = (*end)->next;
        else
            end = &(*end)->next;
    }
    for (BbpLabels *labels = values->labels; labels; labels = labels->next) {
        if (labels->is_free || labels->parameter == values->wanted) {
            *end = labels;
            end = &labels->next;
        }
    }
    *end = NULL;
    defined->units = values->units;
}

static void read_define(BbpReader *reader, const char *define, BbpValues *defined)
{
    size_t length = strcspn(define, "=");
    if (!define[length])
        bbp_reader_fail(reader, &(BbpSource){.name = "-D"}, NULL,
                        "%s should be name=VALUE or name=@FILE",
                        bbp_reader_quote(reader, define, length));
    const char *heading = bbp_reader_copy(reader, define, length);
    int parameter = bbp_spec_heading(reader->model, heading);
    if (parameter < 0)
        fail_unknown(reader, define, length);
    const char *text = define + length + 1;
    BbpValues values = bbp_values_new(reader);
    values.wanted = parameter;
    values.units = defined->units;
    static const BbpSource flag = {.name = "-D"};
    bbp_values_unit(reader, &values, &flag, heading, NULL);
    if (*text == '@')
        read_file(reader, text + 1, &values);
    else
        read_written(reader, text, &values);
    bbp_join_spread(reader, &values);
    take_wanted(defined, &values);
}

static BbpGiven take_array(BbpReader *reader, int index, const BbpValue *value)
{
    static const BbpSource source = {.name = "<program>"};
    const BbpParameter *parameter = &reader->model->parameters[index];
    bool converts = (value->type == BBP_INT && parameter->type <= BBP_BOOL) ||
                    (value->type == BBP_REAL && parameter->is_decimal);
    if (value->rank != parameter->rank || (value->type != parameter->type && !converts))
        bbp_reader_fail(reader, &source, NULL, "'%s' is given with the wrong type or rank",
                        parameter->name);
    BbpValue *copy = bbp_reader_allocate(reader, 1, sizeof *copy);
    *copy = *value;
    return (BbpGiven){.source = &source, .array = copy};
}

BbpValues bbp_defines_read(BbpReader *reader, const BbpInputOptions *options)
{
    BbpValues defined = bbp_values_new(reader);
    for (int i = 0; options->values && i < reader->model->parameter_count; i++)
        if (options->values[i].elements)
            defined.given[i] = take_array(reader, i, &options->values[i]);
    for (int i = 0; i < options->define_count; i++)
        read_define(reader, options->defines[i], &defined);
    return defined;
}
