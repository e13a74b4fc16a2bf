/* The variables and ranges of the instance and of the node. */
#include <string.h>

#include "lower/lowering.h"

const Range *lower_members(Lowering *lowering, Type type)
{
    if (type.kind != TYPE_SET)
        return NULL;
    return program_use_sets_of(lowering->program, lowering->bindings[type.range->id].range);
}

Var *lower_var(Lowering *lowering, const Symbol *symbol, Home home)
{
    Var *var = program_new_var(lowering->program, symbol->name, home, symbol->type.kind);
    var->symbol = symbol;
    var->at = symbol->at;
    var->members = lower_members(lowering, symbol->type);
    var->is_mutable = symbol->is_variable;
    return var;
}

/* The expression, if it is plain arithmetic on the instance's fixed numbers; else NULL. It serves
 * as a fact about a variable and is never evaluated. */
static Value *plain(Lowering *lowering, const Expr *expr)
{
    Program *program = lowering->program;
    if (expr->kind == EXPR_INT)
        return value_int(program, expr->integer);
    if (expr->type.kind != TYPE_INT)
        return NULL;
    if (expr->kind == EXPR_READ && expr->symbol->kind != SYMBOL_LOCAL) {
        Var *var = lowering->bindings[expr->symbol->id].var;
        return var->rank || var->is_mutable ? NULL : value_read(program, var);
    }
    if (expr->kind != EXPR_OPERATOR ||
        (expr->op != OP_ADD && expr->op != OP_SUBTRACT && expr->op != OP_MULTIPLY))
        return NULL;
    Value *left = plain(lowering, expr->operands.at[0]);
    Value *right = plain(lowering, expr->operands.at[1]);
    return left && right ? value_binary(program, expr->op, left, right) : NULL;
}

static bool mark_size(const Value *value, void *context)
{
    if (value->var && !value->var->is_size) {
        value->var->is_size = true;
        value_search(value->var->definition, mark_size, context);
    }
    return false;
}

Value *lower_new_size(Program *program, const char *owner, const char *part, Value *definition)
{
    const char *name = arena_format(program->arena, "%s_%s", owner, part);
    Var *var = program_new_var(program, name, HOME_INSTANCE, TYPE_INT);
    var->definition = definition;
    var->is_size = true;
    return value_read(program, var);
}

static Value *range_end(Program *program, const char *owner, const char *part, Value *value)
{
    value_search(value, mark_size, NULL);
    return value && value->kind != VALUE_OPERATOR ? value
                                                  : lower_new_size(program, owner, part, value);
}

static bool is_spelt(const Value *end, const Value *plain_end)
{
    end = end->var && !end->var->symbol ? end->var->definition : end;
    return end && plain_end && value_equal(end, plain_end);
}

static const Range *range_between(Lowering *lowering, const char *owner, const Expr *from,
                                  const Expr *to)
{
    Program *program = lowering->program;
    Value *first = plain(lowering, from);
    Value *last = plain(lowering, to);
    for (int i = 0; i < program->ranges.count; i++)
        if (is_spelt(program->ranges.at[i]->last, last) &&
            is_spelt(program->ranges.at[i]->first, first))
            return program->ranges.at[i];
    Range *range = NEW(program->arena, Range);
    range->first = range_end(program, owner, "first", first);
    range->last = range_end(program, owner, "last", last);
    Value *width =
        value_offset(program, value_binary(program, OP_SUBTRACT, range->last, range->first), 1);
    range->count = value_binary(program, OP_MAX, width, value_int(program, 0));
    if (range->count->kind != VALUE_INT) {
        range->count = lower_new_size(program, owner, "count", NULL);
        range->count->var->low = width;
    }
    PUSH(program->arena, program->ranges, range);
    return range;
}

