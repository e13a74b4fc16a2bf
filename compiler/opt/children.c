/* Spells out how a child comes from its parent. Its single values are worked out in locals and its
 * memory is written as late as possible, so that a child that fails a `require` costs no copy. */
#include "opt/passes.h"

typedef struct {
    Program *program;
    const Procedure *procedure;
    Effects effects;
    Map locals; /* for the head and the state */
    Value *item, *position;
} Child;

static Value *parents(Program *program, Var *var)
{
    return value_of_node(program, var, NODE_A);
}

static Value *left_to_child(const Child *child)
{
    Program *program = child->program;
    return value_binary(program, OP_DIFFERENCE, parents(program, program->remaining),
                        value_single(program, program->items, child->item));
}

static Value *spell_out(Value *value, void *context)
{
    const Child *child = context;
    Program *program = child->program;
    Var *var = value->var;
    if (!var || var->home != HOME_NODE || value->node != NODE_SELF)
        return value;
    Value *const *indices = value->operands.at;
    const Value *local = map_get(&child->locals, var);
    Value *result =
        value_element(program, local ? local->var : var, local ? NODE_SELF : NODE_A, indices);
    if (var == program->remaining && !program->copies)
        result = left_to_child(child);
    else if (var == program->order)
        result = value_choice(program, value_binary(program, OP_EQUAL, indices[0], child->position),
                              child->item, result);
    else if (!local && effects_usage(&child->effects, var)->writes)
        return value;
    return value_guarded(program, result, value->guard);
}

static Value *declare_count(Child *child, Builder *builder, Var *count, bool grows)
{
    Program *program = child->program;
    Var *var = program_new_var(program, count->name, HOME_LOCAL, TYPE_INT);
    var->low = value_int(program, grows);
    var->high = program->positions->count;
    Value *local =
        step_declare(builder, var, value_offset(program, parents(program, count), grows));
    map_put(&child->locals, count, local);
    return local;
}

static void declare_state(Child *child, Builder builder, Var *state)
{
    Program *program = child->program;
    Value *indices[MAX_RANK] = {0};
    Var *var = program_new_var(program, state->name, HOME_LOCAL, state->type);
    var->symbol = state->symbol;
    var_shape_like(var, state);
    map_put(&child->locals, state,
            step_declare(&builder, var, state->rank ? NULL : parents(program, state)));
    step_open_elements(&builder, state, indices);
    if (state->rank)
        step_assign(&builder, value_element(program, var, NODE_SELF, indices),
                    value_element(program, state, NODE_A, indices));
}

typedef struct {
    Program *program;
    const Var *array;
} Unwritten;

static Value *read_parent(Value *value, void *context)
{
    const Unwritten *unwritten = context;
    if (value->var != unwritten->array)
        return value;
    value = value_copy(unwritten->program, value, NULL);
    value->node = NODE_A;
    return value;
}

/* Until an element has been written it is read from the parent, which waits for no copy. With
 * `is_round`, the steps are those of a loop whose every round has an element to itself. */
static void read_unwritten(Unwritten *unwritten, const Steps *steps, bool is_round)
{
    for (int i = 0; i < steps->count; i++) {
        Step *step = steps->at[i];
        if (!step_writes(step, unwritten->array)) {
            steps_rewrite(unwritten->program, &(Steps){&step, 1, 0}, read_parent, unwritten);
            continue;
        }
        bool is_sweep = !is_round && step->kind == STEP_FOR &&
                        (!step->value || step->value->members) &&
                        effects_by_round(step, unwritten->array);
        if (is_sweep || !step_is_loop(step)) {
            step_rewrite_own(unwritten->program, step, false, read_parent, unwritten);
            read_unwritten(unwritten, &step->body, is_round || is_sweep);
            read_unwritten(unwritten, &step->otherwise, is_round);
        }
        return;
    }
}

static bool touches_child(const Value *value, void *context)
{
    (void)context;
    return value->var && value->var->home == HOME_NODE && value->node == NODE_SELF;
}

/* The head comes last, since the child may be the parent. */
static void store(const Child *child, Builder *builder, Var *count, Value *counted)
{
    Program *program = child->program;
    for (int i = 0; i < child->effects.vars.count; i++) {
        Var *var = child->effects.vars.at[i];
        if (map_get(&child->locals, var) && effects_usage(&child->effects, var)->writes)
            step_assign(builder, value_read(program, var), map_get(&child->locals, var));
    }
    if (program->node.at[program->node.count - 1] == program->order)
        step_assign(builder, value_element(program, program->order, NODE_SELF, &child->position),
                    child->item);
    step_assign(builder, value_read(program, count), counted);
    /* A step mostly works in place, where one word of a long set is all that need be touched. */
    Value *left = value_read(program, program->remaining);
    if (!program->copies)
        step_assign(builder, left,
                    child->procedure->kind == PROCEDURE_STEP
                        ? value_binary(program, OP_DIFFERENCE, left,
                                       value_single(program, program->items, child->item))
                        : left_to_child(child));
    int at = 0;
    while (!step_search_values(builder->out->at[at], touches_child, NULL))
        at++;
    Steps copy = {0};
    step_add(&(Builder){program, &copy, builder->at}, STEP_COPY);
    steps_splice(program, builder->out, at, 0, &copy);
}

void opt_spell_out_child(Plan *plan, Procedure *procedure)
{
    Program *program = plan->program;
    Steps body = procedure->body;
    Child child = {program,
                   procedure,
                   effects_of(program, &body),
                   {.arena = program->arena},
                   .item = value_read(program, procedure->item)};
    bool is_filter = procedure->kind == PROCEDURE_FILTER;
    bool appends = procedure->end == END_APPEND;
    Builder builder = {program, &procedure->body, procedure->at};
    procedure->body = (Steps){0};
    Value *depth = declare_count(&child, &builder, program->depth, true);
    Value *counted =
        plan->ends == 1 ? depth : declare_count(&child, &builder, program->appended, appends);
    child.position = counted;
    if (!appends) {
        counted = declare_count(&child, &builder, program->prepended, true);
        child.position = value_binary(program, OP_SUBTRACT, program->positions->count,
                                      value_offset(program, counted, -1));
    }
    for (int i = 0; i < child.effects.vars.count; i++) {
        Var *var = child.effects.vars.at[i];
        if (var->home == HOME_NODE && effects_usage(&child.effects, var)->writes &&
            (is_filter || !var->rank))
            declare_state(&child, builder, var);
    }
    steps_rewrite(program, &body, spell_out, &child);
    for (int i = 0; procedure->kind == PROCEDURE_PLACEMENT && i < child.effects.vars.count; i++)
        if (child.effects.vars.at[i]->home == HOME_NODE && child.effects.vars.at[i]->rank)
            read_unwritten(&(Unwritten){program, child.effects.vars.at[i]}, &body, false);
    steps_append(&builder, &body);
    if (!is_filter)
        store(&child, &builder, appends ? program->appended : program->prepended, counted);
    opt_simplify(plan, procedure);
}

void opt_children(Plan *plan)
{
    Program *program = plan->program;
    Procedures procedures = plan_procedures(plan, PLAN_ALL & ~PLAN_FILTERS);
    bool reads_order = false;
    for (int i = 0; i < procedures.count; i++)
        reads_order |= steps_mention(&procedures.at[i]->body, program->order);
    if (reads_order)
        PUSH(program->arena, program->node, program->order);
    for (int i = 0; i < procedures.count; i++)
        if (procedures.at[i]->item && procedures.at[i]->kind != PROCEDURE_REPLAY)
            opt_spell_out_child(plan, procedures.at[i]);
}
