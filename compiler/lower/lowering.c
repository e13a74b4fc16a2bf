/* The small moves that all of lowering is made of. */
#include "lower/lowering.h"

void lower_begin(Lowering *lowering, ProcedureKind kind, const char *name, Location at)
{
    Program *program = lowering->program;
    Procedure *procedure = program_new_procedure(program, kind, name, at);
    *lowering = (Lowering){program,          lowering->bindings,
                           procedure,        {program, &procedure->body, at},
                           .least_left = -1, .is_lenient = lowering->is_lenient};
    lowering->self = procedure_node_name(procedure, NODE_SELF) ? NODE_SELF : NODE_A;
}

Procedure *lower_end(Lowering *lowering)
{
    steps_splice(lowering->program, &lowering->procedure->body, 0, 0, &lowering->head);
    return lowering->procedure;
}

static bool is_simple(const Value *value)
{
    if (value->type == TYPE_SET)
        return value_is_small(value) && value_is_fixed(value);
    return !value->operands.count && value->kind != VALUE_CALL && value_is_fixed(value) &&
           !(value->var && value->var->home == HOME_NODE);
}

Value *lower_pinned(Lowering *lowering, const char *hint, Value *value)
{
    return is_simple(value) ? value : step_constant(&lowering->to, hint, value);
}

void lower_bind(Lowering *lowering, const Symbol *symbol, Value *value)
{
    Binding *binding = &lowering->bindings[symbol->id];
    *binding = (Binding){.value = value};
    if (symbol->is_variable || !is_simple(value))
        binding->value =
            step_declare(&lowering->to, lower_var(lowering, symbol, HOME_LOCAL), value);
}

int lower_check(Lowering *lowering, int guard, Value *condition, Location at, const char *text,
                Value *const shown[3])
{
    if (value_is(condition, true))
        return guard;
    Step *step = step_add(&lowering->to, STEP_CHECK);
    step->value = condition;
    step->at = at;
    step->site = program_site(lowering->program, at, text);
    step->guard = guard ? guard : program_new_guard(lowering->program);
    for (int i = 0; shown && i < 3; i++)
        step->shown[i] = shown[i];
    return step->guard;
}

Value *lower_arithmetic(Lowering *lowering, Operator op, Value *left, Value *right, Location at)
{
    /* C leaves the order of operands open, and every back end must report the same error. */
    if (value_can_fail(NULL, left) && value_can_fail(NULL, right))
        left = step_constant(&lowering->to, "operand", left);
    Value *value = value_binary(lowering->program, op, left, right);
    if (value != left && value != right && value_is_operator(value, op) && !value->at.line) {
        value = value_copy(lowering->program, value, NULL);
        value->at = at;
    }
    return value;
}

Value *lower_of_node(Lowering *lowering, Var *var, NodeRef node, Value *const *indices)
{
    return value_element(lowering->program, var, node == NODE_SELF ? lowering->self : node,
                         indices);
}
