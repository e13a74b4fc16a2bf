/* Deciding what each table of an instance is for. */
#include "data/table/tables.h"

#include "data/source/spec.h"
#include "data/source/text.h"

/* The parameter that a sheet or key is named after, or -1. */
static int find_namesake(const BbpGrid *grid)
{
    const BbpModel *model = grid->reader->model;
    if (!grid->name)
        return -1;
    int found = bbp_spec_heading(model, grid->name);
    for (int i = 0; found < 0 && i < model->parameter_count; i++)
        if (model->parameters[i].rank == 2 &&
            bbp_text_names_range(grid->name, bbp_text_heading_length(grid->name),
                                 model->parameters[i].name))
            found = i;
    return found;
}

static bool fits_points(const BbpPoints *points, int parameter)
{
    return points->axes[1] >= 0 &&
           bbp_spec_is_square(&points->grid.reader->model->parameters[parameter]);
}

/* Whether its header names the two ends of a pair, for some matrix. */
static int find_paired(const BbpGrid *grid)
{
    for (int i = 0; i < grid->reader->model->parameter_count; i++)
        if (grid->reader->model->parameters[i].rank == 2 && bbp_pairs_find(*grid, i).is_named)
            return i;
    return -1;
}

static bool is_stacked(const BbpGrid *grid, int parameter)
{
    return bbp_pairs_have_stacked_header(grid) && bbp_pairs_find(*grid, parameter).ends[0] >= 0;
}

bool bbp_tables_know_header(const BbpGrid *grid, const BbpValues *values)
{
    BbpGrid turned = *grid;
    int matrix = bbp_values_unnamed(grid->reader->model, values, 2);
    BbpPoints points = bbp_points_find(*grid);
    return bbp_columns_find_header(&turned) >= 0 || find_paired(grid) >= 0 ||
           (matrix >= 0 && (fits_points(&points, matrix) || is_stacked(grid, matrix)));
}

static int count_named(const BbpGrid *grid, int row, int first_column)
{
    int count = 0;
    for (int c = first_column; c < grid->rows[row].length; c++)
        count += bbp_spec_heading(grid->reader->model, bbp_grid_cell(grid, row, c).text) >= 0;
    return count;
}

bool bbp_tables_know_first_row(const BbpGrid *grid)
{
    if (count_named(grid, 0, 0) > 0)
        return true;
    BbpPoints points = bbp_points_find(*grid);
    return find_paired(grid) >= 0 || (points.axes[1] >= 0 && points.grid.rows == grid->rows);
}

static void read_two_dimensions(const BbpGrid *grid, int parameter, BbpValues *values)
{
    BbpPairs pairs = bbp_pairs_find(*grid, parameter);
    BbpPoints points = bbp_points_find(*grid);
    if (fits_points(&points, parameter) && !pairs.is_named) {
        bbp_points_read(&points, parameter, values);
    } else if (pairs.ends[0] >= 0) {
        bbp_pairs_read(&pairs, parameter, values);
    } else {
        BbpMatrix matrix = bbp_matrix_find(*grid, parameter);
        bbp_columns_read_scalars(grid, grid->row_count - matrix.grid.row_count, values);
        bbp_matrix_read(&matrix, values);
    }
}

/* A table that holds nothing but one parameter needs no heading for it: its values are the last
 * column, after any labels, or else the last row. */
static void read_one_dimension(BbpGrid grid, int parameter, BbpValues *values)
{
    const BbpParameter *wanted = &grid.reader->model->parameters[parameter];
    if (grid.row_count <= 2 && grid.column_count > 2 && !bbp_grid_is_sparse(&grid))
        grid = bbp_grid_transpose(&grid);
    int last = grid.column_count - 1;
    BbpCell top = bbp_grid_cell(&grid, 0, last);
    if (last > 1)
        BBP_GRID_FAIL(&grid, top.at, "which of these columns is '%s'? Head it with that name",
                      wanted->name);
    /* pandas heads a series with its number. */
    bool has_header = !bbp_cell_is_value(top, wanted->type) || !*bbp_grid_cell(&grid, 0, 0).text;
    BbpGrid headed = bbp_grid_new(&grid, grid.row_count + !has_header, last + 1, top.at);
    for (int r = has_header; r < grid.row_count; r++)
        for (int c = 0; c <= last; c++)
            bbp_grid_put(&headed, r + !has_header, c, bbp_grid_cell(&grid, r, c));
    if (last > 0)
        bbp_grid_put(&headed, 0, 0, (BbpCell){"id", top.at, NULL});
    bbp_grid_put(&headed, 0, last, (BbpCell){wanted->name, top.at, NULL});
    bbp_values_unit(grid.reader, values, grid.source, top.text, top.at);
    bbp_columns_read(headed, 0, values);
}

