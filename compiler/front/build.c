/* Makes the model's nodes. */
#include "front/checker.h"

Expr *new_expr(Checker *checker, ExprKind kind, Type type, Location at)
{
    Expr *expr = NEW(checker->arena, Expr);
    expr->kind = kind;
    expr->type = type;
    expr->at = at;
    return expr;
}

Expr *error_expr(Checker *checker)
{
    return new_expr(checker, EXPR_INT, PLAIN(TYPE_ERROR), (Location){0});
}

Expr *int_expr(Checker *checker, int64_t value, Location at)
{
    Expr *expr = new_expr(checker, EXPR_INT, PLAIN(TYPE_INT), at);
    expr->integer = value;
    return expr;
}

Expr *read_expr(Checker *checker, const Symbol *symbol, Location at)
{
    Expr *expr = new_expr(checker, EXPR_READ, symbol->type, at);
    expr->symbol = symbol;
    return expr;
}

Expr *operator_expr(Checker *checker, Operator op, Type type, Location at, Expr *left, Expr *right)
{
    Expr *expr = new_expr(checker, EXPR_OPERATOR, type, at);
    expr->op = op;
    PUSH(checker->arena, expr->operands, left);
    if (right)
        PUSH(checker->arena, expr->operands, right);
    return expr;
}

Expr *in_expr(Checker *checker, Expr *member, Domain domain, Location at)
{
    Expr *expr = new_expr(checker, EXPR_IN, PLAIN(TYPE_BOOL), at);
    expr->domain = domain;
    PUSH(checker->arena, expr->operands, member);
    return expr;
}

Expr *each_of(Checker *checker, GeneratorKind kind, Type type, Domain domain, Location at)
{
    Symbol *member = new_symbol(checker, SYMBOL_LOCAL, "member", at, member_type(domain));
    Expr *expr = new_expr(checker, EXPR_GENERATOR, type, at);
    expr->generator = kind;
    PUSH(checker->arena, expr->clauses, ((Clause){member, domain, NULL}));
    PUSH(checker->arena, expr->operands, read_expr(checker, member, at));
    return expr;
}

Stmt *new_stmt(Checker *checker, StmtKind kind, Location at)
{
    Stmt *stmt = NEW(checker->arena, Stmt);
    stmt->kind = kind;
    stmt->at = at;
    return stmt;
}

Domain domain_of(Expr *collection)
{
    if (collection->kind == EXPR_FULL_SET)
        return (Domain){DOMAIN_RANGE, .range = collection->type.range};
    return (Domain){is_list(collection->type) ? DOMAIN_LIST : DOMAIN_SET, .value = collection};
}

Type member_type(Domain domain)
{
    return domain.kind == DOMAIN_LIST ? element_of(domain.value->type) : PLAIN(TYPE_INT);
}
