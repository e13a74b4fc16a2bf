/* A layout runs before the instance's declarations do, so whatever it needs must be computable from
 * what it has read so far and from single params that come from elsewhere. A layout may look at an
 * array that it is still reading; a range, `let` or function may not. */
#include "front/checker.h"
#include "front/walk.h"

typedef struct {
    int last_statement; /* of the layout's body, from 1, that reads it; 0 if none does */
    bool is_open;       /* some of it has been read */
    bool is_queued;     /* what it depends on is being checked, or has been */
} Reading;

typedef struct {
    const Symbol *symbol;
    const Function *function;
} Need;

typedef struct {
    Walk walk;
    Checker *checker;
    Reading *readings; /* by symbol id */
    int statement;
    Location at;
    const char *through; /* what the layout itself names, while its dependencies are followed */
    VECTOR(Need) queue;  /* in place of recursion, since chains of `let` have no limit */
    VECTOR(const Function *) functions;
    bool has_failed;
} Order;

static bool note_read(Walk *walk, const Stmt *stmt)
{
    Order *order = (Order *)walk;
    if (stmt->kind == STMT_READ && stmt->target)
        order->readings[stmt->target->symbol->id].last_statement = order->statement;
    return true;
}

static const char *why_unavailable(const Order *order, const Symbol *symbol)
{
    const Reading *reading = &order->readings[symbol->id];
    if (symbol->kind != SYMBOL_PARAM)
        return symbol->is_variable ? ", a 'var' that 'setup' fills only after the data is read"
                                   : NULL;
    if (!reading->is_open && (reading->last_statement || symbol->dimensions.count))
        return ", which it has not read yet";
    if (order->through && symbol->dimensions.count && reading->last_statement >= order->statement)
        return ", which it has not finished reading";
    return NULL;
}

static void need_symbol(Walk *walk, const Symbol *symbol)
{
    Order *order = (Order *)walk;
    Reading *reading = &order->readings[symbol->id];
    if (symbol->kind == SYMBOL_LOCAL || order->has_failed)
        return;
    const char *reason = why_unavailable(order, symbol);
    order->has_failed = reason != NULL;
    if (reason && order->through) {
        ERROR(order->checker, order->at, "the layout needs '%s' here, and with it '%s'%s",
              order->through, symbol->name, reason);
    } else if (reason) {
        ERROR(order->checker, order->at, "the layout needs '%s' here%s", symbol->name, reason);
    } else if (!reading->is_queued && !reading->is_open) {
        reading->is_queued = true;
        PUSH(order->checker->arena, order->queue, ((Need){.symbol = symbol}));
    }
}

static void need_function(Order *order, const Function *function)
{
    for (int i = 0; i < order->functions.count; i++)
        if (order->functions.at[i] == function)
            return;
    PUSH(order->checker->arena, order->functions, function);
    PUSH(order->checker->arena, order->queue, ((Need){.function = function}));
}

/* Checks all that the queued needs of the layout itself depend on. */
static void follow(Order *order)
{
    if (order->through || !order->queue.count)
        return;
    Need first = order->queue.at[0];
    order->through = first.symbol ? first.symbol->name : first.function->name;
    while (order->queue.count) {
        Need need = order->queue.at[--order->queue.count];
        if (need.symbol)
            walk_definition(&order->walk, need.symbol);
        else
            walk_block(&order->walk, need.function->body);
    }
    order->through = NULL;
}

static void visit_symbol(Walk *walk, const Symbol *symbol)
{
    need_symbol(walk, symbol);
    follow((Order *)walk);
}

static void visit_domain(Walk *walk, const Symbol *variable, const Domain *domain)
{
    (void)variable;
    if (domain->range)
        visit_symbol(walk, domain->range);
}

static bool visit_expr(Walk *walk, const Expr *expr)
{
    Order *order = (Order *)walk;
    if (expr->symbol)
        visit_symbol(walk, expr->symbol);
    if (expr->type.range)
        visit_symbol(walk, expr->type.range);
    if (expr->function) {
        need_function(order, expr->function);
        follow(order);
    }
    return true;
}

static bool visit_stmt(Walk *walk, const Stmt *stmt)
{
    Order *order = (Order *)walk;
    if (!order->through)
        order->at = stmt->at;
    if (stmt->kind != STMT_READ || !stmt->target)
        return true;
    const Symbol *symbol = stmt->target->symbol;
    for (int i = 0; i < stmt->target->operands.count; i++)
        walk_expr(walk, stmt->target->operands.at[i]);
    if (!order->readings[symbol->id].is_open)
        walk_dimensions(walk, symbol);
    order->readings[symbol->id].is_open = true;
    return false;
}

static void walk_statements(Order *order, Block body)
{
    for (order->statement = 1; order->statement <= body.count; order->statement++)
        walk_stmt(&order->walk, body.at[order->statement - 1]);
}

void check_layout_order(Checker *checker, Block body)
{
    Order order = {{.stmt = note_read},
                   checker,
                   .readings = NEW_ARRAY(checker->arena, Reading, checker->model->symbol_count)};
    walk_statements(&order, body);
    order.walk = (Walk){visit_expr, visit_stmt, visit_domain, 0};
    walk_statements(&order, body);
}
