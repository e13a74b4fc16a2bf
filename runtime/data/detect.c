#include "data/detect.h"

#include "data/format/formats.h"
#include "data/layout.h"
#include "data/source/spec.h"
#include "data/source/text.h"
#include "data/table/tables.h"

#include <unistd.h>

const char *bbp_detect_part(BbpReader *reader, const char *path, const char **part)
{
    const char *hash = strrchr(path, '#');
    *part = hash && hash[1] && !strchr(hash, '/') && access(path, F_OK) != 0 ? hash + 1 : NULL;
    return *part ? bbp_reader_copy(reader, path, (size_t)(hash - path)) : path;
}

bool bbp_detect_binary(BbpReader *reader, const BbpSource *source, BbpValues *values)
{
    if (source->bytes && *source->bytes == 'P')
        bbp_archive_read(reader, source, values);
    else if (source->bytes)
        bbp_npy_read(reader, source, values->wanted, values);
    return source->bytes;
}

BbpGrid bbp_detect_spaced_table(BbpReader *reader, const BbpSource *source)
{
    BbpGrid grid = bbp_csv_parse(reader, source, ' ');
    int titles = 0, width = grid.row_count ? grid.rows[grid.row_count - 1].length : 0;
    bool is_block = !grid.bad_quote, is_triangle = is_block && grid.row_count > 2;
    for (int r = 0; r < grid.row_count; r++) {
        const BbpRow *row = &grid.rows[r];
        titles += r == titles && row->length != width && !bbp_cell_is_number(*row->cells);
        is_block &= r < titles || row->length == width;
        is_triangle &= row->length == (width == 1 ? grid.row_count - r : r + 1);
    }
    if (!is_block && !is_triangle)
        grid.row_count = grid.column_count = 0;
    else if (is_block && titles < grid.row_count)
        bbp_grid_drop_rows(&grid, titles);
    return grid;
}

/* What can be made of a file as a table. */
typedef struct {
    BbpGrid grid;
    bool is_known;    /* its header says what it holds */
    BbpMatrix matrix; /* without rows where there is no parameter for it */
} Table;

static Table survey_table(BbpGrid grid, const BbpValues *values)
{
    Table table = {grid, .is_known = grid.row_count > 0 && bbp_tables_know_header(&grid, values)};
    int parameter = bbp_values_unnamed(grid.reader->model, values, 2);
    if (!table.is_known && parameter >= 0)
        table.matrix = bbp_matrix_find(grid, parameter);
    return table;
}

/* What a table would have to look like, for this spec. */
static const char *describe_tables(BbpReader *reader)
{
    const BbpModel *model = reader->model;
    const char *columns = "";
    int matrices = 0;
    for (int i = 0; i < model->parameter_count; i++) {
        matrices += model->parameters[i].rank == 2;
        if (model->parameters[i].rank == 1)
            columns = bbp_reader_format(reader, "%s%s%s", columns, *columns ? ", " : "",
                                        model->parameters[i].name);
    }
    if (*columns)
        return bbp_reader_format(reader, "as CSV, it needs a header that names its columns (%s)",
                                 columns);
    return matrices > 1 ? "as CSV, it could be any of several matrices: pass each as -D name=@FILE"
                        : "no parameter of the spec can be read from it as CSV";
}

static void read_table(BbpReader *reader, Table *table, BbpInput *input)
{
    if (!bbp_tables_read(&table->grid, 1, input->instances))
        bbp_reader_fail(reader, input->source, input->source->text,
                        "the file is not JSON or MiniZinc data, the spec has no `input` block for "
                        "bare numbers, and %s",
                        describe_tables(reader));
}

static bool is_named_as_table(const char *name)
{
    for (const char *dot = strchr(name, '.'); dot; dot = strchr(dot + 1, '.'))
        if (bbp_text_is(dot + 1, bbp_text_word_length(dot + 1), "csv") ||
            bbp_text_is(dot + 1, bbp_text_word_length(dot + 1), "tsv"))
            return true;
    return false;
}

