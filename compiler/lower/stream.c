/* Lists that fast procedures need not build. A loop over `[e for i in S]` is a loop over S. A loop
 * over a `sorted` whose key is steady is a loop over an order that was sorted once, skipping what
 * is not in S. Without a list of its own for each child, such a loop can run in lanes. */
#include "front/find.h"
#include "lower/lowering.h"

const Steady *presorted_order(const Lowering *lowering, const Expr *expr)
{
    return lowering->fast && !lowering->procedure->checked
               ? steady_for(&lowering->program->orders, expr)
               : NULL;
}

Value *steady_index(Lowering *lowering, const Steady *steady)
{
    return steady->index ? lower_expr(lowering, &(Expr){.kind = EXPR_READ, .symbol = steady->index})
                         : NULL;
}

Value *steady_element(Lowering *lowering, const Steady *steady, Value *index)
{
    if (steady->var->home == HOME_NODE)
        return node_value(lowering, steady->var, NODE_SELF, &index);
    return value_element(lowering->program, steady->var, NODE_SELF, &index);
}

Value *open_steady(Lowering *lowering, const Steady *steady)
{
    if (steady->index) {
        const Range *range = steady->var->dimensions[0];
        open_loop(lowering, &(Loop){.first = range->first, .last = range->last}, steady->index);
    }
    return steady_element(lowering, steady, steady_index(lowering, steady));
}

Step *open_presorted(Lowering *lowering, const Steady *order, bool reversed)
{
    const Clause *clause = &order->generator->clauses.at[0];
    Value *set = clause->domain.value
                     ? settle(lowering, "among", lower_expr(lowering, clause->domain.value))
                     : NULL;
    Loop members = {.collection = steady_element(lowering, order, steady_index(lowering, order)),
                    .reversed = reversed};
    Step *loop = open_loop(lowering, &members, clause->variable);
    if (set)
        open_if(lowering,
                value_member(lowering->program, value_read(lowering->program, loop->var), set));
    if (!order->is_filtered)
        open_filter(lowering, clause);
    return loop;
}

static bool may_change(const Expr *expr, void *placing)
{
    const Symbol *symbol = expr->symbol;
    return symbol && ((symbol->kind == SYMBOL_LOCAL && symbol->is_variable) ||
                      (symbol->kind == SYMBOL_STATE && *(bool *)placing));
}

/* Its elements must come out the same whenever they are evaluated. */
static bool can_stream(const Lowering *lowering, const Expr *list)
{
    bool placing = lowering->placing;
    return lowering->fast && !lowering->procedure->checked && list->kind == EXPR_GENERATOR &&
           list->clauses.count == 1 &&
           (list->generator == GENERATOR_LIST || presorted_order(lowering, list)) &&
           !find_in_expr(list, &(ModelSearch){.expr = may_change, .context = &placing});
}

typedef struct {
    const Symbol *list;
    int other_uses;
} Uses;

static bool count_read(const Expr *expr, void *context)
{
    Uses *uses = context;
    uses->other_uses += expr->symbol == uses->list;
    return false;
}

static void count_loop(const Symbol *variable, const Domain *domain, void *context)
{
    Uses *uses = context;
    uses->other_uses -= variable && domain->value && domain->value->symbol == uses->list;
}

bool stream_instead(Lowering *lowering, const Symbol *symbol, const Block *scope)
{
    Uses uses = {symbol, 0};
    if (symbol->dimensions.count || symbol->is_variable || !can_stream(lowering, symbol->value))
        return false;
    find_in_block(scope,
                  &(ModelSearch){.expr = count_read, .domain = count_loop, .context = &uses});
    if (uses.other_uses == 0)
        lowering->program->bindings[symbol->id] = (Binding){.list = symbol->value};
    return uses.other_uses == 0;
}

Step *open_stream(Lowering *lowering, const Clause *clause)
{
    Binding *bindings = lowering->program->bindings;
    const Expr *list = clause->domain.kind == DOMAIN_LIST ? clause->domain.value : NULL;
    if (list && list->kind == EXPR_READ && bindings[list->symbol->id].list)
        list = bindings[list->symbol->id].list;
    if (!list || !can_stream(lowering, list))
        return NULL;
    const Steady *order = presorted_order(lowering, list);
    Step *loop = NULL;
    if (order) {
        loop = open_presorted(lowering, order, clause->domain.reversed);
    } else {
        Clause source = list->clauses.at[0];
        source.domain.reversed ^= clause->domain.reversed;
        loop = open_clauses(lowering, &(Clauses){&source, 1, 0}, NULL);
    }
    bind_value(lowering, clause->variable, lower_expr(lowering, list->operands.at[0]));
    return loop;
}

Procedure *lower_presorting(Program *program)
{
    Lowering *lowering = lowering_begin(program, "presort", (Location){0}, false);
    Steps *outside = lowering->out;
    /* A key that fails may be one that the search never asks for. The checked kernel will see. */
    lowering->failed_check_result = lowering->hopeless_result = value_bool(program, false);
    lowering->hopeless = HOPELESS_RETURNS;
    for (int i = 0; i < program->orders.count; i++) {
        const Steady *order = &program->orders.at[i];
        Clause clause = order->generator->clauses.at[0];
        clause.domain = (Domain){.kind = DOMAIN_RANGE,
                                 .range = clause.domain.value ? clause.domain.value->type.range
                                                              : clause.domain.range};
        clause.filter = order->is_filtered ? clause.filter : NULL;
        Expr *operands[] = {&(Expr){.kind = EXPR_READ, .symbol = clause.variable},
                            order->generator->operands.at[order->generator->operands.count - 1]};
        Expr all = {.kind = EXPR_GENERATOR,
                    .type = {TYPE_INT_LIST, NULL},
                    .at = order->generator->at,
                    .generator = GENERATOR_SORTED,
                    .clauses = {&clause, 1, 0},
                    .operands = {operands, 2, 0}};
        if (order->var->rank)
            declare(lowering, order->var, NULL);
        Value *target = open_steady(lowering, order);
        Value *sorted = lower_expr(lowering, &all);
        assign(lowering, target, value_call(program, CALL_LIST_KEEP, TYPE_INT_LIST, 1, &sorted));
        lowering->out = outside;
    }
    return_value(lowering, value_bool(program, true));
    return lowering_end(lowering);
}
