/* A verdict that is worked out in a flag and then tested, as in `require all(...)` or the loop that
 * spells it out, becomes a jump at each place where the verdict is known. */
#include "opt/passes.h"

enum {
    MOST_PASSED = 8 /* steps between a flag's assignment and its test */
};

typedef struct {
    Program *program;
    bool changed;
} Threader;

/* The jump is taken if the flag is `when`. */
typedef struct {
    Threader *threader;
    const Step *jump;
    Var *flag;
    bool when;
} Test;

static void add_test(Threader *threader, Steps *steps, Value *condition, const Step *jump);

static Value *holds_when(const Test *test, Value *flag)
{
    return test->when ? flag : value_not(test->threader->program, flag);
}

static void add_plain_test(Program *program, Steps *steps, Value *condition, const Step *jump)
{
    Builder builder = {program, steps, jump->at};
    if (value_is(condition, false))
        return;
    if (!value_is(condition, true))
        step_open_if(&builder, condition);
    *step_add(&builder, jump->kind) = *jump;
}

static bool is_same_jump(const Step *a, const Step *b)
{
    return a && a->kind == b->kind && a->exited == b->exited && a->again == b->again &&
           a->fate == b->fate && (!a->value || value_equal(a->value, b->value));
}

static bool has_other_effect(Step *step, void *context)
{
    const Test *test = context;
    return step->kind == STEP_CHECK || step->kind == STEP_LOOP ||
           (step_is_jump(step) && step->kind != STEP_EXIT && !is_same_jump(step, test->jump));
}

/* Whether jumping before or during the step is as good as jumping after it. */
static bool may_skip(const Test *test, Step *step)
{
    Effects effects = effects_of_step(test->threader->program, step);
    return is_same_jump(step_conditional(step), test->jump) ||
           (!step_search(step, has_other_effect, (void *)test) && !effects.leaves &&
            (test->jump->kind != STEP_EXIT || !effects_write_outside(&effects, test->flag)));
}

/* Of an assignment that can only move the flag towards the jump, what moves it; else NULL. */
static Value *verdict_of(const Test *test, const Step *step)
{
    Value *const *operands = step->value->operands.at;
    for (int side = 0; side < 2 && value_is_operator(step->value, test->when ? OP_OR : OP_AND);
         side++)
        if (value_is_read_of(operands[side], test->flag))
            return operands[!side];
    return value_is(step->value, test->when) ? step->value : NULL;
}

typedef struct {
    const Test *test;
    const Step *owner; /* the loop or block that comes just before the test */
    bool may_skip, is_final;
} Inside;

static void check_final(Steps *steps, void *context)
{
    Inside *inside = context;
    for (int i = 0; i < steps->count; i++) {
        const Step *next = i + 1 < steps->count ? steps->at[i + 1] : NULL;
        bool exits = next && next->exited == inside->owner && !next->again;
        if (step_written(steps->at[i]) == inside->test->flag)
            inside->is_final &=
                verdict_of(inside->test, steps->at[i]) && (exits || inside->may_skip);
    }
}

static void sink(const Test *test, Steps *steps, Value *on_entry);

static void test_inside(Builder *builder, Step *step, void *context)
{
    const Inside *inside = context;
    const Test *test = inside->test;
    if (step_is_loop(inside->owner) && step_written(step) == test->flag) {
        add_test(test->threader, builder->out, holds_when(test, verdict_of(test, step)),
                 test->jump);
        return;
    }
    if (!step_is_loop(inside->owner) && step->exited == inside->owner)
        sink(test, builder->out, NULL);
    step_append(builder, step);
}

/* The constant that the flag holds at the end of the steps, or NULL. */
static Value *known_at_end(const Test *test, const Steps *steps, Value *on_entry)
{
    for (int i = steps->count - 1; i >= 0; i--) {
        Step *step = steps->at[i];
        if (step_writes(step, test->flag) || i + MOST_PASSED < steps->count)
            return step_written(step) == test->flag && step->value->kind == VALUE_INT ? step->value
                                                                                      : NULL;
    }
    return on_entry;
}

