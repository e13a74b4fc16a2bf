/* A table that is one two-dimensional parameter, perhaps with labels, either way round. */
#include "data/grid.h"
#include "data/text.h"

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
    return *cell.text && !bbp_cell_is_value(cell, parameter_of(matrix)->type);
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
        if (initials ? range && bbp_starts_like(word, length, range)
                     : bbp_names_range(word, length, range))
            side += d ? -1 : 1;
    }
    return side;
}

static size_t count_letters(const char *text)
{
    size_t length = 0;
    while (bbp_is_letter(text[length]))
        length++;
    return length;
}

/* The corner's first word names the rows: "job", "Job ID", "job/machine". */
static bool corner_names_rows(const BbpMatrix *matrix, const char *corner)
{
    const BbpDimension *dimensions = parameter_of(matrix)->dimensions;
    size_t length = strpbrk(corner, "0123456789") ? 0 : count_letters(corner);
    return bbp_names_range(corner, length, dimensions[0].range) ||
           bbp_names_range(corner, length, dimensions[1].range) || bbp_names_labels(corner, length);
}

static void drop_notes(BbpMatrix *matrix)
{
    BbpGrid *grid = &matrix->grid;
    while (grid->row_count > 1 && grid->rows[grid->row_count - 1].filled == 1 &&
           grid->rows[grid->row_count - 2].filled > 2 &&
           count_values(matrix, grid->row_count - 1) == 0)
        matrix->note = grid->rows[--grid->row_count].cells->at;
}

/* A row without values is a title, unless it could be the header. One that says which way the table
 * lies must not be lost to a row of units under it. */
static bool is_title(const BbpMatrix *matrix, int row)
{
    const BbpGrid *grid = &matrix->grid;
    int filled = grid->rows[row].filled, width = grid->rows[grid->row_count - 1].filled;
    if (count_values(matrix, row) > 0)
        return false;
    if (filled < width - 1 || (filled == 1 && width > 1 && is_text(matrix, row, 0)))
        return true;
    return count_values(matrix, row + 1) == 0 &&
           (filled != width || !corner_names_rows(matrix, bbp_grid_cell(grid, row, 0).text) ||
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
        if (!bbp_parse_number(text, strlen(text), '.', &datum) || datum.kind != BBP_DATUM_INTEGER)
            return false;
        first = c == 1 && datum.number.integer != 0 ? 1 : first;
        if (datum.number.integer != first + c - 1)
            return false;
    }
    return true;
}

BbpMatrix bbp_find_matrix(BbpGrid grid, int parameter)
{
    BbpMatrix matrix = {.grid = grid, .parameter = parameter};
    drop_notes(&matrix);
    drop_titles(&matrix);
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
    bool named = has_corner && corner_names_rows(&matrix, corner) &&
                 (no_values || !bbp_starts_like(corner, count_letters(corner),
                                                bbp_grid_cell(&grid, grid.row_count > 1, 0).text));
    bool numbered = has_corner && labelled_rows == 0 && grid.column_count > 2 && counts_up(&grid);
    bool blank = !*corner && (no_values || labelled_rows > 0 || counts_up(&grid));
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
    size_t length = count_letters(label.text);
    int side = FULL_NAME * side_named(matrix, label.text, length, false);
    bool numbered = bbp_is_digit(label.text[length + strspn(label.text + length, " _-")]);
    return side || !numbered ? side : INITIALS * side_named(matrix, label.text, length, true);
}

static bool is_turned(const BbpMatrix *matrix)
{
    const BbpGrid *grid = &matrix->grid;
    int side = 0;
    if (matrix->has_header)
        side -= side_of_label(matrix, bbp_grid_cell(grid, 0, matrix->has_labels));
    if (matrix->has_labels)
        side += side_of_label(matrix, bbp_grid_cell(grid, matrix->has_header, 0));
    if (matrix->has_header && matrix->has_labels) {
        const char *corner = bbp_grid_cell(grid, 0, 0).text;
        side += CORNER * side_named(matrix, corner, count_letters(corner), false);
    }
    return side < 0;
}

/* The first row sets the width, but for an empty cell at its end. */
static void check_rows(const BbpMatrix *matrix)
{
    const BbpGrid *grid = &matrix->grid;
    int width =
        grid->rows[0].length < grid->column_count ? grid->rows[0].length : grid->column_count;
    for (int r = 1; r < grid->row_count; r++) {
        int length = grid->rows[r].length;
        while (length > width && !*bbp_grid_cell(grid, r, length - 1).text)
            length--;
        if (length != width)
            bbp_reader_fail(grid->reader, grid->source,
                            bbp_grid_cell(grid, r, length < width ? length : width).at,
                            "this row has %d cell%s, but the first row has %d", length,
                            length == 1 ? "" : "s", width);
    }
}

