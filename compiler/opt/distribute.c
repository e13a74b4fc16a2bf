/* A placement's loop often carries a value from round to round, and also updates an array that has
 * no part in that. Such an update gets a loop of its own, which can then have lanes. */
#include "opt/passes.h"

/* Whether the step at `at` shares nothing with the rest of the loop's body that either changes. */
static bool stands_apart(Program *program, const Step *loop, int at)
{
    Steps rest = {0};
    steps_append(&(Builder){.program = program, .out = &rest}, &loop->body);
    steps_splice(program, &rest, at, 1, NULL);
    Effects own = effects_of_step(program, loop->body.at[at]);
    Effects others = effects_of(program, &rest);
    return rest.count && !effects_jump(&others) && !others.checks &&
           !effects_interfere(&own, &others) && !effects_interfere(&others, &own);
}

/* The loop with only that step. */
static Step *loop_around(Program *program, Step *loop, int at)
{
    Steps body = loop->body;
    Copier copier = copier_new(program);
    loop->body = (Steps){body.at + at, 1, 0};
    Step *copy = copier_step(&copier, loop);
    loop->body = body;
    return copy;
}

static void distribute(Plan *plan, Steps *steps)
{
    Program *program = plan->program;
    for (int i = steps->count - 1; i >= 0; i--) {
        Step *loop = steps->at[i];
        if (loop->kind != STEP_FOR || opt_loop_can_have_lanes(plan, loop))
            continue;
        for (int at = loop->body.count - 1; at >= 0; at--) {
            const Step *step = loop->body.at[at];
            if (step->kind != STEP_ASSIGN || !step_stores_elements(loop->body.at[at]) ||
                !stands_apart(program, loop, at))
                continue;
            Step *apart = loop_around(program, loop, at);
            if (!opt_loop_can_have_lanes(plan, apart))
                continue;
            steps_splice(program, &loop->body, at, 1, NULL);
            steps_splice(program, steps, i, 0, &(Steps){&apart, 1, 0});
        }
    }
}

bool opt_distribute(Plan *plan, Procedure *procedure)
{
    if (procedure->kind == PROCEDURE_PLACEMENT && procedure->is_hot)
        distribute(plan, &procedure->body);
    return false;
}
