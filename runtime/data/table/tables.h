/* What a table holds: a column for each parameter, a matrix, a list of pairs, or points. */
#ifndef BBP_DATA_TABLE_TABLES_H
#define BBP_DATA_TABLE_TABLES_H

#include "data/table/grid.h"

/* What people head a column of the things to be ordered with, whatever the spec calls them. */
#define BBP_ITEM_NOUNS "job|task|item|part|order|product|lot|batch|activity|node|stop|customer"

/* Reads the tables of one instance. Returns false if none of them held anything for the spec. */
bool bbp_tables_read(BbpGrid *grids, int count, BbpValues *values);
/* Whether a header names parameters, the two ends of a pair, or coordinates. */
bool bbp_tables_know_header(const BbpGrid *grid, const BbpValues *values);
/* The same for its first row alone. */
bool bbp_tables_know_first_row(const BbpGrid *grid);
/* How sure it is that a matrix without any labels lies as it is declared. */
BbpLie bbp_matrix_usual_lie(const BbpModel *model, const BbpParameter *parameter,
                            const BbpGiven *given);
/* Which of several measures to fill a matrix with, saying so where it is a choice. */
int bbp_tables_choose_measure(BbpReader *reader, const BbpSource *source, const BbpValues *values,
                              int parameter, const BbpDatum *names);

/* A column for each one-dimensional parameter. */

typedef struct {
    BbpGrid grid;    /* from its header down */
    int *parameters; /* of each column, or -1 */
    int *lengths;    /* of each column, down to its last cell that is not empty */
    bool *is_used;
    int owner;  /* the parameter whose range the rows run over, or -1 */
    int labels; /* the column of their labels, or -1 */
} BbpColumns;

/* The header's row, or -1. It turns a grid that has a row for each parameter. */
int bbp_columns_find_header(BbpGrid *grid);
BbpColumns bbp_columns_read(BbpGrid grid, int header, BbpValues *values);
void bbp_columns_warn_of_unused(const BbpColumns *columns);
/* Reads those of the first rows that are a single parameter's name and value. Returns how many. */
int bbp_columns_read_scalars(const BbpGrid *grid, int rows, BbpValues *values);
/* Labels a dimension by the best column under the header in row 0, and marks the columns of labels
 * as used. Returns that column, or -1. */
int bbp_columns_read_labels(const BbpGrid *grid, int rows, bool *is_used, BbpValues *values,
                            int parameter, int dimension);
/* Whether a column with this heading labels the rows, which run over that range. */
bool bbp_columns_heads_rows(const BbpModel *model, const char *heading, const char *range);
/* Whether it is a frame's row numbers: whole numbers under no heading. */
bool bbp_columns_is_index(const BbpGrid *grid, int column);

/* One two-dimensional parameter. */

typedef struct {
    BbpGrid grid; /* without its title, and with the rows' labels first */
    int parameter;
    bool has_header, has_labels;
    bool is_full;       /* no row is short of cells */
    int rows_dimension; /* where other columns have shown it; else -1 */
    const char *note;   /* where text follows the table, or NULL */
} BbpMatrix;

BbpMatrix bbp_matrix_find(BbpGrid grid, int parameter);
/* Whether its rows are the second index. Sets how sure that is. */
bool bbp_matrix_is_turned(const BbpMatrix *matrix, BbpLie *lie);
void bbp_matrix_read(const BbpMatrix *found, BbpValues *values);

/* A row for each pair: from, to, value. */

typedef struct {
    BbpGrid grid; /* from its header down, if it has one */
    bool has_header, is_named;
    int ends[2]; /* the columns for each dimension; -1 if it is no such list */
} BbpPairs;

/* pandas heads a stacked frame with two empty cells and a name, or a 0. */
bool bbp_pairs_have_stacked_header(const BbpGrid *grid);
BbpPairs bbp_pairs_find(BbpGrid grid, int parameter);
void bbp_pairs_read(const BbpPairs *pairs, int parameter, BbpValues *values);
/* Gives the matrix that has these values where these labels meet: three lists of one length. */
BbpGiven *bbp_pairs_give(BbpReader *reader, BbpValues *values, int parameter,
                         const BbpSource *source, const BbpDatum ends[2], const BbpDatum *entries);

/* A row for each place, with its coordinates. */

typedef struct {
    BbpGrid grid; /* from its header down */
    int axes[3];  /* their columns, or -1; latitude and longitude are the first two */
    bool on_globe;
} BbpPoints;

BbpPoints bbp_points_find(BbpGrid grid);
void bbp_points_read(const BbpPoints *points, int parameter, BbpValues *values);

#endif
