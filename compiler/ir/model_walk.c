#include "ir/model_walk.h"

static bool search_domain(const Symbol *variable, const Domain *domain, const ModelSearch *search)
{
    return (search->domain && search->domain(variable, domain, search->context)) ||
           search_expr(domain->first, search) || search_expr(domain->last, search) ||
           search_expr(domain->value, search);
}

static bool search_clauses(const Clauses *clauses, const ModelSearch *search)
{
    for (int i = 0; i < clauses->count; i++) {
        const Clause *clause = &clauses->at[i];
        if (search_domain(clause->variable, &clause->domain, search) ||
            search_expr(clause->filter, search))
            return true;
    }
    return false;
}

bool search_expr(const Expr *expr, const ModelSearch *search)
{
    if (!expr)
        return false;
    if ((search->expr && search->expr(expr, search->context)) ||
        (expr->kind == EXPR_IN && search_domain(NULL, &expr->domain, search)) ||
        search_clauses(&expr->clauses, search))
        return true;
    for (int i = 0; i < expr->operands.count; i++)
        if (search_expr(expr->operands.at[i], search))
            return true;
    return expr->kind == EXPR_CALL && search_block(&expr->function->body, search);
}

Domain dimension_domain(const Dimension *dimension)
{
    if (dimension->range)
        return (Domain){.kind = DOMAIN_RANGE, .range = dimension->range};
    return (Domain){.kind = DOMAIN_SPAN, .first = dimension->first, .last = dimension->last};
}

bool search_symbol(const Symbol *symbol, const ModelSearch *search)
{
    for (int i = 0; i < symbol->dimensions.count; i++) {
        Domain domain = dimension_domain(&symbol->dimensions.at[i]);
        if (search_domain(symbol->dimensions.at[i].index, &domain, search))
            return true;
    }
    return search_expr(symbol->value, search) || search_expr(symbol->first, search) ||
           search_expr(symbol->last, search);
}

bool search_stmt(const Stmt *stmt, const ModelSearch *search)
{
    return (search->stmt && search->stmt(stmt, search->context)) ||
           (stmt->kind == STMT_DECLARE && search_symbol(stmt->symbol, search)) ||
           search_expr(stmt->target, search) || search_expr(stmt->value, search) ||
           search_clauses(&stmt->clauses, search) || search_block(&stmt->body, search) ||
           search_block(&stmt->otherwise, search);
}

bool search_block(const Block *block, const ModelSearch *search)
{
    for (int i = 0; i < block->count; i++)
        if (search_stmt(block->at[i], search))
            return true;
    return false;
}

static bool names(const Expr *expr, void *symbol)
{
    return expr->symbol == *(const Symbol **)symbol;
}

bool block_mentions(const Block *block, const Symbol *symbol)
{
    return search_block(block, &(ModelSearch){.expr = names, .context = &symbol});
}

static bool assigns(const Stmt *stmt, void *symbol)
{
    if (stmt->kind != STMT_ASSIGN)
        return false;
    const Expr *target = stmt->target;
    return names(target->kind == EXPR_LIST_AT ? target->operands.at[0] : target, symbol);
}

bool block_assigns(const Block *block, const Symbol *symbol)
{
    return search_block(block, &(ModelSearch){.stmt = assigns, .context = &symbol});
}

static bool is_expr(const Expr *expr, void *kind)
{
    return expr->kind == *(ExprKind *)kind;
}

bool block_has_expr(const Block *block, ExprKind kind)
{
    return search_block(block, &(ModelSearch){.expr = is_expr, .context = &kind});
}

static bool is_stmt(const Stmt *stmt, void *kind)
{
    return stmt->kind == *(StmtKind *)kind;
}

bool block_has_stmt(const Block *block, StmtKind kind)
{
    return search_block(block, &(ModelSearch){.stmt = is_stmt, .context = &kind});
}
