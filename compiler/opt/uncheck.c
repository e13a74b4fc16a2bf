/* The fast family starts as a copy of the reference with no checks for overflow, which the proof of
 * width must then rule out. */
#include "opt/passes.h"

static void drop_overflow_check(Builder *builder, Step *step, void *context)
{
    (void)context;
    /* Nor does the runtime ask a fast kernel what it has chosen. */
    bool tells_choice = step->kind == STEP_ASSIGN && step_written(step)->home == HOME_ENGINE;
    if (!step->is_overflow && !tells_choice)
        step_append(builder, step);
}

/* The reference keeps a constant's name, for its reader. A number can become a shift. */
static Value *spell_out(Value *value, void *context)
{
    (void)context;
    const Var *var = value->kind == VALUE_READ ? value->var : NULL;
    bool is_known = var && var->home == HOME_INSTANCE && var->definition && var->type == TYPE_INT &&
                    var->definition->kind == VALUE_INT;
    return is_known ? var->definition : value;
}

static bool find_extern(Step *step, void *obstacle)
{
    if (!step_calls(step, CALL_EXTERN))
        return false;
    *(Obstacle *)obstacle =
        (Obstacle){step->at, "calls C, which no proof of width can follow",
                   "write the function in the spec, or fill a `let` table by it"};
    return true;
}

/* A `while` whose end the proof cannot see costs the whole family, so only the state may have one.
 * A measure with one keeps its checks instead. */
static Procedure *unchecked_copy(Plan *plan, const Procedure *procedure)
{
    Procedure *copy = procedure_copy(plan->program, procedure);
    if (!copy || steps_call(&copy->body, CALL_EXTERN) ||
        (!procedure_node_name(copy, NODE_SELF) && steps_contain(&copy->body, STEP_LOOP)))
        return copy;
    copy->checked = false;
    steps_expand(plan->program, &copy->body, drop_overflow_check, NULL);
    steps_rewrite(plan->program, &copy->body, spell_out, NULL);
    opt_simplify(plan, copy);
    return copy;
}

void opt_uncheck(Plan *plan)
{
    const Family *reference = &plan->reference;
    Family *fast = &plan->fast;
    const Procedure *state[] = {reference->root, reference->place[0], reference->place[1]};
    for (int i = 0; i <= plan->ends; i++)
        if (steps_search(&state[i]->body, find_extern, &plan->why_not_fast))
            return;
    fast->root = unchecked_copy(plan, reference->root);
    for (int end = 0; end < plan->ends; end++)
        fast->place[end] = unchecked_copy(plan, reference->place[end]);
    fast->cost = unchecked_copy(plan, reference->cost);
    fast->guide = unchecked_copy(plan, reference->guide);
    for (int i = 0; i < reference->bounds.count; i++)
        PUSH(plan->program->arena, fast->bounds, unchecked_copy(plan, reference->bounds.at[i]));
}
