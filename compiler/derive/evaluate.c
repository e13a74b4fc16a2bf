/* Expressions, as terms. */
#include "derive/executor.h"

enum {
    MOST_LAST_ITEMS = 3
};

static Term *evaluate_under(Executor *executor, Term *condition, const Expr *expr)
{
    PUSH(executor->table->arena, executor->path, condition);
    Term *term = evaluate_expr(executor, expr);
    executor->path.count--;
    return term;
}

Terms evaluate_all(Executor *executor, Terms terms, const Exprs *exprs)
{
    for (int i = 0; i < exprs->count; i++)
        PUSH(executor->table->arena, terms, evaluate_expr(executor, exprs->at[i]));
    return terms;
}

Term *evaluate_member(Executor *executor, const Domain *domain, TypeKind type)
{
    Terms parts = {0};
    const Expr *exprs[] = {domain->first, domain->last, domain->value};
    for (int i = 0; i < 3; i++)
        if (exprs[i])
            PUSH(executor->table->arena, parts, evaluate_expr(executor, exprs[i]));
    return executor_opaque(executor, type, parts);
}

static Term *depth_of(Executor *executor)
{
    TermTable *table = executor->table;
    if (executor->place == AT_ROOT)
        return term_number(table, TYPE_INT, 0);
    if (executor->place == IN_APPEND)
        return table->depth;
    return table->stops ? term_operator(table, OP_SUBTRACT, TYPE_INT, table->depth,
                                        term_number(table, TYPE_INT, 1))
                        : table->length;
}

/* The size of `placed` or `remaining`, or NULL for any other set, and where items repeat. */
static Term *size_of(Executor *executor, const Expr *set)
{
    TermTable *table = executor->table;
    if (executor->model->times)
        return NULL;
    if (set->kind == EXPR_PLACED)
        return depth_of(executor);
    if (set->kind == EXPR_REMAINING)
        return term_operator(table, OP_SUBTRACT, TYPE_INT, table->length, depth_of(executor));
    if (set->kind == EXPR_FULL_SET && set->type.range == executor->model->permuted)
        return table->length;
    return set->kind == EXPR_SET && !set->operands.count ? term_number(table, TYPE_INT, 0) : NULL;
}

static Term *read_order(Executor *executor, const Expr *expr)
{
    TermTable *table = executor->table;
    Term *position = evaluate_expr(executor, expr->operands.at[0]);
    double back;
    table->at = expr->at;
    if (term_difference(depth_of(executor), position, &back) && back >= 0 &&
        back < MOST_LAST_ITEMS) {
        back += executor->place == IN_COST;
        if (back > 1)
            executor_check(executor, 1, &table->depth);
        return term_input(table, back > 0 ? INPUT_LAST_ITEM : INPUT_ITEM, TYPE_INT, (int)back);
    }
    if (!term_is(position, 1))
        return term_input(table, INPUT_ORDER, TYPE_INT, 0);
    Terms parts = executor_terms(executor, term_input(table, INPUT_FIRST_ITEM, TYPE_INT, 0));
    PUSH(table->arena, parts, term_input(table, INPUT_ITEM, TYPE_INT, 0));
    return executor_opaque(executor, TYPE_INT, parts);
}

/* Sums and products of ints that never change. */
static bool is_plain(const Expr *expr)
{
    if (expr->type.kind != TYPE_INT)
        return false;
    if (expr->kind == EXPR_READ)
        return !expr->symbol->is_variable && !expr->operands.count;
    if (expr->kind != EXPR_OPERATOR || expr->op == OP_LENGTH)
        return expr->kind == EXPR_INT ||
               (expr->kind == EXPR_OPERATOR && expr->operands.at[0]->kind == EXPR_FULL_SET);
    return expr->op >= OP_ADD && expr->op <= OP_MULTIPLY && is_plain(expr->operands.at[0]) &&
           is_plain(expr->operands.at[1]);
}

/* Also `copies`. */
static Term *read_set(Executor *executor, const Expr *expr)
{
    const Model *model = executor->model;
    TypeKind type = expr->type.kind;
    Terms parts = evaluate_all(executor, (Terms){0}, &expr->operands);
    executor_check(executor, parts.count, parts.at);
    if (executor->place == IN_APPEND ||
        (executor->place == IN_COST && (model->complete || model->times)))
        PUSH(executor->table->arena, parts,
             term_input(executor->table, INPUT_SET, type, expr->at.line));
    return executor_opaque(executor, type, parts);
}

