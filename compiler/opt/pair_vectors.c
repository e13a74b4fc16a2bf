/* Code in lanes may do two vectors at once. They share its loops and all that is scalar, and
 * neither waits for the other. That suits a filter that is one sweep with no turning, and batches
 * of reals, whose vectors are short. What belongs to the second vector is read on NODE_B. */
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

typedef struct {
    Program *program;
    Copier copier; /* from the first vector to the second */
    Map gathered;  /* the scalars that are built lane by lane */
} Pairing;

static Value *for_second(Value *value, void *context)
{
    Program *program = context;
    const Var *var = value->var;
    bool is_own =
        var ? var->source || var == program->engine.at || var == program->engine.children ||
                  (var->home == HOME_ENGINE && var->is_mutable)
            : value_is_call(value, CALL_EACH_NODE) || value_is_call(value, CALL_SPREAD_SET);
    if (!is_own)
        return value;
    value = value_copy(program, value, NULL);
    value->node = NODE_B;
    return value;
}

/* What sums up the lanes of one vector is to sum up those of both. */
static Value *for_both(Value *value, void *context)
{
    Pairing *pairing = context;
    Program *program = pairing->program;
    if (value_is_call(value, CALL_ANY)) {
        Value *mask = value->operands.at[0];
        return VALUE_CALL_OF(
            program, CALL_ANY, TYPE_BOOL,
            value_binary(program, OP_OR, mask, copier_value(&pairing->copier, mask)));
    }
    if (!value_is_call(value, CALL_LEAST) && !value_is_call(value, CALL_GREATEST))
        return value;
    return value_binary(program, value->callee == CALL_LEAST ? OP_MIN : OP_MAX, value,
                        copier_value(&pairing->copier, value));
}

static bool goes_lane_by_lane(const Step *step)
{
    return step->kind == STEP_FOR && step->value && value_is_call(step->value, CALL_BITS);
}

static bool find_gathered(Step *loop, void *gathered)
{
    for (int i = 0; goes_lane_by_lane(loop) && i < loop->body.count; i++)
        map_add(gathered, step_written(loop->body.at[i]));
    return false;
}

static bool is_of_one_vector(const Pairing *pairing, Step *step)
{
    const Var *written = step_written(step);
    return goes_lane_by_lane(step) || step_calls(step, CALL_SPREAD_SET) ||
           (written && (written->form || written->home == HOME_ENGINE ||
                        map_get(&pairing->gathered, written)));
}

static void pair(Pairing *pairing, Builder *builder, const Steps *steps)
{
    Program *program = builder->program;
    for (int i = 0; i < steps->count; i++) {
        Step *step = steps->at[i];
        step_append(builder, step);
        if (is_of_one_vector(pairing, step)) {
            Step *second = copier_step(&pairing->copier, step);
            step_rewrite_own(program, second, true, for_second, program);
            step_append(builder, second);
            continue;
        }
        Steps arms[] = {step->body, step->otherwise};
        step->body = step->otherwise = (Steps){0};
        step_rewrite_own(program, step, false, for_both, pairing);
        pair(pairing, &(Builder){program, &step->body, step->at}, &arms[0]);
        pair(pairing, &(Builder){program, &step->otherwise, step->at}, &arms[1]);
    }
}

/* With this, nothing is left of a filter's second vector where the caller has none. */
static void store_if_wanted(Builder *builder, Step *step, void *context)
{
    (void)context;
    Program *program = builder->program;
    Builder to = *builder;
    if (step_written(step) == program->engine.bounds && step->target->node == NODE_B)
        step_open_if(&to, value_binary(program, OP_NOT_EQUAL,
                                       value_of_node(program, program->engine.children, NODE_B),
                                       value_int(program, 0)));
    step_append(&to, step);
}

static void pair_all(Program *program, const Procedures *procedures)
{
    for (int i = 0; i < procedures->count; i++) {
        Procedure *procedure = procedures->at[i];
        Steps single = procedure->body;
        Pairing pairing = {program, copier_new(program), {.arena = program->arena}};
        steps_search(&single, find_gathered, &pairing.gathered);
        procedure->body = (Steps){0};
        pair(&pairing, &(Builder){program, &procedure->body, procedure->at}, &single);
        if (procedure->kind == PROCEDURE_FILTER)
            steps_expand(program, &procedure->body, store_if_wanted, NULL);
    }
}

void opt_pair_vectors(Plan *plan)
{
    Procedures filters = plan_procedures(plan, PLAN_FILTERS);
    plan->pairs_vectors = filters.count > 0;
    for (int i = 0; i < filters.count; i++)
        plan->pairs_vectors &= steps_degree(&filters.at[i]->body) > 0 &&
                               !steps_search(&filters.at[i]->body, is_unfit, &(int){MOST_STEPS});
    if (plan->pairs_vectors)
        pair_all(plan->program, &filters);
    Procedures batches = plan_procedures(plan, PLAN_BATCHES);
    if (plan->real_batches)
        pair_all(plan->program, &batches);
}
