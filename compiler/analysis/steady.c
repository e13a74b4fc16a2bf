/* Work in a generator that is steady: it depends on the instance, on the generator's own variable
 * and on at most one outer variable that runs over a range, but not on the node.
 *
 * `sum(c[i] for i in remaining)` changes by one steady term from a node to its child, so nodes
 * carry the sum. `sorted(... for i in remaining by c[i])` picks its members from one steady order,
 * so that is sorted once. */
#include "analysis/passes.h"
#include "front/find.h"

typedef struct {
    Program *program;
    const Symbol **range_of; /* by symbol id, for a variable that runs over a declared range */
    int *bound_in;           /* by symbol id: the candidate inside which it is declared */
    int candidate;
    const Symbol *index;
} Finder;

static void note_inner(Finder *finder, const Symbol *symbol)
{
    if (symbol)
        finder->bound_in[symbol->id] = finder->candidate;
}

static void note_loop_variable(const Symbol *variable, const Domain *domain, void *finder)
{
    (void)domain;
    note_inner(finder, variable);
}

static bool note_declaration(const Stmt *stmt, void *finder)
{
    note_inner(finder, stmt->symbol);
    return false;
}

static bool is_unsteady(const Expr *expr, void *context)
{
    Finder *finder = context;
    const Symbol *symbol = expr->symbol;
    for (int i = 0; expr->kind == EXPR_CALL && i < expr->function->parameters.count; i++)
        note_inner(finder, expr->function->parameters.at[i]);
    if (expr->kind >= EXPR_DEPTH && expr->kind <= EXPR_ORDER)
        return true;
    if (!symbol || symbol->kind == SYMBOL_PARAM || symbol->kind == SYMBOL_GLOBAL ||
        finder->bound_in[symbol->id] == finder->candidate)
        return false;
    if (!finder->range_of[symbol->id] || (finder->index && finder->index != symbol))
        return true;
    finder->index = symbol;
    return false;
}

/* Whether both parts of the generator are steady; either may be NULL. Sets finder->index. */
static bool are_steady(Finder *finder, const Expr *generator, const Expr *one, const Expr *other)
{
    ModelSearch search = {is_unsteady, note_declaration, note_loop_variable, finder};
    finder->candidate++;
    finder->index = NULL;
    note_inner(finder, generator->clauses.at[0].variable);
    return !find_in_expr(one, &search) && !find_in_expr(other, &search);
}

static Steady new_steady(const Finder *finder, const Expr *generator, const char *kind, Home home,
                         TypeKind type)
{
    Program *program = finder->program;
    const char *name =
        arena_format(program->arena, "%s_at_%d_%d", kind, generator->at.line, generator->at.column);
    Steady steady = {generator, finder->index, program_new_var(program, name, home, type), false};
    if (steady.index)
        steady.var->dimensions[steady.var->rank++] =
            program->bindings[finder->range_of[steady.index->id]->id].range;
    return steady;
}

static void consider_sum(Finder *finder, const Expr *expr)
{
    Program *program = finder->program;
    const Clause *clause = &expr->clauses.at[0];
    const Expr *set = clause->domain.value;
    if (expr->type.kind != TYPE_INT || !set ||
        (set->kind != EXPR_REMAINING && set->kind != EXPR_PLACED) ||
        !are_steady(finder, expr, expr->operands.at[0], clause->filter))
        return;
    Steady sum = new_steady(finder, expr, "sum", HOME_NODE, TYPE_INT);
    sum.var->role = ROLE_SUM;
    sum.var->is_mutable = true;
    /* The spec may never evaluate some of the terms, so none of them may be able to fail. */
    const Steps *term = &lower_sum_term(program, &sum)->body;
    if (!steps_contain(term, STEP_CHECK) && !steps_contain(term, STEP_DROP)) {
        PUSH(program->arena, program->sums, sum);
        PUSH(program->arena, program->node, sum.var);
    }
}

static void consider_sorted(Finder *finder, const Expr *expr)
{
    Program *program = finder->program;
    const Clause *clause = &expr->clauses.at[0];
    const Domain *domain = &clause->domain;
    const Expr *key = expr->operands.at[expr->operands.count - 1];
    if ((domain->kind != DOMAIN_SET && domain->kind != DOMAIN_RANGE) || domain->reversed)
        return;
    bool is_filtered = clause->filter && are_steady(finder, expr, key, clause->filter);
    if (!is_filtered && !are_steady(finder, expr, key, NULL))
        return;
    const Symbol *range = domain->kind == DOMAIN_SET ? domain->value->type.range : domain->range;
    Steady order = new_steady(finder, expr, "order", HOME_INSTANCE, TYPE_INT_LIST);
    order.is_filtered = is_filtered;
    order.var->role = ROLE_PRESORTED;
    order.var->low = program->bindings[range->id].range->first;
    order.var->high = program->bindings[range->id].range->last;
    PUSH(program->arena, program->orders, order);
}

static bool consider(const Expr *expr, void *context)
{
    Finder *finder = context;
    if (expr->kind != EXPR_GENERATOR || expr->clauses.count != 1)
        return false;
    if (expr->generator == GENERATOR_SUM && !steady_for(&finder->program->sums, expr))
        consider_sum(finder, expr);
    if (expr->generator == GENERATOR_SORTED && !steady_for(&finder->program->orders, expr))
        consider_sorted(finder, expr);
    return false;
}

static void note_range(const Symbol *variable, const Domain *domain, void *context)
{
    if (variable && domain->kind == DOMAIN_RANGE)
        ((Finder *)context)->range_of[variable->id] = domain->range;
}

void find_steady_work(Program *program, const Sextuple *sextuple)
{
    const Model *model = program->model;
    Finder finder = {
        .program = program,
        .range_of = NEW_ARRAY(program->arena, const Symbol *, model->symbol_count),
        .bound_in = NEW_ARRAY(program->arena, int, model->symbol_count),
    };
    ModelSearch search = {.expr = consider, .domain = note_range, .context = &finder};
    for (int end = 0; end < 2; end++)
        find_in_block(&model->placement[end].body, &search);
    for (int i = 0; i < sextuple->bounds.count; i++)
        if (block_is_provable(&sextuple->bounds.at[i]->body))
            find_in_block(&sextuple->bounds.at[i]->body, &search);
    if (model->guide && block_is_provable(&model->guide->body))
        find_in_block(&model->guide->body, &search);
}