/* Whether the matrix and its shape would be all the data that the spec still needs. */
static bool matrix_suffices(const BbpModel *model, const BbpInput *input, int matrix)
{
    const BbpDimension *dimensions = model->parameters[matrix].dimensions;
    for (int i = 0; i < model->parameter_count; i++) {
        bool is_size = i == dimensions[0].size_parameter || i == dimensions[1].size_parameter;
        bool is_defined = input->defined.given[i].source;
        if (is_size ? is_defined : i != matrix && bbp_values_lack(model, input->instances, i))
            return false;
    }
    return true;
}

/* Whether, once no layout has fitted, the file is better taken for a table, even a faulty one. */
static bool resembles_table(const Table *table, bool named)
{
    const BbpMatrix *matrix = &table->matrix;
    if (table->is_known || matrix->has_labels || (named && table->grid.bad_quote))
        return true;
    const BbpRow *rows = matrix->grid.rows;
    return matrix->grid.column_count > 1 &&
           (named || matrix->is_full || (matrix->has_header && rows[0].filled == rows[1].filled) ||
            (matrix->grid.row_count > 2 && rows[0].length == matrix->grid.row_count &&
             rows[1].length == rows[0].length && rows[0].filled < rows[0].length));
}

/* Whether the first two lines could start a table with blanks between its cells: a header of
 * several words, or two rows of several numbers. Most files of bare numbers do not. */
static bool may_be_spaced(const BbpSource *source)
{
    const char *at = bbp_text_skip_space(source->text);
    int words[2] = {0};
    bool is_header = *at == '#' || *at == '"' || bbp_text_is_letter(*at);
    for (int line = 0; line < 2; line++, at = bbp_text_skip_space(at))
        for (; *(at = bbp_text_skip_blanks(at)) && *at != '\n'; words[line]++)
            at += 1 + strcspn(at + 1, " \t\n");
    return is_header ? words[0] > 1 : words[0] > 2 && words[0] == words[1];
}

/* Whether the matrix, with nothing else, is a whole instance. Two columns could well be "n,m" and
 * the rows that follow it. */
static bool is_instance(const BbpModel *model, const BbpInput *input, const Table *table)
{
    const BbpMatrix *matrix = &table->matrix;
    bool spaced = table->grid.delimiter == ' ';
    int rows = matrix->grid.row_count - matrix->has_header;
    int columns = matrix->grid.column_count - matrix->has_labels;
    if (matrix->grid.row_count < 2 || !matrix_suffices(model, input, matrix->parameter))
        return false;
    if (spaced && bbp_spec_is_square(&model->parameters[matrix->parameter]))
        return (rows == columns && rows > 2) ||
               bbp_pairs_find(table->grid, matrix->parameter).ends[0] >= 0;
    return matrix->is_full && matrix->grid.column_count + matrix->has_header > 2 &&
           (!spaced || rows > 2);
}

/* Blanks separate the words of a title too, as in "duration of each job". A header names more. */
static bool is_titled_numbers(const Table *table)
{
    const BbpGrid *grid = &table->grid;
    int named = 0;
    for (int c = 0; c < grid->column_count; c++)
        named += bbp_spec_heading(grid->reader->model, bbp_grid_cell(grid, 0, c).text) >= 0;
    return grid->delimiter == ' ' && named < 2;
}

static const char *hint_at_tables(BbpReader *reader, const BbpInput *input, bool named)
{
    const BbpModel *model = reader->model;
    int matrix = bbp_values_unnamed(model, input->instances, 2);
    if (matrix >= 0 && bbp_spec_is_square(&model->parameters[matrix]) &&
        matrix_suffices(model, input, matrix))
        return "; coordinates need a first line that names them, such as 'x y'";
    return named ? bbp_reader_format(reader, "; %s", describe_tables(reader)) : "";
}

/* Commas, tabs and blanks also separate bare numbers. A table with named columns or labels on both
 * sides is a table. Otherwise the layouts get the first try, and only where the content allows both
 * readings does the file's name decide. */
