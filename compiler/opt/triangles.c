/* A loop over a set that wants only the members beyond some number, as in `for a, b in S if a < b`,
 * does not visit the others. This comes after the lanes, which prefer the whole set and a mask. */
#include "opt/passes.h"

/* The members that pass the comparison, of those that the loop has; or NULL. */
static Value *passing(Program *program, Step *loop, const Value *condition)
{
    if (condition->kind != VALUE_OPERATOR || condition->op < OP_LESS ||
        condition->op > OP_GREATER_EQUAL)
        return NULL;
    bool is_left = value_is_read_of(condition->operands.at[0], loop->var);
    Value *end = condition->operands.at[is_left];
    Effects effects = effects_of_step(program, loop);
    if (!value_is_read_of(condition->operands.at[!is_left], loop->var) ||
        !effects_preserve(&effects, end) || value_has_guard(end) || value_has_call(end))
        return NULL;
    bool wants_greater = (condition->op >= OP_GREATER) == is_left;
    bool is_strict = condition->op == OP_LESS || condition->op == OP_GREATER;
    Value *from = VALUE_CALL_OF(program, CALL_SET_FROM, TYPE_SET,
                                value_offset(program, end, wants_greater == is_strict));
    from->members = loop->value->members;
    return value_binary(program, wants_greater ? OP_INTERSECTION : OP_DIFFERENCE, loop->value,
                        from);
}

/* Takes what it can of the condition into the loop's set, and returns the rest. */
static Value *absorb(Program *program, Step *loop, Value *condition)
{
    if (value_is_operator(condition, OP_AND)) {
        Value *left = absorb(program, loop, condition->operands.at[0]);
        return value_binary(program, OP_AND, left,
                            absorb(program, loop, condition->operands.at[1]));
    }
    Value *members = passing(program, loop, condition);
    if (!members)
        return condition;
    loop->value = members;
    return value_bool(program, true);
}

static bool shorten(Step *loop, void *program)
{
    Steps *body = &loop->body;
    Step *test = steps_last(body);
    if (loop->kind != STEP_FOR || !loop->value || !loop->value->members || !test ||
        test->kind != STEP_IF || test->has_lanes || test->otherwise.count)
        return false;
    for (int i = 0; i + 1 < body->count; i++)
        if (body->at[i]->kind != STEP_DECLARE)
            return false;
    test->value = absorb(program, loop, test->value);
    if (value_is(test->value, true))
        steps_splice(program, body, body->count - 1, 1, &test->body);
    return false;
}

bool opt_triangles(Plan *plan, Procedure *procedure)
{
    steps_search(&procedure->body, shorten, plan->program);
    return false;
}
