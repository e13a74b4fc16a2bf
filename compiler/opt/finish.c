/* Two last touches to scalar code. */
#include "opt/passes.h"

/* A list has room for one element more than it will hold, so the store need not wait for a branch
 * that is hard to predict. */
static bool select_push(Step *step, void *procedure)
{
    Step *push = step_conditional(step);
    if (push && push->kind == STEP_PUSH && !push->condition && !value_has_call(push->value) &&
        !value_can_fail(procedure, push->value)) {
        push->condition = step->value;
        *step = *push;
    }
    return false;
}

bool opt_select_pushes(Plan *plan, Procedure *procedure)
{
    (void)plan;
    steps_search(&procedure->body, select_push, procedure);
    return false;
}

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
