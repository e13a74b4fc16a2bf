/* Work that is the same for every node: it depends on the instance, and on the variables of
 * enclosing loops over fixed ranges, which then index a table of its results. */
#ifndef BBPC_ANALYSIS_INVARIANT_H
#define BBPC_ANALYSIS_INVARIANT_H

#include "analysis/effects.h"

enum {
    INVARIANT_MOST_INDICES = 2
};

typedef struct {
    Steps code;
    int rank;
    Value *indices[MAX_RANK]; /* as the procedure reads them */
    const Step *loops[INVARIANT_MOST_INDICES];
    const Range *dimensions[INVARIANT_MOST_INDICES];
} Invariant;

/* Whether invariant->code is such work; if so, fills in the rest. The code was copied out of the
 * procedure whose effects are `whole`, by a copier that closes, and leaves its result in `own`. */
bool invariant_recognise(Program *program, const Effects *whole, const Vars *own,
                         Invariant *invariant);
/* Goes on inside a loop for each index, which it stores, and has the copier use those. */
void invariant_open(Builder *builder, Copier *copier, const Invariant *invariant, Value **indices);
/* The table for the work, with an entry like `model` for each index. `tables` shares it among all
 * places that do the same. */
Var *invariant_table(Program *program, Map *tables, const Invariant *invariant, const Var *model,
                     bool *is_new);

#endif