/* A list such as `sorted(j for j in Jobs by ...)` holds only members of its range. */
static void bound_elements(Lowering *lowering, Var *var, const Expr *value)
{
    if (value->kind != EXPR_GENERATOR || value->operands.at[0]->kind != EXPR_READ)
        return;
    for (int i = 0; i < value->clauses.count; i++) {
        const Domain *domain = &value->clauses.at[i].domain;
        const Symbol *range =
            domain->kind == DOMAIN_SET ? domain->value->type.range : domain->range;
        if (value->clauses.at[i].variable != value->operands.at[0]->symbol)
            continue;
        if (range) {
            var->low = lowering->bindings[range->id].range->first;
            var->high = lowering->bindings[range->id].range->last;
        } else if (domain->first) {
            var->low = plain(lowering, domain->first);
            var->high = plain(lowering, domain->last);
        }
    }
}

static Var *declare_stored(Lowering *lowering, const Symbol *symbol, Home home)
{
    const Range *dimensions[MAX_RANK] = {0};
    for (int i = 0; i < symbol->dimensions.count; i++) {
        const Dimension *dimension = &symbol->dimensions.at[i];
        const char *owner = arena_format(lowering->program->arena, "%s_%d", symbol->name, i + 1);
        dimensions[i] = dimension->range
                            ? lowering->bindings[dimension->range->id].range
                            : range_between(lowering, owner, dimension->first, dimension->last);
    }
    Var *var = lower_var(lowering, symbol, home);
    var->rank = symbol->dimensions.count;
    memcpy(var->dimensions, dimensions, sizeof dimensions);
    lowering->bindings[symbol->id].var = var;
    return var;
}

static void declare_global(Lowering *lowering, const Symbol *symbol)
{
    if (symbol->kind == SYMBOL_RANGE) {
        lowering->bindings[symbol->id].range =
            range_between(lowering, symbol->name, symbol->first, symbol->last);
        return;
    }
    Var *var = declare_stored(lowering, symbol, HOME_INSTANCE);
    if (symbol->kind == SYMBOL_PARAM) {
        var->is_mutable = false;
        PUSH(lowering->program->arena, lowering->program->parameters, var);
    } else if (!var->is_mutable && var->type == TYPE_INT_LIST) {
        bound_elements(lowering, var, symbol->value);
    } else if (!var->is_mutable && !var->rank) {
        var->definition = plain(lowering, symbol->value);
    }
}

static Var *head_member(Program *program, const char *name, Role role)
{
    Var *var = program_new_var(program, name, HOME_NODE, TYPE_INT);
    var->role = role;
    return var;
}

static void declare_node(Lowering *lowering)
{
    Program *program = lowering->program;
    const Model *model = program->model;
    const Range *items = lower_members(lowering, (Type){TYPE_SET, model->permuted});
    Range *positions = NEW(program->arena, Range);
    Value *length = model->times ? lower_new_size(program, "order", "length", NULL) : items->count;
    *positions = (Range){value_int(program, 1), length, length};
    program->items = items;
    program->positions = positions;

    program->depth = head_member(program, "depth", ROLE_DEPTH);
    program->appended = head_member(program, "appended", ROLE_HEAD);
    program->prepended = head_member(program, "prepended", ROLE_HEAD);
    program->bound = head_member(program, "bound", ROLE_HEAD);
    program->order = head_member(program, "order", ROLE_ITEMS);
    Var *orders[] = {program->order, program->engine.order};
    for (int i = 0; i < 2; i++) {
        orders[i]->role = ROLE_ITEMS;
        orders[i]->dimensions[orders[i]->rank++] = positions;
        orders[i]->low = items->first;
        orders[i]->high = items->last;
    }
    program->remaining = program_new_var(program, "remaining", HOME_NODE, TYPE_SET);
    program->remaining->members = items;
    PUSH(program->arena, program->node, program->remaining);
    for (int i = 0; i < model->states.count; i++)
        PUSH(program->arena, program->node,
             declare_stored(lowering, model->states.at[i], HOME_NODE));
    if (model->times) {
        program->copies = lowering->bindings[model->copies->id].var;
        program->times = lowering->bindings[model->times->id].var;
        program->remaining->is_mutable = true;
    }
    lower_declare_choices(lowering);
}

void lower_globals(Lowering *lowering)
{
    const Model *model = lowering->program->model;
    for (int i = 0; i < model->instance.count; i++)
        if (model->instance.at[i]->kind == STMT_DECLARE)
            declare_global(lowering, model->instance.at[i]->symbol);
    declare_node(lowering);
}
