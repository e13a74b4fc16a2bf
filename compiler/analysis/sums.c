/* `sum(c[i] for i in remaining)` changes by one term from a node to its child. Where the terms
 * depend only on the instance, and on one loop variable at most, nodes carry the sum. */
#include "analysis/passes.h"
#include "ir/model_walk.h"

typedef struct {
    Program *program;
    const Symbol **range_of; /* by symbol id, for a variable that runs over a declared range */
    int *bound_in;           /* by symbol id: the candidate inside which it is a loop variable */
    int candidate;
    const Symbol *index;
} Finder;

static bool note_inner_variable(const Symbol *variable, const Domain *domain, void *context)
{
    Finder *finder = context;
    (void)domain;
    if (variable)
        finder->bound_in[variable->id] = finder->candidate;
    return false;
}

static bool is_unsteady(const Expr *expr, void *context)
{
    Finder *finder = context;
    if ((expr->kind >= EXPR_DEPTH && expr->kind <= EXPR_ORDER) || expr->kind == EXPR_CALL)
        return true;
    const Symbol *symbol = expr->symbol;
    if (!symbol || symbol->kind == SYMBOL_PARAM || symbol->kind == SYMBOL_GLOBAL ||
        finder->bound_in[symbol->id] == finder->candidate)
        return false;
    if (!finder->range_of[symbol->id] || (finder->index && finder->index != symbol))
        return true;
    finder->index = symbol;
    return false;
}

static bool has_steady_terms(Finder *finder, const Expr *sum)
{
    const Clause *clause = &sum->clauses.at[0];
    ModelSearch search = {.expr = is_unsteady, .domain = note_inner_variable, .context = finder};
    finder->bound_in[clause->variable->id] = ++finder->candidate;
    finder->index = NULL;
    return !search_expr(sum->operands.at[0], &search) && !search_expr(clause->filter, &search);
}

static bool is_sum_over_items(const Expr *expr)
{
    if (expr->kind != EXPR_GENERATOR || expr->generator != GENERATOR_SUM ||
        expr->type.kind != TYPE_INT || expr->clauses.count != 1)
        return false;
    const Expr *set = expr->clauses.at[0].domain.value;
    return set && (set->kind == EXPR_REMAINING || set->kind == EXPR_PLACED);
}

static bool consider(const Expr *expr, void *context)
{
    Finder *finder = context;
    Program *program = finder->program;
    for (int i = 0; i < program->sums.count; i++)
        if (program->sums.at[i].sum == expr)
            return false;
    if (!is_sum_over_items(expr) || !has_steady_terms(finder, expr))
        return false;
    const char *name = arena_format(program->arena, "sum_at_%d_%d", expr->at.line, expr->at.column);
    RunningSum sum = {expr, finder->index, program_new_var(program, name, HOME_NODE, TYPE_INT)};
    sum.var->role = ROLE_SUM;
    sum.var->is_mutable = true;
    if (sum.index)
        sum.var->dimensions[sum.var->rank++] =
            program->bindings[finder->range_of[sum.index->id]->id].range;
    /* The spec may never evaluate some of the terms, so none of them may be able to fail. */
    const Steps *term = &lower_sum_term(program, &sum)->body;
    if (!steps_contain(term, STEP_CHECK) && !steps_contain(term, STEP_DROP)) {
        PUSH(program->arena, program->sums, sum);
        PUSH(program->arena, program->node, sum.var);
    }
    return false;
}

static bool note_range(const Symbol *variable, const Domain *domain, void *context)
{
    if (variable && domain->kind == DOMAIN_RANGE)
        ((Finder *)context)->range_of[variable->id] = domain->range;
    return false;
}

void find_running_sums(Program *program, const Sextuple *sextuple)
{
    const Model *model = program->model;
    Finder finder = {
        .program = program,
        .range_of = NEW_ARRAY(program->arena, const Symbol *, model->symbol_count),
        .bound_in = NEW_ARRAY(program->arena, int, model->symbol_count),
    };
    ModelSearch search = {.expr = consider, .domain = note_range, .context = &finder};
    for (int end = 0; end < 2; end++)
        search_block(&model->placement[end].body, &search);
    for (int i = 0; i < sextuple->bounds.count; i++)
        if (block_is_provable(&sextuple->bounds.at[i]->body))
            search_block(&sextuple->bounds.at[i]->body, &search);
    if (model->guide && block_is_provable(&model->guide->body))
        search_block(&model->guide->body, &search);
}
