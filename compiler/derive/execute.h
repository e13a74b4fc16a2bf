/* Running `append` and `cost` symbolically, so that how they are spelt plays no part. */
#ifndef BBPC_DERIVE_EXECUTE_H
#define BBPC_DERIVE_EXECUTE_H

#include "derive/term.h"
#include "front/derivation.h"

typedef VECTOR(const Stmt *) Requirements;

/* What a step does. The arrays of states follow Model.states. */
typedef struct {
    TermTable table;
    const Symbol *decimal_one; /* as in the model: it is positive */
    Term **states, **roots, **nexts;
    Requirements requirements;
    /* All that must hold: each requirement, if it is reached; then that each choice and each arc
     * exists. */
    Terms conditions;
    Terms costs;        /* by term */
    Terms choices;      /* the value of each */
    Terms checks;       /* all that decides whether a check fails, overflow apart */
    Terms externs;      /* the calls of C */
    Terms whiles;       /* the conditions of loops that need not end */
    Hindrance obstacle; /* if it has a text, nothing else holds */
} Effects;

/* The model must be as rewrite_normal_model leaves it. */
Effects *execute_step(Arena *arena, const Model *model);

#endif
