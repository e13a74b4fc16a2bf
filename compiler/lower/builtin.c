/* What every node has: depth, appended, prepended, placed, remaining, order and L. */
#include "lower/lowering.h"

/* A local holds it, as what is known of it differs between procedures. */
static Value *declare_count(Lowering *lowering, Var *count, bool is_positive)
{
    Program *program = lowering->program;
    const Range *range = program->copies ? program->positions : program->items;
    Var *var = program_new_var(program, count->name, HOME_LOCAL, TYPE_INT);
    var->low = value_int(program, is_positive);
    if (lowering->least_left >= 0)
        var->high =
            value_offset(program, value_binary(program, OP_SUBTRACT, range->last, range->first),
                         1 - lowering->least_left);
    return step_declare(&(Builder){program, &lowering->head, lowering->procedure->at}, var,
                        value_of_node(program, count, lowering->self));
}

static Value *count_of(Lowering *lowering, Var *count, NodeRef node)
{
    Program *program = lowering->program;
    const Procedure *procedure = lowering->procedure;
    if (!program->model->placement[END_PREPEND].declared && count != program->depth)
        return count == program->appended ? count_of(lowering, program->depth, node)
                                          : value_int(program, 0);
    if (node != NODE_SELF)
        return value_of_node(program, count, node);
    if (procedure->kind == PROCEDURE_ROOT)
        return value_int(program, 0);
    int which = count == program->depth ? 0 : count == program->appended ? 1 : 2;
    if (!lowering->counts[which])
        lowering->counts[which] = declare_count(
            lowering, count, procedure->item && (which == 0 || which == 1 + procedure->end));
    return lowering->counts[which];
}

static Value *lower_order(Lowering *lowering, const Expr *expr)
{
    Program *program = lowering->program;
    Value *position =
        lower_pinned(lowering, "position", lower_expr(lowering, expr->operands.at[0]));
    Value *appended = count_of(lowering, program->appended, expr->node);
    Value *prepended = count_of(lowering, program->prepended, expr->node);
    Value *count = program->positions->count;
    Value *suffix = value_offset(program, value_binary(program, OP_SUBTRACT, count, prepended), 1);
    Value *filled = linear_within(program, position, value_int(program, 1), appended);
    if (!value_is(prepended, 0))
        filled =
            value_binary(program, OP_OR, filled, linear_within(program, position, suffix, count));
    int guard = lower_check(lowering, 0, filled, expr->at,
                            "order[{}] is not filled: the prefix holds {} items and the suffix {}",
                            (Value *[]){position, appended, prepended});
    Value *item = lowering->procedure->kind == PROCEDURE_OUTPUT
                      ? value_element(program, program->engine.order, NODE_SELF, &position)
                      : lower_of_node(lowering, program->order, expr->node, &position);
    return value_guarded(program, item, guard);
}

Value *lower_builtin(Lowering *lowering, const Expr *expr)
{
    Program *program = lowering->program;
    switch (expr->kind) {
    case EXPR_DEPTH:
        return count_of(lowering, program->depth, expr->node);
    case EXPR_APPENDED:
        return count_of(lowering, program->appended, expr->node);
    case EXPR_PREPENDED:
        return count_of(lowering, program->prepended, expr->node);
    case EXPR_REMAINING:
        return lower_of_node(lowering, program->remaining, expr->node, NULL);
    case EXPR_PLACED:
        return value_binary(program, OP_DIFFERENCE, value_full(program, program->items),
                            lower_of_node(lowering, program->remaining, expr->node, NULL));
    case EXPR_BOUND: {
        Value *bound = lower_of_node(lowering, program->bound, expr->node, NULL);
        return expr->type.kind == TYPE_REAL
                   ? VALUE_CALL_OF(program, CALL_REAL_OF_COST, TYPE_REAL, bound)
                   : bound;
    }
    default:
        return lower_order(lowering, expr);
    }
}
