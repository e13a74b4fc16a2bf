/* A check that a loop's variable lies between fixed ends holds throughout if it holds for the first
 * and the last round. So it is made once, before the loop. Where it fails, the loop runs as
 * written, and reports the same error as ever. */
#include "opt/passes.h"

static bool bounds_the_variable(const Value *condition, const Step *loop, const Effects *effects)
{
    if (condition->kind != VALUE_OPERATOR || condition->operands.count != 2)
        return false;
    const Value *left = condition->operands.at[0];
    const Value *right = condition->operands.at[1];
    if (condition->op == OP_AND)
        return bounds_the_variable(left, loop, effects) &&
               bounds_the_variable(right, loop, effects);
    return (condition->op == OP_LESS_EQUAL || condition->op == OP_GREATER_EQUAL) &&
           value_is_read_of(left, loop->var) && effects_preserve(effects, right) &&
           !value_has_guard(right);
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

static void hoist(Builder *builder, Step *loop, void *context)
{
    (void)context;
    Program *program = builder->program;
    Value *holds = value_bool(program, true);
    if (runs_straight(loop) && steps_contain(&loop->body, STEP_CHECK)) {
        Effects effects = effects_of_step(program, loop);
        Steps unchecked = {0};
        for (int i = 0; i < loop->body.count; i++) {
            Step *step = loop->body.at[i];
            if (step->kind == STEP_CHECK && bounds_the_variable(step->value, loop, &effects))
                holds =
                    value_binary(program, OP_AND, holds, at_both_ends(program, step->value, loop));
            else
                PUSH(program->arena, unchecked, step);
        }
        if (unchecked.count < loop->body.count) {
            Builder doomed = *builder;
            Copier copier = copier_new(program);
            Value *runs = value_binary(program, OP_LESS_EQUAL, loop->first, loop->last);
            step_open_if(&doomed, value_binary(program, OP_AND, value_not(program, holds), runs));
            step_append(&doomed, copier_step(&copier, loop));
            loop->body = unchecked;
        }
    }
    step_append(builder, loop);
}

bool opt_hoist_checks(Plan *plan, Procedure *procedure)
{
    if (procedure->kind == PROCEDURE_BOUND)
        steps_expand(plan->program, &procedure->body, hoist, NULL);
    return false;
}
