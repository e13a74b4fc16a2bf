/* Looking through values and steps. */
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

bool value_is_operator(const Value *value, Operator op)
{
    return value->kind == VALUE_OPERATOR && value->op == op;
}

bool value_is_call(const Value *value, Callee callee)
{
    return value->kind == VALUE_CALL && value->callee == callee;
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
        a->var != b->var || a->node != b->node || a->op != b->op || a->callee != b->callee ||
        a->function != b->function || a->operands.count != b->operands.count)
        return false;
    for (int i = 0; i < a->operands.count; i++)
        if (!value_equal(a->operands.at[i], b->operands.at[i]))
            return false;
    return true;
}

static bool is_of_var(const Value *value, void *var)
{
    return value->var == var;
}

bool value_reads(const Value *value, const Var *var)
{
    return value_search(value, is_of_var, (void *)var);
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

static bool is_beyond_instance(const Value *value, void *context)
{
    (void)context;
    return value->var && value->var->home != HOME_INSTANCE;
}

bool value_is_of_instance(const Value *value)
{
    return !value_search(value, is_beyond_instance, NULL);
}

static bool is_heavy_call(const Value *value, void *context)
{
    (void)context;
    return value->kind == VALUE_CALL && value->callee < CALL_COST_OF_REAL;
}

bool value_has_call(const Value *value)
{
    return value_search(value, is_heavy_call, NULL);
}

static bool is_extreme(const Value *value, void *context)
{
    (void)context;
    return value->kind == VALUE_EXTREME;
}

bool value_has_extreme(const Value *value)
{
    return value_search(value, is_extreme, NULL);
}

static bool is_guarded(const Value *value, void *context)
{
    (void)context;
    return value->guard != 0;
}

bool value_has_guard(const Value *value)
{
    return value_search(value, is_guarded, NULL);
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

static bool is_fallible(const Value *value, void *context)
{
    (void)context;
    return value_may_overflow(value) || value_is_call(value, CALL_ASSIGNMENT);
}

bool value_can_fail(const Procedure *procedure, const Value *value)
{
    return (!procedure || procedure->checked) && value_search(value, is_fallible, NULL);
}

bool step_is_loop(const Step *step)
{
    return step->kind == STEP_FOR || step->kind == STEP_LOOP;
}

bool step_is_jump(const Step *step)
{
    return step &&
           (step->kind == STEP_EXIT || step->kind == STEP_RETURN || step->kind == STEP_DROP);
}

Var *step_written(const Step *step)
{
    const Value *target = step->target;
    while (target && !target->var)
        target = target->operands.at[0];
    return target ? target->var : step->var;
}

Step *steps_last(const Steps *steps)
{
    return steps->count ? steps->at[steps->count - 1] : NULL;
}

Step *step_conditional(const Step *step)
{
    bool is = step->kind == STEP_IF && step->body.count == 1 && !step->otherwise.count;
    return is ? step->body.at[0] : NULL;
}

Steps *step_innermost(Step *loop)
{
    Steps *steps = &loop->body;
    while (steps->count && steps_last(steps)->kind == STEP_IF &&
           !steps_last(steps)->otherwise.count)
        steps = &steps_last(steps)->body;
    return steps;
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
    const Value *values[] = {step->target,    step->value,    step->first,    step->last,
                             step->condition, step->shown[0], step->shown[1], step->shown[2]};
    for (size_t i = 0; i < sizeof values / sizeof(Value *); i++)
        if (values[i] && value_search(values[i], visit, context))
            return true;
    for (int i = 0; step->kind == STEP_DECLARE && i < step->var->rank; i++)
        if (value_search(step->var->dimensions[i]->first, visit, context) ||
            value_search(step->var->dimensions[i]->count, visit, context))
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

static bool declares(Step *step, void *var)
{
    return step->var == var;
}

bool steps_declare(const Steps *steps, const Var *var)
{
    return steps_search(steps, declares, (void *)var);
}

static bool has_guard(Step *step, void *guard)
{
    return step->guard == *(int *)guard;
}

bool steps_have_guard(const Steps *steps, int guard)
{
    return steps_search(steps, has_guard, &guard);
}

static bool exits_from(Step *step, void *exited)
{
    return step->exited == exited;
}

bool steps_exit_from(const Steps *steps, const Step *exited)
{
    return steps_search(steps, exits_from, (void *)exited);
}

static bool writes(Step *step, void *var)
{
    return step_written(step) == var;
}

bool step_writes(Step *step, const Var *var)
{
    return step_search(step, writes, (void *)var);
}

static bool stores_element(Step *step, void *context)
{
    (void)context;
    const Var *var = step_written(step);
    return var && var->home == HOME_NODE && var->rank;
}

bool step_stores_elements(Step *step)
{
    return step_search(step, stores_element, NULL);
}

bool step_mentions(Step *step, const Var *var)
{
    return step_search_values(step, is_of_var, (void *)var);
}

bool steps_mention(const Steps *steps, const Var *var)
{
    return steps_search_values(steps, is_of_var, (void *)var);
}

static bool is_call_of(const Value *value, void *callee)
{
    return value_is_call(value, *(Callee *)callee);
}

bool step_calls(Step *step, Callee callee)
{
    return step_search_own(step, is_call_of, &callee);
}

bool steps_call(const Steps *steps, Callee callee)
{
    return steps_search_values(steps, is_call_of, &callee);
}

int steps_degree(const Steps *steps)
{
    int degree = 0;
    for (int i = 0; i < steps->count; i++) {
        const Step *step = steps->at[i];
        int parts[] = {steps_degree(&step->body) + step_is_loop(step),
                       steps_degree(&step->otherwise),
                       step_search_own(step, is_call_of, &(Callee){CALL_ASSIGNMENT}) ? 3 : 0};
        for (int part = 0; part < 3; part++)
            degree = parts[part] > degree ? parts[part] : degree;
    }
    return degree;
}