static Term *read_symbol(Executor *executor, const Expr *expr)
{
    const Symbol *symbol = expr->symbol;
    TypeKind type = expr->type.kind;
    if (symbol == executor->model->copies)
        return read_set(executor, expr);
    if (symbol->kind == SYMBOL_STATE || symbol->kind == SYMBOL_LOCAL) {
        Terms parts = executor_terms(executor, executor->slots[executor_slot(executor, symbol)]);
        parts = evaluate_all(executor, parts, &expr->operands);
        executor_check(executor, parts.count - 1, parts.at + 1);
        if (parts.count == 1)
            return parts.at[0];
        return term_make(executor->table, (Term){.kind = TERM_ELEMENT, .type = type}, parts.count,
                         parts.at);
    }
    Terms indices = evaluate_all(executor, (Terms){0}, &expr->operands);
    executor_check(executor, indices.count, indices.at);
    Term *term = term_make(executor->table, (Term){TERM_DATA, type, .symbol = symbol},
                           indices.count, indices.at);
    if (symbol->kind == SYMBOL_GLOBAL && !symbol->is_variable && !symbol->dimensions.count &&
        !term->definition && is_plain(symbol->value))
        term->definition = evaluate_expr(executor, symbol->value);
    if (symbol->holds_arcs)
        executor_read_arc(executor, term);
    return term;
}

static Term *apply_operator(Executor *executor, const Expr *expr)
{
    TermTable *table = executor->table;
    Expr *const *operands = expr->operands.at;
    Operator op = expr->op;
    bool is_binary = expr->operands.count == 2;
    if (operands[0]->type.kind > TYPE_BOOL || operands[0]->kind == EXPR_ARRAY) {
        Term *left = size_of(executor, operands[0]);
        Term *right = is_binary ? size_of(executor, operands[1]) : NULL;
        if (op == OP_LENGTH && left)
            return left;
        /* A set is empty, or full, exactly when its size says so. */
        bool has_constant =
            is_binary && (operands[0]->kind >= EXPR_FULL_SET || operands[1]->kind >= EXPR_FULL_SET);
        if ((op == OP_EQUAL || op == OP_NOT_EQUAL) && left && right && has_constant)
            return term_operator(table, op, TYPE_BOOL, left, right);
        Term *term = executor_opaque(executor, expr->type.kind,
                                     evaluate_all(executor, (Terms){0}, &expr->operands));
        return op == OP_LENGTH ? term_operator(table, OP_ABS, TYPE_INT, term, NULL) : term;
    }
    Term *left = evaluate_expr(executor, operands[0]), *right = NULL;
    if (is_binary)
        right = evaluate_under(executor,
                               op == OP_AND  ? left
                               : op == OP_OR ? term_not(table, left)
                                             : executor->yes,
                               operands[1]);
    if (op == OP_DIVIDE || op == OP_FLOOR_DIVIDE || op == OP_MODULO)
        executor_check(executor, 1, &right);
    if (op == OP_SQRT || op == OP_FLOOR || op == OP_CEIL || op == OP_ROUND)
        executor_check(executor, 1, &left);
    return term_operator(table, op, expr->type.kind, left, right);
}

