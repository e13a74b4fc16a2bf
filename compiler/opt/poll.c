/* Marks the loops that a time limit must be able to stop. */
#include "opt/passes.h"

/* A proved `for` ends soon. */
static bool poll_if_long(Step *loop, void *context)
{
    const Procedure *procedure = context;
    bool ends_with_a_size = loop->last && loop->last->var && loop->last->var->is_size;
    bool is_long = loop->last && (procedure->kind <= PROCEDURE_LAYOUT || !ends_with_a_size);
    loop->polls = loop->kind == STEP_LOOP || (loop->kind == STEP_FOR && procedure->checked &&
                                              (is_long || steps_degree(&loop->body) > 0));
    return false;
}

bool opt_poll(Plan *plan, Procedure *procedure)
{
    (void)plan;
    steps_search(&procedure->body, poll_if_long, procedure);
    return false;
}