/* The columns that name no parameter may be coordinates, or the matrix that the spec lacks. */
static void read_other_columns(BbpColumns *columns, BbpValues *values)
{
    const BbpGrid *grid = &columns->grid;
    BbpReader *reader = grid->reader;
    int parameter = bbp_values_unnamed(reader->model, values, 2);
    if (!bbp_values_lack(reader->model, values, parameter) || bbp_grid_is_sparse(grid))
        return;
    BbpPoints points = bbp_points_find(*grid);
    if (fits_points(&points, parameter)) {
        bbp_points_read(&points, parameter, values);
        for (int axis = 0; axis < 3 && points.axes[axis] >= 0; axis++)
            columns->is_used[points.axes[axis]] = true;
        return;
    }
    const BbpParameter *wanted = &reader->model->parameters[parameter];
    const BbpDimension *rows =
        columns->owner < 0 ? NULL : reader->model->parameters[columns->owner].dimensions;
    int dimension = rows && !bbp_spec_same_range(rows, wanted->dimensions);
    int *picked = bbp_reader_allocate(reader, (size_t)grid->column_count, sizeof *picked);
    int labelled = columns->labels >= 0, count = labelled;
    picked[0] = columns->labels;
    for (int c = 0; c < grid->column_count; c++)
        if (!columns->is_used[c] && columns->lengths[c] > 0)
            picked[count++] = c;
    if (!rows || !bbp_spec_same_range(rows, &wanted->dimensions[dimension]) ||
        count - labelled < (bbp_spec_is_square(wanted) ? grid->row_count - 1 : 2))
        return;
    bbp_matrix_read(&(BbpMatrix){bbp_grid_pick(grid, picked, count), parameter, .has_header = true,
                                 .has_labels = labelled, .rows_dimension = dimension},
                    values);
    BbpCell first = bbp_grid_cell(grid, 0, picked[labelled]);
    bbp_reader_note(reader, grid->source, first.at,
                    "the columns that name no parameter, from %s on, are read as '%s'",
                    bbp_cell_quote(grid, first), wanted->name);
    memset(columns->is_used, true, (size_t)grid->column_count);
}

static bool holds_numbers(const BbpGrid *grid)
{
    int rows = 0;
    for (int r = 0; r < grid->row_count; r++)
        rows +=
            grid->rows[r].filled > 1 && (bbp_cell_is_value(bbp_grid_cell(grid, r, 1), BBP_REAL) ||
                                         bbp_cell_is_value(bbp_grid_cell(grid, r, 2), BBP_REAL));
    return rows > 1;
}

/* Returns false if neither its name nor its header says what it holds. */
static bool read_named(BbpGrid grid, BbpColumns *columns, BbpValues *values)
{
    const BbpModel *model = grid.reader->model;
    int namesake = find_namesake(&grid), paired = find_paired(&grid);
    if (grid.name)
        bbp_values_unit(grid.reader, values, grid.source, grid.name, NULL);
    if (namesake >= 0 && model->parameters[namesake].rank == 2) {
        read_two_dimensions(&grid, namesake, values);
        return true;
    }
    if (paired >= 0) {
        BbpPairs pairs = bbp_pairs_find(grid, paired);
        bbp_pairs_read(&pairs, -1, values);
        return true;
    }
    BbpGrid turned = grid;
    int header = bbp_columns_find_header(&turned);
    /* The corner of a matrix may be called as a parameter is: "class", above the classes. */
    if (header >= 0 && values->wanted >= 0 && model->parameters[values->wanted].rank == 2 &&
        count_named(&turned, header, 1) == 0)
        return false;
    if (header >= 0) {
        bbp_columns_read_scalars(&turned, header, values);
        *columns = bbp_columns_read(turned, header, values);
    } else if (namesake >= 0 && model->parameters[namesake].rank < 2) {
        read_one_dimension(grid, namesake, values);
    } else {
        return grid.column_count == 2 &&
               bbp_columns_read_scalars(&grid, grid.row_count, values) > 0;
    }
    return true;
}

