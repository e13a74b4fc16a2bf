/* Finding where a table that is one two-dimensional parameter starts, what labels it has, and which
 * way round it lies. */
#include "data/source/label_set.h"
#include "data/source/spec.h"
#include "data/source/text.h"
#include "data/table/tables.h"

/* How much each kind of label says about which way the table lies. */
enum {
    INITIALS = 2, /* M1, M2 */
    CORNER = 3,   /* job, above the first column */
    FULL_NAME = 4 /* Machine 1, Machine 2 */
};

static const BbpParameter *parameter_of(const BbpMatrix *matrix)
{
    return &matrix->grid.reader->model->parameters[matrix->parameter];
}

static bool is_text(const BbpMatrix *matrix, int row, int column)
{
    BbpCell cell = bbp_grid_cell(&matrix->grid, row, column);
    BbpType type = parameter_of(matrix)->type;
    /* At the edge, "NA" and "08:00" are more likely names. */
    if ((row == 0 || column == 0) && (strcmp(cell.text, "NA") == 0 || strchr(cell.text, ':')))
        return true;
    return *cell.text && !bbp_cell_is_value(cell, type);
}

static int count_values(const BbpMatrix *matrix, int row)
{
    int count = matrix->grid.rows[row].filled;
    for (int c = 0; c < matrix->grid.rows[row].length; c++)
        count -= is_text(matrix, row, c);
    return count;
}

/* 1 if the word names the first dimension's range only, -1 if the second's only, else 0. */
static int side_named(const BbpMatrix *matrix, const char *word, size_t length, bool initials)
{
    int side = 0;
    for (int d = 0; d < 2 && length > 0; d++) {
        const char *range = parameter_of(matrix)->dimensions[d].range;
        if (initials ? range && bbp_text_starts_like(word, length, range)
                     : bbp_text_names_range(word, length, range))
            side += d ? -1 : 1;
    }
    return side;
}

/* The corner's first word names the rows: "job", "Job ID", "job/machine". */
static bool corner_names_rows(const BbpMatrix *matrix, const char *corner)
{
    const BbpDimension *dimensions = parameter_of(matrix)->dimensions;
    size_t length = strpbrk(corner, "0123456789") ? 0 : bbp_text_letter_count(corner);
    return bbp_text_names_range(corner, length, dimensions[0].range) ||
           bbp_text_names_range(corner, length, dimensions[1].range) ||
           bbp_text_names_labels(corner, length) || bbp_text_heads_labels(corner) ||
           (!bbp_spec_is_square(parameter_of(matrix)) &&
            bbp_text_is_one_of(corner, strlen(corner), BBP_ITEM_NOUNS));
}

static void drop_notes(BbpMatrix *matrix)
{
    BbpGrid *grid = &matrix->grid;
    while (grid->row_count > 1 && grid->rows[grid->row_count - 1].filled == 1 &&
           grid->rows[grid->row_count - 2].filled > 2 &&
           count_values(matrix, grid->row_count - 1) == 0)
        matrix->note = grid->rows[--grid->row_count].cells->at;
}

static bool names_scalar(const BbpGrid *grid, int row)
{
    int parameter = bbp_spec_heading(grid->reader->model, bbp_grid_cell(grid, row, 0).text);
    return parameter >= 0 && grid->reader->model->parameters[parameter].rank == 0 &&
           bbp_grid_cell(grid, row + 1, 2).text[0];
}

/* A frame's row numbers may stand before the corner. */
static bool heads_rows(const BbpMatrix *matrix, int row)
{
    const BbpGrid *grid = &matrix->grid;
    bool has_index = !*bbp_grid_cell(grid, row, 0).text;
    return grid->rows[row].filled + has_index == grid->rows[grid->row_count - 1].filled &&
           corner_names_rows(matrix, bbp_grid_cell(grid, row, has_index).text);
}

/* A row without values is a title, unless it could be the header. One that says which way the table
 * lies must not be lost to a row of units under it. */
static bool is_title(const BbpMatrix *matrix, int row)
{
    const BbpGrid *grid = &matrix->grid;
    int filled = grid->rows[row].filled, width = grid->rows[grid->row_count - 1].filled;
    if (count_values(matrix, row) > 0)
        return filled == 2 && width > 3 && names_scalar(grid, row);
    /* The first row of half a matrix may hold nothing but its label. */
    const char *below = bbp_grid_cell(grid, row + 1, 0).text;
    if (filled > 1 && *below && strcmp(bbp_grid_cell(grid, row, 1).text, below) == 0)
        return false;
    if (filled < width - 1 || (filled == 1 && width > 1 && is_text(matrix, row, 0)))
        return true;
    return count_values(matrix, row + 1) == 0 &&
           (!heads_rows(matrix, row) ||
            corner_names_rows(matrix, bbp_grid_cell(grid, row + 1, 0).text));
}

