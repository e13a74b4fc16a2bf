/* A check that has been passed on every way to its repetition is not made again. So an index that
 * is written twice, as in `a[i] > b ? a[i] : b`, costs no more than one that is written once. */
#include "opt/passes.h"

enum {
    MOST_REMEMBERED = 32
};

typedef struct {
    int checks;    /* that carry this guard */
    int successor; /* the guard that has taken over from it, or 0 */
} Guard;

typedef struct {
    Program *program;
    Map guards;
    bool changed;
} Remover;

typedef struct {
    const Step *at[MOST_REMEMBERED];
    int count;
} Passed;

static Guard *guard_of(Remover *remover, int guard)
{
    return MAP_RECORD(&remover->guards, (void *)(uintptr_t)guard, Guard);
}

static bool count_check(Step *step, void *remover)
{
    if (step->kind == STEP_CHECK && step->guard)
        guard_of(remover, step->guard)->checks++;
    return false;
}

static Value *hand_over(Value *value, void *context)
{
    Remover *remover = context;
    int successor = value->guard ? guard_of(remover, value->guard)->successor : 0;
    return successor ? value_guarded(remover->program, value, successor) : value;
}

/* A value has one guard, so a check can only stand in for another if each is all of its guard. */
static bool is_repeated(Remover *remover, Passed *passed, const Step *check)
{
    if (check->kind != STEP_CHECK || check->is_overflow || !check->guard ||
        guard_of(remover, check->guard)->checks > 1)
        return false;
    for (int i = 0; i < passed->count; i++) {
        if (value_equal(passed->at[i]->value, check->value)) {
            guard_of(remover, check->guard)->successor = passed->at[i]->guard;
            return remover->changed = true;
        }
    }
    if (passed->count < MOST_REMEMBERED)
        passed->at[passed->count++] = check;
    return false;
}

static void forget_changed(Remover *remover, Passed *passed, Step *step)
{
    if (!passed->count)
        return;
    Effects effects = effects_of_step(remover->program, step);
    int kept = 0;
    for (int i = 0; i < passed->count; i++)
        if (effects_preserve(&effects, passed->at[i]->value))
            passed->at[kept++] = passed->at[i];
    passed->count = kept;
}

/* A loop keeps its own checks, so that later passes can move it. */
static void remove_from(Remover *remover, Steps *steps, Passed passed)
{
    int kept = 0;
    for (int i = 0; i < steps->count; i++) {
        Step *step = steps->at[i];
        if (is_repeated(remover, &passed, step))
            continue;
        remove_from(remover, &step->body, step_is_loop(step) ? (Passed){0} : passed);
        remove_from(remover, &step->otherwise, passed);
        forget_changed(remover, &passed, step);
        steps->at[kept++] = step;
    }
    steps->count = kept;
}

bool opt_repeated_checks(Plan *plan, Procedure *procedure)
{
    Remover remover = {plan->program, {.arena = plan->program->arena}, false};
    steps_search(&procedure->body, count_check, &remover);
    remove_from(&remover, &procedure->body, (Passed){0});
    if (remover.changed)
        steps_rewrite(plan->program, &procedure->body, hand_over, &remover);
    return remover.changed;
}
