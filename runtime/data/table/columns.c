/* A table with a column for each one-dimensional parameter. */
#include "data/source/spec.h"
#include "data/source/text.h"
#include "data/table/tables.h"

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

/* The parameter that a heading names, if a column can hold it; or -1. */
static int find_named(const BbpGrid *grid, BbpCell heading, bool with_unit)
{
    const BbpModel *model = grid->reader->model;
    int parameter = bbp_spec_heading(model, heading.text);
    if (parameter < 0 && with_unit)
        parameter = bbp_spec_heading_with_unit(model, heading.text);
    return parameter >= 0 && model->parameters[parameter].rank <= 1 ? parameter : -1;
}

/* A header names a parameter with a value under it, or two parameters. Rows of data end the hunt.
 */
static int find_header_row(const BbpGrid *grid, int rows)
{
    const BbpParameter *parameters = grid->reader->model->parameters;
    for (int r = 0; r < rows; r++) {
        int named = 0, numbers = 0;
        bool has_value = false;
        for (int c = 0; c < grid->rows[r].length; c++) {
            BbpCell cell = bbp_grid_cell(grid, r, c);
            int parameter = find_named(grid, cell, true);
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

int bbp_columns_find_header(BbpGrid *grid)
{
    int header = find_header_row(grid, grid->row_count);
    if (header >= 0 || grid->column_count < 2 || bbp_grid_is_sparse(grid))
        return header;
    BbpGrid edge = *grid;
    edge.column_count = grid->column_count < 3 ? grid->column_count : 3;
    edge = bbp_grid_transpose(&edge);
    if (find_header_row(&edge, 1) < 0)
        return -1;
    *grid = bbp_grid_transpose(grid);
    return 0;
}

int bbp_columns_read_scalars(const BbpGrid *grid, int rows, BbpValues *values)
{
    int count = 0;
    for (int r = 0; r < rows; r++) {
        BbpCell name = bbp_grid_cell(grid, r, 0), cell = bbp_grid_cell(grid, r, 1);
        int parameter = grid->rows[r].filled == 2 ? find_named(grid, name, true) : -1;
        const BbpParameter *scalar =
            parameter < 0 ? NULL : &grid->reader->model->parameters[parameter];
        if (!scalar || scalar->rank > 0 || !bbp_cell_is_value(cell, scalar->type))
            continue;
        bbp_values_give(grid->reader, values, parameter, grid->source,
                        bbp_cell_value(grid, cell, scalar->type));
        bbp_values_unit(grid->reader, values, grid->source, name.text, name.at);
        count++;
    }
    return count;
}

static const BbpParameter *parameter_at(const BbpColumns *table, int column)
{
    int parameter = table->parameters[column];
    return parameter < 0 ? NULL : &table->grid.reader->model->parameters[parameter];
}

static void measure_columns(BbpColumns *table)
{
    const BbpGrid *grid = &table->grid;
    for (int r = 1; r < grid->row_count; r++) {
        for (int c = 0; c < grid->rows[r].length; c++) {
            BbpCell cell = bbp_grid_cell(grid, r, c);
            if (!*cell.text)
                continue;
            if (c >= grid->rows[0].length && !grid->source->is_sheet)
                BBP_GRID_FAIL(grid, cell.at, "this row has more cells than the header's %d%s",
                              grid->rows[0].length,
                              grid->delimiter == ',' ? "; a cell with a comma in it needs quotes"
                                                     : "");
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
static int length_of(const BbpColumns *table, int column)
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

static BbpDatum read_column(const BbpColumns *table, int column, int length)
{
    const BbpGrid *grid = &table->grid;
    BbpDatum list = bbp_datum_list(grid->reader, bbp_grid_cell(grid, 0, column).at, (size_t)length);
    for (int i = 0; i < length; i++)
        list.items[i] = bbp_cell_value(grid, bbp_grid_cell(grid, i + 1, column),
                                       cell_type(parameter_at(table, column)));
    return list;
}

/* A scalar's column holds it once, or the same all the way down. */
static bool holds_one_value(const BbpColumns *table, int column)
{
    const BbpGrid *grid = &table->grid;
    for (int r = 2; r <= table->lengths[column]; r++)
        if (strcmp(bbp_grid_cell(grid, r, column).text, bbp_grid_cell(grid, 1, column).text) != 0)
            return false;
    return table->lengths[column] > 0;
}

/* "gap_min" gives `gap` in minutes, unless another column gives that or is "gap_max". */
static void match_columns(BbpColumns *table)
{
    const BbpGrid *grid = &table->grid;
    bool *taken =
        bbp_reader_allocate(grid->reader, (size_t)grid->reader->model->parameter_count, 1);
    bool has_limits = false;
    for (int with_unit = 0; with_unit < 2 - has_limits; with_unit++) {
        for (int c = 0; c < grid->column_count; c++) {
            if (table->is_used[c])
                continue;
            BbpCell heading = bbp_grid_cell(grid, 0, c);
            has_limits |= !with_unit && bbp_text_has_word(heading.text, "max");
            int found = table->parameters[c] = find_named(grid, heading, with_unit);
            const BbpParameter *parameter = parameter_at(table, c);
            if (!parameter || (!is_vector(parameter) && !holds_one_value(table, c)) ||
                (taken[found] && with_unit))
                table->parameters[c] = -1;
            else if (taken[found])
                BBP_GRID_FAIL(grid, heading.at, "two columns give '%s'", parameter->name);
            else
                taken[found] = table->is_used[c] = true;
        }
    }
}

bool bbp_columns_heads_rows(const BbpModel *model, const char *heading, const char *range)
{
    size_t length = strlen(heading);
    return bbp_text_names_range(heading, length, range) ||
           bbp_text_names_range(heading, length, model->permuted) || bbp_text_heads_labels(heading);
}

bool bbp_columns_is_index(const BbpGrid *grid, int column)
{
    const char *heading = bbp_grid_cell(grid, 0, column).text;
    bool is_index = !*heading || strncmp(heading, "Unnamed: ", strlen("Unnamed: ")) == 0;
    int64_t number;
    for (int r = 1; is_index && r < grid->row_count; r++)
        is_index = bbp_text_whole(bbp_grid_cell(grid, r, column).text, &number);
    return is_index && grid->row_count > 1;
}

/* How well a column would do as labels. */
enum {
    NUMBERS_FOR_ITEMS = 1, /* under "Order no.", or a noun in the first column */
    TEXT = 2,
    HEADED = 4 /* by the range's name, "name", "label" or "id" */
};

static int score_labels(const BbpGrid *grid, int column, const char *range)
{
    const char *heading = bbp_grid_cell(grid, 0, column).text;
    size_t length = strlen(heading);
    BbpCell first = bbp_grid_cell(grid, 1, column);
    int score = bbp_cell_is_number(first) ? 0 : TEXT;
    bool is_heading = bbp_columns_heads_rows(grid->reader->model, heading, range);
    if (!*first.text)
        return 0;
    if (is_heading && (!bbp_text_heads_labels(heading) ||
                       bbp_text_has_word(heading, "name|names|label|labels|id|ids")))
        return HEADED + score;
    if (score == TEXT)
        return TEXT;
    return is_heading || (column == 0 && bbp_text_is_one_of(heading, length, BBP_ITEM_NOUNS))
               ? NUMBERS_FOR_ITEMS
               : 0;
}

/* Any text may be labels, but in the middle of a table it is more likely a remark. */
static bool is_guess(const BbpGrid *grid, int column, int score)
{
    return score == TEXT && column > bbp_columns_is_index(grid, 0) &&
           !bbp_text_heads_labels(bbp_grid_cell(grid, 0, column).text);
}

int bbp_columns_read_labels(const BbpGrid *grid, int rows, bool *is_used, BbpValues *values,
                            int parameter, int dimension)
{
    enum {
        MOST_COLUMNS = 4
    };
    const char *range = grid->reader->model->parameters[parameter].dimensions[dimension].range;
    BbpLabels *last = NULL;
    int first = -1;
    for (int found = 0; found < MOST_COLUMNS && grid->row_count > 1; found++) {
        int best = -1, best_score = 0;
        for (int c = 0; c < grid->column_count; c++) {
            int score = is_used[c] ? 0 : score_labels(grid, c, range);
            if (score > best_score && (!last || !is_guess(grid, c, score))) {
                best = c;
                best_score = score;
            }
        }
        if (best < 0)
            break;
        is_used[best] = true;
        BbpValues aside = {0};
        BbpLabels *labels =
            bbp_values_label(grid->reader, last ? &aside : values, parameter, dimension,
                             grid->source, bbp_grid_labels(grid, best, 1, rows));
        labels->is_guessed = is_guess(grid, best, best_score);
        if (last)
            last->also = labels;
        else
            first = best;
        last = labels;
    }
    return first;
}

/* The labels go with the permuted range if a column does, and else with the first column. */
static void read_labels(BbpColumns *table, BbpValues *values)
{
    const BbpGrid *grid = &table->grid;
    int owner = -1;
    for (int c = 0; c < grid->column_count; c++) {
        const BbpParameter *parameter = parameter_at(table, c);
        if (parameter && parameter->rank == 1 &&
            (owner < 0 || bbp_spec_is_permuted(grid->reader->model, parameter->dimensions)))
            owner = c;
    }
    if (owner < 0)
        return;
    table->owner = table->parameters[owner];
    BbpValues own = {0};
    table->labels = bbp_columns_read_labels(grid, length_of(table, owner), table->is_used, &own,
                                            table->owner, 0);
    for (int c = 0; own.labels && c < grid->column_count; c++) {
        const BbpParameter *parameter = parameter_at(table, c);
        if (!parameter || parameter->rank != 1 ||
            !share_range(parameter, parameter_at(table, owner)))
            continue;
        BbpLabels *labels = bbp_values_label(grid->reader, values, table->parameters[c], 0,
                                             grid->source, own.labels->texts);
        labels->is_guessed = own.labels->is_guessed;
        labels->also = own.labels->also;
    }
}

BbpColumns bbp_columns_read(BbpGrid grid, int header, BbpValues *values)
{
    BbpReader *reader = grid.reader;
    bbp_grid_drop_rows(&grid, header);
    bbp_grid_drop_totals(&grid, false);
    bbp_grid_survey_numbers(&grid);
    size_t columns = (size_t)grid.column_count;
    BbpColumns table = {grid,
                        bbp_reader_allocate(reader, columns, sizeof(int)),
                        bbp_reader_allocate(reader, columns, sizeof(int)),
                        bbp_reader_allocate(reader, columns, sizeof(bool)),
                        -1,
                        -1};
    measure_columns(&table);
    match_columns(&table);
    read_labels(&table, values);
    int longest = 0;
    BbpDatum index = {0};
    if (bbp_columns_is_index(&grid, 0))
        index = bbp_grid_labels(&grid, 0, 1, grid.row_count - 1);
    for (int c = 0; c < grid.column_count; c++) {
        BbpCell heading = bbp_grid_cell(&grid, 0, c);
        const BbpParameter *parameter = parameter_at(&table, c);
        table.is_used[c] |= c == 0 && bbp_columns_is_index(&grid, c);
        if (!parameter)
            continue;
        BbpDatum list = read_column(&table, c, is_vector(parameter) ? length_of(&table, c) : 1);
        longest = list.count > longest ? list.count : longest;
        BbpGiven *given = bbp_values_give(reader, values, table.parameters[c], grid.source,
                                          is_vector(parameter) ? list : list.items[0]);
        given->how = bbp_reader_format(reader, "column %s", bbp_cell_quote(&grid, heading));
        if (parameter->rank == 1 && index.count == list.count)
            given->index = index;
        bbp_values_unit(reader, values, grid.source, heading.text, heading.at);
    }
    if (longest == 0)
        BBP_GRID_FAIL(&grid, grid.rows[0].end, "the table has a header, but no values under it");
    if (longest + 1 < grid.row_count)
        BBP_GRID_WARN(&grid, bbp_grid_cell(&grid, longest + 1, 0).at,
                      "from here on the rows hold no values, and are ignored");
    return table;
}

void bbp_columns_warn_of_unused(const BbpColumns *columns)
{
    const BbpGrid *grid = &columns->grid;
    for (int c = 0; c < grid->column_count; c++) {
        BbpCell heading = bbp_grid_cell(grid, 0, c);
        if (!columns->is_used[c] && (*heading.text || columns->lengths[c] > 0))
            BBP_GRID_WARN(grid, heading.at, "column %s matches no parameter and is ignored",
                          bbp_cell_quote(grid, heading));
    }
}