static void drop_titles(BbpMatrix *matrix)
{
    int row = 0;
    while (row + 1 < matrix->grid.row_count && is_title(matrix, row))
        row++;
    bbp_grid_drop_rows(&matrix->grid, row);
}

/* Whether the rest of the first row counts up, from 0 or 1. */
static bool counts_up(const BbpGrid *grid)
{
    int64_t first = 0;
    for (int c = 1; c < grid->column_count; c++) {
        const char *text = bbp_grid_cell(grid, 0, c).text;
        BbpDatum datum;
        if (!bbp_text_number(text, strlen(text), '.', &datum) || datum.kind != BBP_DATUM_INTEGER)
            return false;
        first = c == 1 && datum.number.integer != 0 ? 1 : first;
        if (datum.number.integer != first + c - 1)
            return false;
    }
    return true;
}

/* A frame's row numbers, or ids, may come before the names; and names need not come first. */
static void put_labels_first(BbpMatrix *matrix)
{
    BbpGrid *grid = &matrix->grid;
    if (grid->row_count < 2 || count_values(matrix, 0) > 0 || is_text(matrix, 1, 0) ||
        bbp_grid_is_sparse(grid))
        return;
    const BbpDimension *dimensions = parameter_of(matrix)->dimensions;
    bool is_square =
        bbp_spec_is_square(parameter_of(matrix)) && grid->row_count == grid->column_count;
    int best = 0, best_score = corner_names_rows(matrix, bbp_grid_cell(grid, 0, 0).text);
    for (int c = 1; c < grid->column_count; c++) {
        const char *heading = bbp_grid_cell(grid, 0, c).text;
        bool is_named = bbp_columns_heads_rows(grid->reader->model, heading, dimensions[0].range) ||
                        bbp_columns_heads_rows(grid->reader->model, heading, dimensions[1].range);
        bool has_names = is_text(matrix, 1, c) && is_text(matrix, grid->row_count - 1, c) &&
                         *bbp_grid_cell(grid, 1, c).text != '-';
        int score = is_named + 2 * (has_names && (is_named || c == 1 || !*heading || is_square));
        best = score > best_score ? c : best;
        best_score = score > best_score ? score : best_score;
    }
    if (best == 0)
        return;
    int *columns = bbp_reader_allocate(grid->reader, (size_t)grid->column_count, sizeof *columns);
    for (int c = 0; c < grid->column_count; c++)
        columns[c] = c == 0 ? best : c - (c <= best);
    *grid = bbp_grid_pick(grid, columns, grid->column_count);
}

/* Whether the first row and the first column of a square matrix hold the same ids. */
static bool has_ids_both_ways(const BbpMatrix *matrix)
{
    const BbpGrid *grid = &matrix->grid;
    if (!bbp_spec_is_square(parameter_of(matrix)) || grid->row_count != grid->column_count)
        return false;
    BbpDatum beside = bbp_grid_labels(grid, 0, 1, grid->row_count - 1);
    const BbpLabelSet *ids = bbp_label_set_new(grid->reader, &beside);
    bool same_diagonal = true; /* as a matrix has, whose corner is a dash or a blank */
    for (int c = 1; c < grid->column_count; c++) {
        if (bbp_label_place(ids, bbp_grid_cell(grid, 0, c).text) < 0)
            return false;
        same_diagonal &= strcmp(bbp_grid_cell(grid, c, c).text, grid->rows->cells->text) == 0;
    }
    return !same_diagonal;
}

/* Whether the first column, under whatever heading, can only be labels. */
static bool starts_with_ids(const BbpMatrix *matrix)
{
    const BbpGrid *grid = &matrix->grid;
    return bbp_columns_is_index(grid, 0) ||
           (bbp_spec_is_square(parameter_of(matrix)) && grid->row_count == grid->column_count);
}

/* Whether a frame's row numbers, from 0, stand under the corner, whatever heads the columns. */
static bool has_row_numbers(const BbpMatrix *matrix)
{
    const BbpGrid *grid = &matrix->grid;
    if (grid->row_count < 3 || !bbp_columns_is_index(grid, 0) || !*bbp_grid_cell(grid, 1, 1).text)
        return false;
    BbpDatum numbers = bbp_grid_labels(grid, 0, 1, grid->row_count - 1);
    size_t prefix;
    return bbp_label_counts_up(&numbers, &prefix) && strcmp(numbers.items->text, "0") == 0;
}

