/* Sums of multiples of variables, and what follows from the bounds of those variables. This is
 * what removes most index checks before any data is seen. */
#ifndef BBPC_IR_LINEAR_H
#define BBPC_IR_LINEAR_H

#include "ir/ir.h"

/* Whether a <= b wherever both can be evaluated. */
bool linear_at_most(const Value *a, const Value *b);
/* Whether last - first + 1 is one variable plus a constant; if so, which. */
bool linear_count(const Value *first, const Value *last, const Var **var, int64_t *offset);

#endif
