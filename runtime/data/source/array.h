/* Numbers that have their shape already: from a layout, TSPLIB, numpy or a program. */
#ifndef BBP_DATA_SOURCE_ARRAY_H
#define BBP_DATA_SOURCE_ARRAY_H

#include "data/source/datum.h"

/* A zeroed array of ints or reals, with dimensions that start at 1. */
BbpValue *bbp_array_new(BbpReader *reader, BbpType type, int rank, const int64_t *lengths);
BbpValue *bbp_array_copy(BbpReader *reader, const BbpValue *array);
BbpDatum bbp_array_element(const BbpValue *array, int64_t element, const char *at);
/* How a missing arc is given: the greatest number. */
BbpNumber bbp_array_no_arc(BbpType type);
/* Like bbp_datum_store, but it takes a missing arc, and the array of a decimal
 * parameter turns from ints to reals at the first fraction. */
const char *bbp_array_store(BbpValue *array, int64_t element, const BbpDatum *datum,
                            const BbpParameter *parameter);
/* The number of elements, or more than BBP_MAX_VALUES. */
int64_t bbp_array_count(const BbpValue *value);
/* "p[2, 7]", or "p[2]" for the row that holds that element if `rank` is 1. */
const char *bbp_array_element_name(BbpReader *reader, int parameter, const BbpValue *value,
                                   int rank, int64_t element);

#endif
