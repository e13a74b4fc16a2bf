/* Loading an instance, and reading it by a layout. */
#include "ir/model_walk.h"
#include "lower/lowering.h"

enum {
    MAX_ITEMS = 32767 /* BBP_MAX_ITEMS */
};

static bool is_own_variable(const Value *part)
{
    return part->kind == VALUE_READ && !part->var->symbol;
}

static void lower_range(Lowering *lowering, const Range *range, const Expr *first, const Expr *last,
                        Location at)
{
    if (is_own_variable(range->first))
        assign(lowering, range->first, lower_expr(lowering, first));
    if (is_own_variable(range->last))
        assign(lowering, range->last, lower_expr(lowering, last));
    check_loop_ends(lowering, range->first, range->last, at);
    if (is_own_variable(range->count))
        assign(lowering, range->count,
               loop_size(lowering, &(Loop){.first = range->first, .last = range->last}, at));
}

static void lower_dimensions(Lowering *lowering, const Symbol *symbol)
{
    const Var *var = lowering->program->bindings[symbol->id].var;
    for (int i = 0; i < var->rank; i++) {
        const Dimension *dimension = &symbol->dimensions.at[i];
        if (!dimension->range)
            lower_range(lowering, var->dimensions[i], dimension->first, dimension->last,
                        symbol->at);
    }
}

static void lower_global(Lowering *lowering, const Symbol *symbol)
{
    const Binding *binding = &lowering->program->bindings[symbol->id];
    Steps *outside = lowering->out;
    if (symbol->kind == SYMBOL_RANGE) {
        lower_range(lowering, binding->range, symbol->first, symbol->last, symbol->at);
        return;
    }
    lower_dimensions(lowering, symbol);
    if (symbol->kind == SYMBOL_PARAM) {
        Step *fetch = add_step(lowering, STEP_FETCH);
        fetch->var = binding->var;
        lowering->out = &fetch->body;
    }
    if (symbol->value) {
        if (binding->var->rank || binding->var->type == TYPE_SET)
            declare(lowering, binding->var, NULL);
        lower_initial_value(lowering, binding->var, symbol);
    }
    lowering->out = outside;
}

static Lowering *begin_loading(Program *program, const char *name, Location at)
{
    Lowering *lowering = lowering_begin(program, name, at, true);
    lowering->loading = true;
    return lowering;
}

static void limit_items(Lowering *lowering)
{
    Program *program = lowering->program;
    Value *most = value_int(program, MAX_ITEMS);
    Value *count = program->items->count;
    check(lowering, 0, value_binary(program, OP_LESS_EQUAL, count, most),
          program->model->permuted->at, "there are {} items to order, and the limit is {}",
          (Value *[]){count, most, NULL});
}

Procedure *lower_load(Program *program)
{
    const Model *model = program->model;
    Lowering *lowering = begin_loading(program, "load", (Location){0});
    for (int i = 0; i < model->instance.count; i++) {
        const Stmt *stmt = model->instance.at[i];
        if (stmt->kind == STMT_DECLARE)
            lower_global(lowering, stmt->symbol);
        else
            lower_stmt(lowering, stmt);
        if (stmt->kind == STMT_DECLARE && stmt->symbol == model->permuted)
            limit_items(lowering);
    }
    for (int i = 0; i < model->states.count; i++)
        lower_dimensions(lowering, model->states.at[i]);
    return lowering_end(lowering);
}

/* A layout runs before the instance exists, so it works out each range and `let` that it needs,
 * just before it needs it. */
typedef struct {
    Lowering *lowering;
    const Layout *layout;
    bool *ready; /* by symbol id */
    ModelSearch search;
} Needs;

static bool reads_parameter(const Stmt *stmt, void *symbol)
{
    return stmt->kind == STMT_READ && stmt->target &&
           stmt->target->symbol == *(const Symbol **)symbol;
}

static void provide(Needs *needs, const Symbol *symbol)
{
    if (!symbol || symbol->kind == SYMBOL_LOCAL || needs->ready[symbol->id])
        return;
    needs->ready[symbol->id] = true;
    provide(needs, symbol->type.kind == TYPE_SET ? symbol->type.range : NULL);
    ModelSearch reads = {.stmt = reads_parameter, .context = &symbol};
    bool is_read = search_block(&needs->layout->body, &reads);
    Symbol needed = *symbol;
    needed.value = is_read ? NULL : symbol->value;
    search_symbol(&needed, &needs->search);
    if (!is_read) {
        lower_global(needs->lowering, symbol);
        return;
    }
    lower_dimensions(needs->lowering, symbol);
    add_step(needs->lowering, STEP_OPEN)->var = needs->lowering->program->bindings[symbol->id].var;
}

static bool provide_for_expr(const Expr *expr, void *needs)
{
    provide(needs, expr->type.kind == TYPE_SET ? expr->type.range : NULL);
    provide(needs, expr->symbol);
    return false;
}

static bool provide_for_domain(const Symbol *variable, const Domain *domain, void *needs)
{
    (void)variable;
    provide(needs, domain->range);
    return false;
}

Procedure *lower_layout(Program *program, const Layout *layout)
{
    Needs needs = {
        .lowering = begin_loading(program, arena_format(program->arena, "layout_%s", layout->name),
                                  layout->at),
        .layout = layout,
        .ready = NEW_ARRAY(program->arena, bool, program->model->symbol_count),
    };
    needs.search =
        (ModelSearch){.expr = provide_for_expr, .domain = provide_for_domain, .context = &needs};
    for (int i = 0; i < layout->body.count; i++) {
        search_stmt(layout->body.at[i], &needs.search);
        lower_stmt(needs.lowering, layout->body.at[i]);
    }
    return lowering_end(needs.lowering);
}
