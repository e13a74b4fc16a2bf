/* Makes the model's nodes. */
#include "front/checker.h"

Expr *build_expr(Checker *checker, ExprKind kind, Type type, Location at)
{
    Expr *expr = NEW(checker->arena, Expr);
    expr->kind = kind;
    expr->type = type;
    expr->at = at;
    return expr;
}

Expr *build_error(Checker *checker)
{
    return build_expr(checker, EXPR_INT, PLAIN(TYPE_ERROR), (Location){0});
}

Expr *build_int(Checker *checker, int64_t value, Location at)
{
    Expr *expr = build_expr(checker, EXPR_INT, PLAIN(TYPE_INT), at);
    expr->integer = value;
    return expr;
}

Expr *build_read(Checker *checker, const Symbol *symbol, Location at)
{
    Expr *expr = build_expr(checker, EXPR_READ, symbol->type, at);
    expr->symbol = symbol;
    return expr;
}

Expr *build_operator(Checker *checker, Operator op, Type type, Location at, Expr *left, Expr *right)
{
    Expr *expr = build_expr(checker, EXPR_OPERATOR, type, at);
    expr->op = op;
    PUSH(checker->arena, expr->operands, left);
    if (right)
        PUSH(checker->arena, expr->operands, right);
    return expr;
}

Expr *build_in(Checker *checker, Expr *member, Domain domain, Location at)
{
    Expr *expr = build_expr(checker, EXPR_IN, PLAIN(TYPE_BOOL), at);
    expr->domain = domain;
    PUSH(checker->arena, expr->operands, member);
    return expr;
}

Expr *build_each(Checker *checker, GeneratorKind kind, Type type, Domain domain, Location at)
{
    Symbol *member = build_symbol(checker, SYMBOL_LOCAL, "member", at, type_of_member(domain));
    Expr *expr = build_expr(checker, EXPR_GENERATOR, type, at);
    expr->generator = kind;
    PUSH(checker->arena, expr->clauses, ((Clause){member, domain, NULL}));
    PUSH(checker->arena, expr->operands, build_read(checker, member, at));
    return expr;
}

Stmt *build_stmt(Checker *checker, StmtKind kind, Location at)
{
    Stmt *stmt = NEW(checker->arena, Stmt);
    stmt->kind = kind;
    stmt->at = at;
    return stmt;
}

Domain build_domain(Expr *collection)
{
    if (collection->kind == EXPR_FULL_SET)
        return (Domain){DOMAIN_RANGE, .range = collection->type.range};
    return (Domain){type_holds_list(collection->type) ? DOMAIN_LIST : DOMAIN_SET,
                    .value = collection};
}

Type type_of_member(Domain domain)
{
    return domain.kind == DOMAIN_LIST ? type_of_element(domain.value->type) : PLAIN(TYPE_INT);
}
