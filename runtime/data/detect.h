/* Recognising a file's format from its content. */
#ifndef BBP_DATA_DETECT_H
#define BBP_DATA_DETECT_H

#include "data/data.h"
#include "data/table/grid.h"

/* Reads input->source into input->instances, which comes with one empty instance. `forced` is the
 * layout that the user named, or NULL. */
void bbp_detect_and_read(BbpReader *reader, BbpInput *input, const BbpLayout *forced);
/* Reads a workbook or numpy's arrays. Returns false if the source is text. */
bool bbp_detect_binary(BbpReader *reader, const BbpSource *source, BbpValues *values);
/* The text as a table with blanks between its cells; without rows if that leaves them ragged. */
BbpGrid bbp_detect_spaced_table(BbpReader *reader, const BbpSource *source);
/* Splits FILE#PART, unless a file has that very name. Returns the file; the part may be NULL. */
const char *bbp_detect_part(BbpReader *reader, const char *path, const char **part);

/* -D and BbpInputOptions.values. */
BbpValues bbp_defines_read(BbpReader *reader, const BbpInputOptions *options);

#endif
