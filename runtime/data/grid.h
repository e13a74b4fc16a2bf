/* A CSV file as cells, and its cells as values. */
#ifndef BBP_DATA_GRID_H
#define BBP_DATA_GRID_H

#include "data/values.h"

typedef struct {
    const char *text; /* trimmed */
    const char *at;
} BbpCell;

typedef struct {
    const BbpCell *cells;
    int length; /* as written, empty cells included */
    int filled; /* how many are not empty */
    const char *end;
} BbpRow;

/* Empty rows and comments are left out, and so are columns that are empty all the way down. */
typedef struct {
    BbpReader *reader;
    const BbpSource *source;
    char delimiter;
    BbpRow *rows;
    int row_count, column_count;
    /* Whether some cell can only be read with a decimal point, or only with a decimal comma. */
    bool has_points, has_commas;
} BbpGrid;

/* Returns NULL, or the place where the quoting is broken. */
const char *bbp_grid_parse(BbpReader *reader, const BbpSource *source, BbpGrid *grid);
/* A cell beyond the end of its row is empty. */
BbpCell bbp_grid_cell(const BbpGrid *grid, int row, int column);
/* Leaves out the first rows. */
void bbp_grid_drop_rows(BbpGrid *grid, int count);
/* Leaves out a last row, or a last column, that is labelled as totals, with a warning. */
void bbp_grid_drop_totals(BbpGrid *grid, bool column);
/* The same cells with rows for columns; false if the grid is too ragged for that. */
bool bbp_grid_transpose(const BbpGrid *grid, BbpGrid *turned);

/* Learns the decimal mark. */
void bbp_grid_survey_numbers(BbpGrid *grid);
bool bbp_cell_is_number(BbpCell cell);
/* Whether it could be an element of a parameter of this type. */
bool bbp_cell_is_value(BbpCell cell, BbpType type);
BbpDatum bbp_cell_value(const BbpGrid *grid, BbpCell cell, BbpType type);
BbpDatum bbp_cell_label(BbpCell cell);

/* Tables with a column for each one-dimensional parameter. Returns the header's row, or -1. */
int bbp_find_header(const BbpGrid *grid);
void bbp_read_columns(BbpGrid grid, int header, BbpValues *values);

/* Tables that are one two-dimensional parameter. */
typedef struct {
    BbpGrid grid; /* without its title */
    int parameter;
    bool has_header, has_labels;
    bool is_full;     /* no row is short of cells */
    const char *note; /* where text follows the table, or NULL */
} BbpMatrix;

BbpMatrix bbp_find_matrix(BbpGrid grid, int parameter);
void bbp_read_matrix(const BbpMatrix *matrix, BbpValues *values);

#endif
