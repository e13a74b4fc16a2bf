/* `continue` and an early `return` become `else`, so that later passes see one shape. */
#include "opt/passes.h"

enum {
    MOST_NESTING = 16 /* that this adds */
};

typedef struct {
    Program *program;
    const Step *owner; /* a block, or a loop whose round ends */
} Ending;

static bool is_ending(const Ending *ending, const Step *step)
{
    return step && step->exited == ending->owner && step->again == step_is_loop(ending->owner);
}

/* Reaching the end of these steps is the same as taking the exit. */
static void end_without_exits(const Ending *ending, Steps *steps, int nesting)
{
    for (int i = 0; i < steps->count; i++) {
        Step *step = steps->at[i];
        bool body_ends = is_ending(ending, steps_last(&step->body));
        if (is_ending(ending, step)) {
            steps->count = i;
        } else if (step->kind == STEP_IF && nesting < MOST_NESTING &&
                   (body_ends || is_ending(ending, steps_last(&step->otherwise)))) {
            Steps rest = {steps->at + i + 1, steps->count - i - 1, 0};
            steps_append(
                &(Builder){ending->program, body_ends ? &step->otherwise : &step->body, step->at},
                &rest);
            steps->count = i + 1;
        }
    }
    Step *last = steps_last(steps);
    if (last && last->kind == STEP_IF) {
        end_without_exits(ending, &last->body, nesting + 1);
        end_without_exits(ending, &last->otherwise, nesting + 1);
    }
}

static void structure(Builder *builder, Step *step, void *context)
{
    (void)context;
    if (step_is_loop(step) || step->kind == STEP_BLOCK)
        end_without_exits(&(Ending){builder->program, step}, &step->body, 0);
    if (step->kind == STEP_BLOCK && !steps_exit_from(&step->body, step))
        steps_append(builder, &step->body);
    else
        step_append(builder, step);
}

bool opt_structure(Plan *plan, Procedure *procedure)
{
    steps_expand(plan->program, &procedure->body, structure, NULL);
    return false;
}
