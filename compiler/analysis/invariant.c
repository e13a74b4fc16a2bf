#include "analysis/invariant.h"

#include "analysis/linear.h"
#include "ir/print.h"

static bool is_fixed_end(const Value *end)
{
    return end && value_is_of_instance(end) && !value_has_guard(end);
}

static bool add_index(Program *program, Invariant *invariant, const Step *loop)
{
    if (!loop || loop->kind != STEP_FOR || !is_fixed_end(loop->first) ||
        !is_fixed_end(loop->last) || invariant->rank == INVARIANT_MOST_INDICES)
        return false;
    invariant->loops[invariant->rank] = loop;
    invariant->indices[invariant->rank] = value_read(program, loop->var);
    invariant->dimensions[invariant->rank] =
        linear_find_range(program, loop->first, loop->last, false);
    return invariant->dimensions[invariant->rank++] != NULL;
}

static bool is_checked_elsewhere(const Value *value, void *code)
{
    return value->guard && !steps_have_guard(code, value->guard);
}

bool invariant_recognise(Program *program, const Effects *whole, const Vars *own,
                         Invariant *invariant)
{
    Effects effects = effects_of(program, &invariant->code);
    for (int i = 0; i < effects.vars.count; i++) {
        const Var *var = effects.vars.at[i];
        bool is_free = var->home != HOME_INSTANCE && !effects_usage(&effects, var)->declaration;
        for (int o = 0; o < own->count; o++)
            is_free &= var != own->at[o];
        if (is_free && !add_index(program, invariant, effects_usage(whole, var)->declaration))
            return false;
    }
    return !steps_search_values(&invariant->code, is_checked_elsewhere, &invariant->code);
}

void invariant_open(Builder *builder, Copier *copier, const Invariant *invariant, Value **indices)
{
    for (int i = 0; i < invariant->rank; i++) {
        const Step *loop = invariant->loops[i];
        Var *index = step_open_for(builder, loop->var->name, loop->first, loop->last)->var;
        indices[i] = value_read(builder->program, index);
        map_put(&copier->values, loop->var, indices[i]);
    }
}

Var *invariant_table(Program *program, Map *tables, const Invariant *invariant, const Var *model,
                     bool *is_new)
{
    Steps whole = {0};
    Builder builder = {.program = program, .out = &whole};
    Copier copier = copier_new(program);
    step_declare(&builder, (Var *)model, NULL);
    invariant_open(&builder, &copier, invariant, (Value *[INVARIANT_MOST_INDICES]){0});
    Steps code = copier_steps(&copier, &invariant->code);
    steps_append(&builder, &code);
    const char *fingerprint = ir_fingerprint(program, &whole);
    Var *table = map_get(tables, fingerprint);
    *is_new = !table;
    if (table)
        return table;
    table = program_new_var(
        program, arena_format(program->arena, "%s%d", model->name, (int)tables->count + 1),
        model->role == ROLE_SUM ? HOME_NODE : HOME_INSTANCE, model->type);
    table->at = model->at;
    table->role = model->role;
    for (int i = 0; i < invariant->rank + model->rank; i++)
        table->dimensions[table->rank++] =
            i < invariant->rank ? invariant->dimensions[i] : model->dimensions[i - invariant->rank];
    map_put(tables, fingerprint, table);
    return table;
}
