/* The tables of a bound may take minutes to fill. Their loops count their rounds, by which the
 * runtime gives the heuristic its turns meanwhile. So do those of a long bound on kernel 0, which
 * tells the runtime at the root what a child will cost. */
#include "opt/passes.h"

enum {
    ROUNDS_PER_ASSIGNED_PAIR = 8
};

static bool find_assignment(const Value *value, void *found)
{
    *(const Value **)found = value;
    return value_is_call(value, CALL_ASSIGNMENT);
}

/* NULL for a step that takes no time to speak of, or whose inner loops are counted. */
static Value *rounds_of(Program *program, const Step *step)
{
    const Value *call = NULL;
    if (step_search_own(step, find_assignment, (void *)&call))
        return value_binary(program, OP_MULTIPLY, value_int(program, ROUNDS_PER_ASSIGNED_PAIR),
                            value_unary(program, OP_LENGTH, call->operands.at[0]));
    bool is_innermost = step->kind == STEP_FOR && !steps_degree(&step->body);
    Value *rounds = is_innermost ? step_rounds(program, step) : NULL;
    return rounds && !value_has_call(rounds) ? rounds : NULL;
}

static void add_count(Builder builder, const Step *step, Value *rounds)
{
    builder.at = step->at;
    step_add(&builder, STEP_DO)->value =
        VALUE_CALL_OF(builder.program, CALL_COUNT_WORK, TYPE_BOOL, rounds);
}

static void count(Builder *builder, Step *step, void *context)
{
    (void)context;
    Program *program = builder->program;
    Value *rounds = rounds_of(program, step);
    if (rounds)
        add_count(*builder, step, rounds);
    if (step->kind == STEP_LOOP) {
        Steps first = {0};
        add_count((Builder){.program = program, .out = &first}, step, value_int(program, 1));
        steps_splice(program, &step->body, 0, 0, &first);
    }
    step_append(builder, step);
}

static bool may_be_long(Step *step, void *context)
{
    (void)context;
    return step->polls;
}

void opt_count_work(Plan *plan)
{
    if (plan->load_rest)
        steps_expand(plan->program, &plan->load_rest->body, count, NULL);
    for (int i = 0; i < plan->reference.bounds.count; i++) {
        Steps *body = &plan->reference.bounds.at[i]->body;
        if (steps_search(body, may_be_long, NULL))
            steps_expand(plan->program, body, count, NULL);
    }
}
