/* An instance with arcs that do not exist runs on the reference family alone, so the fast one has
 * lost its checks for them. Here the reference's stop being errors: they drop the child, or make
 * the cost infinite. */
#include "opt/passes.h"

static void give_up(Builder *builder, Step *step, void *procedure)
{
    if (!step->is_arc) {
        step_append(builder, step);
        return;
    }
    Builder inside = *builder;
    inside.at = step->at;
    step_open_if(&inside, value_not(builder->program, step->value));
    if (((Procedure *)procedure)->kind == PROCEDURE_PLACEMENT)
        step_add(&inside, STEP_DROP)->fate = FATE_NO_ARC;
    else
        step_return(&inside, value_extreme(builder->program, TYPE_INT, 1));
}

/* Otherwise a place that no arc reaches would be found out only by trying every order. */
static void widen_bound(Builder *builder, Step *step, void *context)
{
    (void)context;
    Program *program = builder->program;
    if (step->kind != STEP_RETURN) {
        step_append(builder, step);
        return;
    }
    Value *bound = step_constant(builder, "bound", step->value);
    Value *is_finite =
        value_binary(program, OP_LESS, bound, value_read(program, program->engine.infinite_cost));
    step_return(builder,
                value_choice(program, is_finite, bound, value_extreme(program, TYPE_INT, 1)));
}

static bool checks_arc(Step *step, void *context)
{
    (void)context;
    return step->is_arc;
}

void opt_missing_arcs(Plan *plan)
{
    Program *program = plan->program;
    Family *family = &plan->reference;
    Procedure *costing[] = {family->cost, family->place[0], family->place[1]};
    bool reads_arcs = false;
    for (int i = 0; i <= plan->ends; i++) {
        reads_arcs |= steps_search(&costing[i]->body, checks_arc, NULL);
        steps_expand(program, &costing[i]->body, give_up, costing[i]);
    }
    if (plan->relaxed_step)
        steps_expand(program, &plan->relaxed_step->body, give_up, plan->relaxed_step);
    for (int i = 0; i < plan->relaxed_costs.count; i++)
        steps_expand(program, &plan->relaxed_costs.at[i]->body, give_up, plan->relaxed_costs.at[i]);
    /* A product of the data could be that large, and so could several terms, without any missing
     * arc. */
    const Routine *cost = program->model->cost;
    for (int i = 0; reads_arcs && !cost->is_product && !cost->next_term && i < family->bounds.count;
         i++)
        steps_expand(program, &family->bounds.at[i]->body, widen_bound, NULL);
}