/* The one table that is left must be for the one parameter that is. */
static bool read_unnamed(const BbpGrid *grid, bool alone, BbpValues *values)
{
    const BbpModel *model = grid->reader->model;
    int matrix = bbp_values_unnamed(model, values, 2);
    if (matrix >= 0 && (alone || bbp_values_lack(model, values, matrix)))
        read_two_dimensions(grid, matrix, values);
    else if (alone && values->wanted >= 0 && model->parameters[values->wanted].rank < 2)
        read_one_dimension(*grid, values->wanted, values);
    else
        return false;
    return true;
}

bool bbp_tables_read(BbpGrid *grids, int count, BbpValues *values)
{
    BbpReader *reader = grids->reader;
    BbpColumns *columns = bbp_reader_allocate(reader, (size_t)count, sizeof *columns);
    bool *is_read = bbp_reader_allocate(reader, (size_t)count, sizeof *is_read), any = false;
    for (int i = 0; i < count; i++) {
        if (grids[i].bad_quote)
            BBP_GRID_FAIL(&grids[i], grids[i].bad_quote, "%s", grids[i].quote_fault);
        any |= is_read[i] = grids[i].row_count > 0 && read_named(grids[i], &columns[i], values);
    }
    BbpDatum names = bbp_datum_list(reader, NULL, (size_t)count);
    int *unnamed = bbp_reader_allocate(reader, (size_t)count, sizeof *unnamed);
    names.count = 0;
    for (int i = 0; i < count; i++) {
        if (!is_read[i] && grids[i].row_count > 0 && (count == 1 || holds_numbers(&grids[i]))) {
            unnamed[names.count] = i;
            names.items[names.count++] = bbp_datum_text(grids[i].name, NULL);
        }
    }
    int matrix = bbp_values_unnamed(reader->model, values, 2), chosen = 0;
    if (names.count > 1 && bbp_values_lack(reader->model, values, matrix))
        chosen =
            bbp_tables_choose_measure(reader, grids[unnamed[0]].source, values, matrix, &names);
    if (names.count > 0)
        any |= is_read[unnamed[chosen]] = read_unnamed(&grids[unnamed[chosen]], count == 1, values);
    for (int i = 0; i < count; i++) {
        if (columns[i].is_used) {
            read_other_columns(&columns[i], values);
            bbp_columns_warn_of_unused(&columns[i]);
        } else if (any && !is_read[i] && grids[i].row_count > 0) {
            BBP_GRID_WARN(&grids[i], grids[i].rows->cells->at,
                          "%s matches no parameter and is ignored",
                          bbp_reader_quote_all(reader, grids[i].name));
        }
    }
    return any;
}

int bbp_tables_choose_measure(BbpReader *reader, const BbpSource *source, const BbpValues *values,
                              int parameter, const BbpDatum *names)
{
    static const char times[] = "time|times|duration|durations|minutes|seconds|hours|t",
                      lengths[] = "distance|distances|dist|length|km|miles|meters|metres|cost";
    const char *name = reader->model->parameters[parameter].name, *all = "";
    int best = 0, best_score = -1;
    for (int i = 0; i < names->count; i++) {
        const char *text = names->items[i].text;
        if (values->part && bbp_text_is(text, strlen(text), values->part))
            return i;
        int score = 2 * bbp_text_names_range(text, strlen(text), name) +
                    bbp_text_has_word(text, bbp_text_has_word(name, times) ? times : lengths);
        best = score > best_score ? i : best;
        best_score = score > best_score ? score : best_score;
        if (i < BBP_MAX_WARNINGS)
            all = bbp_reader_format(reader, "%s%s%s", all, i ? ", " : "",
                                    bbp_reader_quote_all(reader, text));
    }
    if (values->part)
        bbp_reader_fail(reader, source, NULL, "there is no %s; the file has %s",
                        bbp_reader_quote_all(reader, values->part), all);
    if (names->count > 1 && best_score < 2)
        bbp_reader_warn(reader, source, names->items[best].at,
                        "'%s' could be any of %s, and is read from %s; to choose, pass "
                        "-D %s=@FILE#NAME",
                        name, all, bbp_reader_quote_all(reader, names->items[best].text), name);
    return best;
}