static void read_table_or_numbers(BbpReader *reader, BbpInput *input)
{
    const BbpModel *model = reader->model;
    const BbpSource *source = input->source;
    bool has_layouts = bbp_spec_layout(model, false), named = is_named_as_table(source->name);
    Table table = {0};
    if (strpbrk(source->text, ",;\t") || !has_layouts)
        table = survey_table(bbp_csv_parse(reader, source, bbp_csv_delimiter(source->text)),
                             input->instances);
    if (table.grid.column_count < 2 && (may_be_spaced(source) || !has_layouts)) {
        Table spaced = survey_table(bbp_detect_spaced_table(reader, source), input->instances);
        table =
            spaced.grid.column_count > 1 && (spaced.is_known || !table.is_known) ? spaced : table;
    }
    const BbpMatrix *matrix = &table.matrix;
    bool could_be = is_instance(model, input, &table);
    if (!has_layouts ||
        (table.is_known && table.grid.column_count > 1 && !is_titled_numbers(&table)) ||
        (matrix->has_labels && matrix->has_header && matrix->is_full) || (could_be && named)) {
        read_table(reader, &table, input);
        return;
    }
    if (bbp_layout_fit(reader, input, NULL)) {
        if (could_be)
            bbp_reader_warn(reader, source, source->text,
                            "the file is read by a layout, but could also be the table '%s'; "
                            "pass --layout to confirm, or end its name with .csv",
                            model->parameters[matrix->parameter].name);
        return;
    }
    if (table.grid.column_count < 2 || table.grid.delimiter == ' ') {
        Table spaced = survey_table(bbp_detect_spaced_table(reader, source), input->instances);
        could_be =
            spaced.is_known ? spaced.grid.column_count > 1 : is_instance(model, input, &spaced);
        table = could_be
                    ? spaced
                    : survey_table(bbp_csv_parse(reader, source, bbp_csv_delimiter(source->text)),
                                   input->instances);
    }
    if (!could_be && !resembles_table(&table, named))
        bbp_layout_fail(reader, input, NULL, hint_at_tables(reader, input, named));
    if (matrix->is_full && !named && !matrix->has_labels && !matrix->has_header)
        bbp_reader_warn(reader, source, source->text,
                        "no layout fits, so all of the file is read as the table '%s'",
                        model->parameters[matrix->parameter].name);
    read_table(reader, &table, input);
}

/* Such a file's title may be "n = 20". */
static bool may_be_bare_numbers(const BbpModel *model, const BbpSource *source)
{
    const char *second_line = bbp_text_skip_space(source->text);
    second_line += strcspn(second_line, "\n");
    return bbp_spec_layout(model, false) && !strpbrk(source->text, ";[") &&
           *bbp_text_skip_space(second_line);
}

/* "[Instance 3]" is a title. An object after a comment is faulty JSON, and not to be taken for
 * titles and numbers. */
static bool looks_like_json(const char *start)
{
    const char *object = strstr(start, "\n{");
    return *start == '{' || (*start == '[' && !bbp_text_is_letter(start[1])) ||
           (object && *bbp_text_skip_space(object + 2) == '"');
}

void bbp_detect_and_read(BbpReader *reader, BbpInput *input, const BbpLayout *forced)
{
    const BbpModel *model = reader->model;
    const BbpSource *source = input->source;
    const char *start = bbp_text_skip_space(source->text);
    const BbpLayout *tsplib = forced ? forced : bbp_spec_layout(model, true);
    int matrix = bbp_values_unnamed(model, input->instances, 2);
    if (bbp_detect_binary(reader, source, input->instances))
        return;
    if (!*start)
        bbp_reader_fail(reader, source, source->text, "the file is empty");

    if (looks_like_json(start)) {
        bbp_json_read(reader, source, input->instances);
    } else if (bbp_minizinc_detect(source) && !may_be_bare_numbers(model, source)) {
        bbp_minizinc_read(reader, source, input->instances);
    } else if (forced && forced->read) {
        if (!bbp_layout_fit(reader, input, forced))
            bbp_layout_fail(reader, input, forced, "");
    } else if (!forced && !bbp_tsplib_detect(source)) {
        read_table_or_numbers(reader, input);
    } else if (tsplib) {
        bbp_tsplib_read(reader, source, tsplib->tsplib_size, tsplib->tsplib_matrix,
                        input->instances);
    } else if (bbp_layout_fit(reader, input, NULL)) {
        return;
    } else if (matrix >= 0 && bbp_spec_is_square(&model->parameters[matrix]) &&
               bbp_spec_holds_numbers(&model->parameters[matrix])) {
        bbp_tsplib_read(reader, source, -1, matrix, input->instances);
    } else {
        bbp_reader_fail(
            reader, source, start,
            "this is a TSPLIB file, which a spec reads by `input tsplib(size, matrix);`");
    }
}
