/* A table as cells, whether it came from CSV, a sheet or JSON, and its cells as values. */
#ifndef BBP_DATA_TABLE_GRID_H
#define BBP_DATA_TABLE_GRID_H

#include "data/source/values.h"

typedef struct {
    const char *text; /* trimmed */
    const char *at;
    const BbpDatum *datum; /* where the format gave it a type; else NULL */
} BbpCell;

typedef struct {
    BbpCell *cells;
    int length; /* as written, empty cells included */
    int filled; /* how many are not empty */
    const char *end;
} BbpRow;

/* Empty rows and comments are left out, and so are columns that are empty all the way down. */
typedef struct {
    BbpReader *reader;
    const BbpSource *source;
    const char *name; /* of its sheet or key, or NULL */
    char delimiter;   /* ' ' for any run of blanks */
    BbpRow *rows;
    int row_count, column_count;
    /* Whether some cell can only be read with a decimal point, or only with a decimal comma. */
    bool has_points, has_commas;
    /* A quote that makes the rest doubtful, and what is wrong with it; or NULL. */
    const char *bad_quote, *quote_fault;
} BbpGrid;

#define BBP_GRID_FAIL(grid, ...) bbp_reader_fail((grid)->reader, (grid)->source, __VA_ARGS__)
#define BBP_GRID_WARN(grid, ...) bbp_reader_warn((grid)->reader, (grid)->source, __VA_ARGS__)

/* The tab, semicolon or comma that separates the text's cells; a comma if none does. */
char bbp_csv_delimiter(const char *text);
BbpGrid bbp_csv_parse(BbpReader *reader, const BbpSource *source, char delimiter);

/* Empty cells, for bbp_grid_put to fill. */
BbpGrid bbp_grid_new(const BbpGrid *like, int rows, int columns, const char *at);
void bbp_grid_put(BbpGrid *grid, int row, int column, BbpCell cell);
/* A cell beyond the end of its row is empty. */
BbpCell bbp_grid_cell(const BbpGrid *grid, int row, int column);
/* The texts of a column from `first_row` down. */
BbpDatum bbp_grid_labels(const BbpGrid *grid, int column, int first_row, int count);
/* Whether what is under that row is a matrix of places that happen to have its headings for names:
 * a row is labelled like the column, or the rows make a square with one value down its diagonal. */
bool bbp_grid_heads_places(const BbpGrid *grid, int row, int column);
/* Leaves out the first rows. */
void bbp_grid_drop_rows(BbpGrid *grid, int count);
/* Leaves out a last row, or a last column, that is labelled as totals, with a warning. */
void bbp_grid_drop_totals(BbpGrid *grid, bool column);
/* Whether filling in its short rows would take memory out of all proportion to the file. */
bool bbp_grid_is_sparse(const BbpGrid *grid);
/* These two take a grid that is not sparse. */
BbpGrid bbp_grid_transpose(const BbpGrid *grid);
BbpGrid bbp_grid_pick(const BbpGrid *grid, const int *columns, int count);

/* Learns the decimal mark. */
void bbp_grid_survey_numbers(BbpGrid *grid);
bool bbp_cell_is_number(BbpCell cell);
/* Whether it could be an element of a parameter of this type. */
bool bbp_cell_is_value(BbpCell cell, BbpType type);
BbpDatum bbp_cell_value(const BbpGrid *grid, BbpCell cell, BbpType type);
const char *bbp_cell_quote(const BbpGrid *grid, BbpCell cell);

#endif
