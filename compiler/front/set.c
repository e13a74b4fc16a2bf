/* Sets: where they get their range, and operators on sets of two ranges. Where only the members
 * matter, the hint is a list type, and a set that has no range becomes a list. */
#include <stdlib.h>

#include "front/checker.h"

static Expr *fail_for_range(Checker *checker, const AstExpr *ast)
{
    return FAIL(checker, ast->span,
                "nothing says which range this set is of; name it with a type, as in "
                "'let s: set of Jobs = %s;'",
                checker_quote(checker, ast->span));
}

/* The range of a loop variable among the members, as in `{j}`. */
static const Symbol *home_of_members(Checker *checker, AstExprs members)
{
    for (int i = 0; i < members.count; i++) {
        const AstExpr *member = members.at[i];
        const Binding *binding =
            member->kind == AST_NAME ? scope_find(checker, member->name.text) : NULL;
        if (binding && binding->home)
            return binding->home;
    }
    return NULL;
}

static int compare_literals(const void *a, const void *b)
{
    int64_t x = (*(Expr *const *)a)->integer, y = (*(Expr *const *)b)->integer;
    return (x > y) - (x < y);
}

/* Makes the ascending list of a set of literals; false if some member is not one. */
static bool list_literals(Expr *set)
{
    Exprs *members = &set->operands;
    for (int i = 0; i < members->count; i++)
        if (members->at[i]->kind != EXPR_INT)
            return false;
    if (members->count)
        qsort(members->at, (size_t)members->count, sizeof(Expr *), compare_literals);
    int kept = 0;
    for (int i = 0; i < members->count; i++)
        if (!kept || members->at[i]->integer != members->at[kept - 1]->integer)
            members->at[kept++] = members->at[i];
    members->count = kept;
    set->kind = EXPR_LIST;
    set->type = PLAIN(TYPE_INT_LIST);
    return true;
}

static Expr *check_members(Checker *checker, const AstExpr *ast, Type hint)
{
    Type type =
        hint.kind == TYPE_SET ? hint : (Type){TYPE_SET, home_of_members(checker, ast->operands)};
    Expr *set = build_expr(checker, EXPR_SET, type, located(ast->span));
    bool sound = true;
    for (int i = 0; i < ast->operands.count; i++) {
        Expr *member = check_as(checker, ast->operands.at[i], PLAIN(TYPE_INT), "a member of a set");
        sound &= !checker_failed(member);
        PUSH(checker->arena, set->operands, member);
    }
    if (!sound)
        return build_error(checker);
    return type.range || (type_holds_list(hint) && list_literals(set))
               ? set
               : fail_for_range(checker, ast);
}

static const Symbol *range_of_domain(Domain domain)
{
    return domain.kind == DOMAIN_SET ? domain.value->type.range : domain.range;
}

static bool yields_variable(const Expr *generator, int clause)
{
    const Expr *body = generator->operands.at[0];
    return body->kind == EXPR_READ && body->symbol == generator->clauses.at[clause].variable;
}

static const Symbol *range_looped_over(const Expr *generator)
{
    const Symbol *first = NULL;
    for (int i = 0; i < generator->clauses.count; i++) {
        const Symbol *range = range_of_domain(generator->clauses.at[i].domain);
        if (range && yields_variable(generator, i))
            return range;
        first = first ? first : range;
    }
    return first;
}

Expr *check_set(Checker *checker, const AstExpr *ast, Type hint)
{
    if (!ast->clauses.count)
        return check_members(checker, ast, hint);
    Expr *set = check_generator(checker, ast, GENERATOR_SET, "a set");
    if (checker_failed(set))
        return set;
    set->type = hint.kind == TYPE_SET ? hint : (Type){TYPE_SET, range_looped_over(set)};
    if (set->type.range)
        return set;
    Domain domain = set->clauses.at[0].domain;
    bool ascends = set->clauses.count == 1 && yields_variable(set, 0) &&
                   domain.kind == DOMAIN_SPAN && !domain.reversed;
    if (!type_holds_list(hint) || !ascends)
        return fail_for_range(checker, ast);
    set->generator = GENERATOR_LIST;
    set->type = PLAIN(TYPE_INT_LIST);
    return set;
}

Expr *check_span(Checker *checker, const AstExpr *ast, Type hint)
{
    Domain domain;
    if (!check_domain(checker, ast, &domain))
        return build_error(checker);
    if (hint.kind == TYPE_SET)
        return build_each(checker, GENERATOR_SET, hint, domain, located(ast->span));
    if (type_holds_list(hint))
        return build_each(checker, GENERATOR_LIST, PLAIN(TYPE_INT_LIST), domain,
                          located(ast->span));
    return FAIL(checker, ast->span,
                "'%s' is not a value here; declare it with 'range', or give it a set or list type",
                checker_quote(checker, ast->span));
}

/* The members of `set` that lie in the type's range. */
static Expr *clip(Checker *checker, Expr *set, Type type)
{
    Expr *clipped = build_each(checker, GENERATOR_SET, type, build_domain(set), set->at);
    Clause *clause = &clipped->clauses.at[0];
    clause->filter = build_in(checker, build_read(checker, clause->variable, set->at),
                              (Domain){DOMAIN_RANGE, .range = type.range}, set->at);
    return clipped;
}

static Expr *is_subset(Checker *checker, Expr *part, Expr *whole, Location at)
{
    Expr *all = build_each(checker, GENERATOR_ALL, PLAIN(TYPE_BOOL), build_domain(part), at);
    all->operands.at[0] = build_in(checker, all->operands.at[0], build_domain(whole), at);
    return all;
}

/* Every comparison is a subset test and a comparison of sizes. */
static Expr *compare_across_ranges(Checker *checker, Operator op, Location at, Expr *a, Expr *b)
{
    Type truth = PLAIN(TYPE_BOOL), count = PLAIN(TYPE_INT);
    if (op == OP_NOT_EQUAL)
        return build_operator(checker, OP_NOT, truth, at,
                              compare_across_ranges(checker, OP_EQUAL, at, a, b), NULL);
    bool reversed = op == OP_GREATER || op == OP_GREATER_EQUAL;
    Expr *subset = reversed ? is_subset(checker, b, a, at) : is_subset(checker, a, b, at);
    if (op == OP_LESS_EQUAL || op == OP_GREATER_EQUAL)
        return subset;
    Expr *sizes = build_operator(checker, op, truth, at,
                                 build_operator(checker, OP_LENGTH, count, at, a, NULL),
                                 build_operator(checker, OP_LENGTH, count, at, b, NULL));
    return build_operator(checker, OP_AND, truth, at, sizes, subset);
}

Expr *check_set_operation(Checker *checker, Operator op, Span at, Expr *left, Expr *right)
{
    bool compares = op < OP_UNION;
    if (!type_equal(left->type, right->type)) {
        if (compares)
            return compare_across_ranges(checker, op, located(at), left, right);
        if (op == OP_UNION)
            return FAIL(checker, at,
                        "nothing says whether this union is %s or %s; name it with a type, as in "
                        "'let s: %s = ...;'",
                        type_with_article(checker, left->type),
                        type_with_article(checker, right->type), type_name(checker, left->type));
        right = clip(checker, right, left->type);
    }
    return build_operator(checker, op, compares ? PLAIN(TYPE_BOOL) : left->type, located(at), left,
                          right);
}
