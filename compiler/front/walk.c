#include "front/walk.h"

Domain dimension_domain(const Dimension *dimension)
{
    if (dimension->range)
        return (Domain){.kind = DOMAIN_RANGE, .range = dimension->range};
    return (Domain){.kind = DOMAIN_SPAN, .first = dimension->first, .last = dimension->last};
}

Block placement_whole(Arena *arena, const Placement *placement)
{
    if (!placement->choices.count)
        return placement->body;
    Block whole = {0};
    Stmt *loop = NEW(arena, Stmt);
    *loop = (Stmt){STMT_FOR, placement->at, .clauses = placement->choices, .body = placement->body};
    PUSH(arena, whole, loop);
    return whole;
}

void walk_domain(Walk *walk, const Symbol *variable, Domain domain)
{
    if (walk->domain)
        walk->domain(walk, variable, &domain);
    walk_expr(walk, domain.first);
    walk_expr(walk, domain.last);
    walk_expr(walk, domain.value);
}

static void enter_clauses(Walk *walk, Clauses clauses)
{
    for (int i = 0; i < clauses.count; i++) {
        walk_domain(walk, clauses.at[i].variable, clauses.at[i].domain);
        walk->depth++;
        walk_expr(walk, clauses.at[i].filter);
    }
}

void walk_expr(Walk *walk, const Expr *expr)
{
    if (expr && (!walk->expr || walk->expr(walk, expr)))
        walk_inside(walk, expr);
}

void walk_inside(Walk *walk, const Expr *expr)
{
    int depth = walk->depth++;
    enter_clauses(walk, expr->clauses);
    for (int i = 0; i < expr->operands.count; i++)
        walk_expr(walk, expr->operands.at[i]);
    if (expr->kind == EXPR_IN)
        walk_domain(walk, NULL, expr->domain);
    walk->depth = depth;
}

void walk_dimensions(Walk *walk, const Symbol *symbol)
{
    for (int i = 0; i < symbol->dimensions.count; i++) {
        const Dimension *dimension = &symbol->dimensions.at[i];
        walk_domain(walk, dimension->index, dimension_domain(dimension));
    }
}

void walk_definition(Walk *walk, const Symbol *symbol)
{
    walk_dimensions(walk, symbol);
    walk_expr(walk, symbol->first);
    walk_expr(walk, symbol->last);
    walk_expr(walk, symbol->value);
}

void walk_stmt(Walk *walk, const Stmt *stmt)
{
    if (walk->stmt && !walk->stmt(walk, stmt))
        return;
    int depth = walk->depth++;
    if (stmt->kind == STMT_DECLARE)
        walk_definition(walk, stmt->symbol);
    enter_clauses(walk, stmt->clauses);
    walk_expr(walk, stmt->value);
    walk_expr(walk, stmt->target);
    walk_block(walk, stmt->body);
    walk_block(walk, stmt->otherwise);
    walk->depth = depth;
}

void walk_block(Walk *walk, Block block)
{
    for (int i = 0; i < block.count; i++)
        walk_stmt(walk, block.at[i]);
}
