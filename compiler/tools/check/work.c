/* Estimates the operations in each routine from its loops and the instance's sizes. It need only be
 * right within a small factor, and the same on every machine. */
#include "front/find.h"
#include "tools/check/tester.h"

enum {
    CALL_WORK = 40,
    EXTERN_WORK = 10, /* for each pair of items */
    ESTIMATED_POINTS =
        32 /* numbers of items left that are estimated; those between take the next */
};
static const double MOST_WORK = 1e12;

typedef struct {
    const Tester *tester;
    double left;
} Estimator;

static double estimate_block(const Estimator *estimator, Block block);
static double estimate_expr(const Estimator *estimator, const Expr *expr);

static bool shrinks(const Expr *expr, void *context)
{
    (void)context;
    return expr->kind == EXPR_DEPTH || expr->kind == EXPR_REMAINING;
}

/* Whatever mentions `depth` or `remaining` is taken to shrink with the items left. */
static double turns_of(const Estimator *estimator, Domain domain)
{
    if (domain.range)
        return (double)sizes_of(estimator->tester, (Dimension){.range = domain.range}).count;
    if (domain.kind == DOMAIN_SPAN && domain.first->kind == EXPR_INT &&
        domain.last->kind == EXPR_INT)
        return fmax((double)domain.last->integer - (double)domain.first->integer + 1, 0);
    const ModelSearch search = {.expr = shrinks};
    return find_in_expr(domain.first, &search) || find_in_expr(domain.last, &search) ||
                   find_in_expr(domain.value, &search)
               ? estimator->left
               : 0.6 * estimator->tester->n;
}

static double estimate_loops(const Estimator *estimator, Clauses clauses, double body)
{
    for (int i = clauses.count - 1; i >= 0; i--) {
        const Clause *clause = &clauses.at[i];
        double turn =
            3 + estimate_expr(estimator, clause->filter) + (clause->filter ? body / 2 : body);
        body = estimate_expr(estimator, clause->domain.value) +
               turns_of(estimator, clause->domain) * turn;
    }
    return body;
}

static double estimate_expr(const Estimator *estimator, const Expr *expr)
{
    if (!expr)
        return 0;
    double work = 1 + estimate_expr(estimator, expr->domain.value), n = estimator->tester->n;
    for (int i = 0; i < expr->operands.count; i++)
        work += estimate_expr(estimator, expr->operands.at[i]);
    if (expr->kind == EXPR_CALL)
        return work + (expr->function->extern_file
                           ? EXTERN_WORK * n * n
                           : estimate_block(estimator, expr->function->body));
    if (expr->kind == EXPR_GENERATOR && expr->generator == GENERATOR_SORTED)
        work += 4 * log2(n + 1);
    if (expr->kind == EXPR_GENERATOR && expr->generator == GENERATOR_ASSIGNMENT)
        work += estimator->left;
    return estimate_loops(estimator, expr->clauses, work);
}

static double estimate_declaration(const Estimator *estimator, const Symbol *symbol)
{
    double work = 1 + estimate_expr(estimator, symbol->value);
    for (int i = 0; i < symbol->dimensions.count; i++) {
        Dimension dimension = symbol->dimensions.at[i];
        work *= turns_of(estimator, (Domain){DOMAIN_SPAN, false, dimension.range, dimension.first,
                                             dimension.last, NULL});
    }
    return work;
}

static double estimate_block(const Estimator *estimator, Block block)
{
    double work = 0;
    for (int i = 0; i < block.count; i++) {
        const Stmt *stmt = block.at[i];
        double head =
            estimate_expr(estimator, stmt->value) + estimate_expr(estimator, stmt->target);
        double body =
            estimate_block(estimator, stmt->body) + estimate_block(estimator, stmt->otherwise);
        if (stmt->kind == STMT_PRUNE)
            work += estimator->tester->thread->pruning ? head : 0;
        else if (stmt->kind == STMT_DECLARE)
            work += estimate_declaration(estimator, stmt->symbol);
        else if (stmt->kind == STMT_WHILE)
            work += (head + body) * (estimator->left + 1);
        else
            work += head + estimate_loops(estimator, stmt->clauses,
                                          stmt->kind == STMT_IF ? body / 2 : body);
    }
    return work;
}

static int64_t *estimate_list(Tester *tester, Block body, double overhead)
{
    int64_t *estimates = TESTER_ARRAY(tester, int64_t, tester->n);
    int stride = tester->n / ESTIMATED_POINTS + 1;
    for (int left = tester->n; left >= 0; left--)
        estimates[left] =
            (tester->n - left) % stride
                ? estimates[left + 1]
                : (int64_t)fmin(overhead + estimate_block(&(Estimator){tester, left}, body),
                                MOST_WORK);
    return estimates;
}

static int64_t **estimate_lists(Tester *tester, Routines routines)
{
    int64_t **lists = TESTER_ARRAY(tester, int64_t *, routines.count);
    for (int i = 0; i < routines.count; i++)
        lists[i] = estimate_list(tester, routines.at[i]->body,
                                 CALL_WORK + 10.0 * routines.at[i]->listed.count);
    return lists;
}

void work_estimate(Tester *tester)
{
    const Findings *findings = tester->findings;
    double copying = (double)tester->thread->node_size / 32;
    Block placing = findings->model->placement[tester->end].body;
    Estimates *estimates = &tester->estimates;
    tester->thread->pruning = true;
    estimates->place_and_prune = estimate_list(tester, placing, CALL_WORK + copying);
    tester->thread->pruning = false;
    estimates->place = estimate_list(tester, placing, CALL_WORK + copying);
    estimates->cost = estimate_list(tester, findings->model->cost->body, CALL_WORK);
    estimates->load = (int64_t)fmin(
        estimate_block(&(Estimator){tester, tester->n}, findings->model->instance), MOST_WORK);
    estimates->bounds = estimate_lists(tester, findings->bounds);
    estimates->dominances = estimate_lists(tester, tester->check->dominances);
}
