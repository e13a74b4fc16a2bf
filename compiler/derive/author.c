#include "derive/author.h"

#include <string.h>

Expr *author_expr(const Author *author, ExprKind kind, TypeKind type)
{
    Expr *expr = NEW(author->arena, Expr);
    *expr = (Expr){kind, {type, NULL}, .at = author->at};
    return expr;
}

Expr *author_with(const Author *author, Expr *expr, Expr *operand)
{
    if (operand)
        PUSH(author->arena, expr->operands, operand);
    return expr;
}

Expr *author_number(const Author *author, TypeKind type, double value)
{
    Expr *expr = author_expr(author,
                             type == TYPE_REAL  ? EXPR_REAL
                             : type == TYPE_INT ? EXPR_INT
                                                : EXPR_BOOL,
                             type);
    if (type == TYPE_REAL)
        expr->real = value;
    else
        expr->integer = (int64_t)value;
    return expr;
}

Expr *author_operation(const Author *author, Operator op, TypeKind type, Expr *left, Expr *right)
{
    Expr *expr = author_expr(author, EXPR_OPERATOR, type);
    expr->op = op;
    return author_with(author, author_with(author, expr, left), right);
}

Expr *author_test(const Author *author, Operator op, Expr *left, Expr *right)
{
    return author_operation(author, op, TYPE_BOOL, left, right);
}

Expr *author_both(const Author *author, Expr *one, Expr *other)
{
    return one && other ? author_test(author, OP_AND, one, other) : one ? one : other;
}

Expr *author_choice(const Author *author, Expr *condition, Expr *yes, Expr *no)
{
    Expr *expr = author_expr(author, EXPR_CHOICE, yes->type.kind);
    return author_with(author, author_with(author, author_with(author, expr, condition), yes), no);
}

Expr *author_of_node(const Author *author, ExprKind kind, Type type, const Symbol *symbol,
                     NodeRef node)
{
    Expr *expr = author_expr(author, kind, type.kind);
    expr->type = type;
    expr->symbol = symbol;
    expr->node = node;
    return expr;
}

Expr *author_read(const Author *author, const Symbol *symbol, NodeRef node)
{
    return author_of_node(author, EXPR_READ, symbol->type, symbol, node);
}

Symbol *author_symbol(const Author *author, SymbolKind kind, const char *name, TypeKind type)
{
    while (strstr(author->model->text, name))
        name = arena_format(author->arena, "%s_", name);
    Symbol *symbol = NEW(author->arena, Symbol);
    *symbol = (Symbol){author->model->symbol_count++, kind, name, author->at, .type = {type, NULL}};
    return symbol;
}

Routine *author_routine(const Author *author, const char *name, Expr *value)
{
    Routine *made = NEW(author->arena, Routine);
    Stmt *stmt = NEW(author->arena, Stmt);
    *stmt = (Stmt){STMT_RETURN, author->at, .value = value};
    *made = (Routine){name, author->at, .type = value->type};
    PUSH(author->arena, made->body, stmt);
    return made;
}
