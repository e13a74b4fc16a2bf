/* Expressions: the way in, literals and `?:`. */
#include <errno.h>
#include <math.h>
#include <stdlib.h>

#include "front/checker.h"

/* The sign is part of the literal, since the least int has no positive twin. */
static Expr *check_int(Checker *checker, const char *sign, const char *digits, Span span)
{
    errno = 0;
    long long value = strtoll(arena_format(checker->arena, "%s%s", sign, digits), NULL, 10);
    if (errno)
        return FAIL(checker, span, "this number does not fit in a 64-bit int; add '.0' for a real");
    return build_int(checker, value, located(span));
}

static Expr *check_real(Checker *checker, const AstExpr *ast)
{
    Expr *expr = build_expr(checker, EXPR_REAL, PLAIN(TYPE_REAL), located(ast->span));
    expr->real = strtod(ast->name.text, NULL);
    return isinf(expr->real) ? FAIL(checker, ast->span, "this number is too large for a real")
                             : expr;
}

/* 0: it has a type of its own. 1: it can find one. 2: it needs one from its context. */
static int need_of_context(const AstExpr *ast)
{
    switch (ast->kind) {
    case AST_SET:
        return ast->clauses.count ? 1 : 2;
    case AST_SPAN:
        return 2;
    case AST_LIST:
        return ast->operands.count ? 0 : 2;
    case AST_BINARY:
    case AST_CHOICE: {
        AstExpr *const *pair = &ast->operands.at[ast->operands.count - 2];
        int right = need_of_context(pair[1]), left = right ? need_of_context(pair[0]) : 0;
        return left < right ? left : right;
    }
    default:
        return 0;
    }
}

void check_pair(Checker *checker, AstExpr *const asts[2], Type hint, Expr *exprs[2])
{
    int first = need_of_context(asts[1]) < need_of_context(asts[0]);
    exprs[first] = check_expr(checker, asts[first], hint);
    if (checker_failed(exprs[first]) && need_of_context(asts[!first]))
        exprs[!first] = exprs[first];
    else
        exprs[!first] =
            check_expr(checker, asts[!first], hint.kind == TYPE_SET ? hint : exprs[first]->type);
}

static Expr *check_choice(Checker *checker, const AstExpr *ast, Type hint)
{
    Expr *condition = check_as(checker, ast->operands.at[0], PLAIN(TYPE_BOOL), "a condition");
    Expr *arms[2];
    check_pair(checker, ast->operands.at + 1, hint, arms);
    if (checker_failed(condition) || checker_failed(arms[0]) || checker_failed(arms[1]))
        return build_error(checker);
    Type type = type_common(arms[0]->type, arms[1]->type);
    if (type.kind == TYPE_SET && !type_equal(arms[0]->type, arms[1]->type))
        type = hint.kind == TYPE_SET ? hint : PLAIN(TYPE_ERROR);
    if (type.kind == TYPE_ERROR)
        return FAIL(checker, ast->at, "one side of '?:' is %s and the other %s",
                    type_with_article(checker, arms[0]->type),
                    type_with_article(checker, arms[1]->type));
    Expr *expr = build_expr(checker, EXPR_CHOICE, type, located(ast->at));
    PUSH(checker->arena, expr->operands, condition);
    for (int i = 0; i < 2; i++)
        PUSH(checker->arena, expr->operands, type_convert(checker, arms[i], type));
    return expr;
}

Expr *check_expr(Checker *checker, const AstExpr *ast, Type hint)
{
    switch (ast->kind) {
    case AST_INT:
        return check_int(checker, "", ast->name.text, ast->span);
    case AST_REAL:
        return check_real(checker, ast);
    case AST_TRUE:
    case AST_FALSE: {
        Expr *expr = build_expr(checker, EXPR_BOOL, PLAIN(TYPE_BOOL), located(ast->span));
        expr->integer = ast->kind == AST_TRUE;
        return expr;
    }
    case AST_NAME:
    case AST_FIELD:
    case AST_INDEX:
        return check_reference(checker, ast);
    case AST_CALL:
        return check_call(checker, ast);
    case AST_LIST:
        return check_list(checker, ast, hint);
    case AST_SET:
        return check_set(checker, ast, hint);
    case AST_UNARY:
        if (ast->op == OP_NEGATE && ast->operands.at[0]->kind == AST_INT)
            return check_int(checker, "-", ast->operands.at[0]->name.text, ast->span);
        return check_unary(checker, ast);
    case AST_BINARY:
        return check_binary(checker, ast, hint);
    case AST_SPAN:
        return check_span(checker, ast, hint);
    case AST_IN:
        return check_membership(checker, ast);
    case AST_CHOICE:
        break;
    }
    return check_choice(checker, ast, hint);
}

Expr *check_as(Checker *checker, const AstExpr *ast, Type type, const char *what)
{
    if (type.kind == TYPE_ERROR && need_of_context(ast))
        return build_error(checker);
    return check_conversion(checker, check_expr(checker, ast, type), type, located(ast->span),
                            what);
}

Expr *check_number(Checker *checker, const AstExpr *ast, const char *what)
{
    Expr *expr = check_expr(checker, ast, NO_HINT);
    if (checker_failed(expr) || type_is_number(expr->type))
        return expr;
    return FAIL(checker, ast->span, "%s must be a number, but this is %s%s", what,
                type_with_article(checker, expr->type),
                expr->type.kind == TYPE_BOOL ? "; write 'c ? 1 : 0'" : "");
}
