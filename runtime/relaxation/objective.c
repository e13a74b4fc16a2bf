#include "relaxation/objective.h"

#include "core/terms.h"

static const BbpCostUnit *unit_of(const BbpWorkspace *space)
{
    return &space->thread->instance->unit;
}

static bool is_last_term(const BbpWorkspace *space)
{
    return space->term + 1 >= unit_of(space)->term_count;
}

BbpCost bbp_objective_wanted(const BbpWorkspace *space)
{
    int64_t terms[BBP_MAX_TERMS];
    bbp_terms_of(space->hooks->wanted(space->thread), unit_of(space), terms);
    for (int i = 0; i < space->term; i++)
        if (terms[i] < space->least_terms[i])
            return BBP_UNBOUNDED;
    BbpCost wanted = terms[space->term];
    if (wanted >= BBP_INFINITE - 1)
        return BBP_INFINITE - 1;
    return is_last_term(space) || wanted == BBP_UNBOUNDED ? wanted : wanted - 1;
}

BbpCost bbp_objective_bound(const BbpWorkspace *space, BbpCost bound)
{
    if (unit_of(space)->term_count < 2)
        return bound;
    int64_t terms[BBP_MAX_TERMS];
    memcpy(terms, space->least_terms, sizeof terms);
    terms[space->term] = bound;
    return bbp_cost_of_terms(unit_of(space), space->term + 1, terms);
}

bool bbp_objective_advance(BbpWorkspace *space, BbpCost wanted)
{
    if (is_last_term(space) || wanted == BBP_INFINITE - 1)
        return false;
    space->least_terms[space->term++] = wanted + (wanted != BBP_UNBOUNDED);
    return true;
}
