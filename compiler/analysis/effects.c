#include "analysis/effects.h"

static Usage *usage_for(Effects *effects, Var *var)
{
    if (!map_get(&effects->usage, var))
        PUSH(effects->usage.arena, effects->vars, var);
    return MAP_RECORD(&effects->usage, var, Usage);
}

static bool note_read(const Value *value, void *effects)
{
    if (value->var)
        usage_for(effects, value->var)->reads++;
    return false;
}

static bool note_step(Step *step, void *context)
{
    Effects *effects = context;
    step_search_own(step, note_read, effects);
    if (step_written(step)) {
        Usage *usage = usage_for(effects, step_written(step));
        usage->reads -= step->target != NULL;
        usage->writes += step->target != NULL;
        *(step->target ? &usage->write : &usage->declaration) = step;
    }
    if (step_is_loop(step) || step->kind == STEP_BLOCK)
        map_add(&effects->inside, step);
    if (step->exited && !map_get(&effects->inside, step->exited)) {
        effects->leaves = true;
        effects->continues |= step->again;
    }
    effects->checks |= step->kind == STEP_CHECK;
    effects->drops |= step->kind == STEP_DROP;
    effects->returns |= step->kind == STEP_RETURN;
    return false;
}

Effects effects_of(Program *program, const Steps *steps)
{
    Effects effects = {.usage.arena = program->arena, .inside.arena = program->arena};
    steps_search(steps, note_step, &effects);
    return effects;
}

Effects effects_of_step(Program *program, Step *step)
{
    return effects_of(program, &(Steps){&step, 1, 0});
}

const Usage *effects_usage(const Effects *effects, const Var *var)
{
    static const Usage none;
    const Usage *usage = map_get(&effects->usage, var);
    return usage ? usage : &none;
}

bool effects_jump(const Effects *effects)
{
    return effects->drops || effects->returns || effects->leaves;
}

bool effects_carry(const Effects *effects, const Var *var)
{
    const Usage *usage = effects_usage(effects, var);
    return usage->writes && !usage->declaration;
}

bool effects_write_outside(const Effects *effects, const Var *except)
{
    for (int i = 0; i < effects->vars.count; i++)
        if (effects->vars.at[i] != except && effects_carry(effects, effects->vars.at[i]))
            return true;
    return false;
}

static bool is_changed(const Effects *effects, const Var *var)
{
    const Usage *usage = effects_usage(effects, var);
    return usage->writes || usage->declaration;
}

bool effects_interfere(const Effects *writer, const Effects *user)
{
    for (int i = 0; i < user->vars.count; i++)
        if (is_changed(writer, user->vars.at[i]))
            return true;
    return false;
}

static bool reads_changed(const Value *value, void *effects)
{
    return value->var && is_changed(effects, value->var);
}

bool effects_preserve(const Effects *effects, const Value *value)
{
    return !value_search(value, reads_changed, (void *)effects);
}

typedef struct {
    const Var *array, *index;
} Access;

static bool strays(const Value *value, void *context)
{
    const Access *access = context;
    return value->var == access->array && value->node == NODE_SELF &&
           (value->operands.count != 1 || !value_is_read_of(value->operands.at[0], access->index));
}

bool effects_by_round(Step *loop, const Var *array)
{
    return array->rank == 1 && !type_is_list(array->type) &&
           !step_search_values(loop, strays, &(Access){array, loop->var});
}
