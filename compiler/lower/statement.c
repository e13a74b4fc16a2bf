/* Statements become steps. */
#include <string.h>

#include "front/find.h"
#include "lower/lowering.h"
#include "support/text.h"

/* The value of an expression as `var` must hold it: a list has to last as long as its variable,
 * and one that can be changed in place is shared with no other. */
static Value *lower_stored(Lowering *lowering, const Symbol *symbol, const Expr *expr)
{
    if (!type_is_list(expr->type.kind) || (symbol->kind == SYMBOL_LOCAL && !symbol->is_variable))
        return lower_kept(lowering, expr);
    Value *list = lower_expr(lowering, expr);
    Callee callee = CALL_LIST_KEEP;
    if (symbol->kind == SYMBOL_GLOBAL && symbol->is_variable)
        callee = CALL_LIST_OWN;
    if (symbol->kind == SYMBOL_LOCAL) {
        if (expr->kind == EXPR_LIST || expr->kind == EXPR_GENERATOR)
            return list;
        callee = CALL_LIST_COPY;
    }
    return value_call(lowering->program, callee, list->type, 1, &list);
}

void lower_initial_value(Lowering *lowering, Var *var, const Symbol *symbol)
{
    Steps *outside = lowering->out;
    Value *indices[MAX_RANK] = {0};
    open_elements(lowering, var, symbol, indices);
    Value *value = lower_stored(lowering, symbol, symbol->value);
    assign(lowering, value_element(lowering->program, var, NODE_SELF, indices), value);
    lowering->out = outside;
}

static const Range *lower_dimension(Lowering *lowering, const Dimension *dimension, Location at)
{
    if (dimension->range)
        return lowering->program->bindings[dimension->range->id].range;
    Domain domain = dimension_domain(dimension);
    Loop span = lower_domain(lowering, &domain, at);
    Range *range = NEW(lowering->program->arena, Range);
    *range = (Range){NULL, span.first, span.last,
                     settle(lowering, "count", loop_size(lowering, &span, at))};
    return range;
}

static void lower_declaration(Lowering *lowering, const Symbol *symbol)
{
    Binding *binding = &lowering->program->bindings[symbol->id];
    if (!symbol->dimensions.count) {
        bind_value(lowering, symbol, lower_stored(lowering, symbol, symbol->value));
        return;
    }
    const Range *dimensions[MAX_RANK] = {0};
    for (int i = 0; i < symbol->dimensions.count; i++)
        dimensions[i] = lower_dimension(lowering, &symbol->dimensions.at[i], symbol->at);
    Var *var = new_local(lowering, symbol);
    var->rank = symbol->dimensions.count;
    memcpy(var->dimensions, dimensions, sizeof dimensions);
    declare(lowering, var, NULL);
    *binding = (Binding){.var = var};
    lower_initial_value(lowering, var, symbol);
}

static void lower_element_assignment(Lowering *lowering, const Stmt *stmt)
{
    Program *program = lowering->program;
    const Expr *owner = stmt->target->operands.at[0];
    Value *value = settle(lowering, "element", lower_expr(lowering, stmt->value));
    Value *list = lower_expr(lowering, owner);
    if (owner->symbol->kind != SYMBOL_STATE) {
        assign(lowering, lower_list_element(lowering, list, stmt->target), value);
        return;
    }
    /* Nodes share their lists. */
    Value *copy = declare_variable(lowering, "copy",
                                   value_call(program, CALL_LIST_COPY, list->type, 1, &list));
    assign(lowering, lower_list_element(lowering, copy, stmt->target), value);
    assign(lowering, list, value_call(program, CALL_LIST_KEEP, list->type, 1, &copy));
}

static void lower_assignment_statement(Lowering *lowering, const Stmt *stmt)
{
    if (stmt->target->kind == EXPR_LIST_AT) {
        lower_element_assignment(lowering, stmt);
        return;
    }
    Value *value = lower_stored(lowering, stmt->target->symbol, stmt->value);
    assign(lowering, lower_expr(lowering, stmt->target), value);
}