static BbpDatum read_labels(const BbpMatrix *matrix, bool of_rows, int count)
{
    const BbpGrid *grid = &matrix->grid;
    BbpDatum labels = bbp_datum_list(grid->reader, bbp_grid_cell(grid, 0, 0).at, (size_t)count);
    for (int i = 0; i < count; i++)
        labels.items[i] = bbp_cell_label(of_rows ? bbp_grid_cell(grid, matrix->has_header + i, 0)
                                                 : bbp_grid_cell(grid, 0, matrix->has_labels + i));
    return labels;
}

static bool has_one_range(const BbpMatrix *matrix)
{
    const BbpDimension *dimensions = parameter_of(matrix)->dimensions;
    return dimensions[0].range && dimensions[1].range &&
           strcmp(dimensions[0].range, dimensions[1].range) == 0;
}

/* People leave the distance from a place to itself blank, or put a dash there. Without
 * names above the columns, a blank corner could be the diagonal or the start of a header. */
static BbpCell fill_diagonal(const BbpMatrix *matrix, BbpCell cell)
{
    bool named = matrix->has_header && is_text(matrix, 0, matrix->has_labels);
    if (named && has_one_range(matrix) && parameter_of(matrix)->type <= BBP_BOOL &&
        (!*cell.text || strcmp(cell.text, "-") == 0))
        cell.text = "0";
    return cell;
}

/* A table of distances that was sorted by its rows alone no longer means what it did. */
static void check_same_order(const BbpMatrix *matrix, BbpDatum rows, BbpDatum columns)
{
    const BbpDimension *dimensions = parameter_of(matrix)->dimensions;
    if (!has_one_range(matrix) || rows.count != columns.count)
        return;
    int i = 0;
    while (i < rows.count && strcmp(rows.items[i].text, columns.items[i].text) == 0)
        i++;
    for (int j = i + 1; j < columns.count; j++)
        if (bbp_is_letter(*rows.items[i].text) &&
            strcmp(rows.items[i].text, columns.items[j].text) == 0)
            bbp_reader_fail(matrix->grid.reader, matrix->grid.source, rows.items[i].at,
                            "this is row %d but column %d; rows and columns must list %s in the "
                            "same order",
                            i + 1, j + 1, dimensions[0].range);
}

void bbp_read_matrix(const BbpMatrix *matrix, BbpValues *values)
{
    BbpGrid grid = matrix->grid;
    BbpReader *reader = grid.reader;
    check_rows(matrix);
    if (matrix->note)
        bbp_reader_warn(reader, grid.source, matrix->note,
                        "from here on the rows hold no values, and are ignored");
    bbp_grid_drop_totals(&grid, false);
    bbp_grid_drop_totals(&grid, true);
    bbp_grid_survey_numbers(&grid);
    bool turned = is_turned(matrix);
    int rows = grid.row_count - matrix->has_header;
    int columns = grid.column_count - matrix->has_labels;
    BbpDatum table = bbp_datum_list(reader, bbp_grid_cell(&grid, matrix->has_header, 0).at,
                                    (size_t)(turned ? columns : rows));
    for (int i = 0; i < table.count; i++) {
        BbpDatum *line = &table.items[i];
        *line = bbp_datum_list(reader, NULL, (size_t)(turned ? rows : columns));
        for (int j = 0; j < line->count; j++) {
            BbpCell cell = bbp_grid_cell(&grid, matrix->has_header + (turned ? j : i),
                                         matrix->has_labels + (turned ? i : j));
            line->items[j] = bbp_cell_value(&grid, i == j ? fill_diagonal(matrix, cell) : cell,
                                            parameter_of(matrix)->type);
        }
        line->at = line->items->at;
    }
    bbp_values_give(reader, values, matrix->parameter, grid.source, table);

    BbpDatum above = read_labels(matrix, false, matrix->has_header ? columns : 0);
    BbpDatum beside = read_labels(matrix, true, matrix->has_labels ? rows : 0);
    check_same_order(matrix, beside, above);
    if (matrix->has_header)
        bbp_values_label(reader, values, matrix->parameter, !turned, grid.source, above);
    if (matrix->has_labels)
        bbp_values_label(reader, values, matrix->parameter, turned, grid.source, beside);
}
