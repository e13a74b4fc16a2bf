/* The readers, one for each format. Each fills `values` or unwinds. */
#ifndef BBP_DATA_FORMATS_H
#define BBP_DATA_FORMATS_H

#include "data/values.h"

/* The value at the cursor, which moves on to whatever follows it. */
BbpDatum bbp_parse_json(BbpReader *reader, const BbpSource *source, const char **cursor);
/* NULL unless the datum is an object that has the key. */
const BbpDatum *bbp_json_member(const BbpDatum *object, const char *key);
void bbp_read_json(BbpReader *reader, const BbpSource *source, BbpValues *values);

/* Whether the text starts with `name =`, or assigns a list further on. */
bool bbp_looks_like_dzn(const BbpSource *source);
void bbp_read_dzn(BbpReader *reader, const BbpSource *source, BbpValues *values);
/* One value by itself, as JSON or MiniZinc would write it, or several between commas. */
BbpDatum bbp_read_value(BbpReader *reader, const BbpSource *source);

bool bbp_looks_like_tsplib(const BbpSource *source);
/* `size` and `matrix` are parameters; `size` may be -1. */
void bbp_read_tsplib(BbpReader *reader, const BbpSource *source, int size, int matrix,
                     BbpValues *values);

/* -D and BbpInputOptions.values. */
BbpValues bbp_read_defines(BbpReader *reader);

#endif
