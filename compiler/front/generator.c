/* Lists, and everything of the form `e for x in S`. */
#include <string.h>

#include "front/checker.h"
#include "front/walk.h"

static Expr *check_elements(Checker *checker, const AstExpr *ast, Type hint)
{
    Expr *list = build_expr(checker, EXPR_LIST, PLAIN(TYPE_INT_LIST), located(ast->span));
    bool sound = true;
    if (!ast->operands.count && type_holds_list(hint))
        list->type = hint;
    for (int i = 0; i < ast->operands.count; i++) {
        Expr *element = check_number(checker, ast->operands.at[i], "an element of a list");
        sound &= !checker_failed(element);
        if (element->type.kind == TYPE_REAL)
            list->type.kind = TYPE_REAL_LIST;
        PUSH(checker->arena, list->operands, element);
    }
    for (int i = 0; i < list->operands.count; i++)
        list->operands.at[i] =
            type_convert(checker, list->operands.at[i], type_of_element(list->type));
    return sound ? list : build_error(checker);
}

Expr *check_list(Checker *checker, const AstExpr *ast, Type hint)
{
    return ast->clauses.count ? check_generator(checker, ast, GENERATOR_LIST, "a list")
                              : check_elements(checker, ast, hint);
}

static bool same_text(const Checker *checker, Span a, Span b)
{
    const char *text = checker->model->text;
    return a.end - a.begin == b.end - b.begin &&
           memcmp(text + a.begin, text + b.begin, (size_t)(a.end - a.begin)) == 0;
}

static bool check_mst_shape(Checker *checker, const AstExpr *ast, Expr *mst)
{
    Clause *clauses = mst->clauses.at;
    const AstClause *last = &ast->clauses.at[ast->clauses.count - 1];
    if (mst->clauses.count != 2 ||
        !same_text(checker, ast->clauses.at[0].domain->span, last->domain->span)) {
        ERROR(checker, located(ast->at), "'mst' takes one set of points: mst(e for i, j in S)");
        return false;
    }
    if (clauses[0].filter || clauses[1].filter) {
        ERROR(checker, located(ast->at),
              "'mst' takes no 'if'; narrow the set, or give the edge a large weight");
        return false;
    }
    clauses[1].domain = clauses[0].domain;
    return true;
}

typedef struct {
    Walk walk;
    const Symbol *symbol;
    const Expr *use;
} UseSearch;

static bool find_use(Walk *walk, const Expr *expr)
{
    UseSearch *search = (UseSearch *)walk;
    if (expr->symbol == search->symbol)
        search->use = expr;
    return !search->use;
}

static bool check_assignment_shape(Checker *checker, const AstExpr *ast, const Expr *assignment)
{
    if (assignment->clauses.count != 2) {
        ERROR(checker, located(ast->at),
              "'assignment' takes two loops: assignment(e for i in A for j in B)");
        return false;
    }
    UseSearch search = {{.expr = find_use}, assignment->clauses.at[0].variable, NULL};
    if (extent_is_walkable(assignment))
        walk_domain(&search.walk, NULL, assignment->clauses.at[1].domain);
    if (search.use)
        ERROR(checker, search.use->at,
              "the second loop of an 'assignment' cannot depend on '%s'; forbid pairs with 'if'",
              search.symbol->name);
    return !search.use;
}

static Expr *check_generator_body(Checker *checker, const AstExpr *ast, GeneratorKind kind,
                                  const char *title)
{
    const char *what = arena_format(checker->arena, "each term of %s", title);
    if (kind == GENERATOR_ALL || kind == GENERATOR_ANY)
        return check_as(checker, ast, PLAIN(TYPE_BOOL), what);
    if (kind == GENERATOR_SET)
        return check_as(checker, ast, PLAIN(TYPE_INT), "a member of a set");
    return check_number(checker, ast, kind == GENERATOR_LIST ? "an element of a list" : what);
}

Expr *check_generator(Checker *checker, const AstExpr *ast, GeneratorKind kind, const char *title)
{
    Expr *expr = build_expr(checker, EXPR_GENERATOR, NO_HINT, located(ast->at));
    expr->generator = kind;
    int scope = checker->scope.count;
    bool sound = check_clauses(checker, ast->clauses, &expr->clauses);
    Expr *body = check_generator_body(checker, ast->operands.at[0], kind, title);
    PUSH(checker->arena, expr->operands, body);
    if (kind == GENERATOR_SORTED && ast->option.value)
        PUSH(checker->arena, expr->operands, check_number(checker, ast->option.value, "a key"));
    scope_close(checker, scope);
    if (!sound || checker_failed(body) ||
        checker_failed(expr->operands.at[expr->operands.count - 1]) ||
        (kind == GENERATOR_MST && !check_mst_shape(checker, ast, expr)) ||
        (kind == GENERATOR_ASSIGNMENT && !check_assignment_shape(checker, ast, expr)))
        return build_error(checker);
    expr->type =
        kind == GENERATOR_LIST || kind == GENERATOR_SORTED ? type_list_of(body->type) : body->type;
    return expr;
}
