/* An array of flags over a range, be they bools or 0 and 1, is a set of that range. */
#include "opt/passes.h"

typedef struct {
    Program *program;
    Map unfit;
    Map converted; /* from each array to its set */
    Map filled;    /* the arrays whose first assignment, which gives their initial value, is past */
    bool changed;
} Flags;

static bool is_flag(const Value *value)
{
    if (value->kind == VALUE_CHOICE)
        return is_flag(value->operands.at[1]) && is_flag(value->operands.at[2]);
    return value->type == TYPE_BOOL || value_is(value, 0) || value_is(value, 1);
}

static bool note_whole_use(const Value *value, void *flags)
{
    if (value->kind == VALUE_ARRAY)
        map_add(&((Flags *)flags)->unfit, value->var);
    return false;
}

static bool note_unfit(Step *step, void *flags)
{
    if (step->target && (step->target->kind != VALUE_READ || !is_flag(step->value)))
        map_add(&((Flags *)flags)->unfit, step_written(step));
    return step_search_own(step, note_whole_use, flags);
}

static Var *set_for(Flags *flags, Var *array)
{
    Program *program = flags->program;
    if (!array || array->rank != 1 || array->role != ROLE_PLAIN || array->home == HOME_INSTANCE ||
        map_get(&flags->unfit, array))
        return NULL;
    const Range *range = array->dimensions[0];
    if (linear_find_range(program, range->first, range->last, true) != range)
        return NULL;
    if (!map_get(&flags->converted, array)) {
        Var *set = program_new_var(program, array->name, array->home, TYPE_SET);
        set->symbol = array->symbol;
        set->at = array->at;
        set->members = program_use_sets_of(program, range);
        set->is_mutable = true;
        map_put(&flags->converted, array, set);
    }
    flags->changed = true;
    return map_get(&flags->converted, array);
}

static Value *read_member(Value *value, void *context)
{
    Flags *flags = context;
    Program *program = flags->program;
    Var *set = set_for(flags, value->var);
    if (!set)
        return value;
    Value *member =
        value_member(program, value->operands.at[0], value_of_node(program, set, value->node));
    member = value_guarded(program, member, value->guard);
    return value->type == TYPE_BOOL
               ? member
               : value_choice(program, member, value_int(program, 1), value_int(program, 0));
}

static void convert(Builder *builder, Step *step, void *context)
{
    Flags *flags = context;
    Program *program = flags->program;
    Var *array = step_written(step);
    Var *var = set_for(flags, array);
    step_rewrite_own(program, step, false, read_member, flags);
    if (step->kind == STEP_DECLARE && step->var->definition) {
        step->var->definition = NULL;
        var_define(step->var, step->value);
    }
    if (!var) {
        step_append(builder, step);
    } else if (step->kind == STEP_DECLARE) {
        step_declare(builder, var, value_zero(program, TYPE_SET, var->members));
    } else {
        Value *set = value_read(program, var);
        Value *index = step_constant(builder, "index", step->target->operands.at[0]);
        Value *single =
            value_guarded(program, value_single(program, var->members, index), step->target->guard);
        Value *flag = array->type == TYPE_BOOL
                          ? step->value
                          : value_binary(program, OP_EQUAL, step->value, value_int(program, 1));
        Step *branch = step_open_if(builder, flag);
        step_assign(builder, set, value_binary(program, OP_UNION, set, single));
        builder->out = &branch->otherwise;
        if (!map_add(&flags->filled, array))
            step_assign(builder, set, value_binary(program, OP_DIFFERENCE, set, single));
    }
}

void opt_flags(Plan *plan)
{
    Program *program = plan->program;
    Arena *arena = program->arena;
    Flags flags = {program, {.arena = arena}, {.arena = arena}, {.arena = arena}, false};
    Procedures procedures = plan_procedures(plan, PLAN_REFERENCE); /* the root is the first */
    for (int i = 0; i < procedures.count; i++)
        steps_search(&procedures.at[i]->body, note_unfit, &flags);
    Steps emptied = {0};
    for (int i = 0; i < program->node.count; i++) {
        Var *set = set_for(&flags, program->node.at[i]);
        if (!set)
            continue;
        program->node.at[i] = set;
        step_assign(&(Builder){program, &emptied, set->at}, value_read(program, set),
                    value_zero(program, TYPE_SET, set->members));
    }
    steps_splice(program, &plan->reference.root->body, 1, 0, &emptied);
    for (int i = 0; i < procedures.count; i++) {
        flags.changed = false;
        steps_expand(program, &procedures.at[i]->body, convert, &flags);
        if (flags.changed)
            opt_simplify(plan, procedures.at[i]);
    }
}