static Term *generate(Executor *executor, const Expr *expr)
{
    static const Operator folds[] = {[GENERATOR_SUM] = OP_ADD,
                                     [GENERATOR_MIN] = OP_MIN,
                                     [GENERATOR_MAX] = OP_MAX,
                                     [GENERATOR_ALL] = OP_AND,
                                     [GENERATOR_ANY] = OP_OR};
    TermTable *table = executor->table;
    TypeKind type = expr->type.kind;
    GeneratorKind kind = expr->generator;
    int outside = executor->path.count;
    Terms parts = {0};
    Term *passes = executor->yes;
    if (kind == GENERATOR_ASSIGNMENT)
        executor_obstruct(executor, expr->at, "an `assignment` may drop the node");
    for (int i = 0; i < expr->clauses.count; i++) {
        const Clause *clause = &expr->clauses.at[i];
        Term *member = evaluate_member(executor, &clause->domain, clause->variable->type.kind);
        executor->slots[executor_slot(executor, clause->variable)] = member;
        PUSH(table->arena, parts, member);
        PUSH(table->arena, executor->path, member);
        if (clause->filter)
            passes = term_and(table, passes, evaluate_expr(executor, clause->filter));
        PUSH(table->arena, executor->path, passes);
    }
    Term *control = executor_opaque(executor, TYPE_INT, parts);
    int arcs = executor->arcs.count;
    Terms values = evaluate_all(executor, (Terms){0}, &expr->operands);
    /* Where it stops decides which arcs it reads, unless stopping fails a `require` anyway. */
    if (executor->arcs.count > arcs &&
        (kind == GENERATOR_ANY || (kind == GENERATOR_ALL && expr != executor->required)))
        executor_read_arc(executor, executor_opaque(executor, TYPE_INT, values));
    /* `all` and `any` stop early, and the others may have nothing to choose from. */
    executor_check(executor, kind == GENERATOR_SUM ? 0 : 1,
                   kind == GENERATOR_MIN || kind == GENERATOR_MAX ? &passes : values.at);
    executor->path.count = outside;
    PUSH(table->arena, parts, passes);
    if (kind == GENERATOR_MIN || kind == GENERATOR_MAX) {
        /* One of its terms, or the default; which terms there are must not change. */
        Term *some = values.count == 1
                         ? values.at[0]
                         : term_choice(table, executor_opaque(executor, TYPE_BOOL, parts),
                                       values.at[0], values.at[1]);
        return executor_carry(executor, some, executor_opaque(executor, TYPE_INT, parts));
    }
    if (kind > GENERATOR_ANY) {
        for (int i = 0; i < values.count; i++)
            PUSH(table->arena, parts, values.at[i]);
        return executor_opaque(executor, type, parts);
    }
    Term *neutral = term_number(table, type, kind == GENERATOR_ALL);
    Term *result = executor_carry(executor, neutral, control);
    result->operands.at[1] = term_operator(table, folds[kind], type, result,
                                           term_choice(table, passes, values.at[0], neutral));
    return result;
}

static Term *call(Executor *executor, const Expr *expr)
{
    const Function *function = expr->function;
    Terms arguments = evaluate_all(executor, (Terms){0}, &expr->operands);
    if (function->extern_file) {
        executor->table->at = expr->at;
        Term *result = executor_opaque(executor, expr->type.kind, arguments);
        PUSH(executor->table->arena, executor->effects->externs, result);
        return result;
    }
    for (int i = 0; i < arguments.count; i++)
        executor->slots[executor_slot(executor, function->parameters.at[i])] = arguments.at[i];
    return execute_routine(executor, &function->body);
}

Term *evaluate_expr(Executor *executor, const Expr *expr)
{
    TermTable *table = executor->table;
    TypeKind type = expr->type.kind;
    if (executor_is_obstructed(executor, expr->at, 1))
        return executor_opaque(executor, type, (Terms){0});
    table->at = expr->at;
    switch (expr->kind) {
    case EXPR_INT:
    case EXPR_BOOL:
        return term_number(table, type, (double)expr->integer);
    case EXPR_REAL:
        return term_number(table, type, expr->real);
    case EXPR_READ:
    case EXPR_ARRAY:
        return read_symbol(executor, expr);
    case EXPR_DEPTH:
    case EXPR_APPENDED:
        return depth_of(executor);
    case EXPR_PREPENDED:
        return term_number(table, TYPE_INT, 0);
    case EXPR_PLACED:
    case EXPR_REMAINING:
        return read_set(executor, expr);
    case EXPR_ORDER:
        return read_order(executor, expr);
    case EXPR_OPERATOR:
        return apply_operator(executor, expr);
    case EXPR_CHOICE: {
        Term *condition = evaluate_expr(executor, expr->operands.at[0]);
        Term *yes = evaluate_under(executor, condition, expr->operands.at[1]);
        return term_choice(
            table, condition, yes,
            evaluate_under(executor, term_not(table, condition), expr->operands.at[2]));
    }
    case EXPR_GENERATOR:
        return generate(executor, expr);
    case EXPR_CALL:
        return call(executor, expr);
    default: {
        Terms parts = evaluate_all(executor, (Terms){0}, &expr->operands);
        if (expr->kind == EXPR_IN)
            PUSH(table->arena, parts, evaluate_member(executor, &expr->domain, TYPE_INT));
        else
            executor_check(executor, parts.count, parts.at);
        return executor_opaque(executor, type, parts);
    }
    }
}

Term *evaluate_length(Executor *executor)
{
    TermTable *table = executor->table;
    const Symbol *items = executor->model->permuted;
    Term *span = executor_opaque(executor, TYPE_INT, (Terms){0});
    if (!executor->model->times && is_plain(items->first) && is_plain(items->last)) {
        Term *first = evaluate_expr(executor, items->first);
        span = term_operator(table, OP_SUBTRACT, TYPE_INT, evaluate_expr(executor, items->last),
                             first);
    }
    return term_operator(table, OP_ADD, TYPE_INT, term_number(table, TYPE_INT, 1), span);
}
