#include "ir/program.h"

#include <string.h>

int program_new_mark(Program *program)
{
    return ++program->counter;
}

const Steady *steady_for(const Steadies *steadies, const Expr *generator)
{
    for (int i = 0; i < steadies->count; i++)
        if (steadies->at[i].generator == generator)
            return &steadies->at[i];
    return NULL;
}

int program_site(Program *program, Location at, const char *text)
{
    for (int i = program->sites.count - 1; i >= 0; i--) {
        const Site *site = &program->sites.at[i];
        if (site->at.line == at.line && site->at.column == at.column && !strcmp(site->text, text))
            return i;
    }
    PUSH(program->arena, program->sites, ((Site){at, text}));
    return program->sites.count - 1;
}

Var *program_new_var(Program *program, const char *name, Home home, TypeKind type)
{
    Var *var = NEW(program->arena, Var);
    *var = (Var){.name = name, .home = home, .type = type, .serial = ++program->counter};
    if (home == HOME_INSTANCE)
        PUSH(program->arena, program->instance, var);
    return var;
}

const Range *program_members(Program *program, Type type)
{
    if (type.kind != TYPE_SET)
        return NULL;
    const Range *range = program->bindings[type.range->id].range;
    for (int i = 0; i < program->set_ranges.count; i++)
        if (program->set_ranges.at[i] == range)
            return range;
    PUSH(program->arena, program->set_ranges, range);
    return range;
}

/* The spec's names end in an underscore, as no name of C's, libc's or the engines' does. Those that
 * start with one could be C's own, so they change once more. */
static const char *c_name(Program *program, const Symbol *symbol)
{
    if (symbol->name[0] == '_')
        return arena_format(program->arena, "u%d%s_u", symbol->id, symbol->name);
    return arena_format(program->arena, "%s_", symbol->name);
}

Var *program_var_for(Program *program, const Symbol *symbol, Home home)
{
    Var *var = program_new_var(program, c_name(program, symbol), home, symbol->type.kind);
    var->symbol = symbol;
    var->members = program_members(program, symbol->type);
    var->is_mutable = symbol->is_variable;
    return var;
}

/* The expression, if it is plain arithmetic on the instance's fixed numbers; else NULL. It serves
 * as a fact about a variable and is never evaluated. */
