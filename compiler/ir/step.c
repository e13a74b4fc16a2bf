/* Making steps. */
#include <string.h>

#include "ir/program.h"

void var_shape_like(Var *var, const Var *model)
{
    var->is_mutable = true;
    var->members = model->members;
    var->rank = model->rank;
    memcpy(var->dimensions, model->dimensions, sizeof var->dimensions);
}

void var_define(Var *var, Value *value)
{
    var->is_mutable = false;
    if (value && value_is_fixed(value) && !value_has_call(value))
        var->definition = value;
}

void step_append(Builder *builder, Step *step)
{
    PUSH(builder->program->arena, *builder->out, step);
}

void steps_append(Builder *builder, const Steps *steps)
{
    for (int i = 0; i < steps->count; i++)
        step_append(builder, steps->at[i]);
}

void steps_splice(Program *program, Steps *steps, int at, int count, const Steps *others)
{
    int after = steps->count - at - count;
    int added = others ? others->count : 0;
    for (int i = count; i < added; i++)
        PUSH(program->arena, *steps, NULL);
    if (after)
        memmove(steps->at + at + added, steps->at + at + count, (size_t)after * sizeof(Step *));
    for (int i = 0; i < added; i++)
        steps->at[at + i] = others->at[i];
    steps->count = at + added + after;
}

Step *step_add(Builder *builder, StepKind kind)
{
    Step *step = NEW(builder->program->arena, Step);
    step->kind = kind;
    step->at = builder->at;
    step_append(builder, step);
    return step;
}

Value *step_declare(Builder *builder, Var *var, Value *value)
{
    Step *step = step_add(builder, STEP_DECLARE);
    step->var = var;
    step->value = value;
    if (!var->is_mutable)
        var_define(var, value);
    return value_read(builder->program, var);
}

static Value *declare_temporary(Builder *builder, const char *hint, Value *value, bool is_mutable)
{
    Var *var = program_new_var(builder->program, hint, HOME_LOCAL, value->type);
    var->form = value->form;
    var->members = value->members;
    var->is_mutable = is_mutable;
    return step_declare(builder, var, value);
}

Value *step_constant(Builder *builder, const char *hint, Value *value)
{
    return declare_temporary(builder, hint, value, false);
}

Value *step_variable(Builder *builder, const char *hint, Value *value)
{
    return declare_temporary(builder, hint, value, true);
}

void step_assign(Builder *builder, Value *target, Value *value)
{
    Step *step = step_add(builder, STEP_ASSIGN);
    step->target = target;
    step->value = value;
}

void step_push(Builder *builder, Value *list, Value *element)
{
    step_assign(builder, list, element);
    steps_last(builder->out)->kind = STEP_PUSH;
}

void step_return(Builder *builder, Value *value)
{
    step_add(builder, STEP_RETURN)->value = value;
}

Step *step_exit(Builder *builder, Step *exited)
{
    Step *step = step_add(builder, STEP_EXIT);
    step->exited = exited;
    return step;
}

Step *step_open_if(Builder *builder, Value *condition)
{
    Step *step = step_add(builder, STEP_IF);
    step->value = condition;
    builder->out = &step->body;
    return step;
}

Step *step_open_for(Builder *builder, const char *hint, Value *first, Value *last)
{
    Step *step = step_add(builder, STEP_FOR);
    step->var = program_new_var(builder->program, hint, HOME_LOCAL, TYPE_INT);
    step->first = first;
    step->last = last;
    step_bound_variable(step);
    builder->out = &step->body;
    return step;
}

void step_bound_variable(Step *loop)
{
    const Value *collection = loop->value;
    Value *low = loop->first;
    Value *high = loop->last;
    if (collection && collection->members) {
        low = collection->members->first;
        high = collection->members->last;
    } else if (collection && collection->var) {
        low = collection->var->low;
        high = collection->var->high;
    }
    if (low && value_is_fixed(low))
        loop->var->low = low;
    if (high && value_is_fixed(high))
        loop->var->high = high;
}

void step_open_elements(Builder *builder, const Var *array, Value **indices)
{
    for (int i = 0; i < array->rank; i++) {
        const Range *range = array->dimensions[i];
        Step *loop = step_open_for(builder, "i", range->first, range->last);
        indices[i] = value_read(builder->program, loop->var);
    }
}

Value *step_rounds(Program *program, const Step *loop)
{
    if (loop->value)
        return value_unary(program, OP_LENGTH, loop->value);
    Value *width = value_binary(program, OP_SUBTRACT, loop->last, loop->first);
    return value_binary(program, OP_MAX,
                        value_is(loop->first, 1) ? loop->last : value_offset(program, width, 1),
                        value_int(program, 0));
}
