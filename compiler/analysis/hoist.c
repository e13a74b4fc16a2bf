/* A check that a loop's variable lies between fixed ends holds throughout if it holds for the first
 * and the last round. So it is made once, before the loop. Where it fails, the loop runs as
 * written, and reports the same error as ever. */
#include "analysis/passes.h"

static bool is_declared_here(Step *step, void *var)
{
    return step->var == var;
}

static bool is_tied_to(const Value *value, void *loop)
{
    return value->guard || (value->var && step_search(loop, is_declared_here, value->var));
}

static bool bounds_the_variable(const Value *condition, Step *loop)
{
    if (condition->kind != VALUE_OPERATOR || condition->operands.count != 2)
        return false;
    const Value *left = condition->operands.at[0];
    const Value *right = condition->operands.at[1];
    if (condition->op == OP_AND)
        return bounds_the_variable(left, loop) && bounds_the_variable(right, loop);
    return (condition->op == OP_LESS_EQUAL || condition->op == OP_GREATER_EQUAL) &&
           value_is_read_of(left, loop->var) && value_is_fixed(right) &&
           !value_search(right, is_tied_to, loop);
}

static Value *at_both_ends(Program *program, const Value *condition, const Step *loop)
{
    Value *right = condition->operands.at[1];
    if (condition->op == OP_AND)
        return value_binary(program, OP_AND, at_both_ends(program, condition->operands.at[0], loop),
                            at_both_ends(program, right, loop));
    return value_binary(program, condition->op,
                        condition->op == OP_LESS_EQUAL ? loop->last : loop->first, right);
}

/* Every round of such a loop reaches every check, unless an earlier check fails. */
static bool runs_straight(const Step *loop)
{
    if (loop->kind != STEP_FOR || !loop->first)
        return false;
    for (int i = 0; i < loop->body.count; i++) {
        StepKind kind = loop->body.at[i]->kind;
        if (kind != STEP_CHECK && kind != STEP_DECLARE && kind != STEP_ASSIGN && kind != STEP_PUSH)
            return false;
    }
    return true;
}

static void hoist_from(Program *program, Step *loop, Steps *out)
{
    Value *holds = value_bool(program, true);
    Steps unchecked = {0};
    for (int i = 0; i < loop->body.count; i++) {
        Step *step = loop->body.at[i];
        if (step->kind == STEP_CHECK && bounds_the_variable(step->value, loop))
            holds = value_binary(program, OP_AND, holds, at_both_ends(program, step->value, loop));
        else
            PUSH(program->arena, unchecked, step);
    }
    if (unchecked.count == loop->body.count)
        return;
    Step *doomed = step_add(program, out, STEP_IF);
    doomed->is_shortcut = true;
    doomed->value = value_binary(program, OP_AND, value_unary(program, OP_NOT, holds),
                                 value_binary(program, OP_LESS_EQUAL, loop->first, loop->last));
    *step_add(program, &doomed->body, STEP_FOR) = *loop;
    loop->body = unchecked;
}

void hoist_checks(Program *program, Steps *steps)
{
    Steps result = {0};
    for (int i = 0; i < steps->count; i++) {
        Step *step = steps->at[i];
        hoist_checks(program, &step->body);
        hoist_checks(program, &step->otherwise);
        if (runs_straight(step))
            hoist_from(program, step, &result);
        PUSH(program->arena, result, step);
    }
    *steps = result;
}
