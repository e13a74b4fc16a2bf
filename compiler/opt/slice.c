/* Dead code: works back from what must be kept to all that it depends on. */
#include "opt/passes.h"

typedef struct {
    int keep;
    Map parents;
    Map suppliers; /* the steps that a variable, a guard or a loop brings with it */
    Map needed;    /* steps, variables and guards */
    Steps work;
} Slice;

static const void *guard_key(int guard)
{
    return (const void *)(uintptr_t)guard;
}

static void need_step(Slice *slice, Step *step)
{
    if (step && map_add(&slice->needed, step))
        PUSH(slice->needed.arena, slice->work, step);
}

static void need_suppliers(Slice *slice, const void *key)
{
    Steps *suppliers = map_get(&slice->suppliers, key);
    while (suppliers && suppliers->count)
        need_step(slice, suppliers->at[--suppliers->count]);
}

static bool need_value(const Value *value, void *context)
{
    Slice *slice = context;
    need_suppliers(slice, guard_key(value->guard));
    if (!(slice->keep & SLICE_CHILD) || value->node != NODE_A)
        need_suppliers(slice, value->var);
    return false;
}

static bool is_fallible(const Value *value, void *context)
{
    (void)context;
    return value_may_overflow(value) || value_is_call(value, CALL_EXTERN) ||
           value_is_call(value, CALL_ASSIGNMENT);
}

static bool is_kept(const Slice *slice, const Step *step)
{
    if (slice->keep & KEEP_OVERFLOW && step_search_own(step, is_fallible, NULL))
        return true;
    switch (step->kind) {
    case STEP_DECLARE:
    case STEP_ASSIGN:
    case STEP_PUSH:
        return slice->keep & KEEP_STORES && step_written(step)->home != HOME_LOCAL;
    case STEP_CHECK:
    case STEP_LOOP:
        return slice->keep & KEEP_CHECKS;
    case STEP_IF:
    case STEP_FOR:
    case STEP_BLOCK:
    case STEP_EXIT:
        return false;
    default:
        return slice->keep & KEEP_JUMPS;
    }
}

static void survey(Slice *slice, const Steps *steps, Step *parent)
{
    for (int i = 0; i < steps->count; i++) {
        Step *step = steps->at[i];
        const void *key = step->exited  ? (void *)step->exited
                          : step->guard ? guard_key(step->guard)
                                        : step_written(step);
        if (parent)
            map_put(&slice->parents, step, parent);
        if (key) {
            Steps *suppliers = MAP_RECORD(&slice->suppliers, key, Steps);
            PUSH(slice->needed.arena, *suppliers, step);
        }
        if (is_kept(slice, step))
            need_step(slice, step);
        survey(slice, &step->body, step);
        survey(slice, &step->otherwise, step);
    }
}

static bool sweep(const Slice *slice, Steps *steps)
{
    int count = steps->count;
    bool swept = false;
    steps->count = 0;
    for (int i = 0; i < count; i++) {
        Step *step = steps->at[i];
        if (!map_get(&slice->needed, step))
            continue;
        swept |= sweep(slice, &step->body);
        swept |= sweep(slice, &step->otherwise);
        steps->at[steps->count++] = step;
    }
    return swept || steps->count < count;
}

bool opt_slice(int count, Steps *const *bodies, const Vars *kept, int keep)
{
    Arena scratch = {0};
    Slice slice = {keep, {.arena = &scratch}, {.arena = &scratch}, {.arena = &scratch}, {0}};
    for (int i = 0; i < count; i++)
        survey(&slice, bodies[i], NULL);
    for (int i = 0; kept && i < kept->count; i++)
        need_suppliers(&slice, kept->at[i]);
    while (slice.work.count) {
        Step *step = slice.work.at[--slice.work.count];
        need_step(&slice, map_get(&slice.parents, step));
        need_suppliers(&slice, step);
        step_search_own(step, need_value, &slice);
    }
    bool swept = false;
    for (int i = 0; i < count; i++)
        swept |= sweep(&slice, bodies[i]);
    arena_free(&scratch);
    return swept;
}
