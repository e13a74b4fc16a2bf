/* The built-ins' AVX-512 forms. Each returns false, having changed nothing that matters, where the
 * processor or the numbers do not suit it. */
#ifndef BBP_BUILTIN_VECTORS_H
#define BBP_BUILTIN_VECTORS_H

#include "bbp.h"

/* As bbp_assignment_int, for at least one row and no fewer columns. */
bool bbp_vectors_assignment(const BbpNumber *matrix, int64_t rows, int64_t columns, int64_t limit,
                            BbpNumber *work, int64_t *total);
/* As bbp_add_product. */
bool bbp_vectors_add_product(BbpNumber *matrix, const BbpNumber *left, const BbpNumber *right,
                             int64_t rows, int64_t columns, int64_t terms);

#endif