static void lower_if(Lowering *lowering, const Stmt *stmt)
{
    Value *condition = lower_expr(lowering, stmt->value);
    Steps *outside = lowering->out;
    Step *step = add_step(lowering, value_is(condition, true) ? STEP_BLOCK : STEP_IF);
    lowering->out = &step->body;
    lower_block(lowering, &stmt->body);
    if (step->kind == STEP_IF) {
        step->value = condition;
        lowering->out = &step->otherwise;
        lower_block(lowering, &stmt->otherwise);
    }
    lowering->out = outside;
}

static void lower_loop(Lowering *lowering, const Stmt *stmt)
{
    Steps *outside = lowering->out;
    Step *break_from = lowering->break_from;
    Step *continue_in = lowering->continue_in;
    Step *outermost = NULL;
    Step *innermost = NULL;
    if (stmt->kind == STMT_FOR) {
        outermost = open_clauses(lowering, &stmt->clauses, &innermost);
    } else {
        outermost = innermost = add_step(lowering, STEP_LOOP);
        lowering->out = &outermost->body;
        open_if(lowering,
                value_unary(lowering->program, OP_NOT, lower_expr(lowering, stmt->value)));
        exit_from(lowering, outermost);
        lowering->out = &outermost->body;
    }
    lowering->break_from = outermost;
    lowering->continue_in = innermost;
    lower_block(lowering, &stmt->body);
    lowering->break_from = break_from;
    lowering->continue_in = continue_in;
    lowering->out = outside;
}

static void drop_if(Lowering *lowering, Value *condition, Fate fate)
{
    Steps *outside = open_if(lowering, condition);
    add_step(lowering, STEP_DROP)->fate = fate;
    lowering->out = outside;
}

/* Drops the child where the condition is `when`. Taking `and`, `or`, `all` and `any` apart drops it
 * as soon as that is known, and needs no variable for the verdict. */
static void lower_test(Lowering *lowering, const Expr *condition, bool when, Fate fate)
{
    Steps *outside = lowering->out;
    bool is_operator = condition->kind == EXPR_OPERATOR;
    if (is_operator && condition->op == OP_NOT) {
        lower_test(lowering, condition->operands.at[0], !when, fate);
    } else if (is_operator && condition->op == (when ? OP_OR : OP_AND)) {
        lower_test(lowering, condition->operands.at[0], when, fate);
        lower_test(lowering, condition->operands.at[1], when, fate);
    } else if (condition->kind == EXPR_GENERATOR &&
               condition->generator == (when ? GENERATOR_ANY : GENERATOR_ALL)) {
        open_clauses(lowering, &condition->clauses, NULL);
        lower_test(lowering, condition->operands.at[0], when, fate);
    } else {
        Value *value = lower_expr(lowering, condition);
        drop_if(lowering, when ? value : value_unary(lowering->program, OP_NOT, value), fate);
    }
    lowering->out = outside;
}

static void lower_prune(Lowering *lowering, const Stmt *stmt)
{
    Program *program = lowering->program;
    Var *pruning = program_new_var(program, "thread->pruning", HOME_LOCAL, TYPE_BOOL);
    Steps *outside = open_if(lowering, value_read(program, pruning));
    lower_test(lowering, stmt->value, true, FATE_PRUNED);
    lowering->out = outside;
}

static void lower_assert(Lowering *lowering, const Stmt *stmt)
{
    /* Braces in a site's text stand for values, unless doubled. */
    Text text = {.arena = lowering->program->arena};
    for (const char *at = stmt->message ? stmt->message : "assertion failed"; *at; at++)
        text_add_bytes(&text, *at == '{' ? "{{" : at, *at == '{' ? 2 : 1);
    check(lowering, 0, lower_expr(lowering, stmt->value), stmt->at, text_string(&text), NULL);
}

static void lower_layout_read(Lowering *lowering, const Expr *target)
{
    Value *value = NULL;
    if (target && target->kind == EXPR_ARRAY)
        value = value_array(lowering->program, lowering->program->bindings[target->symbol->id].var);
    else if (target)
        value = lower_expr(lowering, target);
    add_step(lowering, STEP_READ)->target = value;
}

