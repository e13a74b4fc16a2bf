/* What each state is to the rest of an order: a total, a resource, or neither. */
#ifndef BBPC_DERIVE_CLASSIFY_H
#define BBPC_DERIVE_CLASSIFY_H

#include "abi/derived.h"
#include "derive/prove.h"

typedef struct {
    BbpStateFacts *states;
    Term **coefficients; /* by state: of a total in the cost, a real that only the data decides */
    Tables assumed;      /* BbpStateFacts.kind[1] holds if none of these has a negative entry */
    Dependence live;     /* all that the cost and the `require`s depend on, through any steps */
} Classification;

Classification classify_states(const Model *model, Effects *effects);
/* Adds all that the states in it depend on, through any steps. */
Dependence classify_closure(const Model *model, const Effects *effects, Dependence from);

#endif
