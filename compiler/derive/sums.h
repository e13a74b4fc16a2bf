/* A sum over `placed` or `remaining` is a state in all but name. The relaxed step has no true set,
 * so it must carry the sum along. */
#ifndef BBPC_DERIVE_SUMS_H
#define BBPC_DERIVE_SUMS_H

#include "derive/author.h"

typedef struct {
    const Model *model; /* its `append` and cost read new states, which follow the spec's own */
    Exprs values;       /* by new state: what it stands for, on any true node */
} CarriedSums;

/* There are no values if the spec has no such sum. */
CarriedSums sums_carry(const Author *author, const Model *model);

#endif
