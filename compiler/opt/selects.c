/* A branch on data is hard to predict, so where little hangs on it, that is done either way. */
#include "opt/passes.h"

enum {
    MOST_ASSIGNMENTS = 3
};

/* A list has room for more than it will hold, so the store need not wait for a branch
 * that is hard to predict. */
static bool select_push(Step *step, void *procedure)
{
    Step *push = step_conditional(step);
    if (push && push->kind == STEP_PUSH && !push->condition && !value_has_call(push->value) &&
        !value_can_fail(procedure, push->value)) {
        push->condition = step->value;
        *step = *push;
    }
    return false;
}

static bool is_division(const Value *value, void *context)
{
    (void)context;
    return value_is_operator(value, OP_FLOOR_DIVIDE) || value_is_operator(value, OP_MODULO);
}

/* The same for a member that joins a set, or leaves it. */
static void select_member(Program *program, Step *step)
{
    Step *update = step_conditional(step);
    if (!update || step->has_lanes || update->kind != STEP_ASSIGN ||
        !(value_is_operator(update->value, OP_UNION) ||
          value_is_operator(update->value, OP_DIFFERENCE)))
        return;
    Value *const *operands = update->value->operands.at;
    if (!value_equal(operands[0], update->target) || operands[1]->kind != VALUE_SINGLE ||
        value_has_guard(update->value) || value_has_call(update->value) ||
        step_search_values(update, is_division, NULL))
        return;
    Steps both = {0};
    Builder builder = {program, &both, step->at};
    Value *holds = step_constant(&builder, "holds", step->value);
    Value *member = VALUE_CALL_OF(program, CALL_SET_IF, TYPE_SET, holds, operands[1]);
    member->members = operands[1]->members;
    step_assign(&builder, update->target,
                value_binary(program, update->value->op, update->target, member));
    *step = (Step){STEP_BLOCK, step->at, .body = both};
}

static bool select_members(Step *step, void *program)
{
    for (int i = 0; step_is_loop(step) && i < step->body.count; i++)
        select_member(program, step->body.at[i]);
    return false;
}

static bool is_cheap_assignment(const Step *step)
{
    return step->kind == STEP_ASSIGN && step->target->kind == VALUE_READ &&
           !step->target->operands.count && step->target->var->home == HOME_LOCAL &&
           step->value->type == TYPE_INT && value_is_small(step->value) &&
           !value_has_call(step->value) && !value_has_guard(step->value);
}

/* The proof of width has ignored the condition, so it covers the values in either case. */
static void select_assignments(Builder *builder, Step *step, void *context)
{
    (void)context;
    Program *program = builder->program;
    bool is_cheap = step->kind == STEP_IF && !step->otherwise.count &&
                    step->body.count <= MOST_ASSIGNMENTS && !value_has_call(step->value) &&
                    !step_search_values(step, is_division, NULL);
    for (int i = 0; is_cheap && i < step->body.count; i++)
        is_cheap = is_cheap_assignment(step->body.at[i]);
    if (!is_cheap) {
        step_append(builder, step);
        return;
    }
    Value *holds = value_bool(program, true);
    Value *rest = step->value;
    for (; value_is_operator(rest, OP_AND); rest = rest->operands.at[0])
        holds = VALUE_CALL_OF(program, CALL_BOTH, TYPE_BOOL, rest->operands.at[1], holds);
    holds =
        step_constant(builder, "holds", VALUE_CALL_OF(program, CALL_BOTH, TYPE_BOOL, rest, holds));
    for (int i = 0; i < step->body.count; i++) {
        Step *assignment = step->body.at[i];
        Value *target = assignment->target;
        /* Choosing the term keeps the choice out of the chain from round to round. */
        Update update = linear_update(program, assignment->value, target);
        Value *chosen = VALUE_CALL_OF(program, CALL_SELECT, TYPE_INT, holds,
                                      update.term ? update.term : assignment->value,
                                      update.term ? update.neutral : target);
        assignment->value = update.term ? value_binary(program, update.op, target, chosen) : chosen;
        step_append(builder, assignment);
    }
}

/* In the innermost of loops within loops. */
static void select_within(Program *program, const Steps *steps, int depth)
{
    for (int i = 0; i < steps->count; i++) {
        Step *step = steps->at[i];
        if (step->kind == STEP_IF && step->has_lanes) {
            select_within(program, &step->otherwise, depth);
        } else if (step_is_loop(step) && depth && !steps_degree(&step->body)) {
            steps_expand(program, &step->body, select_assignments, NULL);
        } else {
            select_within(program, &step->body, depth + step_is_loop(step));
            select_within(program, &step->otherwise, depth);
        }
    }
}

bool opt_selects(Plan *plan, Procedure *procedure)
{
    steps_search(&procedure->body, select_push, procedure);
    if (!procedure->checked && procedure->kind != PROCEDURE_FILTER &&
        procedure->kind != PROCEDURE_BATCH)
        steps_search(&procedure->body, select_members, plan->program);
    if (procedure->kind == PROCEDURE_BOUND && !procedure->checked)
        select_within(plan->program, &procedure->body, 0);
    return false;
}