static Value *plain(Program *program, const Expr *expr)
{
    if (expr->kind == EXPR_INT)
        return value_int(program, expr->integer);
    if (expr->type.kind != TYPE_INT)
        return NULL;
    if (expr->kind == EXPR_READ && expr->symbol->kind != SYMBOL_LOCAL) {
        Var *var = program->bindings[expr->symbol->id].var;
        return var->rank || var->is_mutable ? NULL : value_read(program, var);
    }
    if (expr->kind != EXPR_OPERATOR ||
        (expr->op != OP_ADD && expr->op != OP_SUBTRACT && expr->op != OP_MULTIPLY))
        return NULL;
    Value *left = plain(program, expr->operands.at[0]);
    Value *right = plain(program, expr->operands.at[1]);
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

static Value *new_size(Program *program, const char *owner, const char *part, Value *definition)
{
    const char *name = arena_format(program->arena, "%s_%s", owner, part);
    Var *var = program_new_var(program, name, HOME_INSTANCE, TYPE_INT);
    var->definition = definition;
    var->is_size = true;
    return value_read(program, var);
}

static Value *range_end(Program *program, const char *owner, const char *part, const Expr *expr)
{
    Value *value = plain(program, expr);
    value_search(value, mark_size, NULL);
    return value && value->kind != VALUE_OPERATOR ? value : new_size(program, owner, part, value);
}

static Range *new_range(Program *program, const char *owner, const Expr *first, const Expr *last)
{
    Range *range = NEW(program->arena, Range);
    range->first = range_end(program, owner, "first", first);
    range->last = range_end(program, owner, "last", last);
    Value *width = value_binary(program, OP_SUBTRACT, range->last, range->first);
    Value *count =
        value_binary(program, OP_MAX, value_offset(program, width, 1), value_int(program, 0));
    range->count = count->kind == VALUE_INT ? count : new_size(program, owner, "count", NULL);
    return range;
}

/* A list such as `sorted(j for j in Jobs by ...)` holds only members of its range. */
static void bound_elements(Program *program, Var *var, const Expr *value)
{
    if (value->kind != EXPR_GENERATOR || value->operands.at[0]->kind != EXPR_READ)
        return;
    for (int i = 0; i < value->clauses.count; i++) {
        const Clause *clause = &value->clauses.at[i];
        if (clause->variable != value->operands.at[0]->symbol ||
            clause->domain.kind != DOMAIN_RANGE)
            continue;
        const Range *range = program->bindings[clause->domain.range->id].range;
        var->low = range->first;
        var->high = range->last;
    }
}

static Var *declare_stored(Program *program, const Symbol *symbol, Home home)
{
    const Range *dimensions[MAX_RANK] = {0};
    for (int i = 0; i < symbol->dimensions.count; i++) {
        const Dimension *dimension = &symbol->dimensions.at[i];
        const char *owner = arena_format(program->arena, "%s_%d", c_name(program, symbol), i + 1);
        dimensions[i] = dimension->range
                            ? program->bindings[dimension->range->id].range
                            : new_range(program, owner, dimension->first, dimension->last);
    }
    Var *var = program_var_for(program, symbol, home);
    var->rank = symbol->dimensions.count;
    memcpy(var->dimensions, dimensions, sizeof dimensions);
    program->bindings[symbol->id].var = var;
    return var;
}

static void declare_global(Program *program, const Symbol *symbol)
{
    if (symbol->kind == SYMBOL_RANGE) {
        Range *range = new_range(program, c_name(program, symbol), symbol->first, symbol->last);
        range->name = symbol->name;
        program->bindings[symbol->id].range = range;
        return;
    }
    Var *var = declare_stored(program, symbol, HOME_INSTANCE);
    if (symbol->kind == SYMBOL_PARAM) {
        var->is_mutable = false;
        PUSH(program->arena, program->parameters, var);
    } else if (!var->is_mutable && var->type == TYPE_INT_LIST) {
        bound_elements(program, var, symbol->value);
    } else if (!var->is_mutable && !var->rank) {
        var->definition = plain(program, symbol->value);
    }
}

static Var *head_member(Program *program, const char *name, Role role)
{
    Var *var = program_new_var(program, name, HOME_NODE, TYPE_INT);
    var->role = role;
    return var;
}

static void declare_node(Program *program, bool carry_order)
{
    const Model *model = program->model;
    Range *positions = NEW(program->arena, Range);
    program->items = program_members(program, (Type){TYPE_SET, model->permuted});
    *positions = (Range){NULL, value_int(program, 1), program->items->count, program->items->count};
    program->positions = positions;

    program->depth = head_member(program, "depth", ROLE_DEPTH);
    program->appended = head_member(program, "appended", ROLE_HEAD);
    program->prepended = head_member(program, "prepended", ROLE_HEAD);
    program->bound = head_member(program, "bound", ROLE_HEAD);
    program->remaining = program_new_var(program, "remaining", HOME_NODE, TYPE_SET);
    program->remaining->members = program->items;
    PUSH(program->arena, program->node, program->remaining);
    for (int i = 0; i < model->states.count; i++)
        PUSH(program->arena, program->node,
             declare_stored(program, model->states.at[i], HOME_NODE));
    if (carry_order) {
        program->order = head_member(program, "order", ROLE_ITEMS);
        program->order->rank = 1;
        program->order->dimensions[0] = positions;
        PUSH(program->arena, program->node, program->order);
    }
}

Program *program_new(Arena *arena, const Model *model, bool nodes_carry_order)
{
    Program *program = NEW(arena, Program);
    program->arena = arena;
    program->model = model;
    program->bindings = NEW_ARRAY(arena, Binding, model->symbol_count);
    for (int i = 0; i < model->instance.count; i++)
        if (model->instance.at[i]->kind == STMT_DECLARE)
            declare_global(program, model->instance.at[i]->symbol);
    declare_node(program, nodes_carry_order);
    return program;
}
