/* The built-in functions. */
#include <string.h>

#include "front/checker.h"

enum {
    SIMPLE_DEPTH = 3
};

typedef struct BuiltIn BuiltIn;

struct BuiltIn {
    const char *name;
    /* With plain arguments; NULL if it takes a generator only. */
    Expr *(*plain)(Checker *checker, const AstExpr *ast, const BuiltIn *built_in);
    Operator op;
    bool takes_generator;
    GeneratorKind generator;
    const char *option; /* "default", "by" or NULL */
    const char *usage;
};

static Expr *fail_usage(Checker *checker, Span at, const BuiltIn *built_in)
{
    return FAIL(checker, at, "'%s' is used as %s", built_in->name, built_in->usage);
}

static Expr *check_argument(Checker *checker, const AstExpr *ast, int index)
{
    return check_number(checker, ast->operands.at[index],
                        arena_format(checker->arena, "an argument of '%s'", ast->name.text));
}

static Expr *check_arithmetic(Checker *checker, const AstExpr *ast, const BuiltIn *built_in)
{
    Expr *number = check_argument(checker, ast, 0);
    Operator op = built_in->op;
    bool rounds = op != OP_ABS && op != OP_SQRT;
    /* Whether an int is a decimal, and so needs rounding, is only known later. */
    if (checker_failed(number) || (rounds && number->type.kind == TYPE_INT && !checker->tick))
        return number;
    if (op == OP_SQRT)
        number = type_convert(checker, number, PLAIN(TYPE_REAL));
    return build_operator(checker, op, rounds ? PLAIN(TYPE_INT) : number->type, located(ast->at),
                          number, NULL);
}

/* Cheap, and the same whenever it is computed. */
static bool is_simple(const Expr *expr, int depth)
{
    if (expr->kind == EXPR_READ)
        return !expr->operands.count && !expr->symbol->is_variable;
    if (expr->kind != EXPR_OPERATOR || depth == 0)
        return expr->kind == EXPR_INT;
    for (int i = 0; i < expr->operands.count; i++)
        if (!is_simple(expr->operands.at[i], depth - 1))
            return false;
    return true;
}

static Expr *count_between(Checker *checker, Expr *first, Expr *last, Location at)
{
    Type type = PLAIN(TYPE_INT);
    Expr *count = last;
    if (first->kind != EXPR_INT || first->integer != 1)
        count = build_operator(checker, OP_ADD, type, at,
                               build_operator(checker, OP_SUBTRACT, type, at, last, first),
                               build_int(checker, 1, at));
    return build_operator(checker, OP_MAX, type, at, count, build_int(checker, 0, at));
}

static Expr *check_length(Checker *checker, const AstExpr *ast, const BuiltIn *built_in)
{
    Location at = located(ast->at);
    Domain domain;
    if (!check_domain(checker, ast->operands.at[0], &domain))
        return build_error(checker);
    if (domain.kind == DOMAIN_SPAN)
        return count_between(checker, domain.first, domain.last, at);
    const Symbol *range = domain.range;
    if (range && is_simple(range->first, SIMPLE_DEPTH) && is_simple(range->last, SIMPLE_DEPTH))
        return count_between(checker, range->first, range->last, at);
    if (range)
        domain.value = build_expr(checker, EXPR_FULL_SET, (Type){TYPE_SET, range}, at);
    return build_operator(checker, built_in->op, PLAIN(TYPE_INT), at, domain.value, NULL);
}

/* `sum(S)` is `sum(x for x in S)`, and so on. */
static Expr *check_collection(Checker *checker, const AstExpr *ast, const BuiltIn *built_in)
{
    Domain domain;
    if (!check_domain(checker, ast->operands.at[0], &domain))
        return build_error(checker);
    GeneratorKind kind = built_in->generator;
    bool lists = kind == GENERATOR_LIST || kind == GENERATOR_SORTED;
    domain.reversed ^= kind == GENERATOR_LIST;
    Type member = type_of_member(domain);
    return build_each(checker, kind, lists ? type_list_of(member) : member, domain,
                      located(ast->at));
}

static Expr *check_extreme(Checker *checker, const AstExpr *ast, const BuiltIn *built_in)
{
    if (ast->operands.count == 1)
        return check_collection(checker, ast, built_in);
    Expr *extreme = check_argument(checker, ast, 0);
    for (int i = 1; i < ast->operands.count; i++)
        extreme = check_operation(checker, built_in->op, ast->at, extreme,
                                  check_argument(checker, ast, i));
    return extreme;
}

