/* Statements become steps. */
#include <string.h>

#include "front/walk.h"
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
    Steps *outside = lowering->to.out;
    Value *indices[MAX_RANK] = {0};
    for (int i = 0; i < var->rank; i++) {
        Loop loop = {.first = var->dimensions[i]->first, .last = var->dimensions[i]->last};
        indices[i] =
            value_read(lowering->program,
                       lower_open_loop(lowering, &loop, symbol->dimensions.at[i].index)->var);
    }
    Value *value = lower_stored(lowering, symbol, symbol->value);
    step_assign(&lowering->to, value_element(lowering->program, var, NODE_SELF, indices), value);
    lowering->to.out = outside;
}

static const Range *lower_dimension(Lowering *lowering, const Dimension *dimension, Location at)
{
    if (dimension->range)
        return lowering->bindings[dimension->range->id].range;
    Domain domain = dimension_domain(dimension);
    Loop ends = lower_domain(lowering, &domain, at);
    const Range *known = linear_find_range(lowering->program, ends.first, ends.last, true);
    if (known && lowering->procedure->kind > PROCEDURE_LAYOUT) /* so it has been worked out */
        return known;
    Range *range = NEW(lowering->program->arena, Range);
    *range = (Range){ends.first, ends.last,
                     lower_pinned(lowering, "count", lower_loop_size(lowering, &ends, at))};
    return range;
}

static void lower_declaration(Lowering *lowering, const Symbol *symbol)
{
    Binding *binding = &lowering->bindings[symbol->id];
    if (!symbol->dimensions.count) {
        lower_bind(lowering, symbol, lower_stored(lowering, symbol, symbol->value));
        return;
    }
    const Range *dimensions[MAX_RANK] = {0};
    for (int i = 0; i < symbol->dimensions.count; i++)
        dimensions[i] = lower_dimension(lowering, &symbol->dimensions.at[i], symbol->at);
    Var *var = lower_var(lowering, symbol, HOME_LOCAL);
    var->rank = symbol->dimensions.count;
    memcpy(var->dimensions, dimensions, sizeof dimensions);
    step_declare(&lowering->to, var, NULL);
    *binding = (Binding){.var = var};
    lower_initial_value(lowering, var, symbol);
}

static void lower_element_assignment(Lowering *lowering, const Stmt *stmt)
{
    Program *program = lowering->program;
    const Expr *owner = stmt->target->operands.at[0];
    Value *value = lower_pinned(lowering, "element", lower_expr(lowering, stmt->value));
    Value *list = lower_expr(lowering, owner);
    if (owner->symbol->kind != SYMBOL_STATE) {
        step_assign(&lowering->to, lower_list_element(lowering, list, stmt->target), value);
        return;
    }
    /* Nodes share their lists. */
    Value *copy = step_variable(&lowering->to, "copy",
                                value_call(program, CALL_LIST_COPY, list->type, 1, &list));
    step_assign(&lowering->to, lower_list_element(lowering, copy, stmt->target), value);
    step_assign(&lowering->to, list, value_call(program, CALL_LIST_KEEP, list->type, 1, &copy));
}

static void lower_assignment_statement(Lowering *lowering, const Stmt *stmt)
{
    if (stmt->target->kind == EXPR_LIST_AT) {
        lower_element_assignment(lowering, stmt);
        return;
    }
    Value *value = lower_stored(lowering, stmt->target->symbol, stmt->value);
    step_assign(&lowering->to, lower_expr(lowering, stmt->target), value);
}

static void lower_if(Lowering *lowering, const Stmt *stmt)
{
    Value *condition = lower_expr(lowering, stmt->value);
    Steps *outside = lowering->to.out;
    Step *step = step_add(&lowering->to, value_is(condition, true) ? STEP_BLOCK : STEP_IF);
    lowering->to.out = &step->body;
    lower_block(lowering, &stmt->body);
    if (step->kind == STEP_IF) {
        step->value = condition;
        lowering->to.out = &step->otherwise;
        lower_block(lowering, &stmt->otherwise);
    }
    lowering->to.out = outside;
}

static void lower_loop(Lowering *lowering, const Stmt *stmt)
{
    Steps *outside = lowering->to.out;
    Step *break_from = lowering->break_from;
    Step *continue_in = lowering->continue_in;
    Step *outermost = NULL;
    Step *innermost = NULL;
    if (stmt->kind == STMT_FOR) {
        outermost = lower_open_clauses(lowering, &stmt->clauses, &innermost);
    } else {
        outermost = innermost = step_add(&lowering->to, STEP_LOOP);
        lowering->to.out = &outermost->body;
        step_open_if(&lowering->to,
                     value_not(lowering->program, lower_expr(lowering, stmt->value)));
        step_exit(&lowering->to, outermost);
        lowering->to.out = &outermost->body;
    }
    lowering->break_from = outermost;
    lowering->continue_in = innermost;
    lower_block(lowering, &stmt->body);
    lowering->break_from = break_from;
    lowering->continue_in = continue_in;
    lowering->to.out = outside;
}

