/* The small moves that all of lowering is made of. */
#include "lower/lowering.h"

#include <string.h>

#include "ir/linear.h"

Lowering *lowering_begin(Program *program, const char *name, Location at, bool checked)
{
    Lowering *lowering = NEW(program->arena, Lowering);
    lowering->program = program;
    lowering->procedure = NEW(program->arena, Procedure);
    *lowering->procedure = (Procedure){.name = name, .at = at, .checked = checked};
    lowering->out = &lowering->procedure->body;
    lowering->self = NODE_A;
    lowering->second = NODE_B;
    lowering->least_left = -1;
    return lowering;
}

Procedure *lowering_end(Lowering *lowering)
{
    Procedure *procedure = lowering->procedure;
    for (int i = 0; i < procedure->body.count; i++)
        PUSH(lowering->program->arena, lowering->head, procedure->body.at[i]);
    procedure->body = lowering->head;
    return procedure;
}

Step *add_step(Lowering *lowering, StepKind kind)
{
    return step_add(lowering->program, lowering->out, kind);
}

Steps *open_if(Lowering *lowering, Value *condition)
{
    Steps *outside = lowering->out;
    Step *step = add_step(lowering, STEP_IF);
    step->value = condition;
    lowering->out = &step->body;
    return outside;
}

static bool name_is_taken(const Lowering *lowering, const char *name)
{
    enum {
        MOST_PLAIN_NAMES = 200 /* beyond these, searching costs more than a plain name is worth */
    };
    const Program *program = lowering->program;
    if (lowering->names.count >= MOST_PLAIN_NAMES)
        return true;
    for (int i = 0; i < lowering->names.count; i++)
        if (!strcmp(lowering->names.at[i], name))
            return true;
    const Vars *shared[] = {&program->instance, &program->node};
    for (int kind = 0; kind < 2; kind++)
        for (int i = 0; i < shared[kind]->count; i++)
            if (!strcmp(shared[kind]->at[i]->name, name))
                return true;
    return false;
}

/* Inlining brings one name into a scope many times, so all but the first get a number. */
static const char *numbered(Lowering *lowering, const char *name)
{
    return arena_format(lowering->program->arena, "%s%d", name, ++lowering->procedure->numbers);
}

Var *new_local(Lowering *lowering, const Symbol *symbol)
{
    Var *var = program_var_for(lowering->program, symbol, HOME_LOCAL);
    if (name_is_taken(lowering, var->name))
        var->name = numbered(lowering, var->name);
    else
        PUSH(lowering->program->arena, lowering->names, var->name);
    return var;
}

Var *new_temporary(Lowering *lowering, const char *hint, TypeKind type)
{
    return program_new_var(lowering->program, numbered(lowering, hint), HOME_LOCAL, type);
}

Value *declare(Lowering *lowering, Var *var, Value *value)
{
    Step *step = add_step(lowering, STEP_DECLARE);
    step->var = var;
    step->value = value;
    if (value && !var->is_mutable && var->type == TYPE_INT && value_is_fixed(value))
        var->definition = value;
    return value_read(lowering->program, var);
}

static Value *declare_temporary(Lowering *lowering, const char *hint, Value *value, bool is_mutable)
{
    Var *var = new_temporary(lowering, hint, value->type);
    var->members = value->members;
    var->is_mutable = is_mutable;
    return declare(lowering, var, value);
}

Value *declare_constant(Lowering *lowering, const char *hint, Value *value)
{
    return declare_temporary(lowering, hint, value, false);
}

Value *declare_variable(Lowering *lowering, const char *hint, Value *value)
{
    return declare_temporary(lowering, hint, value, true);
}

Value *settle(Lowering *lowering, const char *hint, Value *value)
{
    bool is_simple =
        value->type == TYPE_SET || (!value->operands.count && value->kind != VALUE_CALL);
    return is_simple && value_is_fixed(value) ? value : declare_constant(lowering, hint, value);
}

void bind_value(Lowering *lowering, const Symbol *symbol, Value *value)
{
    Binding *binding = &lowering->program->bindings[symbol->id];
    bool is_simple = value->type == TYPE_SET ? value_is_small(value)
                                             : !value->operands.count && value->kind != VALUE_CALL;
    if (is_simple && value_is_fixed(value) && !symbol->is_variable)
        *binding = (Binding){.value = value};
    else
        *binding = (Binding){.var = declare(lowering, new_local(lowering, symbol), value)->var};
}

void assign(Lowering *lowering, Value *target, Value *value)
{
    Step *step = add_step(lowering, STEP_ASSIGN);
    step->target = target;
    step->value = value;
}

Step *exit_from(Lowering *lowering, Step *exited)
{
    Step *step = add_step(lowering, STEP_EXIT);
    step->exited = exited;
    return step;
}

void return_value(Lowering *lowering, Value *value)
{
    add_step(lowering, STEP_RETURN)->value = value;
}

int check(Lowering *lowering, int guard, Value *condition, Location at, const char *text,
          Value *const shown[3])
{
    Program *program = lowering->program;
    if (value_is(condition, true))
        return guard;
    if (lowering->failed_check_result) {
        Steps *outside = open_if(lowering, value_unary(program, OP_NOT, condition));
        return_value(lowering, lowering->failed_check_result);
        lowering->out = outside;
        return guard;
    }
    Step *step = add_step(lowering, STEP_CHECK);
    step->value = condition;
    step->at = at;
    step->site = program_site(program, at, text);
    step->guard = guard ? guard : program_new_mark(program);
    for (int i = 0; shown && i < 3; i++)
        step->shown[i] = shown[i];
    return step->guard;
}

Value *guarded(Lowering *lowering, Value *value, int guard)
{
    if (!guard)
        return value;
    value = value_copy(lowering->program, value);
    value->guard = guard;
    return value;
}

static bool is_fallible(const Value *value, void *context)
{
    (void)context;
    return value_may_overflow(value);
}

bool value_can_fail(const Lowering *lowering, const Value *value)
{
    return lowering->procedure->checked && value_search(value, is_fallible, NULL);
}

Value *arithmetic(Lowering *lowering, Operator op, Value *left, Value *right, Location at)
{
    /* C leaves the order of operands open, and every back end must report the same error. */
    if (value_can_fail(lowering, left) && value_can_fail(lowering, right))
        left = declare_constant(lowering, "left", left);
    Value *value = value_binary(lowering->program, op, left, right);
    if (value != left && value != right && value->kind == VALUE_OPERATOR)
        value->at = at;
    return value;
}

Value *within(Lowering *lowering, Value *number, Value *first, Value *last)
{
    Program *program = lowering->program;
    Value *condition = value_bool(program, true);
    if (!linear_at_most(first, number))
        condition = value_binary(program, OP_GREATER_EQUAL, number, first);
    if (!linear_at_most(number, last))
        condition = value_binary(program, OP_AND, condition,
                                 value_binary(program, OP_LESS_EQUAL, number, last));
    return condition;
}

Value *node_value(Lowering *lowering, Var *var, NodeRef node, Value *const *indices)
{
    Program *program = lowering->program;
    if (node != NODE_SELF)
        return value_element(program, var, node == NODE_A ? NODE_A : lowering->second, indices);
    for (int i = 0; i < lowering->shadows.count; i++) {
        const Shadow *shadow = &lowering->shadows.at[i];
        if (shadow->state == var)
            return value_element(program, shadow->local ? shadow->local : var, NODE_SELF, indices);
    }
    return value_element(program, var, lowering->self, indices);
}
