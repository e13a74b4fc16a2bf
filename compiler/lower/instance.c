/* Loading an instance, and reading it by a layout. */
#include "front/find.h"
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
        step_assign(&lowering->to, range->first, lower_expr(lowering, first));
    if (is_own_variable(range->last))
        step_assign(&lowering->to, range->last, lower_expr(lowering, last));
    lower_check_ends(lowering, range->first, range->last, at);
    if (is_own_variable(range->count))
        step_assign(
            &lowering->to, range->count,
            lower_loop_size(lowering, &(Loop){.first = range->first, .last = range->last}, at));
}

static void lower_dimensions(Lowering *lowering, const Symbol *symbol)
{
    const Var *var = lowering->bindings[symbol->id].var;
    for (int i = 0; i < var->rank; i++) {
        const Dimension *dimension = &symbol->dimensions.at[i];
        if (!dimension->range)
            lower_range(lowering, var->dimensions[i], dimension->first, dimension->last,
                        symbol->at);
    }
}

static void lower_global(Lowering *lowering, const Symbol *symbol)
{
    const Binding *binding = &lowering->bindings[symbol->id];
    Steps *outside = lowering->to.out;
    lowering->to.at = symbol->at;
    if (symbol->kind == SYMBOL_RANGE) {
        lower_range(lowering, binding->range, symbol->first, symbol->last, symbol->at);
        return;
    }
    lower_dimensions(lowering, symbol);
    if (symbol->kind == SYMBOL_PARAM) {
        Step *fetch = step_add(&lowering->to, STEP_FETCH);
        fetch->var = binding->var;
        lowering->to.out = &fetch->body;
    }
    if (symbol->value) {
        if (binding->var->rank || binding->var->type == TYPE_SET)
            step_declare(&lowering->to, binding->var, NULL);
        lower_initial_value(lowering, binding->var, symbol);
    }
    lowering->to.out = outside;
}

static void limit_items(Lowering *lowering)
{
    Program *program = lowering->program;
    Value *most = value_int(program, MAX_ITEMS);
    Value *count = program->items->count;
    lower_check(lowering, 0, value_binary(program, OP_LESS_EQUAL, count, most),
                program->model->permuted->at, "there are {} items to order, and the limit is {}",
                (Value *[]){count, most, NULL});
}

/* A block for each declaration. */
Procedure *lower_load(Lowering *lowering)
{
    const Model *model = lowering->program->model;
    lower_begin(lowering, PROCEDURE_LOAD, "load", (Location){0});
    for (int i = 0; i < model->instance.count; i++) {
        const Stmt *stmt = model->instance.at[i];
        lowering->to.at = stmt->symbol ? stmt->symbol->at : stmt->at;
        lowering->to.out = &step_add(&lowering->to, STEP_BLOCK)->body;
        if (stmt->kind == STMT_DECLARE)
            lower_global(lowering, stmt->symbol);
        else
            lower_stmt(lowering, stmt);
        if (stmt->kind == STMT_DECLARE && stmt->symbol == model->permuted)
            limit_items(lowering);
        lowering->to.out = &lowering->procedure->body;
    }
    for (int i = 0; i < model->states.count; i++)
        lower_dimensions(lowering, model->states.at[i]);
    lower_count_positions(lowering);
    lower_count_ways(lowering);
    return lower_end(lowering);
}

/* A layout runs before the instance exists, so it works out each range and `let` that it needs,
 * just before it needs it. */
typedef enum {
    UNNEEDED,
    NEEDED,
    PROVIDED
} Need;

static void need(Need *needs, const Symbol *symbol)
{
    if (symbol && needs[symbol->id] == UNNEEDED)
        needs[symbol->id] = NEEDED;
}

static bool need_for_expr(const Expr *expr, void *needs)
{
    need(needs, expr->type.kind == TYPE_SET ? expr->type.range : NULL);
    need(needs, expr->symbol);
    return false;
}

static void need_for_domain(const Symbol *variable, const Domain *domain, void *needs)
{
    (void)variable;
    need(needs, domain->range);
}

static bool reads_parameter(const Stmt *stmt, void *symbol)
{
    return stmt->kind == STMT_READ && stmt->target &&
           stmt->target->symbol == *(const Symbol **)symbol;
}

static bool layout_reads(const Layout *layout, const Symbol *symbol)
{
    return symbol->kind == SYMBOL_PARAM &&
           find_in_block(&layout->body,
                         &(ModelSearch){.stmt = reads_parameter, .context = &symbol});
}

/* A declaration depends only on earlier ones, so one pass backwards finds all that is needed. */
static void provide(Lowering *lowering, const Layout *layout, const Stmt *stmt, Need *needs)
{
    const Block *instance = &lowering->program->model->instance;
    ModelSearch search = {.expr = need_for_expr, .domain = need_for_domain, .context = needs};
    find_in_stmt(stmt, &search);
    for (int i = instance->count - 1; i >= 0; i--) {
        const Symbol *symbol = instance->at[i]->symbol;
        if (!symbol || needs[symbol->id] != NEEDED)
            continue;
        Symbol used = *symbol;
        used.value = layout_reads(layout, symbol) ? NULL : symbol->value;
        need(needs, symbol->type.kind == TYPE_SET ? symbol->type.range : NULL);
        find_in_symbol(&used, &search);
    }
    for (int i = 0; i < instance->count; i++) {
        const Symbol *symbol = instance->at[i]->symbol;
        if (!symbol || needs[symbol->id] != NEEDED)
            continue;
        needs[symbol->id] = PROVIDED;
        if (layout_reads(layout, symbol)) {
            lower_dimensions(lowering, symbol);
            step_add(&lowering->to, STEP_OPEN)->var = lowering->bindings[symbol->id].var;
        } else {
            lower_global(lowering, symbol);
        }
    }
}

Procedure *lower_layout(Lowering *lowering, const Layout *layout)
{
    Program *program = lowering->program;
    lower_begin(lowering, PROCEDURE_LAYOUT, arena_format(program->arena, "layout_%s", layout->name),
                layout->at);
    Need *needs = NEW_ARRAY(program->arena, Need, program->model->symbol_count);
    for (int i = 0; i < layout->body.count; i++) {
        provide(lowering, layout, layout->body.at[i], needs);
        lower_stmt(lowering, layout->body.at[i]);
    }
    return lower_end(lowering);
}
