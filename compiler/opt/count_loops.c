/* A `while` that counts up or down to a fixed end is a `for`. */
#include "opt/passes.h"

/* Of a counter that one step of the body itself moves by one, the direction; else 0. */
static int direction_of(Program *program, const Step *loop, const Effects *effects, Value *counter)
{
    const Usage *usage = effects_usage(effects, counter->var);
    if (counter->kind != VALUE_READ || counter->var->rank || usage->writes != 1 ||
        usage->declaration)
        return 0;
    Value *stride = linear_rest(program, usage->write->value, counter);
    for (int i = 0; stride && i < loop->body.count; i++)
        if (loop->body.at[i] == usage->write)
            return value_is(stride, 1) - value_is(stride, -1);
    return 0;
}

/* `ends` is the condition on which the loop is left, with the counter on that side. */
static bool count_by(Builder *builder, Step *loop, const Effects *effects, Value *ends, int side)
{
    Program *program = builder->program;
    Value *counter = ends->operands.at[side];
    Value *end = ends->operands.at[!side];
    bool rises = (ends->op == OP_GREATER || ends->op == OP_GREATER_EQUAL) != side;
    if (direction_of(program, loop, effects, counter) != (rises ? 1 : -1) ||
        !effects_preserve(effects, end))
        return false;
    end = step_constant(builder, "end", end);
    if (ends->op == OP_LESS_EQUAL || ends->op == OP_GREATER_EQUAL) {
        end = value_offset(program, end, rises ? -1 : 1);
        end->at = ends->at;
        end = step_constant(builder, "end", end);
    }
    Value *start = step_constant(builder, "start", counter);
    loop->kind = STEP_FOR;
    loop->var = program_new_var(program, counter->var->name, HOME_LOCAL, TYPE_INT);
    loop->first = rises ? start : end;
    loop->last = rises ? end : start;
    loop->reversed = !rises;
    step_bound_variable(loop);
    /* The counter is still kept up, for whatever reads it after the loop. */
    Steps restated = {0};
    step_assign(&(Builder){program, &restated, loop->at}, counter, value_read(program, loop->var));
    steps_splice(program, &loop->body, 0, 0, &restated);
    return true;
}

static bool count(Builder *builder, Step *loop)
{
    Effects effects = effects_of(builder->program, &loop->body);
    for (int i = 0; !effects.continues && i < loop->body.count; i++) {
        const Step *exit = step_conditional(loop->body.at[i]);
        Value *ends = loop->body.at[i]->value;
        if (!exit || exit->exited != loop)
            return false;
        bool compares = ends->kind == VALUE_OPERATOR && ends->op >= OP_LESS &&
                        ends->op <= OP_GREATER_EQUAL && ends->operands.at[0]->type == TYPE_INT;
        for (int side = 0; compares && side < 2; side++) {
            if (count_by(builder, loop, &effects, ends, side)) {
                steps_splice(builder->program, &loop->body, i + 1, 1, NULL);
                return true;
            }
        }
    }
    return false;
}

static void count_loop(Builder *builder, Step *step, void *changed)
{
    *(bool *)changed |= step->kind == STEP_LOOP && count(builder, step);
    step_append(builder, step);
}

bool opt_count_loops(Plan *plan, Procedure *procedure)
{
    bool changed = false;
    steps_expand(plan->program, &procedure->body, count_loop, &changed);
    return changed;
}