BbpMatrix bbp_matrix_find(BbpGrid grid, int parameter)
{
    BbpMatrix matrix = {.grid = grid, .parameter = parameter, .rows_dimension = -1};
    drop_notes(&matrix);
    drop_titles(&matrix);
    put_labels_first(&matrix);
    grid = matrix.grid;
    if (grid.row_count == 0)
        return matrix;
    const char *corner = bbp_grid_cell(&grid, 0, 0).text;
    int labelled_rows = 0;
    matrix.is_full = true;
    for (int r = 1; r < grid.row_count; r++) {
        labelled_rows += is_text(&matrix, r, 0);
        matrix.is_full &= grid.rows[r].filled == grid.column_count;
    }
    bool has_corner = is_text(&matrix, 0, 0);
    bool no_values = count_values(&matrix, 0) == 0;
    /* "job A" may be a label, like those under it. */
    bool named =
        has_corner && corner_names_rows(&matrix, corner) &&
        (no_values || !bbp_text_starts_like(corner, bbp_text_letter_count(corner),
                                            bbp_grid_cell(&grid, grid.row_count > 1, 0).text));
    bool numbered = has_corner && labelled_rows == 0 && grid.column_count > 2 && counts_up(&grid);
    numbered |= (has_corner || !*corner) && grid.row_count > 1 &&
                (has_ids_both_ways(&matrix) || (no_values && starts_with_ids(&matrix)));
    bool blank = !*corner &&
                 (no_values || labelled_rows > 0 || counts_up(&grid) || has_row_numbers(&matrix));
    matrix.has_header = grid.row_count > 1 && (no_values || named || numbered || blank);
    labelled_rows += has_corner && !matrix.has_header;
    matrix.has_labels =
        grid.column_count > 1 &&
        (named || numbered || blank || 2 * labelled_rows > grid.row_count - matrix.has_header);
    matrix.is_full &= grid.rows[0].filled + blank == grid.column_count;
    return matrix;
}

static int side_of_label(const BbpMatrix *matrix, BbpCell label)
{
    size_t length = bbp_text_letter_count(label.text);
    int side = FULL_NAME * side_named(matrix, label.text, length, false);
    bool numbered = bbp_text_is_digit(label.text[length + strspn(label.text + length, " _-")]);
    return side || !numbered ? side : INITIALS * side_named(matrix, label.text, length, true);
}

/* A table usually has more of the things to be ordered than of anything else. */
static BbpLie lie_of(const BbpModel *model, const BbpParameter *parameter, int64_t rows,
                     int64_t columns)
{
    if (bbp_spec_same_range(&parameter->dimensions[0], &parameter->dimensions[1]))
        return BBP_LIES_AS_SAID;
    bool columns_are_items = bbp_spec_is_permuted(model, &parameter->dimensions[1]);
    if (!columns_are_items && !bbp_spec_is_permuted(model, &parameter->dimensions[0]))
        return BBP_LIES_AS_USUAL;
    return (columns_are_items ? columns > rows : rows > columns) ? BBP_LIES_AS_USUAL
                                                                 : BBP_LIES_EITHER_WAY;
}

BbpLie bbp_matrix_usual_lie(const BbpModel *model, const BbpParameter *parameter,
                            const BbpGiven *given)
{
    return lie_of(model, parameter, bbp_values_length(given, 2, 0), bbp_values_length(given, 2, 1));
}

bool bbp_matrix_is_turned(const BbpMatrix *matrix, BbpLie *lie)
{
    const BbpGrid *grid = &matrix->grid;
    const BbpParameter *parameter = parameter_of(matrix);
    const char *corner =
        matrix->has_header && matrix->has_labels ? bbp_grid_cell(grid, 0, 0).text : "";
    size_t length = bbp_text_letter_count(corner);
    *lie = BBP_LIES_AS_SAID;
    if (matrix->rows_dimension >= 0)
        return matrix->rows_dimension == 1;
    if (bbp_spec_same_range(&parameter->dimensions[0], &parameter->dimensions[1]))
        return bbp_text_is(corner, length, "to") && bbp_text_has_word(corner, "from");
    int side = CORNER * side_named(matrix, corner, length, false);
    if (matrix->has_header)
        side -= side_of_label(matrix, bbp_grid_cell(grid, 0, matrix->has_labels));
    if (matrix->has_labels)
        side += side_of_label(matrix, bbp_grid_cell(grid, matrix->has_header, 0));
    if (side != 0)
        return side < 0;
    const BbpModel *model = grid->reader->model;
    bool is_noun = bbp_text_is_one_of(corner, length, BBP_ITEM_NOUNS);
    bool turned = is_noun && bbp_spec_is_permuted(model, &parameter->dimensions[1]);
    *lie = turned || (*corner && !is_noun)
               ? BBP_LIES_EITHER_WAY
               : lie_of(model, parameter, grid->row_count - matrix->has_header,
                        grid->column_count - matrix->has_labels);
    return turned;
}
