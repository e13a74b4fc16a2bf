/* A filter that is one sweep with no turning does two vectors of children at once. They share the
 * loop and all that it reads of the parent, and neither waits for the other. The engine's variables
 * and the transposed tables are read on NODE_B for the second vector. */
#include "opt/passes.h"

enum {
    MOST_STEPS = 32 /* beyond which the registers would not hold both */
};

static bool parts_ways(const Value *value, void *context)
{
    (void)context;
    return (value->form && value->members) ||
           (value->kind == VALUE_CALL && value->callee >= CALL_WITH_BIT &&
            value->callee <= CALL_LANE);
}

static bool is_unfit(Step *step, void *budget)
{
    return --*(int *)budget < 0 || (step->var && step->var->form && step->var->rank) ||
           step_search_own(step, parts_ways, NULL);
}

static Value *for_second(Value *value, void *context)
{
    Program *program = context;
    const Var *var = value->var;
    if (!var || !(var->source || var == program->engine.at || var == program->engine.children ||
                  (var->home == HOME_ENGINE && var->is_mutable)))
        return value;
    value = value_copy(program, value, NULL);
    value->node = NODE_B;
    return value;
}

static void pair(Builder *builder, const Steps *steps, Copier *copier)
{
    Program *program = builder->program;
    for (int i = 0; i < steps->count; i++) {
        Step *step = steps->at[i];
        Steps arms[] = {step->body, step->otherwise};
        const Var *written = step_written(step);
        step_append(builder, step);
        step->body = step->otherwise = (Steps){0};
        pair(&(Builder){program, &step->body, step->at}, &arms[0], copier);
        pair(&(Builder){program, &step->otherwise, step->at}, &arms[1], copier);
        if (!written || (!written->form && written->home != HOME_ENGINE))
            continue;
        Step *second = copier_step(copier, step);
        step_rewrite_own(program, second, true, for_second, program);
        Builder to = *builder;
        /* With this, nothing is left of the second vector where the caller has none. */
        if (written == program->engine.bounds)
            step_open_if(&to, value_binary(program, OP_NOT_EQUAL,
                                           value_of_node(program, program->engine.children, NODE_B),
                                           value_int(program, 0)));
        step_append(&to, second);
    }
}

void opt_pair_vectors(Plan *plan)
{
    Procedures filters = plan_procedures(plan, PLAN_FILTERS);
    plan->pairs_vectors = filters.count > 0;
    for (int i = 0; i < filters.count; i++)
        plan->pairs_vectors &= steps_degree(&filters.at[i]->body) > 0 &&
                               !steps_search(&filters.at[i]->body, is_unfit, &(int){MOST_STEPS});
    for (int i = 0; plan->pairs_vectors && i < filters.count; i++) {
        Procedure *filter = filters.at[i];
        Steps single = filter->body;
        Copier copier = copier_new(plan->program);
        filter->body = (Steps){0};
        pair(&(Builder){plan->program, &filter->body, filter->at}, &single, &copier);
    }
}
