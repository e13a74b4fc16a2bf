/* Types: their names, and the conversions that need no asking. */
#include <string.h>

#include "front/checker.h"

bool checker_failed(const Expr *expr)
{
    return expr->type.kind == TYPE_ERROR;
}

bool type_is_number(Type type)
{
    return type.kind == TYPE_INT || type.kind == TYPE_REAL;
}

bool type_holds_list(Type type)
{
    return type.kind == TYPE_INT_LIST || type.kind == TYPE_REAL_LIST;
}

bool type_equal(Type a, Type b)
{
    return a.kind == b.kind && a.range == b.range;
}

Type type_list_of(Type element)
{
    return PLAIN(element.kind == TYPE_REAL ? TYPE_REAL_LIST : TYPE_INT_LIST);
}

Type type_of_element(Type list)
{
    return PLAIN(list.kind == TYPE_REAL_LIST ? TYPE_REAL : TYPE_INT);
}

const char *type_name(Checker *checker, Type type)
{
    static const char *const names[] = {
        [TYPE_INT] = "int",
        [TYPE_REAL] = "real",
        [TYPE_BOOL] = "bool",
        [TYPE_INT_LIST] = "list of int",
        [TYPE_REAL_LIST] = "list of real",
        [TYPE_ERROR] = "value",
    };
    if (type.kind == TYPE_SET)
        return arena_format(checker->arena, "set of %s", type.range->name);
    return names[type.kind];
}

const char *type_with_article(Checker *checker, Type type)
{
    return arena_format(checker->arena, "%s %s", type.kind == TYPE_INT ? "an" : "a",
                        type_name(checker, type));
}

static TypeKind scalar_named(const char *name)
{
    if (strcmp(name, "int") == 0 || strcmp(name, "decimal") == 0)
        return TYPE_INT;
    if (strcmp(name, "real") == 0)
        return TYPE_REAL;
    return strcmp(name, "bool") == 0 ? TYPE_BOOL : TYPE_ERROR;
}

Type check_type(Checker *checker, AstType ast)
{
    Location at = located(ast.name.span);
    Type scalar = PLAIN(scalar_named(ast.name.text));
    if (ast.is_pointer) {
        ERROR(checker, at,
              "int[] and real[] are for the arguments of an 'extern' function; elsewhere write "
              "'list of int', or give the name its dimensions, as in p[Jobs]: int");
    } else if (ast.of.text && strcmp(ast.name.text, "set") == 0) {
        const Symbol *range = strcmp(ast.of.text, "int") == 0 && !scope_find(checker, "int")
                                  ? NULL
                                  : check_range_name(checker, ast.of);
        if (range)
            return (Type){TYPE_SET, range};
        if (strcmp(ast.of.text, "int") == 0)
            ERROR(checker, located(ast.of.span),
                  "a set is of a declared range, as in 'set of Jobs'");
    } else if (ast.of.text && strcmp(ast.name.text, "list") == 0) {
        Type element = PLAIN(scalar_named(ast.of.text));
        if (type_is_number(element))
            return type_list_of(element);
        ERROR(checker, located(ast.of.span), "a list is of int or of real");
    } else if (ast.of.text || scalar.kind == TYPE_ERROR) {
        ERROR(checker, at,
              "unknown type '%s'; the types are int, decimal, real, bool, set of RANGE, list of "
              "int and "
              "list of real",
              ast.name.text);
    } else {
        return scalar;
    }
    return PLAIN(TYPE_ERROR);
}

Type type_common(Type a, Type b)
{
    if (a.kind == b.kind)
        return a;
    if (type_is_number(a) && type_is_number(b))
        return PLAIN(TYPE_REAL);
    return PLAIN(type_holds_list(a) && type_holds_list(b) ? TYPE_REAL_LIST : TYPE_ERROR);
}

static Expr *to_real(Checker *checker, Expr *expr)
{
    if (expr->kind != EXPR_INT)
        return build_operator(checker, OP_TO_REAL, PLAIN(TYPE_REAL), expr->at, expr, NULL);
    Expr *real = build_expr(checker, EXPR_REAL, PLAIN(TYPE_REAL), expr->at);
    real->real = (double)expr->integer;
    return real;
}

static Expr *to_real_list(Checker *checker, Expr *list)
{
    Type type = PLAIN(TYPE_REAL_LIST);
    if (list->kind != EXPR_LIST) {
        Expr *copy = build_each(checker, GENERATOR_LIST, type, build_domain(list), list->at);
        copy->operands.at[0] = to_real(checker, copy->operands.at[0]);
        return copy;
    }
    Expr *copy = build_expr(checker, EXPR_LIST, type, list->at);
    for (int i = 0; i < list->operands.count; i++)
        PUSH(checker->arena, copy->operands, to_real(checker, list->operands.at[i]));
    return copy;
}

Expr *type_convert(Checker *checker, Expr *expr, Type type)
{
    TypeKind from = expr->type.kind;
    if (type_equal(expr->type, type) || from == TYPE_ERROR)
        return expr;
    if (type.kind == TYPE_ERROR)
        return build_error(checker);
    if (from == TYPE_INT && type.kind == TYPE_REAL)
        return to_real(checker, expr);
    if (from == TYPE_INT_LIST && type.kind == TYPE_REAL_LIST)
        return to_real_list(checker, expr);
    if (from == TYPE_SET && type.kind == TYPE_SET)
        return build_each(checker, GENERATOR_SET, type, build_domain(expr), expr->at);
    return NULL;
}

static const char *conversion_advice(Type from, Type to)
{
    if (from.kind == TYPE_REAL && to.kind == TYPE_INT)
        return "; use floor, ceil or round, or divide with '//'";
    if (type_is_number(from) && to.kind == TYPE_BOOL)
        return "; compare it, as in 'x != 0'";
    if (from.kind == TYPE_BOOL && type_is_number(to))
        return "; write 'c ? 1 : 0'";
    if (from.kind == TYPE_SET && type_holds_list(to))
        return "; sorted(...) makes a list of a set";
    if (type_holds_list(from) && to.kind == TYPE_SET)
        return "; '{x for x in ...}' makes a set of a list";
    return "";
}

Expr *check_conversion(Checker *checker, Expr *expr, Type type, Location at, const char *what)
{
    Expr *converted = type_convert(checker, expr, type);
    if (converted)
        return converted;
    ERROR(checker, at, "%s must be %s, but this is %s%s", what, type_with_article(checker, type),
          type_with_article(checker, expr->type), conversion_advice(expr->type, type));
    return build_error(checker);
}
