/* A table with a column for each one-dimensional parameter. */
#include "data/grid.h"
#include "data/text.h"

#define FAIL(grid, ...) bbp_reader_fail((grid)->reader, (grid)->source, __VA_ARGS__)
#define WARN(grid, ...) bbp_reader_warn((grid)->reader, (grid)->source, __VA_ARGS__)

static const char *quote(const BbpGrid *grid, BbpCell cell)
{
    return bbp_reader_quote(grid->reader, cell.text, strlen(cell.text));
}

static bool is_vector(const BbpParameter *parameter)
{
    bool is_list = parameter->type == BBP_INT_LIST || parameter->type == BBP_REAL_LIST;
    return parameter->rank == 1 || (parameter->rank == 0 && is_list);
}

static BbpType cell_type(const BbpParameter *parameter)
{
    if (parameter->rank == 0 && is_vector(parameter))
        return parameter->type == BBP_INT_LIST ? BBP_INT : BBP_REAL;
    return parameter->type;
}

/* The parameter that a heading names, with or without a unit, as in "Duration (min)"; or -1. */
static int find_named(const BbpGrid *grid, BbpCell heading)
{
    size_t length = strcspn(heading.text, "([");
    while (length > 0 && heading.text[length - 1] == ' ')
        length--;
    int parameter = bbp_find_parameter(grid->reader->model, heading.text, length);
    return parameter >= 0 && grid->reader->model->parameters[parameter].rank <= 1 ? parameter : -1;
}

/* A header names a parameter with a value under it, or two parameters. Rows of data end the hunt.
 */
int bbp_find_header(const BbpGrid *grid)
{
    const BbpParameter *parameters = grid->reader->model->parameters;
    for (int r = 0; r < grid->row_count; r++) {
        int named = 0, numbers = 0;
        bool has_value = false;
        for (int c = 0; c < grid->rows[r].length; c++) {
            BbpCell cell = bbp_grid_cell(grid, r, c);
            int parameter = find_named(grid, cell);
            numbers += bbp_cell_is_number(cell);
            if (parameter < 0 || !is_vector(&parameters[parameter]))
                continue;
            named++;
            for (int below = r + 1; below < grid->row_count && below <= r + 2; below++)
                has_value |= bbp_cell_is_value(bbp_grid_cell(grid, below, c),
                                               cell_type(&parameters[parameter]));
        }
        if (has_value || named > 1)
            return r;
        if (numbers > 1 && numbers == grid->rows[r].filled)
            break;
    }
    return -1;
}

/* A table whose first row is its header. */
typedef struct {
    BbpGrid grid;
    int *parameters; /* of each column, or -1 */
    int *lengths;    /* of each column, down to its last cell that is not empty */
} Table;

static const BbpParameter *parameter_at(const Table *table, int column)
{
    int parameter = table->parameters[column];
    return parameter < 0 ? NULL : &table->grid.reader->model->parameters[parameter];
}

static void measure_columns(Table *table)
{
    const BbpGrid *grid = &table->grid;
    for (int r = 1; r < grid->row_count; r++) {
        for (int c = 0; c < grid->rows[r].length; c++) {
            BbpCell cell = bbp_grid_cell(grid, r, c);
            if (!*cell.text)
                continue;
            if (c >= grid->rows[0].length)
                FAIL(grid, cell.at, "this row has more cells than the header's %d%s",
                     grid->rows[0].length,
                     grid->delimiter == ',' ? "; a cell with a comma in it needs quotes" : "");
            table->lengths[c] = r;
        }
    }
}

static bool share_range(const BbpParameter *a, const BbpParameter *b)
{
    const BbpDimension *x = a->dimensions, *y = b->dimensions;
    if (a->rank != 1 || b->rank != 1)
        return a == b;
    if (x->size_parameter >= 0)
        return x->size_parameter == y->size_parameter && x->size_offset == y->size_offset;
    return a == b || (x->range && y->range && strcmp(x->range, y->range) == 0);
}

/* Columns over one range are as long as the longest, so that a gap at the end is reported. An empty
 * cell is an empty set, so a column of sets goes all the way down if it has no other to go by. */
static int length_of(const Table *table, int column)
{
    int length = 0;
    bool all_sets = true;
    for (int c = 0; c < table->grid.column_count; c++) {
        const BbpParameter *other = parameter_at(table, c);
        if (other && share_range(parameter_at(table, column), other)) {
            length = table->lengths[c] > length ? table->lengths[c] : length;
            all_sets &= cell_type(other) >= BBP_SET;
        }
    }
    return all_sets ? table->grid.row_count - 1 : length;
}

static BbpDatum read_column(const Table *table, int column, int length)
{
    const BbpGrid *grid = &table->grid;
    BbpDatum list = bbp_datum_list(grid->reader, bbp_grid_cell(grid, 0, column).at, (size_t)length);
    for (int i = 0; i < length; i++) {
        BbpCell cell = bbp_grid_cell(grid, i + 1, column);
        list.items[i] = parameter_at(table, column)
                            ? bbp_cell_value(grid, cell, cell_type(parameter_at(table, column)))
                            : bbp_cell_label(cell);
    }
    return list;
}

