#include "analysis/varying.h"

typedef struct {
    Map varying;
    Map depths; /* of each variable's declaration, and of each body */
    bool changed;
} Spread;

static bool reads_varying(const Value *value, void *varying)
{
    return map_get(varying, value->var) != NULL;
}

bool varying_value(const Map *varying, const Value *value)
{
    return value_search(value, reads_varying, (void *)varying);
}

static int *depth_of(Spread *spread, const void *thing)
{
    return MAP_RECORD(&spread->depths, thing, int);
}

/* `depth` counts the enclosing steps, and `divergence` is the depth of the innermost body that only
 * some children run. */
static void spread_in(Spread *spread, const Steps *steps, int depth, int divergence)
{
    for (int i = 0; i < steps->count; i++) {
        Step *step = steps->at[i];
        bool varies = step_search_own(step, reads_varying, &spread->varying);
        Var *written = step_written(step);
        if (step->kind == STEP_DECLARE)
            *depth_of(spread, written) = depth;
        if (step->kind == STEP_EXIT && divergence > *depth_of(spread, step->exited))
            spread->changed |= map_add(&spread->varying, step->exited);
        if (step->kind == STEP_IF || step->kind == STEP_FOR)
            spread->changed |= varies && map_add(&spread->varying, step);
        else if (written && (varies || divergence > *depth_of(spread, written)))
            spread->changed |= map_add(&spread->varying, written);
        if (!step->body.count && !step->otherwise.count)
            continue;
        *depth_of(spread, step) = depth + 1;
        int inside = map_get(&spread->varying, step) ? depth + 1 : divergence;
        spread_in(spread, &step->body, depth + 1, inside);
        spread_in(spread, &step->otherwise, depth + 1, inside);
    }
}

static bool add_if_packed(const Value *value, void *varying)
{
    if (value->var && value->var->role == ROLE_PACKED)
        map_add(varying, value->var);
    return false;
}

Map varying_find(Program *program, const Steps *steps, const Vars *seeds)
{
    Spread spread = {{.arena = program->arena}, {.arena = program->arena}, true};
    for (int i = 0; i < seeds->count; i++)
        map_add(&spread.varying, seeds->at[i]);
    steps_search_values(steps, add_if_packed, &spread.varying);
    while (spread.changed) {
        spread.changed = false;
        spread_in(&spread, steps, 0, 0);
    }
    return spread.varying;
}
