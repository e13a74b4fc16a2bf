#include "derive/write.h"

#include "derive/author.h"
#include "front/sextuple.h"
#include "front/walk.h"

/* Real totals that differ by less than this share may be the same sum in another order. */
static const double REAL_TIE = 1e-9;

static Clauses over_elements(const Author *author, const Symbol *array)
{
    Clauses clauses = {0};
    for (int i = 0; i < array->dimensions.count; i++) {
        Symbol *index = author_symbol(author, SYMBOL_LOCAL,
                                      arena_format(author->arena, "index%d", i + 1), TYPE_INT);
        PUSH(author->arena, clauses,
             ((Clause){index, dimension_domain(&array->dimensions.at[i]), NULL}));
    }
    return clauses;
}

static Expr *element(const Author *author, const Symbol *array, NodeRef node,
                     const Clauses *clauses)
{
    Expr *expr = author_read(author, array, node);
    for (int i = 0; i < clauses->count; i++)
        author_with(author, expr, author_read(author, clauses->at[i].variable, NODE_SELF));
    return expr;
}

static Expr *throughout(const Author *author, Clauses clauses, Expr *condition)
{
    if (!clauses.count)
        return condition;
    Expr *expr = author_expr(author, EXPR_GENERATOR, TYPE_BOOL);
    expr->generator = GENERATOR_ALL;
    expr->clauses = clauses;
    return author_with(author, expr, condition);
}

const Symbol *derive_write_signs(Arena *arena, Model *model, const Tables *tables)
{
    Author author = {arena, model, model->cost->at};
    Symbol *signs = author_symbol(&author, SYMBOL_GLOBAL, "signs_hold", TYPE_BOOL);
    for (int i = 0; i < tables->count; i++) {
        const Symbol *table = tables->at[i];
        Clauses clauses = over_elements(&author, table);
        Expr *holds =
            author_test(&author, OP_GREATER_EQUAL, element(&author, table, NODE_SELF, &clauses),
                        author_number(&author, table->type.kind, 0));
        signs->value = author_both(&author, signs->value, throughout(&author, clauses, holds));
    }
    Stmt *stmt = NEW(arena, Stmt);
    *stmt = (Stmt){STMT_DECLARE, author.at, .symbol = signs};
    PUSH(arena, model->instance, stmt);
    return signs;
}

const Routine *derive_write_flag(Arena *arena, Model *model, const Symbol *flag)
{
    Author author = {arena, model, flag->at};
    return author_routine(&author, flag->name,
                          author_choice(&author, author_read(&author, flag, NODE_SELF),
                                        author_number(&author, TYPE_INT, 1),
                                        author_number(&author, TYPE_INT, 0)));
}

static Expr *as_type(const Author *author, Expr *expr, TypeKind type)
{
    return expr->type.kind == type ? expr : author_operation(author, OP_TO_REAL, type, expr, NULL);
}

/* A coefficient is a real, but that of an int cost is made of ints. */
static Expr *written(const Author *author, const Term *term, bool as_int)
{
    TypeKind type = as_int ? TYPE_INT : term->type;
    if (term->kind == TERM_NUMBER)
        return author_number(author, type, term->number);
    if (as_int && term_is_operator(term, OP_TO_REAL))
        return written(author, term->operands.at[0], false);
    Expr *expr = term->kind == TERM_DATA ? author_read(author, term->symbol, NODE_SELF)
                                         : author_operation(author, term->op, type, NULL, NULL);
    for (int i = 0; i < term->operands.count; i++)
        author_with(author, expr, written(author, term->operands.at[i], as_int));
    return expr;
}

/* In one term of the cost. NULL if that has no total. */
static Expr *total_of(const Author *author, const Classification *states, int index, NodeRef node)
{
    TypeKind type = author->model->cost->type.kind;
    Expr *sum = NULL;
    for (int i = 0; i < states->model->states.count; i++) {
        const Term *coefficient =
            states->coefficients[i].count ? states->coefficients[i].at[index] : NULL;
        if (!coefficient || term_is(coefficient, 0))
            continue;
        Expr *term = as_type(author, author_read(author, states->model->states.at[i], node), type);
        if (!term_is(coefficient, 1))
            term = author_operation(author, OP_MULTIPLY, type,
                                    written(author, coefficient, type == TYPE_INT), term);
        sum = sum ? author_operation(author, OP_ADD, type, sum, term) : term;
    }
    return sum;
}

/* NULL if there is none that the cost's type can hold. */
static Expr *first_resource(const Author *author, const Classification *states)
{
    TypeKind type = author->model->cost->type.kind;
    for (int i = 0; i < states->model->states.count; i++) {
        const Symbol *state = states->model->states.at[i];
        if (states->states[i].kind[1] == BBP_STATE_LESS && !states->states[i].is_sum &&
            !state->dimensions.count && state->type.kind <= type)
            return as_type(author, author_read(author, state, NODE_SELF), type);
    }
    return NULL;
}

const Routine *derive_write_totals(Arena *arena, Model *model, const Classification *states)
{
    Author author = {arena, model, model->cost->at};
    const Routine *later = NULL;
    for (int term = states->effects->costs.count; term-- > 0;) {
        Expr *total = total_of(&author, states, term, NODE_SELF);
        Routine *routine = author_routine(
            &author, "total", total ? total : author_number(&author, model->cost->type.kind, 0));
        routine->next_term = later;
        later = routine;
    }
    return later;
}

