#include "front/find.h"

typedef struct {
    Walk walk;
    const ModelSearch *search;
    bool found;
} Searching;

static bool visit_expr(Walk *walk, const Expr *expr)
{
    Searching *searching = (Searching *)walk;
    const ModelSearch *search = searching->search;
    searching->found = searching->found || (search->expr && search->expr(expr, search->context));
    if (!searching->found && expr->kind == EXPR_CALL)
        walk_block(walk, expr->function->body);
    return !searching->found;
}

static bool visit_stmt(Walk *walk, const Stmt *stmt)
{
    Searching *searching = (Searching *)walk;
    const ModelSearch *search = searching->search;
    searching->found = searching->found || (search->stmt && search->stmt(stmt, search->context));
    return !searching->found;
}

static void visit_domain(Walk *walk, const Symbol *variable, const Domain *domain)
{
    const ModelSearch *search = ((Searching *)walk)->search;
    if (search->domain)
        search->domain(variable, domain, search->context);
}

static Searching start(const ModelSearch *search)
{
    return (Searching){
        {.expr = visit_expr, .stmt = visit_stmt, .domain = visit_domain}, search, false};
}

bool find_in_expr(const Expr *expr, const ModelSearch *search)
{
    Searching searching = start(search);
    walk_expr(&searching.walk, expr);
    return searching.found;
}

bool find_in_block(const Block *block, const ModelSearch *search)
{
    Searching searching = start(search);
    walk_block(&searching.walk, *block);
    return searching.found;
}

bool find_in_stmt(const Stmt *stmt, const ModelSearch *search)
{
    return find_in_block(&(Block){(Stmt **)&stmt, 1, 0}, search);
}

bool find_in_symbol(const Symbol *symbol, const ModelSearch *search)
{
    return find_in_stmt(&(Stmt){.kind = STMT_DECLARE, .symbol = symbol}, search);
}

static bool names(const Expr *expr, void *symbol)
{
    return expr->symbol == *(const Symbol **)symbol;
}

bool block_mentions(const Block *block, const Symbol *symbol)
{
    return find_in_block(block, &(ModelSearch){.expr = names, .context = &symbol});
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
    return find_in_block(block, &(ModelSearch){.stmt = assigns, .context = &symbol});
}

static bool is_expr(const Expr *expr, void *kind)
{
    return expr->kind == *(ExprKind *)kind;
}

bool block_has_expr(const Block *block, ExprKind kind)
{
    return find_in_block(block, &(ModelSearch){.expr = is_expr, .context = &kind});
}

static bool is_stmt(const Stmt *stmt, void *kind)
{
    return stmt->kind == *(StmtKind *)kind;
}

bool block_has_stmt(const Block *block, StmtKind kind)
{
    return find_in_block(block, &(ModelSearch){.stmt = is_stmt, .context = &kind});
}
