#include "analysis/passes.h"

typedef struct {
    int mark;     /* on the variables and steps that are needed */
    bool *guards; /* by number: whether a needed value has that guard */
    bool keep_checks, changed;
} Slice;

static void need_var(Slice *slice, Var *var);

static bool need_value(const Value *value, void *context)
{
    Slice *slice = context;
    if (value->guard && !slice->guards[value->guard])
        slice->changed = slice->guards[value->guard] = true;
    if (value->var)
        need_var(slice, value->var);
    return false;
}

static void need_var(Slice *slice, Var *var)
{
    if (var->mark == slice->mark)
        return;
    var->mark = slice->mark;
    slice->changed = true;
    for (int i = 0; i < var->rank; i++) {
        value_search(var->dimensions[i]->first, need_value, slice);
        value_search(var->dimensions[i]->count, need_value, slice);
    }
}

static bool mark_steps(Slice *slice, const Steps *steps);

static bool is_needed(Slice *slice, const Step *step)
{
    switch (step->kind) {
    case STEP_DECLARE:
    case STEP_ASSIGN:
    case STEP_PUSH:
        return step_written(step)->mark == slice->mark;
    case STEP_IF:
    case STEP_FOR:
    case STEP_LOOP:
    case STEP_BLOCK: {
        bool in_otherwise = mark_steps(slice, &step->otherwise);
        return mark_steps(slice, &step->body) || in_otherwise;
    }
    case STEP_EXIT:
        return step->exited->mark == slice->mark;
    case STEP_CHECK:
        return slice->keep_checks || slice->guards[step->guard];
    default:
        return true;
    }
}

static bool mark_steps(Slice *slice, const Steps *steps)
{
    bool any = false;
    for (int i = steps->count - 1; i >= 0; i--) {
        Step *step = steps->at[i];
        if (!is_needed(slice, step))
            continue;
        any = true;
        if (step->mark != slice->mark) {
            step->mark = slice->mark;
            slice->changed = true;
            step_search_own(step, need_value, slice);
        }
    }
    return any;
}

static void sweep(const Slice *slice, Steps *steps)
{
    int kept = 0;
    for (int i = 0; i < steps->count; i++) {
        Step *step = steps->at[i];
        if (step->mark != slice->mark)
            continue;
        sweep(slice, &step->body);
        sweep(slice, &step->otherwise);
        steps->at[kept++] = step;
    }
    steps->count = kept;
}

void slice(Program *program, int count, Procedure *const *procedures, const Vars *kept,
           bool keep_checks)
{
    Slice slice = {.mark = program_new_mark(program), .keep_checks = keep_checks};
    slice.guards = NEW_ARRAY(program->arena, bool, slice.mark);
    for (int i = 0; kept && i < kept->count; i++)
        need_var(&slice, kept->at[i]);
    do {
        slice.changed = false;
        for (int i = 0; i < count; i++)
            mark_steps(&slice, &procedures[i]->body);
    } while (slice.changed);
    for (int i = 0; i < count; i++)
        sweep(&slice, &procedures[i]->body);
}
