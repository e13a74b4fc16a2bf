#include "data/table/grid.h"

#include "data/source/text.h"

BbpGrid bbp_grid_new(const BbpGrid *like, int rows, int columns, const char *at)
{
    BbpGrid grid = *like;
    bbp_reader_limit(grid.reader, grid.source, at, (size_t)rows * (size_t)columns);
    grid.row_count = rows;
    grid.column_count = columns;
    grid.rows = bbp_reader_allocate(grid.reader, (size_t)rows, sizeof *grid.rows);
    for (int r = 0; r < rows; r++) {
        BbpCell *cells = bbp_reader_allocate(grid.reader, (size_t)columns + 1, sizeof *cells);
        for (int c = 0; c <= columns; c++)
            cells[c] = (BbpCell){"", at, NULL};
        grid.rows[r] = (BbpRow){.cells = cells, .length = columns, .end = at};
    }
    return grid;
}

void bbp_grid_put(BbpGrid *grid, int row, int column, BbpCell cell)
{
    grid->rows[row].cells[column] = cell;
    grid->rows[row].filled += *cell.text != '\0';
    grid->rows[row].end = cell.at;
}

BbpDatum bbp_grid_labels(const BbpGrid *grid, int column, int first_row, int count)
{
    BbpDatum texts = bbp_datum_list(grid->reader, bbp_grid_cell(grid, 0, column).at, (size_t)count);
    for (int i = 0; i < count; i++) {
        BbpCell cell = bbp_grid_cell(grid, first_row + i, column);
        texts.items[i] = bbp_datum_text(cell.text, cell.at);
    }
    return texts;
}

BbpCell bbp_grid_cell(const BbpGrid *grid, int row, int column)
{
    const BbpRow *cells = &grid->rows[row];
    return column < cells->length ? cells->cells[column] : (BbpCell){"", cells->end, NULL};
}

bool bbp_grid_heads_places(const BbpGrid *grid, int row, int column)
{
    const char *heading = bbp_grid_cell(grid, row, column).text;
    bool is_square = grid->row_count - row - 1 == grid->column_count && grid->column_count > 1;
    for (int r = row + 1; r < grid->row_count; r++) {
        if (strcmp(bbp_grid_cell(grid, r, 0).text, heading) == 0)
            return true;
        is_square &= strcmp(bbp_grid_cell(grid, r, r - row - 1).text,
                            bbp_grid_cell(grid, row + 1, 0).text) == 0;
    }
    return is_square;
}

void bbp_grid_drop_rows(BbpGrid *grid, int count)
{
    grid->rows += count;
    grid->row_count -= count;
    grid->column_count = 0;
    /* A title may have filled a column, at either side, that is now empty. */
    int margin = grid->row_count ? INT32_MAX : 0;
    for (int r = 0; r < grid->row_count; r++) {
        for (int c = 0; c < grid->rows[r].length; c++) {
            if (*grid->rows[r].cells[c].text) {
                margin = c < margin ? c : margin;
                grid->column_count = c < grid->column_count ? grid->column_count : c + 1;
            }
        }
    }
    if (margin == 0 || margin == INT32_MAX)
        return;
    const BbpRow *rows = grid->rows;
    grid->rows = bbp_reader_allocate(grid->reader, (size_t)grid->row_count, sizeof *rows);
    grid->column_count -= margin;
    for (int r = 0; r < grid->row_count; r++) {
        int skipped = margin < rows[r].length ? margin : rows[r].length;
        grid->rows[r] = rows[r];
        grid->rows[r].cells += skipped;
        grid->rows[r].length -= skipped;
    }
}

void bbp_grid_drop_totals(BbpGrid *grid, bool column)
{
    int *count = column ? &grid->column_count : &grid->row_count;
    if (*count < 3)
        return;
    BbpCell label = bbp_grid_cell(grid, column ? 0 : *count - 1, column ? *count - 1 : 0);
    if (!column && (!*label.text || bbp_cell_is_number(label)))
        label = bbp_grid_cell(grid, *count - 1, 1);
    size_t length = strcspn(label.text, ":");
    if (!bbp_text_is_one_of(label.text, length, "total|totals|grand total|sum"))
        return;
    bbp_reader_warn(grid->reader, grid->source, label.at,
                    "the %s %s is taken for totals, and ignored", column ? "column" : "row",
                    bbp_reader_quote(grid->reader, label.text, length));
    --*count;
}

bool bbp_grid_is_sparse(const BbpGrid *grid)
{
    return (size_t)grid->column_count * (size_t)grid->row_count > 4 * grid->source->length;
}

BbpGrid bbp_grid_transpose(const BbpGrid *grid)
{
    BbpGrid turned = bbp_grid_new(grid, grid->column_count, grid->row_count, NULL);
    for (int r = 0; r < turned.row_count; r++)
        for (int c = 0; c < turned.column_count; c++)
            bbp_grid_put(&turned, r, c, bbp_grid_cell(grid, c, r));
    return turned;
}

BbpGrid bbp_grid_pick(const BbpGrid *grid, const int *columns, int count)
{
    BbpGrid picked = bbp_grid_new(grid, grid->row_count, count, NULL);
    for (int r = 0; r < picked.row_count; r++)
        for (int c = 0; c < count; c++)
            bbp_grid_put(&picked, r, c, bbp_grid_cell(grid, r, columns[c]));
    return picked;
}