/* A scalar's column holds it once, or the same all the way down. */
static bool holds_one_value(const Table *table, int column)
{
    const BbpGrid *grid = &table->grid;
    for (int r = 2; r <= table->lengths[column]; r++)
        if (strcmp(bbp_grid_cell(grid, r, column).text, bbp_grid_cell(grid, 1, column).text) != 0)
            return false;
    return table->lengths[column] > 0;
}

static void match_columns(Table *table)
{
    const BbpGrid *grid = &table->grid;
    bool *taken =
        bbp_reader_allocate(grid->reader, (size_t)grid->reader->model->parameter_count, 1);
    for (int c = 0; c < grid->column_count; c++) {
        BbpCell heading = bbp_grid_cell(grid, 0, c);
        table->parameters[c] = find_named(grid, heading);
        const BbpParameter *parameter = parameter_at(table, c);
        if (parameter && !is_vector(parameter) && !holds_one_value(table, c))
            table->parameters[c] = -1;
        else if (parameter && taken[table->parameters[c]])
            FAIL(grid, heading.at, "two columns give '%s'", parameter->name);
        else if (parameter)
            taken[table->parameters[c]] = true;
    }
}

/* Names beat numbers, and a heading such as "job" or "name" beats any other. -1 if none will do. */
static int find_label_column(const Table *table, const char *range)
{
    const BbpGrid *grid = &table->grid;
    int best = -1, best_score = 0;
    for (int c = 0; c < grid->column_count && grid->row_count > 1; c++) {
        const char *heading = bbp_grid_cell(grid, 0, c).text;
        const char *last_word = heading + strlen(heading);
        while (last_word > heading && bbp_is_letter(last_word[-1]))
            last_word--;
        BbpCell first = bbp_grid_cell(grid, 1, c);
        bool is_named = bbp_names_range(heading, strlen(heading), range) ||
                        bbp_names_range(heading, strlen(heading), grid->reader->model->permuted) ||
                        bbp_names_labels(last_word, strlen(last_word));
        bool is_text = *first.text && !bbp_cell_is_number(first);
        int score = 2 * is_named + is_text;
        if (table->parameters[c] < 0 && table->lengths[c] > 0 && score > best_score) {
            best = c;
            best_score = score;
        }
    }
    return best;
}

/* The labels go with the permuted range if a column does, and else with the first column. */
static int read_labels(const Table *table, BbpValues *values)
{
    const BbpGrid *grid = &table->grid;
    int owner = -1;
    for (int c = 0; c < grid->column_count; c++) {
        const BbpParameter *parameter = parameter_at(table, c);
        const char *range = parameter ? parameter->dimensions[0].range : NULL;
        if (parameter && parameter->rank == 1 &&
            (owner < 0 || (range && strcmp(range, grid->reader->model->permuted) == 0)))
            owner = c;
    }
    if (owner < 0)
        return -1;
    int column = find_label_column(table, parameter_at(table, owner)->dimensions[0].range);
    if (column >= 0)
        bbp_values_label(grid->reader, values, table->parameters[owner], 0, grid->source,
                         read_column(table, column, length_of(table, owner)));
    return column;
}

void bbp_read_columns(BbpGrid grid, int header, BbpValues *values)
{
    BbpReader *reader = grid.reader;
    bbp_grid_drop_rows(&grid, header);
    bbp_grid_drop_totals(&grid, false);
    bbp_grid_survey_numbers(&grid);
    size_t columns = (size_t)grid.column_count;
    Table table = {grid, bbp_reader_allocate(reader, columns, sizeof(int)),
                   bbp_reader_allocate(reader, columns, sizeof(int))};
    measure_columns(&table);
    match_columns(&table);
    int label_column = read_labels(&table, values), longest = 0;
    for (int c = 0; c < grid.column_count; c++) {
        BbpCell heading = bbp_grid_cell(&grid, 0, c);
        const BbpParameter *parameter = parameter_at(&table, c);
        if (parameter) {
            BbpDatum list = read_column(&table, c, is_vector(parameter) ? length_of(&table, c) : 1);
            longest = list.count > longest ? list.count : longest;
            bbp_values_give(reader, values, table.parameters[c], grid.source,
                            is_vector(parameter) ? list : list.items[0]);
        } else if (c != label_column && (*heading.text || table.lengths[c] > 0)) {
            WARN(&grid, heading.at, "column %s matches no parameter and is ignored",
                 quote(&grid, heading));
        }
    }
    if (longest == 0)
        FAIL(&grid, grid.rows[0].end, "the table has a header, but no values under it");
    if (longest + 1 < grid.row_count)
        WARN(&grid, bbp_grid_cell(&grid, longest + 1, 0).at,
             "from here on the rows hold no values, and are ignored");
}
