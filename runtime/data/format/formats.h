/* The readers, one for each format. Each fills `values` or unwinds. */
#ifndef BBP_DATA_FORMAT_FORMATS_H
#define BBP_DATA_FORMAT_FORMATS_H

#include "data/table/grid.h"

/* What JSON and MiniZinc share. */

/* Gives a parameter a value that may be keyed by label, at any depth. */
BbpGiven *bbp_keys_give(BbpReader *reader, BbpValues *values, int parameter,
                        const BbpSource *source, BbpDatum datum);
/* The parameter that a key names, with or without a unit of time; or -1. */
int bbp_keys_find(BbpReader *reader, BbpValues *values, const BbpSource *source, BbpDatum key);
/* The datum as a list of texts; not a list if it holds anything but texts and whole numbers. */
BbpDatum bbp_keys_as_labels(BbpReader *reader, const BbpDatum *datum);
/* Returns false unless the key names a range or says "labels", and the datum could be those. */
bool bbp_keys_give_labels(BbpReader *reader, BbpValues *values, const BbpSource *source,
                          BbpDatum key, BbpDatum datum);
void bbp_keys_warn(BbpReader *reader, const BbpSource *source, BbpDatum key);

/* The value at the cursor, which moves on to whatever follows it. */
BbpDatum bbp_json_parse(BbpReader *reader, const BbpSource *source, const char **cursor);
/* NULL unless the datum is an object that has the key. */
const BbpDatum *bbp_json_member(const BbpDatum *object, const char *key);
/* The table that the datum is, in any of the forms that pandas writes; without rows if none. */
BbpGrid bbp_json_table(BbpReader *reader, const BbpSource *source, const BbpDatum *datum);
/* Fills the matrix from one that stands under another name, as in a routing service's reply. */
bool bbp_json_find_matrix(BbpReader *reader, const BbpSource *source, const BbpDatum *object,
                          int parameter, BbpValues *values);
void bbp_json_read(BbpReader *reader, const BbpSource *source, BbpValues *values);

/* Whether the text starts with `name =`, or assigns a list further on. */
bool bbp_minizinc_detect(const BbpSource *source);
void bbp_minizinc_read(BbpReader *reader, const BbpSource *source, BbpValues *values);
/* One value by itself, as JSON or MiniZinc would write it, or several between commas. */
void bbp_minizinc_read_value(BbpReader *reader, const BbpSource *source, int parameter,
                             BbpValues *values);

bool bbp_tsplib_detect(const BbpSource *source);
/* `size` and `matrix` are parameters; `size` may be -1. */
void bbp_tsplib_read(BbpReader *reader, const BbpSource *source, int size, int matrix,
                     BbpValues *values);
/* The nodes of a TOUR_SECTION; not a list if the text has none. */
BbpDatum bbp_tsplib_read_tour(BbpReader *reader, const BbpSource *source);

/* numpy's array, for a parameter or, if that is -1, for the one that it can only be for. Returns
 * the parameter. */
int bbp_npy_read(BbpReader *reader, const BbpSource *source, int parameter, BbpValues *values);
int bbp_npy_rank(BbpReader *reader, const BbpSource *source);
/* The array as JSON would have it, for labels. */
BbpDatum bbp_npy_read_lists(BbpReader *reader, const BbpSource *source);
/* A workbook, or a zip archive of arrays, tables and JSON, such as numpy's .npz. */
void bbp_archive_read(BbpReader *reader, const BbpSource *source, BbpValues *values);

#endif