static const BuiltIn built_ins[] = {
    {"abs", check_arithmetic, OP_ABS, .usage = "abs(x)"},
    {"floor", check_arithmetic, OP_FLOOR, .usage = "floor(x)"},
    {"ceil", check_arithmetic, OP_CEIL, .usage = "ceil(x)"},
    {"round", check_arithmetic, OP_ROUND, .usage = "round(x)"},
    {"sqrt", check_arithmetic, OP_SQRT, .usage = "sqrt(x)"},
    {"len", check_length, OP_LENGTH, .usage = "len(S); to count, write sum(1 for x in S if c)"},
    {"reversed", check_collection, .generator = GENERATOR_LIST, .usage = "reversed(S)"},
    {"min", check_extreme, OP_MIN, true, GENERATOR_MIN, "default",
     "min(a, b, ...), min(S) or min(e for x in S), the last two with an optional ', default = d'"},
    {"max", check_extreme, OP_MAX, true, GENERATOR_MAX, "default",
     "max(a, b, ...), max(S) or max(e for x in S), the last two with an optional ', default = d'"},
    {"sum", check_collection, .takes_generator = true, GENERATOR_SUM,
     .usage = "sum(e for x in S) or sum(S)"},
    {"sorted", check_collection, .takes_generator = true, GENERATOR_SORTED, "by",
     "sorted(e for x in S), sorted(e for x in S by key) or sorted(S)"},
    {"all", .takes_generator = true, GENERATOR_ALL, .usage = "all(c for x in S)"},
    {"any", .takes_generator = true, GENERATOR_ANY, .usage = "any(c for x in S)"},
    {"mst", .takes_generator = true, GENERATOR_MST, .usage = "mst(e for i, j in S)"},
    {"assignment", .takes_generator = true, GENERATOR_ASSIGNMENT,
     .usage = "assignment(e for i in A for j in B)"},
};

bool checker_calls_built_in(const Checker *checker, const AstExpr *ast, const char *name)
{
    if (ast->kind != AST_CALL || strcmp(ast->name.text, name) != 0)
        return false;
    const Binding *own = scope_find(checker, name);
    return !own || (own->kind != BINDING_BROKEN && !own->is_complete);
}

static bool has_default(const BuiltIn *built_in)
{
    return built_in->option && strcmp(built_in->option, "default") == 0;
}

static bool fits(const AstExpr *ast, const BuiltIn *built_in)
{
    if (ast->option.value) {
        if (!built_in->option || strcmp(ast->option.name.text, built_in->option) != 0)
            return false;
        if (!ast->clauses.count)
            return ast->operands.count == 1 && has_default(built_in);
    }
    if (ast->clauses.count)
        return built_in->takes_generator;
    return built_in->plain &&
           (ast->operands.count == 1 || (ast->operands.count > 1 && has_default(built_in)));
}

static Expr *add_default(Checker *checker, Expr *extreme, const AstExpr *ast)
{
    Expr *otherwise = check_number(checker, ast, "a default");
    if (checker_failed(extreme) || checker_failed(otherwise))
        return build_error(checker);
    extreme->type = type_common(extreme->type, otherwise->type);
    extreme->operands.at[0] = type_convert(checker, extreme->operands.at[0], extreme->type);
    PUSH(checker->arena, extreme->operands, type_convert(checker, otherwise, extreme->type));
    return extreme;
}

Expr *check_built_in(Checker *checker, const AstExpr *ast)
{
    const BuiltIn *built_in = built_ins;
    while (!checker_calls_built_in(checker, ast, built_in->name))
        if (++built_in == built_ins + COUNT_OF(built_ins))
            return NULL;
    if (!fits(ast, built_in))
        return fail_usage(checker, ast->at, built_in);
    const char *title = arena_format(checker->arena, "'%s'", built_in->name);
    Expr *expr = ast->clauses.count ? check_generator(checker, ast, built_in->generator, title)
                                    : built_in->plain(checker, ast, built_in);
    if (ast->option.value && has_default(built_in))
        return add_default(checker, expr, ast->option.value);
    return expr;
}
