/* Looking through values and steps, and rewriting them. */
#include "ir/program.h"

#include <math.h>

bool type_is_list(TypeKind type)
{
    return type == TYPE_INT_LIST || type == TYPE_REAL_LIST;
}

TypeKind type_of_elements(TypeKind list)
{
    return list == TYPE_REAL_LIST ? TYPE_REAL : TYPE_INT;
}

bool value_is(const Value *value, int64_t integer)
{
    return value->kind == VALUE_INT && value->integer == integer;
}

bool value_is_read_of(const Value *value, const Var *var)
{
    return value->kind == VALUE_READ && value->var == var;
}

bool value_equal(const Value *a, const Value *b)
{
    if (a == b)
        return true;
    if (a->kind != b->kind || a->type != b->type || a->members != b->members ||
        a->integer != b->integer || a->real != b->real || signbit(a->real) != signbit(b->real) ||
        a->var != b->var || a->node != b->node || a->op != b->op || a->kind == VALUE_CALL ||
        a->operands.count != b->operands.count)
        return false;
    for (int i = 0; i < a->operands.count; i++)
        if (!value_equal(a->operands.at[i], b->operands.at[i]))
            return false;
    return true;
}

static bool reads_what_changes(const Value *value, void *context)
{
    (void)context;
    return value->var && value->var->is_mutable && value->node == NODE_SELF;
}

bool value_is_fixed(const Value *value)
{
    return !value_search(value, reads_what_changes, NULL);
}

static bool runs_out(const Value *value, void *budget)
{
    (void)value;
    return --*(int *)budget < 0;
}

bool value_is_small(const Value *value)
{
    return !value_search(value, runs_out, &(int){16});
}

bool value_may_overflow(const Value *value)
{
    if (value->kind != VALUE_OPERATOR || value->type != TYPE_INT || !value->at.line)
        return false;
    return value->op == OP_ADD || value->op == OP_SUBTRACT || value->op == OP_MULTIPLY ||
           value->op == OP_NEGATE || value->op == OP_ABS || value->op == OP_FLOOR_DIVIDE;
}

bool step_is_loop(const Step *step)
{
    return step->kind == STEP_FOR || step->kind == STEP_LOOP;
}

Var *step_written(const Step *step)
{
    const Value *target = step->target;
    if (!target)
        return step->var;
    return target->kind == VALUE_LIST_AT ? target->operands.at[0]->var : target->var;
}

bool value_search(const Value *value, ValueVisit *visit, void *context)
{
    if (!value)
        return false;
    if (visit(value, context))
        return true;
    for (int i = 0; i < value->operands.count; i++)
        if (value_search(value->operands.at[i], visit, context))
            return true;
    return false;
}

bool step_search_own(const Step *step, ValueVisit *visit, void *context)
{
    const Value *values[] = {step->target,   step->value,    step->first,   step->last,
                             step->shown[0], step->shown[1], step->shown[2]};
    for (size_t i = 0; i < sizeof values / sizeof(Value *); i++)
        if (value_search(values[i], visit, context))
            return true;
    return false;
}

bool step_search(Step *step, StepVisit *visit, void *context)
{
    return visit(step, context) || steps_search(&step->body, visit, context) ||
           steps_search(&step->otherwise, visit, context);
}

bool steps_search(const Steps *steps, StepVisit *visit, void *context)
{
    for (int i = 0; i < steps->count; i++)
        if (step_search(steps->at[i], visit, context))
            return true;
    return false;
}

typedef struct {
    ValueVisit *visit;
    void *context;
} ValueSearch;

static bool search_own(Step *step, void *context)
{
    const ValueSearch *search = context;
    return step_search_own(step, search->visit, search->context);
}

bool step_search_values(Step *step, ValueVisit *visit, void *context)
{
    return step_search(step, search_own, &(ValueSearch){visit, context});
}

bool steps_search_values(const Steps *steps, ValueVisit *visit, void *context)
{
    return steps_search(steps, search_own, &(ValueSearch){visit, context});
}

static bool is_of_kind(Step *step, void *kind)
{
    return step->kind == *(StepKind *)kind;
}

bool steps_contain(const Steps *steps, StepKind kind)
{
    return steps_search(steps, is_of_kind, &kind);
}

static bool is_assignment(const Value *value, void *context)
{
    (void)context;
    return value->kind == VALUE_CALL && value->callee == CALL_ASSIGNMENT;
}

int steps_degree(const Steps *steps)
{
    int degree = 0;
    for (int i = 0; i < steps->count; i++) {
        const Step *step = steps->at[i];
        int parts[] = {steps_degree(&step->body) + step_is_loop(step),
                       steps_degree(&step->otherwise),
                       step_search_own(step, is_assignment, NULL) ? 3 : 0};
        for (int part = 0; part < 3; part++)
            degree = parts[part] > degree ? parts[part] : degree;
    }
    return degree;
}

Value *value_rewrite(Program *program, Value *value, ValueRewrite *rewrite, void *context)
{
    if (!value)
        return NULL;
    Value *result = value;
    for (int i = 0; i < value->operands.count; i++) {
        Value *operand = value_rewrite(program, value->operands.at[i], rewrite, context);
        if (operand == value->operands.at[i])
            continue;
        if (result == value)
            result = value_copy(program, value);
        result->operands.at[i] = operand;
    }
    return rewrite(result, context);
}

void steps_rewrite(Program *program, Steps *steps, ValueRewrite *rewrite, void *context)
{
    for (int i = 0; i < steps->count; i++) {
        Step *step = steps->at[i];
        Value **slots[] = {&step->target,   &step->value,    &step->first,   &step->last,
                           &step->shown[0], &step->shown[1], &step->shown[2]};
        for (size_t slot = 0; slot < sizeof slots / sizeof *slots; slot++)
            *slots[slot] = value_rewrite(program, *slots[slot], rewrite, context);
        steps_rewrite(program, &step->body, rewrite, context);
        steps_rewrite(program, &step->otherwise, rewrite, context);
    }
}