const Routine *derive_write_guide(Arena *arena, Model *model, const Classification *states)
{
    Author author = {arena, model, model->cost->at};
    if (model->cost->next_term || total_of(&author, states, 0, NODE_SELF))
        return derive_write_totals(arena, model, states);
    Expr *resource = first_resource(&author, states);
    return resource ? author_routine(&author, "guide", resource) : NULL;
}

static Expr *compare_state(const Author *author, const Symbol *state, BbpStateKind kind)
{
    if (kind == BBP_STATE_REST) {
        ExprKind whole = state->dimensions.count ? EXPR_ARRAY : EXPR_READ;
        return author_test(author, OP_EQUAL,
                           author_of_node(author, whole, state->type, state, NODE_A),
                           author_of_node(author, whole, state->type, state, NODE_B));
    }
    Clauses clauses = over_elements(author, state);
    Expr *lesser = element(author, state, kind == BBP_STATE_LESS ? NODE_A : NODE_B, &clauses);
    Expr *greater = element(author, state, kind == BBP_STATE_LESS ? NODE_B : NODE_A, &clauses);
    if (state->type.kind == TYPE_BOOL)
        return throughout(
            author, clauses,
            author_test(author, OP_OR, author_test(author, OP_NOT, lesser, NULL), greater));
    return throughout(author, clauses, author_test(author, OP_LESS_EQUAL, lesser, greater));
}

/* The item so many places before the last, or with -1 the first; 0 if there is none. */
static Expr *item_of(const Author *author, NodeRef node, int back)
{
    Type type = {TYPE_INT, NULL};
    Expr *depth = author_of_node(author, EXPR_DEPTH, type, NULL, node);
    Expr *position = back < 0 ? author_number(author, TYPE_INT, 1)
                              : author_operation(author, OP_SUBTRACT, TYPE_INT, depth,
                                                 author_number(author, TYPE_INT, back));
    return author_choice(
        author,
        author_test(author, OP_GREATER, depth,
                    author_number(author, TYPE_INT, back < 0 ? 0 : back)),
        author_with(author, author_of_node(author, EXPR_ORDER, type, NULL, node), position),
        author_number(author, TYPE_INT, 0));
}

/* From one term of the cost on. */
static Expr *compare_totals(const Author *author, const Classification *states, int term,
                            bool is_strict)
{
    if (term == states->effects->costs.count)
        return NULL;
    Expr *a = total_of(author, states, term, NODE_A), *b = total_of(author, states, term, NODE_B);
    Expr *later = compare_totals(author, states, term + 1, is_strict);
    if (!a)
        return later;
    if (later)
        return author_test(author, OP_OR, author_test(author, OP_LESS, a, b),
                           author_both(author, author_test(author, OP_LESS_EQUAL, a, b), later));
    if (is_strict && a->type.kind == TYPE_REAL) {
        Expr *size = author_operation(author, OP_ABS, TYPE_REAL, a, NULL);
        size =
            author_operation(author, OP_MAX, TYPE_REAL, author_number(author, TYPE_REAL, 1), size);
        size = author_operation(author, OP_MULTIPLY, TYPE_REAL,
                                author_number(author, TYPE_REAL, REAL_TIE), size);
        a = author_operation(author, OP_ADD, TYPE_REAL, a, size);
    }
    return author_test(author, is_strict ? OP_LESS : OP_LESS_EQUAL, a, b);
}

const Routine *derive_write_dominance(Arena *arena, Model *model, const Classification *states,
                                      const Symbol *signs, bool is_strict)
{
    Author author = {arena, model,
                     model->placement[0].declared ? model->placement[0].at : model->cost->at};
    Expr *totals = compare_totals(&author, states, 0, is_strict);
    if (is_strict && !totals)
        return NULL;
    Type items = {TYPE_SET, model->permuted};
    Expr *rule =
        author_test(&author, OP_EQUAL, author_of_node(&author, EXPR_PLACED, items, NULL, NODE_A),
                    author_of_node(&author, EXPR_PLACED, items, NULL, NODE_B));
    for (int back = states->live.inputs & INPUT_FIRST_ITEM ? -1 : 0; back < states->live.last_items;
         back++)
        rule = author_both(&author, rule,
                           author_test(&author, OP_EQUAL, item_of(&author, NODE_A, back),
                                       item_of(&author, NODE_B, back)));
    Expr *resources = NULL;
    for (int i = 0; i < model->states.count; i++) {
        const Symbol *state = model->states.at[i];
        const BbpStateKind *kind = states->states[i].kind;
        if (kind[0] == BBP_STATE_IDLE || kind[0] == BBP_STATE_TOTAL || states->states[i].is_sum)
            continue;
        Expr *holds = compare_state(&author, state, kind[!!signs]);
        if (signs && kind[0] != kind[1])
            holds = author_choice(&author, author_read(&author, signs, NODE_SELF), holds,
                                  compare_state(&author, state, kind[0]));
        if (kind[0] == BBP_STATE_REST && kind[1] == BBP_STATE_REST)
            rule = author_both(&author, rule, holds);
        else
            resources = author_both(&author, resources, holds);
    }
    return author_routine(&author, SEXTUPLE_DERIVED,
                          author_both(&author, author_both(&author, rule, totals), resources));
}