/* Takes the test into `step`, which writes the flag and will follow `before`. */
static bool sink_into(const Test *test, Steps *before, Step *step, Value *on_entry)
{
    Program *program = test->threader->program;
    Inside inside = {test, step, step_is_loop(step) && may_skip(test, step), true};
    if (step_written(step) == test->flag) {
        add_test(test->threader, before, holds_when(test, step->value), test->jump);
        step->value = value_bool(program, !test->when);
    } else if (step->kind == STEP_IF) {
        on_entry = known_at_end(test, before, on_entry);
        sink(test, &step->body, on_entry);
        sink(test, &step->otherwise, on_entry);
    } else if (step->kind == STEP_BLOCK) {
        steps_expand(program, &step->body, test_inside, &inside);
        sink(test, &step->body, known_at_end(test, before, on_entry));
    } else {
        steps_visit_lists(&step->body, check_final, &inside);
        Value *initial = known_at_end(test, before, on_entry);
        if (!inside.is_final || !initial || initial->integer == test->when)
            return false;
        steps_expand(program, &step->body, test_inside, &inside);
    }
    test->threader->changed = true;
    return true;
}

/* An `if` with an arm that now only jumps is a test of its own condition. */
static void test_condition(const Test *test, Steps *before, Step *step)
{
    Program *program = test->threader->program;
    for (int arm = 0; arm < 2; arm++) {
        const Steps *steps = arm ? &step->otherwise : &step->body;
        if (steps->count && is_same_jump(steps->at[0], test->jump)) {
            add_test(test->threader, before, arm ? value_not(program, step->value) : step->value,
                     test->jump);
            step->value = value_bool(program, arm);
            return;
        }
    }
}

/* Adds the test to the end of the steps, or as early as has the same effect. */
static void sink(const Test *test, Steps *steps, Value *on_entry)
{
    Program *program = test->threader->program;
    int at = steps->count - 1;
    if (step_is_jump(steps_last(steps)))
        return;
    while (at >= 0 && at + MOST_PASSED >= steps->count && !step_writes(steps->at[at], test->flag) &&
           may_skip(test, steps->at[at]))
        at--;
    if (at >= 0 && step_writes(steps->at[at], test->flag)) {
        Steps after = {0};
        steps_append(&(Builder){.program = program, .out = &after},
                     &(Steps){steps->at + at, steps->count - at, 0});
        steps->count = at;
        bool is_done = sink_into(test, steps, after.at[0], on_entry);
        if (is_done && after.at[0]->kind == STEP_IF)
            test_condition(test, steps, after.at[0]);
        steps_append(&(Builder){.program = program, .out = steps}, &after);
        if (is_done)
            return;
    }
    Value *known = known_at_end(test, steps, on_entry);
    add_plain_test(program, steps,
                   holds_when(test, known ? known : value_read(program, test->flag)), test->jump);
}

static void add_test(Threader *threader, Steps *steps, Value *condition, const Step *jump)
{
    Program *program = threader->program;
    bool when = !value_is_operator(condition, OP_NOT);
    Value *plain = when ? condition : condition->operands.at[0];
    Var *flag = plain->kind == VALUE_READ && !plain->var->rank ? plain->var : NULL;
    if (value_is_operator(plain, when ? OP_OR : OP_AND)) {
        for (int side = 0; side < 2; side++) {
            Value *part = plain->operands.at[side];
            add_test(threader, steps, when ? part : value_not(program, part), jump);
        }
        threader->changed = true;
    } else if (flag && flag->home == HOME_LOCAL &&
               (jump->kind != STEP_EXIT || steps_declare(&jump->exited->body, flag))) {
        /* The flag is of no use after the jump, so it need not be set first. */
        sink(&(Test){threader, jump, flag, when}, steps, NULL);
    } else {
        add_plain_test(program, steps, condition, jump);
    }
}

static void thread(Builder *builder, Step *step, void *threader)
{
    const Step *jump = step_conditional(step);
    if (step_is_jump(jump) && (!jump->value || (!jump->value->var && !jump->value->operands.count)))
        add_test(threader, builder->out, step->value, jump);
    else
        step_append(builder, step);
}

bool opt_thread_jumps(Plan *plan, Procedure *procedure)
{
    Threader threader = {plan->program, false};
    steps_expand(plan->program, &procedure->body, thread, &threader);
    return threader.changed;
}
