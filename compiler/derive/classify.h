/* What each state is to the rest of an order: a total, a resource, or neither. */
#ifndef BBPC_DERIVE_CLASSIFY_H
#define BBPC_DERIVE_CLASSIFY_H

#include "abi/derived.h"
#include "derive/prove.h"

typedef struct {
    const Model *model;
    Effects *effects;
    BbpStateFacts *states;
    /* By state: of a total in each term of the cost, a real that only the data decides. */
    Terms *coefficients;
    Tables assumed;  /* BbpStateFacts.kind[1] holds if none of these has a negative entry */
    Dependence live; /* all that the cost and the `require`s depend on, through any steps */
} Classification;

Classification classify_states(const Model *model, Effects *effects);
/* Adds all that the states in it depend on, through any steps. */
Dependence classify_closure(const Classification *states, Dependence from);
/* Where a term that depends on the input reads it, through any steps. */
Location classify_source(const Classification *classified, const Term *term, Input input);
/* How the cost follows a total. */
Trend classify_sign_of_total(const Classification *states, Prover *prover, int state);
/* Adds the tables that `to` lacks. */
void classify_add_tables(Arena *arena, Tables *to, const Tables *from);

#endif
