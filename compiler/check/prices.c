/* Estimates the operations in each routine from its loops and the instance's sizes. It need only be
 * right within a small factor, and the same on every machine. */
#include "check/hunt.h"
#include "front/find.h"

enum {
    CALL_PRICE = 40,
    EXTERN_PRICE = 10, /* for each pair of items */
    PRICE_POINTS = 32  /* numbers of items left that are priced; those between take the next */
};
static const double DEAREST = 1e12;

typedef struct {
    const Hunt *hunt;
    double left;
} Pricer;

static double price_block(const Pricer *pricer, Block block);
static double price_expr(const Pricer *pricer, const Expr *expr);

static bool shrinks(const Expr *expr, void *context)
{
    (void)context;
    return expr->kind == EXPR_DEPTH || expr->kind == EXPR_REMAINING;
}

/* Whatever mentions `depth` or `remaining` is taken to shrink with the items left. */
static double turns_of(const Pricer *pricer, Domain domain)
{
    if (domain.range)
        return (double)measure_of(pricer->hunt, (Dimension){.range = domain.range}).count;
    if (domain.kind == DOMAIN_SPAN && domain.first->kind == EXPR_INT &&
        domain.last->kind == EXPR_INT)
        return fmax((double)domain.last->integer - (double)domain.first->integer + 1, 0);
    const ModelSearch search = {.expr = shrinks};
    return find_in_expr(domain.first, &search) || find_in_expr(domain.last, &search) ||
                   find_in_expr(domain.value, &search)
               ? pricer->left
               : 0.6 * pricer->hunt->n;
}

static double price_loops(const Pricer *pricer, Clauses clauses, double body)
{
    for (int i = clauses.count - 1; i >= 0; i--) {
        const Clause *clause = &clauses.at[i];
        double turn = 3 + price_expr(pricer, clause->filter) + (clause->filter ? body / 2 : body);
        body = price_expr(pricer, clause->domain.value) + turns_of(pricer, clause->domain) * turn;
    }
    return body;
}

static double price_expr(const Pricer *pricer, const Expr *expr)
{
    if (!expr)
        return 0;
    double price = 1 + price_expr(pricer, expr->domain.value), n = pricer->hunt->n;
    for (int i = 0; i < expr->operands.count; i++)
        price += price_expr(pricer, expr->operands.at[i]);
    if (expr->kind == EXPR_CALL)
        return price + (expr->function->extern_file ? EXTERN_PRICE * n * n
                                                    : price_block(pricer, expr->function->body));
    if (expr->kind == EXPR_GENERATOR && expr->generator == GENERATOR_SORTED)
        price += 4 * log2(n + 1);
    if (expr->kind == EXPR_GENERATOR && expr->generator == GENERATOR_ASSIGNMENT)
        price += pricer->left;
    return price_loops(pricer, expr->clauses, price);
}

static double price_declaration(const Pricer *pricer, const Symbol *symbol)
{
    double price = 1 + price_expr(pricer, symbol->value);
    for (int i = 0; i < symbol->dimensions.count; i++) {
        Dimension dimension = symbol->dimensions.at[i];
        price *= turns_of(pricer, (Domain){DOMAIN_SPAN, false, dimension.range, dimension.first,
                                           dimension.last, NULL});
    }
    return price;
}

static double price_block(const Pricer *pricer, Block block)
{
    double price = 0;
    for (int i = 0; i < block.count; i++) {
        const Stmt *stmt = block.at[i];
        double head = price_expr(pricer, stmt->value) + price_expr(pricer, stmt->target);
        double body = price_block(pricer, stmt->body) + price_block(pricer, stmt->otherwise);
        if (stmt->kind == STMT_PRUNE)
            price += pricer->hunt->thread->pruning ? head : 0;
        else if (stmt->kind == STMT_DECLARE)
            price += price_declaration(pricer, stmt->symbol);
        else if (stmt->kind == STMT_WHILE)
            price += (head + body) * (pricer->left + 1);
        else
            price +=
                head + price_loops(pricer, stmt->clauses, stmt->kind == STMT_IF ? body / 2 : body);
    }
    return price;
}

static int64_t *price_list(Hunt *hunt, Block body, double overhead)
{
    int64_t *prices = HUNT_ARRAY(hunt, int64_t, hunt->n);
    int stride = hunt->n / PRICE_POINTS + 1;
    for (int left = hunt->n; left >= 0; left--)
        prices[left] =
            (hunt->n - left) % stride
                ? prices[left + 1]
                : (int64_t)fmin(overhead + price_block(&(Pricer){hunt, left}, body), DEAREST);
    return prices;
}

static int64_t **price_lists(Hunt *hunt, Routines routines)
{
    int64_t **lists = HUNT_ARRAY(hunt, int64_t *, routines.count);
    for (int i = 0; i < routines.count; i++)
        lists[i] = price_list(hunt, routines.at[i]->body,
                              CALL_PRICE + 10.0 * routines.at[i]->listed.count);
    return lists;
}

void set_prices(Hunt *hunt)
{
    const Findings *findings = hunt->findings;
    double copying = (double)hunt->thread->node_size / 32;
    Block placing = findings->model->placement[hunt->end].body;
    Prices *prices = &hunt->prices;
    hunt->thread->pruning = true;
    prices->place_and_prune = price_list(hunt, placing, CALL_PRICE + copying);
    hunt->thread->pruning = false;
    prices->place = price_list(hunt, placing, CALL_PRICE + copying);
    prices->cost = price_list(hunt, findings->model->cost->body, CALL_PRICE);
    prices->bounds = price_lists(hunt, findings->bounds);
    prices->dominances = price_lists(hunt, findings->dominances);
}
