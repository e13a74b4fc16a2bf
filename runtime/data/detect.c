#include "data/detect.h"

#include "data/formats.h"
#include "data/grid.h"
#include "data/layout.h"
#include "data/text.h"

static const BbpLayout *find_layout(const BbpModel *model, bool tsplib)
{
    for (int i = 0; i < model->layout_count; i++)
        if (!model->layouts[i].read == tsplib)
            return &model->layouts[i];
    return NULL;
}

/* The one two-dimensional parameter that a table could be for, or -1. One that -D or a default
 * provides for counts only if there is no other. */
static int find_matrix_parameter(const BbpModel *model, const BbpInput *input)
{
    int found = -1, count = 0, greatest_need = -1;
    for (int i = 0; i < model->parameter_count; i++) {
        int need = input->defined.given[i].source ? 0 : model->parameters[i].has_default ? 1 : 2;
        if (model->parameters[i].rank != 2 || need < greatest_need)
            continue;
        count = need == greatest_need ? count + 1 : 1;
        greatest_need = need;
        found = i;
    }
    return count == 1 ? found : -1;
}

/* What can be made of a file as a table. */
typedef struct {
    BbpGrid grid;
    const char *broken_quote;
    int header;       /* the row that names parameters, or -1 */
    BbpMatrix matrix; /* without rows where there is no parameter for it */
} Table;

static Table find_table(BbpReader *reader, const BbpInput *input)
{
    Table table = {0};
    table.broken_quote = bbp_grid_parse(reader, input->source, &table.grid);
    table.header = bbp_find_header(&table.grid);
    BbpGrid turned;
    if (table.header < 0 && bbp_grid_transpose(&table.grid, &turned) && turned.row_count > 1 &&
        bbp_find_header(&turned) == 0) {
        table.grid = turned;
        table.header = 0;
    }
    int parameter = find_matrix_parameter(reader->model, input);
    if (table.header < 0 && parameter >= 0)
        table.matrix = bbp_find_matrix(table.grid, parameter);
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

static void read_table(BbpReader *reader, const Table *table, BbpInput *input)
{
    const BbpSource *source = input->source;
    if (table->broken_quote)
        bbp_reader_fail(reader, source, table->broken_quote, "this quote is never closed");
    if (table->header >= 0)
        bbp_read_columns(table->grid, table->header, input->instances);
    else if (table->matrix.grid.row_count > 0)
        bbp_read_matrix(&table->matrix, input->instances);
    else
        bbp_reader_fail(reader, source, source->text,
                        "the file is not JSON or MiniZinc data, the spec has no `input` block for "
                        "bare numbers, and %s",
                        describe_tables(reader));
}

static bool is_named_as_table(const char *name)
{
    for (const char *dot = strchr(name, '.'); dot; dot = strchr(dot + 1, '.'))
        if (bbp_same_word(dot + 1, bbp_word_length(dot + 1), "csv") ||
            bbp_same_word(dot + 1, bbp_word_length(dot + 1), "tsv"))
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
        if (is_size ? is_defined : i != matrix && !is_defined && !model->parameters[i].has_default)
            return false;
    }
    return true;
}

/* Whether, once no layout has fitted, the file is better taken for a table, even a faulty one. */
static bool resembles_table(const Table *table, bool named)
{
    const BbpMatrix *matrix = &table->matrix;
    if (table->header >= 0 || matrix->has_labels || (named && table->broken_quote))
        return true;
    const BbpRow *rows = matrix->grid.rows;
    return matrix->grid.column_count > 1 &&
           (named || matrix->is_full || (matrix->has_header && rows[0].filled == rows[1].filled));
}

/* Commas and tabs also separate bare numbers. A table with named columns or labels on both sides is
 * CSV. Otherwise the layouts get the first try, and only where the content allows both readings
 * does the file's name decide. */
static void read_table_or_numbers(BbpReader *reader, BbpInput *input)
{
    const BbpModel *model = reader->model;
    const BbpSource *source = input->source;
    bool has_layouts = find_layout(model, false), named = is_named_as_table(source->name);
    Table table = {.header = -1};
    if (strpbrk(source->text, ",;\t") || !has_layouts)
        table = find_table(reader, input);
    const BbpMatrix *matrix = &table.matrix;
    /* Two columns could well be "n,m" and the rows that follow it. */
    bool is_instance = matrix->is_full && matrix->grid.row_count > 1 &&
                       matrix->grid.column_count + matrix->has_header > 2 &&
                       matrix_suffices(model, input, matrix->parameter);
    if (!has_layouts || (table.header >= 0 && table.grid.column_count > 1) ||
        (matrix->has_labels && matrix->has_header && matrix->is_full) || (is_instance && named)) {
        read_table(reader, &table, input);
        return;
    }
    if (bbp_fit_layouts(reader, input, NULL)) {
        if (is_instance)
            bbp_reader_warn(reader, source, source->text,
                            "the file is read by a layout, but could also be the table '%s'; "
                            "pass --layout to confirm, or end its name with .csv",
                            model->parameters[matrix->parameter].name);
        return;
    }
    if (!table.grid.source)
        table = find_table(reader, input);
    if (!resembles_table(&table, named))
        bbp_fail_layouts(reader, input, NULL,
                         named ? bbp_reader_format(reader, "; %s", describe_tables(reader)) : "");
    if (matrix->is_full && !named && !matrix->has_labels && !matrix->has_header)
        bbp_reader_warn(reader, source, source->text,
                        "no layout fits, so all of the file is read as the table '%s'",
                        model->parameters[matrix->parameter].name);
    read_table(reader, &table, input);
}

/* Such a file's title may be "n = 20". */
static bool may_be_bare_numbers(const BbpModel *model, const BbpSource *source)
{
    const char *second_line = bbp_skip_space(source->text);
    second_line += strcspn(second_line, "\n");
    return find_layout(model, false) && !strpbrk(source->text, ";[") &&
           *bbp_skip_space(second_line);
}

/* "[Instance 3]" is a title. An object after a comment is faulty JSON, and not to be taken for
 * titles and numbers. */
static bool looks_like_json(const char *start)
{
    const char *object = strstr(start, "\n{");
    return *start == '{' || (*start == '[' && !bbp_is_letter(start[1])) ||
           (object && *bbp_skip_space(object + 2) == '"');
}

void bbp_read_instances(BbpReader *reader, BbpInput *input, const BbpLayout *forced)
{
    const BbpModel *model = reader->model;
    const BbpSource *source = input->source;
    const char *start = bbp_skip_space(source->text);
    const BbpLayout *tsplib = forced ? forced : find_layout(model, true);
    if (!*start)
        bbp_reader_fail(reader, source, source->text, "the file is empty");

    if (looks_like_json(start)) {
        bbp_read_json(reader, source, input->instances);
    } else if (bbp_looks_like_dzn(source) && !may_be_bare_numbers(model, source)) {
        bbp_read_dzn(reader, source, input->instances);
    } else if (forced && forced->read) {
        if (!bbp_fit_layouts(reader, input, forced))
            bbp_fail_layouts(reader, input, forced, "");
    } else if (!forced && !bbp_looks_like_tsplib(source)) {
        read_table_or_numbers(reader, input);
    } else if (tsplib) {
        bbp_read_tsplib(reader, source, tsplib->tsplib_size, tsplib->tsplib_matrix,
                        input->instances);
    } else if (!bbp_fit_layouts(reader, input, NULL)) {
        bbp_reader_fail(
            reader, source, start,
            "this is a TSPLIB file, which a spec reads by `input tsplib(size, matrix);`");
    }
}
