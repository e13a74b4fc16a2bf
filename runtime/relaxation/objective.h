/* What the graph bounds: one term of the cost at a time. Once no order beats the incumbent in one
 * term, the next is bounded over all orders, whatever their earlier terms. */
#ifndef BBP_RELAXATION_OBJECTIVE_H
#define BBP_RELAXATION_OBJECTIVE_H

#include "relaxation/workspace.h"

static inline const BbpDerivedTerm *bbp_objective(const BbpWorkspace *space)
{
    return &space->thread->model->derived->terms[space->term];
}

/* The greatest value of the term that is still of use. */
BbpCost bbp_objective_wanted(const BbpWorkspace *space);
/* A bound on the term, as one on the whole cost. */
BbpCost bbp_objective_bound(const BbpWorkspace *space, BbpCost bound);
/* Call it when no order has a term of `wanted` or less. Returns whether a later term now has its
 * turn. */
bool bbp_objective_advance(BbpWorkspace *space, BbpCost wanted);

#endif
