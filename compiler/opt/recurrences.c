/* In `a[k] = max(a[k], a[k - 1]) + ...` each round reads what the last one wrote. That is carried
 * in a variable, and a first element that has a step of its own joins the loop. Each round then
 * uses only its own element, as opt/fuse.c needs in a filter, and a scan in a placement. */
#include "opt/passes.h"

typedef struct {
    Program *program;
    Step *loop;
    Var *array;
    bool looks_back;
    Value *previous;
} Recurrence;

/* Whether the element is the one that many rounds before the current one's. */
static bool lies_back(const Recurrence *recurrence, const Value *element, int rounds)
{
    const Step *loop = recurrence->loop;
    int64_t gap = 0;
    return element->var == recurrence->array && element->kind == VALUE_READ &&
           linear_difference(element->operands.at[0], value_read(recurrence->program, loop->var),
                             &gap) &&
           gap == (loop->reversed ? rounds : -rounds);
}

static bool strays(const Value *value, void *context)
{
    Recurrence *recurrence = context;
    bool looks_back = lies_back(recurrence, value, 1);
    recurrence->looks_back |= looks_back;
    return value->var == recurrence->array && !looks_back && !lies_back(recurrence, value, 0);
}

static bool writes_elsewhere(Step *step, void *context)
{
    const Recurrence *recurrence = context;
    return step_written(step) == recurrence->array && !lies_back(recurrence, step->target, 0);
}

static bool is_recurrence(Recurrence *recurrence, const Effects *effects)
{
    const Var *array = recurrence->array;
    const Steps *body = &recurrence->loop->body;
    return array->rank == 1 && array->type <= TYPE_REAL && effects_carry(effects, array) &&
           !steps_exit_from(body, recurrence->loop) &&
           !steps_search(body, writes_elsewhere, recurrence) &&
           !steps_search_values(body, strays, recurrence) && recurrence->looks_back;
}

static Value *read_previous(Value *value, void *context)
{
    const Recurrence *recurrence = context;
    return lies_back(recurrence, value, 1) ? recurrence->previous : value;
}

static Value *drop_idle_max(Value *value, void *context)
{
    (void)context;
    for (int side = 0; side < 2 && value_is_operator(value, OP_MAX); side++)
        if ((value->operands.at[side]->kind == VALUE_EXTREME &&
             value->operands.at[side]->integer < 0) ||
            value_equal(value->operands.at[0], value->operands.at[1]))
            return value->operands.at[!side];
    return value;
}

/* What `previous` must hold for a round of the loop to do what `own` does; or NULL. */
static Value *initial_for(const Recurrence *recurrence, const Step *own)
{
    Program *program = recurrence->program;
    const Steps *body = &recurrence->loop->body;
    TypeKind type = recurrence->array->type;
    /* A scan cannot start from an extreme. */
    Value *candidates[] = {value_zero(program, type, NULL), recurrence->array->home == HOME_NODE
                                                                ? own->target
                                                                : value_extreme(program, type, -1)};
    for (int i = 0; body->count == 1 && body->at[0]->kind == STEP_ASSIGN && i < 2; i++) {
        Recurrence tried = *recurrence;
        tried.previous = candidates[i];
        Copier copier = copier_new(program);
        map_put(&copier.values, recurrence->loop->var, own->target->operands.at[0]);
        Value *value = copier_value(
            &copier, value_rewrite(program, body->at[0]->value, read_previous, &tried));
        if (value_equal(value_rewrite(program, value, drop_idle_max, NULL), own->value))
            return candidates[i];
    }
    return NULL;
}

static bool carry(Builder *builder, Recurrence *recurrence)
{
    Program *program = builder->program;
    Step *loop = recurrence->loop;
    const Range *range = recurrence->array->dimensions[0];
    Value **start = loop->reversed ? &loop->last : &loop->first;
    Value *edge = loop->reversed ? range->last : range->first;
    /* From the edge on, the first round's look back would have failed a check. */
    Value *initial = value_zero(program, recurrence->array->type, NULL);
    bool joins = !linear_equal(*start, edge);
    if (joins) {
        const Step *own = steps_last(builder->out);
        if (!own || own->kind != STEP_ASSIGN || own->target->var != recurrence->array ||
            !linear_equal(own->target->operands.at[0], edge) ||
            !linear_equal(*start, value_offset(program, edge, loop->reversed ? -1 : 1)) ||
            !linear_equal(loop->reversed ? loop->first : loop->last,
                          loop->reversed ? range->first : range->last) ||
            !(initial = initial_for(recurrence, own)))
            return false;
        builder->out->count--;
        *start = edge;
        step_bound_variable(loop);
    }
    recurrence->previous = step_variable(builder, "previous", initial);
    steps_rewrite(program, &loop->body, read_previous, recurrence);
    step_assign(&(Builder){program, &loop->body, loop->at}, recurrence->previous,
                value_element(program, recurrence->array, NODE_SELF,
                              (Value *[]){value_read(program, loop->var)}));
    return true;
}

static void carry_in(Builder *builder, Step *loop, void *changed)
{
    if (loop->kind == STEP_FOR && loop->first) {
        Effects effects = effects_of_step(builder->program, loop);
        for (int i = 0; i < effects.vars.count; i++) {
            Recurrence recurrence = {builder->program, loop, effects.vars.at[i], false, NULL};
            *(bool *)changed |= is_recurrence(&recurrence, &effects) && carry(builder, &recurrence);
        }
    }
    step_append(builder, loop);
}

bool opt_recurrences(Plan *plan, Procedure *procedure)
{
    bool changed = false;
    if (procedure->kind == PROCEDURE_FILTER ||
        (procedure->kind == PROCEDURE_PLACEMENT && procedure->is_hot))
        steps_expand(plan->program, &procedure->body, carry_in, &changed);
    return changed;
}
