/* A bound that adds something known to an expensive maximum or to an assignment stops as soon as
 * the sum reaches the cutoff. */
#include "opt/passes.h"

enum {
    MOST_STEPS = 32 /* that may follow the expensive one */
};

typedef struct {
    Program *program;
    Step *loop;
    Value *result;
    const Step *update;
    const Steps *beside; /* the list that holds the update */
    Value *limit, *total;
    bool has_default; /* which it gets if it has had no term */
} Maximum;

static void find_update(Steps *steps, void *context)
{
    Maximum *maximum = context;
    for (int i = 0; i < steps->count; i++)
        if (steps->at[i] == maximum->update)
            maximum->beside = steps;
}

/* Whether the condition cannot hold once the maximum has had a term: it guards a default. */
static bool means_no_term(const Maximum *maximum, Value *condition, const Effects *all)
{
    Value *const *operands = condition->operands.at;
    const Step *loop = maximum->loop;
    if (value_is_operator(condition, OP_GREATER))
        return loop->first && linear_equal(operands[0], loop->first) &&
               linear_equal(operands[1], loop->last) && effects_preserve(all, condition);
    const Var *seen = value_is_operator(condition, OP_NOT) ? operands[0]->var : NULL;
    const Usage *usage = effects_usage(all, seen);
    for (int i = 0; usage->writes == 1 && !seen->rank && i < maximum->beside->count; i++)
        if (maximum->beside->at[i] == usage->write)
            return value_is(usage->write->value, true);
    return false;
}

static bool only_rises(Maximum *maximum, const Steps *rest, const Effects *all)
{
    Effects inside = effects_of_step(maximum->program, maximum->loop);
    const Usage *usage = effects_usage(&inside, maximum->result->var);
    if (usage->writes != 1 || !value_is_operator(usage->write->value, OP_MAX) ||
        (!value_equal(usage->write->value->operands.at[0], maximum->result) &&
         !value_equal(usage->write->value->operands.at[1], maximum->result)) ||
        inside.returns)
        return false;
    maximum->update = usage->write;
    steps_visit_lists(&maximum->loop->body, find_update, maximum);
    for (int i = 1; i < rest->count; i++) {
        Step *step = rest->at[i];
        maximum->has_default |= step_writes(step, maximum->result->var);
        if (step_writes(step, maximum->result->var) &&
            !(step->kind == STEP_IF && !step->otherwise.count &&
              means_no_term(maximum, step->value, all)))
            return false;
    }
    return true;
}

static void stop_after_update(Builder *builder, Step *step, void *context)
{
    const Maximum *maximum = context;
    step_append(builder, step);
    if (step != maximum->update)
        return;
    step_open_if(builder,
                 value_binary(builder->program, OP_GREATER_EQUAL, maximum->result, maximum->limit));
    step_return(builder, maximum->total);
}

/* Moves the steps that do not depend on the one at `at` before it. Returns where that is then. */
static int put_last(Program *program, Steps *body, int at)
{
    for (int later = at + 1; later < body->count; later++) {
        Step *step = body->at[later];
        Effects own = effects_of_step(program, step);
        Effects passed = effects_of(program, &(Steps){body->at + at, later - at, 0});
        if (own.checks || effects_jump(&own) || passed.checks || effects_interfere(&own, &passed) ||
            effects_interfere(&passed, &own))
            continue;
        steps_splice(program, body, later, 1, NULL);
        steps_splice(program, body, at++, 0, &(Steps){&step, 1, 0});
    }
    return at;
}

/* Proved numbers are below 2^53, so they can be taken from this without overflow. */
static Value *cutoff_less(Program *program, Value *known)
{
    Value *cutoff = value_read(program, program->engine.cutoff);
    cutoff = value_binary(program, OP_MIN, cutoff, value_int(program, INT64_C(1) << 62));
    cutoff = value_binary(program, OP_MAX, cutoff, value_int(program, -(INT64_C(1) << 62)));
    return value_binary(program, OP_SUBTRACT, cutoff, known);
}

static bool cut_off(Program *program, Steps *body, int at, Var *term)
{
    Maximum maximum = {program, body->at[at], value_read(program, term),
                       .total = steps_last(body)->value};
    Value *known = term->rank ? NULL : linear_rest(program, maximum.total, maximum.result);
    if (!known || !step_writes(body->at[at], term))
        return false;
    at = put_last(program, body, at);
    Steps rest = {body->at + at, body->count - at, 0};
    Effects all = effects_of(program, &rest);
    if (!effects_preserve(&all, known) || (all.checks && value_has_guard(known)) ||
        (step_is_loop(maximum.loop) ? !only_rises(&maximum, &rest, &all) : term->is_mutable))
        return false;
    Steps before = {0};
    maximum.limit = step_constant(&(Builder){program, &before, maximum.loop->at}, "limit",
                                  cutoff_less(program, known));
    if (maximum.update) {
        /* Once in each outer round is enough, and leaves the inner loops without a jump. */
        if (!maximum.has_default && !step_is_jump(steps_last(&maximum.loop->body)))
            maximum.update = steps_last(&maximum.loop->body);
        steps_expand(program, &maximum.loop->body, stop_after_update, &maximum);
    } else {
        maximum.loop->value = value_copy(program, maximum.loop->value, NULL);
        maximum.loop->value->operands.at[3] = maximum.limit;
    }
    steps_splice(program, body, at, 0, &before);
    return true;
}

static void cut_off_in(Program *program, Steps *body);

/* As in `n == 1 ? 0 : known + assignment(...)`: the arm returns its own total. */
static void cut_off_in_arm(Program *program, Steps *arm, const Step *end)
{
    if (!steps_call(arm, CALL_ASSIGNMENT))
        return;
    Copier copier = copier_new(program);
    Step *last = steps_last(arm);
    if (last->kind == STEP_ASSIGN && last->target->kind == VALUE_READ &&
        !last->target->operands.count && !value_has_call(last->value)) {
        map_put(&copier.values, last->target->var, last->value);
        arm->count--;
    }
    if (!step_is_jump(last))
        step_return(&(Builder){program, arm, end->at}, copier_value(&copier, end->value));
    cut_off_in(program, arm);
}

static void cut_off_in(Program *program, Steps *body)
{
    const Step *end = steps_last(body);
    Step *branch = body->count > 1 ? body->at[body->count - 2] : NULL;
    Linear total = {0};
    if (end->kind != STEP_RETURN || !linear_add(&total, end->value, 1))
        return;
    if (branch && branch->kind == STEP_IF) {
        cut_off_in_arm(program, &branch->body, end);
        cut_off_in_arm(program, &branch->otherwise, end);
    }
    for (int at = body->count - 2; at >= 0 && at + MOST_STEPS > body->count; at--) {
        const Step *step = body->at[at];
        bool is_expensive =
            step->kind == STEP_FOR
                ? steps_degree(&step->body) > 0
                : step->var && step->value && value_is_call(step->value, CALL_ASSIGNMENT);
        for (int i = 0; is_expensive && i < total.count; i++)
            if (total.terms[i].value->var && cut_off(program, body, at, total.terms[i].value->var))
                return;
    }
}

bool opt_cutoffs(Plan *plan, Procedure *procedure)
{
    if (procedure->kind == PROCEDURE_BOUND)
        cut_off_in(plan->program, &procedure->body);
    return false;
}