void lower_stmt(Lowering *lowering, const Stmt *stmt)
{
    switch (stmt->kind) {
    case STMT_DECLARE:
        lower_declaration(lowering, stmt->symbol);
        break;
    case STMT_ASSIGN:
        lower_assignment_statement(lowering, stmt);
        break;
    case STMT_IF:
        lower_if(lowering, stmt);
        break;
    case STMT_FOR:
    case STMT_WHILE:
        lower_loop(lowering, stmt);
        break;
    case STMT_BREAK:
        exit_from(lowering, lowering->break_from);
        break;
    case STMT_CONTINUE:
        exit_from(lowering, lowering->continue_in)->again = true;
        break;
    case STMT_RETURN:
        assign(lowering, value_read(lowering->program, lowering->result),
               lower_expr(lowering, stmt->value));
        exit_from(lowering, lowering->return_from);
        break;
    case STMT_REQUIRE:
        if (lowering->tests != PLACE_UNTESTED)
            lower_test(lowering, stmt->value, false, FATE_INFEASIBLE);
        break;
    case STMT_PRUNE:
        if (lowering->tests == PLACE_WHOLE)
            lower_prune(lowering, stmt);
        break;
    case STMT_ASSERT:
        lower_assert(lowering, stmt);
        break;
    case STMT_READ:
        lower_layout_read(lowering, stmt->target);
        break;
    }
}

static void lower_first(Lowering *lowering, const Block *block, int count)
{
    for (int i = 0; i < count; i++) {
        const Stmt *stmt = block->at[i];
        if (stmt->kind != STMT_DECLARE || !stream_instead(lowering, stmt->symbol, block))
            lower_stmt(lowering, stmt);
    }
}

void lower_block(Lowering *lowering, const Block *block)
{
    lower_first(lowering, block, block->count);
}

static bool can_stop_early(const Expr *expr)
{
    if (expr->type.kind != TYPE_INT)
        return false;
    if (expr->kind == EXPR_GENERATOR)
        return expr->generator == GENERATOR_MAX || expr->generator == GENERATOR_ASSIGNMENT;
    return expr->kind == EXPR_OPERATOR && expr->op == OP_ADD &&
           (can_stop_early(expr->operands.at[0]) || can_stop_early(expr->operands.at[1]));
}

/* Evaluates the other terms of a sum first, so that the dear one knows how far it need go. */
static Value *lower_up_to(Lowering *lowering, const Expr *expr, Value *limit)
{
    if (!limit || !can_stop_early(expr))
        return lower_expr(lowering, expr);
    if (expr->kind == EXPR_GENERATOR)
        return lower_generator(lowering, expr, limit);
    bool dear = can_stop_early(expr->operands.at[1]);
    Value *known = settle(lowering, "known", lower_expr(lowering, expr->operands.at[!dear]));
    Value *rest = lower_up_to(lowering, expr->operands.at[dear],
                              value_binary(lowering->program, OP_SUBTRACT, limit, known));
    return arithmetic(lowering, OP_ADD, known, rest, expr->at);
}

/* Not counting the functions that it calls. */
static bool block_returns(const Block *block)
{
    for (int i = 0; i < block->count; i++) {
        const Stmt *stmt = block->at[i];
        if (stmt->kind == STMT_RETURN || block_returns(&stmt->body) ||
            block_returns(&stmt->otherwise))
            return true;
    }
    return false;
}

Value *lower_body(Lowering *lowering, const Block *body, Type type, Value *limit)
{
    Program *program = lowering->program;
    const Stmt *last = body->at[body->count - 1];
    Block before = {body->at, body->count - 1, 0};
    bool ends_in_return = last->kind == STMT_RETURN;
    if (ends_in_return && !block_returns(&before)) {
        lower_first(lowering, body, before.count);
        return lower_up_to(lowering, last->value, limit);
    }
    Steps *outside = lowering->out;
    Step *return_from = lowering->return_from;
    Var *outer_result = lowering->result;
    Value *result = declare_variable(
        lowering, "result", value_zero(program, type.kind, program_members(program, type)));
    lowering->result = result->var;
    lowering->return_from = add_step(lowering, STEP_BLOCK);
    lowering->out = &lowering->return_from->body;
    lower_first(lowering, body, body->count - ends_in_return);
    if (ends_in_return)
        assign(lowering, result, lower_up_to(lowering, last->value, limit));
    lowering->out = outside;
    lowering->return_from = return_from;
    lowering->result = outer_result;
    return result;
}
