/* Writing what the analysis found as parts of a checked model, as the user might have. */
#ifndef BBPC_DERIVE_WRITE_H
#define BBPC_DERIVE_WRITE_H

#include "derive/classify.h"

/* Adds a `let` to the instance that says whether the tables have no negative entry. */
const Symbol *derive_write_signs(Arena *arena, Model *model, const Tables *tables);
/* 1 where the bool holds, and else 0. */
const Routine *derive_write_flag(Arena *arena, Model *model, const Symbol *flag);
/* What the totals of a node add to each term of the cost, in the cost's type. */
const Routine *derive_write_totals(Arena *arena, Model *model, const Classification *states);
/* The totals, or else the first resource; NULL if there is neither. */
const Routine *derive_write_guide(Arena *arena, Model *model, const Classification *states);
/* `signs` is NULL if nothing was assumed. NULL for a strict rule where there is no total. */
const Routine *derive_write_dominance(Arena *arena, Model *model, const Classification *states,
                                      const Symbol *signs, bool is_strict);

#endif
