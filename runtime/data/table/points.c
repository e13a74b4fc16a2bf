/* Distances from a table of coordinates. */
#include "data/source/text.h"
#include "data/table/distance.h"
#include "data/table/tables.h"

enum {
    MOST_TITLES = 8
};

static int find_axis(const BbpGrid *grid, int row, const char *names)
{
    for (int c = 0; c < grid->rows[row].length; c++) {
        const char *heading = bbp_grid_cell(grid, row, c).text;
        size_t length = bbp_text_heading_length(heading);
        if (bbp_text_is_one_of(heading, length, names) ||
            (bbp_text_has_word(heading, names) &&
             bbp_text_has_word(heading,
                               "coord|coords|coordinate|pos|position|location|loc|deg|km")))
            return c;
    }
    return -1;
}

BbpPoints bbp_points_find(BbpGrid grid)
{
    for (int row = 0; row + 1 < grid.row_count && row < MOST_TITLES; row++) {
        BbpPoints points = {grid,
                            {find_axis(&grid, row, "lat|latitude"),
                             find_axis(&grid, row, "lon|lng|long|longitude"), -1},
                            true};
        if (points.axes[0] < 0 || points.axes[1] < 0)
            points = (BbpPoints){grid,
                                 {find_axis(&grid, row, "x|xcoord|xcoord.|easting"),
                                  find_axis(&grid, row, "y|ycoord|ycoord.|northing"),
                                  find_axis(&grid, row, "z|zcoord|zcoord.")},
                                 false};
        if (points.axes[0] >= 0 && points.axes[1] >= 0 && grid.rows[row + 1].length > 1 &&
            !bbp_grid_heads_places(&grid, row, points.axes[1])) {
            points.grid.rows += row;
            points.grid.row_count -= row;
            return points;
        }
    }
    return (BbpPoints){grid, {-1, -1, -1}, false};
}

static double read_coordinate(const BbpGrid *grid, int row, int column)
{
    if (column < 0)
        return 0;
    BbpDatum datum = bbp_cell_value(grid, bbp_grid_cell(grid, row, column), BBP_REAL);
    if (!bbp_datum_is_number(&datum))
        BBP_GRID_FAIL(grid, datum.at, "a coordinate must be a number, but is %s",
                      bbp_datum_describe(grid->reader, &datum));
    return bbp_datum_value(&datum);
}

void bbp_points_read(const BbpPoints *points, int parameter, BbpValues *values)
{
    BbpGrid grid = points->grid;
    BbpReader *reader = grid.reader;
    int count = grid.row_count - 1;
    BbpPoint *places = bbp_reader_allocate(reader, (size_t)count, sizeof *places);
    bbp_grid_survey_numbers(&grid);
    for (int i = 0; i < count; i++) {
        if (grid.rows[i + 1].filled > grid.rows->length)
            BBP_GRID_FAIL(&grid, bbp_grid_cell(&grid, i + 1, grid.rows->length).at,
                          "this row has more cells than the header's %d", grid.rows->length);
        places[i] = (BbpPoint){read_coordinate(&grid, i + 1, points->axes[0]),
                               read_coordinate(&grid, i + 1, points->axes[1]),
                               read_coordinate(&grid, i + 1, points->axes[2]),
                               bbp_grid_cell(&grid, i + 1, points->axes[0]).at};
    }
    bbp_distance_give_plain(reader, values, parameter, grid.source, places, count,
                            points->on_globe);
    bool *is_used = bbp_reader_allocate(reader, (size_t)grid.column_count, sizeof *is_used);
    for (int c = 0; c < grid.column_count; c++)
        is_used[c] = c == points->axes[0] || c == points->axes[1] || c == points->axes[2];
    bbp_columns_read_labels(&grid, count, is_used, values, parameter, 0);
}
