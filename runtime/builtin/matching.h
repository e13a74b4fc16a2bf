/* The assignment problem in 32-bit lanes. */
#ifndef BBP_BUILTIN_MATCHING_H
#define BBP_BUILTIN_MATCHING_H

#include "builtin/prices.h"

/* As bbp_assignment_int, for at least one row and no fewer columns. Returns false where the
 * processor or the numbers do not suit it. */
bool bbp_matching_in_lanes(const BbpNumber *matrix, int64_t rows, int64_t columns, int64_t limit,
                           Prices *prices, BbpNumber *work, int64_t *total);

#endif
