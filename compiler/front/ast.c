/* The grammar's actions. Each node knows its depth, so that no pass meets a tree too deep. */
#include "front/limits.h"
#include "front/parse.h"

void ast_refuse_nesting(Parser *parser, Span at)
{
    if (!parser->too_deep)
        diagnostics_error(parser->diagnostics, located(at),
                          "this is nested more than %d deep; name some of its parts with 'let'",
                          MAX_NESTING);
    parser->too_deep = true;
}

static int deeper(int depth, const AstExpr *expr)
{
    return expr && expr->depth > depth ? expr->depth : depth;
}

static int deepest_expr(int depth, AstExprs exprs)
{
    for (int i = 0; i < exprs.count; i++)
        depth = deeper(depth, exprs.at[i]);
    return depth;
}

static int deepest_clause(int depth, AstClauses clauses)
{
    for (int i = 0; i < clauses.count; i++)
        depth = deeper(deeper(depth, clauses.at[i].domain), clauses.at[i].filter);
    return depth;
}

static int deepest_stmt(int depth, AstBlock block)
{
    for (int i = 0; i < block.count; i++)
        depth = block.at[i]->depth > depth ? block.at[i]->depth : depth;
    return depth;
}

AstExpr *ast_expr(Parser *parser, AstExpr expr)
{
    expr.depth = deepest_expr(deeper(0, expr.option.value), expr.operands);
    expr.depth = deepest_clause(expr.depth, expr.clauses) + 1;
    if (expr.depth > MAX_NESTING)
        ast_refuse_nesting(parser, expr.at);
    AstExpr *made = NEW(parser->arena, AstExpr);
    *made = expr;
    return made;
}

AstExpr *ast_leaf(Parser *parser, AstKind kind, AstName name)
{
    return ast_expr(parser, (AstExpr){kind, name.span, name.span, .name = name});
}

AstExprs ast_exprs(Parser *parser, AstExpr *first, AstExpr *second)
{
    AstExprs exprs = {0};
    if (first)
        PUSH(parser->arena, exprs, first);
    if (second)
        PUSH(parser->arena, exprs, second);
    return exprs;
}

AstExpr *ast_operator(Parser *parser, AstKind kind, Operator op, Span at, AstExpr *left,
                      AstExpr *right)
{
    Span span = left ? left->span : at;
    span.end = right->span.end;
    AstExprs operands = ast_exprs(parser, left, right);
    return ast_expr(parser, (AstExpr){kind, span, at, .op = op, .operands = operands});
}

AstExpr *ast_index(Parser *parser, AstExpr *indexed, AstExprs indices, Span span)
{
    AstExprs operands = ast_exprs(parser, indexed, NULL);
    for (int i = 0; i < indices.count; i++)
        PUSH(parser->arena, operands, indices.at[i]);
    return ast_expr(parser, (AstExpr){AST_INDEX, span, span, .operands = operands});
}

AstStmt *ast_stmt(Parser *parser, AstStmt stmt)
{
    stmt.depth = deepest_stmt(deepest_stmt(0, stmt.body), stmt.otherwise) + 1;
    if (stmt.depth > MAX_NESTING)
        ast_refuse_nesting(parser, stmt.at);
    AstStmt *made = NEW(parser->arena, AstStmt);
    *made = stmt;
    return made;
}

AstBlock ast_block(Parser *parser, AstStmt *only)
{
    AstBlock block = {0};
    PUSH(parser->arena, block, only);
    return block;
}

void ast_declare(Parser *parser, Declaration declaration, Span span)
{
    Declaration *made = NEW(parser->arena, Declaration);
    *made = declaration;
    PUSH(parser->arena, parser->declarations, made);
    parser->declaration_begin = span.end;
}
