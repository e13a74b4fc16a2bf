/* The cost's terms, and `profit`. After this file the model always minimises. */
#include "front/checker.h"
#include "front/walk.h"

typedef struct {
    Walk walk;
    Checker *checker;
} Visit;

static bool refuse_bound_as_number(Walk *walk, const Expr *expr)
{
    bool compares = expr->kind == EXPR_OPERATOR && expr->op >= OP_EQUAL &&
                    expr->op <= OP_GREATER_EQUAL && expr->operands.at[0]->kind == EXPR_BOUND &&
                    expr->operands.at[1]->kind == EXPR_BOUND;
    if (expr->kind == EXPR_BOUND)
        ERROR(((Visit *)walk)->checker, expr->at,
              "a bound of several terms is no number: it can only be compared with the other "
              "node's");
    return !compares;
}

void check_terms(Checker *checker)
{
    const Model *model = checker->model;
    int terms = routine_term_count(model->cost);
    if (checker->diagnostics->errors)
        return;
    for (const Routine *term = model->cost; terms > 1 && term; term = term->next_term)
        if (term->type.kind == TYPE_REAL)
            ERROR(checker, term->at,
                  "where there are several terms each must be an int, since reals seldom tie; use "
                  "round, or 'decimal'");
    for (int i = 0; i < model->bounds.count; i++) {
        const Routine *bound = model->bounds.at[i], *cost = model->cost;
        if (routine_term_count(bound) > terms)
            ERROR(checker, bound->at, "bound '%s' lists %d terms, but the %s has %d", bound->name,
                  routine_term_count(bound), model->cost->name, terms);
        for (; bound && cost; bound = bound->next_term, cost = cost->next_term) {
            ((Routine *)bound)->bounded = cost;
            if (bound->next_term && bound->type.kind == TYPE_REAL)
                ERROR(checker, bound->at,
                      "only the last term of a bound may be real: the next holds only where this "
                      "one is met exactly, so round it yourself");
        }
    }
    Visit visit = {{.expr = refuse_bound_as_number}, checker};
    for (int i = 0; terms > 1 && i < model->dominances.count; i++)
        walk_block(&visit.walk, model->dominances.at[i]->body);
}

static Expr *negated(Checker *checker, Expr *expr)
{
    return build_operator(checker, OP_NEGATE, expr->type, expr->at, expr, NULL);
}

static bool negate_result(Walk *walk, const Stmt *stmt)
{
    if (stmt->kind == STMT_RETURN)
        ((Stmt *)stmt)->value = negated(((Visit *)walk)->checker, stmt->value);
    return true;
}

/* The negation of a node's L must not overflow where it has none. */
static bool negate_bound(Walk *walk, const Expr *expr)
{
    Checker *checker = ((Visit *)walk)->checker;
    if (expr->kind != EXPR_BOUND)
        return true;
    Expr *bound = NEW(checker->arena, Expr);
    *bound = *expr;
    if (expr->type.kind == TYPE_INT)
        bound = build_operator(checker, OP_MAX, expr->type, expr->at, bound,
                               build_int(checker, -INT64_MAX, expr->at));
    *(Expr *)expr = *negated(checker, bound);
    return false;
}

static void negate_terms(Checker *checker, const Routine *routine)
{
    for (; routine; routine = routine->next_term)
        walk_block(&(&(Visit){{.stmt = negate_result}, checker})->walk, routine->body);
}

void objective_negate(Checker *checker)
{
    const Model *model = checker->model;
    negate_terms(checker, model->cost);
    negate_terms(checker, model->guide);
    for (int i = 0; i < model->bounds.count; i++)
        negate_terms(checker, model->bounds.at[i]);
    Visit visit = {{.expr = negate_bound}, checker};
    for (int i = 0; i < model->dominances.count; i++)
        walk_block(&visit.walk, model->dominances.at[i]->body);
}
