/* Orders and prefixes that are written out, as in `upper = [3, 1, 2]`. */
#ifndef BBPC_FRONT_ORDER_LITERAL_H
#define BBPC_FRONT_ORDER_LITERAL_H

#include "front/model.h"

typedef VECTOR(int64_t) Items;

/* What is wrong with the items as far as can be told without data, or NULL. `range` may be NULL. */
const char *order_literal_problem(Arena *arena, const Model *model, Items items,
                                  bool must_be_complete);
/* One of `wanted` that is not among the items, or NULL. */
const int64_t *order_literal_missing(Arena *arena, Items items, Items wanted);

#endif
