/* Changing values and steps, and copying them. */
#include "ir/program.h"

static Value *rewrite_operands(Program *program, Value *value, ValueRewrite *rewrite, void *context)
{
    Value **operands = NULL;
    for (int i = 0; i < value->operands.count; i++) {
        Value *operand = value_rewrite(program, value->operands.at[i], rewrite, context);
        if (!operands && operand != value->operands.at[i])
            operands = value_copy(program, value, NULL)->operands.at;
        if (operands)
            operands[i] = operand;
    }
    return operands ? value_rebuild(program, value, operands) : value;
}

Value *value_rewrite(Program *program, Value *value, ValueRewrite *rewrite, void *context)
{
    return value ? rewrite(rewrite_operands(program, value, rewrite, context), context) : NULL;
}

static Value *rewrite_indices(Program *program, Value *target, ValueRewrite *rewrite, void *context)
{
    if (target->var)
        return rewrite_operands(program, target, rewrite, context);
    return value_copy(
        program, target,
        (Value *[]){rewrite_indices(program, target->operands.at[0], rewrite, context),
                    value_rewrite(program, target->operands.at[1], rewrite, context)});
}

void step_rewrite_own(Program *program, Step *step, bool targets, ValueRewrite *rewrite,
                      void *context)
{
    Value **slots[] = {&step->value,    &step->first,    &step->last,    &step->condition,
                       &step->shown[0], &step->shown[1], &step->shown[2]};
    for (size_t i = 0; i < sizeof slots / sizeof *slots; i++)
        *slots[i] = value_rewrite(program, *slots[i], rewrite, context);
    if (step->target)
        step->target =
            (targets ? value_rewrite : rewrite_indices)(program, step->target, rewrite, context);
}

void steps_rewrite(Program *program, Steps *steps, ValueRewrite *rewrite, void *context)
{
    for (int i = 0; i < steps->count; i++) {
        Step *step = steps->at[i];
        step_rewrite_own(program, step, true, rewrite, context);
        if (step->kind == STEP_DECLARE && step->var->definition) {
            step->var->definition = NULL;
            var_define(step->var, step->value);
        }
        steps_rewrite(program, &step->body, rewrite, context);
        steps_rewrite(program, &step->otherwise, rewrite, context);
    }
}

void steps_expand(Program *program, Steps *steps, StepExpansion *expand, void *context)
{
    Steps result = {0};
    for (int i = 0; i < steps->count; i++) {
        Step *step = steps->at[i];
        steps_expand(program, &step->body, expand, context);
        steps_expand(program, &step->otherwise, expand, context);
        expand(&(Builder){program, &result, step->at}, step, context);
    }
    *steps = result;
}

void steps_visit_lists(Steps *steps, StepsVisit *visit, void *context)
{
    for (int i = 0; i < steps->count; i++) {
        steps_visit_lists(&steps->at[i]->body, visit, context);
        steps_visit_lists(&steps->at[i]->otherwise, visit, context);
    }
    if (steps->count)
        visit(steps, context);
}

Copier copier_new(Program *program)
{
    return (Copier){program, {.arena = program->arena}, {.arena = program->arena}, false};
}

static Value *substitute(Value *value, void *context)
{
    Copier *copier = context;
    Var *var = value->var;
    Value *other = map_get(&copier->values, var);
    if (!other && copier->closes && var && var->home == HOME_LOCAL && var->definition) {
        other = copier_value(copier, var->definition);
        other = value_is_small(other) ? other : value;
        map_put(&copier->values, var, other);
    }
    if (!other)
        return value;
    if (!var->rank && value->kind == VALUE_READ)
        return value_guarded(copier->program, other, other->guard ? 0 : value->guard);
    value = value_copy(copier->program, value, NULL);
    value->var = other->var;
    value->node = other->node;
    return value;
}

Value *copier_value(Copier *copier, Value *value)
{
    return value_rewrite(copier->program, value, substitute, copier);
}

Value *value_closed(Program *program, Value *value)
{
    Copier copier = copier_new(program);
    copier.closes = true;
    return copier_value(&copier, value);
}

typedef struct {
    Program *program;
    NodeRef from, to;
} Move;

static Value *move_to_node(Value *value, void *context)
{
    const Move *move = context;
    if (!value->var || value->var->home != HOME_NODE || value->node != move->from)
        return value;
    value = value_copy(move->program, value, NULL);
    value->node = move->to;
    return value;
}

Value *value_on_node(Program *program, Value *value, NodeRef from, NodeRef to)
{
    return value_rewrite(program, value, move_to_node, &(Move){program, from, to});
}

void steps_move_to_node(Program *program, Steps *steps, NodeRef from, NodeRef to)
{
    steps_rewrite(program, steps, move_to_node, &(Move){program, from, to});
}

static const Range *copy_range(Copier *copier, const Range *range)
{
    if (value_is_of_instance(range->first) && value_is_of_instance(range->last) &&
        value_is_of_instance(range->count))
        return range;
    Range *copy = NEW(copier->program->arena, Range);
    *copy = (Range){copier_value(copier, range->first), copier_value(copier, range->last),
                    copier_value(copier, range->count)};
    return copy;
}

static Var *copy_var(Copier *copier, Var *var)
{
    if (!var || var->home != HOME_LOCAL)
        return var;
    Var *copy = program_new_var(copier->program, var->name, HOME_LOCAL, var->type);
    int serial = copy->serial;
    *copy = *var;
    copy->serial = serial;
    copy->definition = copier_value(copier, var->definition);
    copy->low = copier_value(copier, var->low);
    copy->high = copier_value(copier, var->high);
    for (int i = 0; i < var->rank; i++)
        copy->dimensions[i] = copy_range(copier, var->dimensions[i]);
    map_put(&copier->values, var, value_read(copier->program, copy));
    return copy;
}

Step *copier_step(Copier *copier, const Step *step)
{
    Step *copy = NEW(copier->program->arena, Step);
    *copy = *step;
    if (step_is_loop(step) || step->kind == STEP_BLOCK)
        map_put(&copier->steps, step, copy);
    if (map_get(&copier->steps, step->exited))
        copy->exited = map_get(&copier->steps, step->exited);
    step_rewrite_own(copier->program, copy, true, substitute, copier);
    copy->var = copy_var(copier, step->var);
    copy->body = copier_steps(copier, &step->body);
    copy->otherwise = copier_steps(copier, &step->otherwise);
    return copy;
}

Steps copier_steps(Copier *copier, const Steps *steps)
{
    Steps copy = {0};
    for (int i = 0; i < steps->count; i++)
        PUSH(copier->program->arena, copy, copier_step(copier, steps->at[i]));
    return copy;
}

Procedure *procedure_copy(Program *program, const Procedure *procedure)
{
    if (!procedure)
        return NULL;
    Copier copier = copier_new(program);
    Procedure *copy = NEW(program->arena, Procedure);
    *copy = *procedure;
    copy->item = copy_var(&copier, procedure->item);
    copy->body = copier_steps(&copier, &procedure->body);
    return copy;
}