void lower_drop_unless(Lowering *lowering, Value *condition, Fate fate)
{
    Builder to = lowering->to;
    step_open_if(&to, value_not(lowering->program, condition));
    step_add(&to, STEP_DROP)->fate = fate;
}

static void lower_prune(Lowering *lowering, const Stmt *stmt)
{
    Program *program = lowering->program;
    Steps *outside = lowering->to.out;
    step_open_if(&lowering->to, value_read(program, program->engine.pruning));
    lowering->travels = false;
    lower_drop_unless(lowering, value_not(program, lower_expr(lowering, stmt->value)), FATE_PRUNED);
    lowering->travels = true;
    lowering->to.out = outside;
}

static void lower_assert(Lowering *lowering, const Stmt *stmt)
{
    /* Braces in a site's text stand for values, unless doubled. */
    Text text = {.arena = lowering->program->arena};
    for (const char *at = stmt->message ? stmt->message : "assertion failed"; *at; at++)
        text_add_bytes(&text, *at == '{' ? "{{" : at, *at == '{' ? 2 : 1);
    /* An assertion about all of something says where it fails. */
    const Expr *claim = stmt->value;
    Steps *outside = lowering->to.out;
    Value *shown[3] = {0};
    if (claim->kind == EXPR_GENERATOR && claim->generator == GENERATOR_ALL &&
        claim->clauses.count <= 3) {
        lower_open_clauses(lowering, &claim->clauses, NULL);
        for (int i = 0; i < claim->clauses.count; i++) {
            const Symbol *variable = claim->clauses.at[i].variable;
            shown[i] = lower_expr(lowering, &(Expr){EXPR_READ, variable->type, .symbol = variable});
            text_format(&text, "%s%s = %s%s", i ? ", " : " (", variable->name,
                        variable->type.kind == TYPE_REAL ? "{r}" : "{}",
                        i + 1 == claim->clauses.count ? ")" : "");
        }
        claim = claim->operands.at[0];
    }
    lower_check(lowering, 0, lower_expr(lowering, claim), stmt->at, text_string(&text), shown);
    lowering->to.out = outside;
}

static void lower_layout_read(Lowering *lowering, const Expr *target)
{
    Value *value = NULL;
    if (target && target->kind == EXPR_ARRAY)
        value = value_array(lowering->program, lowering->bindings[target->symbol->id].var);
    else if (target)
        value = lower_expr(lowering, target);
    step_add(&lowering->to, STEP_READ)->target = value;
}

void lower_stmt(Lowering *lowering, const Stmt *stmt)
{
    Location outer = lowering->to.at;
    lowering->to.at = stmt->at.line ? stmt->at : outer;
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
        step_exit(&lowering->to, lowering->break_from);
        break;
    case STMT_CONTINUE:
        step_exit(&lowering->to, lowering->continue_in)->again = true;
        break;
    case STMT_RETURN:
        step_assign(&lowering->to, value_read(lowering->program, lowering->result),
                    lower_expr(lowering, stmt->value));
        step_exit(&lowering->to, lowering->return_from);
        break;
    case STMT_REQUIRE:
        if (lowering->is_lenient)
            lower_leniently(lowering, stmt, stmt->value);
        else
            lower_drop_unless(lowering, lower_expr(lowering, stmt->value), FATE_INFEASIBLE);
        break;
    case STMT_PRUNE:
        if (!lowering->is_lenient)
            lower_prune(lowering, stmt);
        break;
    case STMT_ASSERT:
        lower_assert(lowering, stmt);
        break;
    case STMT_READ:
        lower_layout_read(lowering, stmt->target);
        break;
    }
    lowering->to.at = outer;
}

void lower_block(Lowering *lowering, const Block *block)
{
    for (int i = 0; i < block->count; i++)
        lower_stmt(lowering, block->at[i]);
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

Value *lower_body(Lowering *lowering, const Block *body, Type type)
{
    const Stmt *last = body->at[body->count - 1];
    Block before = {body->at, body->count - 1, 0};
    Lowering outside = *lowering;
    Value *result = NULL;
    if (last->kind == STMT_RETURN && !block_returns(&before)) {
        lower_block(lowering, &before);
        lowering->to.at = last->at.line ? last->at : outside.to.at;
        result = lower_expr(lowering, last->value);
    } else {
        result =
            step_variable(&lowering->to, "result",
                          value_zero(lowering->program, type.kind, lower_members(lowering, type)));
        lowering->result = result->var;
        lowering->return_from = step_add(&lowering->to, STEP_BLOCK);
        lowering->to.out = &lowering->return_from->body;
        lower_block(lowering, body);
    }
    lowering->to = outside.to;
    lowering->return_from = outside.return_from;
    lowering->result = outside.result;
    return result;
}
