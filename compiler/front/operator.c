/* The operators on numbers, bools, lists and whole arrays; set.c has those on sets. */
#include "front/checker.h"

Expr *check_unary(Checker *checker, const AstExpr *ast)
{
    const AstExpr *inner = ast->operands.at[0];
    Expr *operand = ast->op == OP_NOT
                        ? check_as(checker, inner, PLAIN(TYPE_BOOL), "the operand of 'not'")
                        : check_number(checker, inner, "the operand of '-'");
    if (checker_failed(operand))
        return operand;
    return build_operator(checker, ast->op, operand->type, located(ast->at), operand, NULL);
}

static bool is_equality(Operator op)
{
    return op == OP_EQUAL || op == OP_NOT_EQUAL;
}

static bool is_comparison(Operator op)
{
    return op >= OP_EQUAL && op <= OP_GREATER_EQUAL;
}

static bool is_on_sets(Operator op)
{
    return op == OP_UNION || op == OP_INTERSECTION || op == OP_SUBTRACT;
}

static bool accepts(Operator op, Type type)
{
    if (op == OP_AND || op == OP_OR)
        return type.kind == TYPE_BOOL;
    if (is_equality(op))
        return type.kind != TYPE_ERROR;
    if (type.kind == TYPE_SET)
        return is_on_sets(op) || is_comparison(op);
    return type_is_number(type) && op != OP_UNION && op != OP_INTERSECTION;
}

static const char *operator_advice(Operator op, const Expr *left, const Expr *right)
{
    TypeKind a = left->type.kind, b = right->type.kind;
    if (is_comparison(op) && left->kind == EXPR_OPERATOR && is_comparison(left->op))
        return "; comparisons do not chain, so write 'a < b and b < c'";
    if (a == TYPE_SET && b == TYPE_INT && is_on_sets(op))
        return "; put the item in braces, as in {j}";
    if (a == TYPE_SET && b == TYPE_SET && op == OP_ADD)
        return "; the union is '|'";
    if (a == TYPE_BOOL && b == TYPE_BOOL && (op == OP_UNION || op == OP_INTERSECTION))
        return "; write 'or' and 'and'";
    if (op <= OP_MODULO && (a == TYPE_BOOL || b == TYPE_BOOL))
        return "; to count a bool, write 'c ? 1 : 0'";
    return "";
}

Expr *check_operation(Checker *checker, Operator op, Span at, Expr *left, Expr *right)
{
    if (checker_failed(left) || checker_failed(right))
        return build_error(checker);
    Type type = type_common(left->type, right->type);
    if (!accepts(op, type))
        return FAIL(checker, at, "'%s' cannot take %s and %s%s", checker_quote(checker, at),
                    type_with_article(checker, left->type), type_with_article(checker, right->type),
                    operator_advice(op, left, right));
    if (type.kind == TYPE_SET)
        return check_set_operation(checker, op == OP_SUBTRACT ? OP_DIFFERENCE : op, at, left,
                                   right);
    if (op == OP_DIVIDE)
        type = PLAIN(TYPE_REAL);
    return build_operator(checker, op, is_comparison(op) ? PLAIN(TYPE_BOOL) : type, located(at),
                          type_convert(checker, left, type), type_convert(checker, right, type));
}

/* `a.front == b.front`; NULL if the left side is no whole array of a node. */
static Expr *compare_arrays(Checker *checker, const AstExpr *ast)
{
    AstExpr *const *sides = ast->operands.at;
    Expr *left = sides[0]->kind == AST_FIELD ? check_whole_array(checker, sides[0]) : NULL;
    if (!left || checker_failed(left))
        return left;
    Expr *right = check_whole_array(checker, sides[1]);
    if (right && checker_failed(right))
        return right;
    if (!is_equality(ast->op) || !right || right->symbol != left->symbol)
        return FAIL(checker, ast->at,
                    "a whole array can only be compared with the other node's, by '==' or '!='; "
                    "otherwise write all(%s[k] %s ... for k in ...)",
                    checker_quote(checker, sides[0]->span), checker_quote(checker, ast->at));
    return build_operator(checker, ast->op, PLAIN(TYPE_BOOL), located(ast->at), left, right);
}

void check_span_clipped(Checker *checker, const AstExpr *ast, Expr *set)
{
    if (ast->kind != AST_SPAN || set->type.kind != TYPE_SET)
        return;
    Domain range = {DOMAIN_RANGE, .range = set->type.range};
    Clause *clause = &set->clauses.at[0];
    clause->filter =
        build_in(checker, build_read(checker, clause->variable, set->at), range, set->at);
}

Expr *check_binary(Checker *checker, const AstExpr *ast, Type hint)
{
    Expr *arrays = is_comparison(ast->op) ? compare_arrays(checker, ast) : NULL;
    if (arrays)
        return arrays;
    if (!is_on_sets(ast->op) || hint.kind != TYPE_SET)
        hint = NO_HINT;
    /* What is taken out of a set must fit that set, which may be wider than the result. */
    const AstExpr *left = ast->operands.at[0];
    bool left_is_named =
        left->kind == AST_NAME || left->kind == AST_FIELD || left->kind == AST_INDEX;
    Expr *sides[2];
    check_pair(checker, ast->operands.at, ast->op != OP_UNION && left_is_named ? NO_HINT : hint,
               sides);
    if (ast->op == OP_INTERSECTION)
        check_span_clipped(checker, left, sides[0]);
    if (ast->op == OP_INTERSECTION || ast->op == OP_SUBTRACT)
        check_span_clipped(checker, ast->operands.at[1], sides[1]);
    if (ast->op == OP_UNION && hint.kind == TYPE_SET && sides[0]->type.kind == TYPE_SET &&
        sides[1]->type.kind == TYPE_SET && !type_equal(sides[0]->type, sides[1]->type))
        for (int i = 0; i < 2; i++)
            sides[i] = type_convert(checker, sides[i], hint);
    /* Of the pairs that a rule is asked about, those of one depth have the same counts. */
    if (checker->model->times && is_equality(ast->op) && sides[0]->kind == sides[1]->kind &&
        (sides[0]->kind == EXPR_PLACED || sides[0]->kind == EXPR_REMAINING))
        for (int i = 0; i < 2; i++)
            *sides[i] = (Expr){EXPR_DEPTH, PLAIN(TYPE_INT), sides[i]->at, .node = sides[i]->node};
    return check_operation(checker, ast->op, ast->at, sides[0], sides[1]);
}
