/* What every node has: depth, appended, prepended, placed, remaining, order and L. */
#include "ir/linear.h"
#include "lower/lowering.h"

static Value *declare_count(Lowering *lowering, const Var *count, bool grows)
{
    Program *program = lowering->program;
    Var *var = program_new_var(program, count->name, HOME_LOCAL, TYPE_INT);
    Value *stored = value_of_node(program, (Var *)count, lowering->self);
    Step *step = step_add(program, &lowering->head, STEP_DECLARE);
    step->var = var;
    step->value = value_offset(program, stored, grows);
    var->low = value_int(program, count == program->depth ? lowering->least_depth : grows);
    if (lowering->least_left >= 0) {
        const Range *items = program->items;
        var->high =
            value_offset(program, value_binary(program, OP_SUBTRACT, items->last, items->first),
                         1 - lowering->least_left);
    }
    return value_read(program, var);
}

Value *lower_count(Lowering *lowering, const Var *count)
{
    const Program *program = lowering->program;
    if (!program->model->placement[END_PREPEND].declared && count != program->depth)
        return count == program->appended ? lower_count(lowering, program->depth)
                                          : value_int(lowering->program, 0);
    int which = count == program->depth ? 0 : count == program->appended ? 1 : 2;
    if (lowering->self == NODE_SELF) /* the root, while it is being built */
        return value_int(lowering->program, 0);
    if (!lowering->counts[which]) {
        bool grows = lowering->item && (which == 0 || which == 1 + lowering->end);
        lowering->counts[which] = declare_count(lowering, count, grows);
    }
    return lowering->counts[which];
}

static Value *count_of(Lowering *lowering, Var *count, NodeRef node)
{
    return node == NODE_SELF ? lower_count(lowering, count)
                             : node_value(lowering, count, node, NULL);
}

Value *lower_remaining(Lowering *lowering, NodeRef node)
{
    Program *program = lowering->program;
    Value *stored = node_value(lowering, program->remaining, node, NULL);
    if (!lowering->item)
        return stored;
    return value_binary(program, OP_DIFFERENCE, stored,
                        value_single(program, program->items, lowering->item));
}

Value *lower_position(Lowering *lowering)
{
    Program *program = lowering->program;
    if (lowering->end == END_APPEND)
        return lower_count(lowering, program->appended);
    Value *after = value_offset(program, lower_count(lowering, program->prepended), -1);
    return value_binary(program, OP_SUBTRACT, program->items->count, after);
}

Value *lower_stored_item(Lowering *lowering, NodeRef node, Value *position)
{
    Program *program = lowering->program;
    Value *stored = lowering->whole_order
                        ? value_element(program, lowering->whole_order, NODE_SELF, &position)
                        : node_value(lowering, program->order, node, &position);
    return value_binary(program, OP_ADD, stored, program->items->first);
}

static Value *lower_order(Lowering *lowering, const Expr *expr)
{
    Program *program = lowering->program;
    Value *position = settle(lowering, "position", lower_expr(lowering, expr->operands.at[0]));
    Value *appended = count_of(lowering, program->appended, expr->node);
    Value *prepended = count_of(lowering, program->prepended, expr->node);
    Value *count = program->items->count;
    Value *suffix = value_offset(program, value_binary(program, OP_SUBTRACT, count, prepended), 1);
    Value *filled = within(lowering, position, value_int(program, 1), appended);
    if (!value_is(prepended, 0))
        filled = value_binary(program, OP_OR, filled, within(lowering, position, suffix, count));
    int guard = check(lowering, 0, filled, expr->at,
                      "order[{}] is not filled: the prefix holds {} items and the suffix {}",
                      (Value *[]){position, appended, prepended});
    Value *item = lower_stored_item(lowering, expr->node, position);
    if (lowering->item) {
        Value *newest = lower_position(lowering);
        if (linear_at_most(position, newest) && linear_at_most(newest, position))
            return lowering->item;
        if (!linear_at_most(value_offset(program, position, 1), newest))
            item = value_choice(program, value_binary(program, OP_EQUAL, position, newest),
                                lowering->item, item);
    }
    Value *result = declare_constant(lowering, "ordered", guarded(lowering, item, guard));
    result->var->definition = NULL;
    result->var->low = program->items->first;
    result->var->high = program->items->last;
    return result;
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
        return lower_remaining(lowering, expr->node);
    case EXPR_PLACED:
        return value_binary(program, OP_DIFFERENCE, value_full(program, program->items),
                            lower_remaining(lowering, expr->node));
    case EXPR_BOUND: {
        Value *bound = node_value(lowering, program->bound, expr->node, NULL);
        return expr->type.kind == TYPE_REAL
                   ? value_call(program, CALL_REAL_OF_COST, TYPE_REAL, 1, &bound)
                   : bound;
    }
    default:
        return lower_order(lowering, expr);
    }
}
