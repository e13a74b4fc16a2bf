#include "derive/sums.h"

#include "derive/rewrite.h"
#include "front/walk.h"

typedef struct {
    Rewriter rewriter;
    const Author *author;
    Model *model;
    Block updates;
    Exprs values;
} Carrier;

/* Finds whether an expression reads anything but the data, one variable and its own. */
typedef struct {
    Walk walk;
    Arena *arena;
    VECTOR(const Symbol *) bound;
    bool reads_more;
} Reading;

static void note_variable(Walk *walk, const Symbol *variable, const Domain *domain)
{
    (void)domain;
    Reading *reading = (Reading *)walk;
    PUSH(reading->arena, reading->bound, variable);
}

static bool note_read(Walk *walk, const Expr *expr)
{
    Reading *reading = (Reading *)walk;
    bool is_known = !expr->symbol || expr->symbol->kind < SYMBOL_STATE;
    for (int i = 0; i < reading->bound.count; i++)
        is_known |= expr->symbol == reading->bound.at[i];
    reading->reads_more |= !is_known || (expr->kind >= EXPR_DEPTH && expr->kind <= EXPR_ORDER);
    return true;
}

static bool is_of_the_item(Arena *arena, const Expr *expr, const Symbol *item)
{
    Reading reading = {{.expr = note_read, .domain = note_variable}, .arena = arena};
    PUSH(arena, reading.bound, item);
    walk_expr(&reading.walk, expr);
    return !reading.reads_more;
}

/* The set that a domain is, as EXPR_PLACED, EXPR_REMAINING or EXPR_FULL_SET; or else EXPR_SET. */
static ExprKind set_of(const Model *model, const Domain *domain)
{
    if (domain->kind == DOMAIN_RANGE && domain->range == model->permuted)
        return EXPR_FULL_SET;
    ExprKind kind = domain->kind == DOMAIN_SET ? domain->value->kind : EXPR_SET;
    return kind == EXPR_PLACED || kind == EXPR_REMAINING ? kind : EXPR_SET;
}

/* The side that `i in placed`, `i not in remaining` and so on keep; or else EXPR_SET. */
static ExprKind side_tested(const Model *model, const Expr *test, const Symbol *variable)
{
    if (test->kind == EXPR_OPERATOR && test->op == OP_NOT) {
        ExprKind side = side_tested(model, test->operands.at[0], variable);
        return side == EXPR_PLACED      ? EXPR_REMAINING
               : side == EXPR_REMAINING ? EXPR_PLACED
                                        : EXPR_SET;
    }
    bool is_test = test->kind == EXPR_IN && test->operands.at[0]->symbol == variable;
    return is_test ? set_of(model, &test->domain) : EXPR_SET;
}

static Expr *sum_over(const Author *author, Symbol *variable, Domain domain, Expr *term)
{
    Expr *sum = author_expr(author, EXPR_GENERATOR, TYPE_INT);
    sum->generator = GENERATOR_SUM;
    PUSH(author->arena, sum->clauses, ((Clause){variable, domain, NULL}));
    return author_with(author, sum, term);
}

/* Puts the step's item in place of a sum's variable. */
typedef struct {
    Rewriter rewriter;
    const Symbol *variable;
    Expr *item;
} Substitution;

static Expr *substitute(Rewriter *rewriter, const Expr *expr)
{
    const Substitution *substitution = (Substitution *)rewriter;
    return expr->symbol == substitution->variable ? substitution->item : NULL;
}

/* A new state, which holds the sum of the term over the placed items. */
static Expr *add_state(Carrier *carrier, const Author *author, Symbol *variable, Expr *term)
{
    Arena *arena = author->arena;
    Model *model = carrier->model;
    const char *name = arena_format(arena, "sum%d", carrier->values.count + 1);
    Symbol *state = author_symbol(author, SYMBOL_STATE, name, TYPE_INT);
    state->is_variable = true;
    state->value = author_number(author, TYPE_INT, 0);
    PUSH(arena, model->states, state);

    Expr *placed =
        author_of_node(author, EXPR_PLACED, (Type){TYPE_SET, model->permuted}, NULL, NODE_SELF);
    PUSH(arena, carrier->values,
         sum_over(author, variable, (Domain){DOMAIN_SET, .value = placed}, term));

    Substitution substitution = {{arena, .replace = substitute},
                                 variable,
                                 author_read(author, model->placement[0].item, NODE_SELF)};
    Expr *sum = author_read(author, state, NODE_SELF);
    Stmt *update = NEW(arena, Stmt);
    *update = (Stmt){STMT_ASSIGN, author->at, .target = sum,
                     .value = author_operation(author, OP_ADD, TYPE_INT, sum,
                                               rewrite_expr(&substitution.rewriter, term))};
    PUSH(arena, carrier->updates, update);
    return sum;
}

static Expr *carry_sum(Rewriter *rewriter, const Expr *expr)
{
    Carrier *carrier = (Carrier *)rewriter;
    const Model *model = carrier->model;
    if (model->times || expr->kind != EXPR_GENERATOR || expr->generator != GENERATOR_SUM ||
        expr->type.kind != TYPE_INT || expr->clauses.count != 1)
        return NULL;
    Author author = {rewriter->arena, carrier->author->model, expr->at};
    Clause clause = expr->clauses.at[0];
    ExprKind side = set_of(model, &clause.domain);
    Expr *term = expr->operands.at[0];
    if (side == EXPR_FULL_SET && clause.filter)
        side = side_tested(model, clause.filter, clause.variable);
    else if (clause.filter)
        term = author_choice(&author, clause.filter, term, author_number(&author, TYPE_INT, 0));
    if ((side != EXPR_PLACED && side != EXPR_REMAINING) ||
        !is_of_the_item(author.arena, term, clause.variable))
        return NULL;
    Expr *so_far = add_state(carrier, &author, clause.variable, term);
    if (side == EXPR_PLACED)
        return so_far;
    Expr *whole =
        sum_over(&author, clause.variable, (Domain){DOMAIN_RANGE, .range = model->permuted}, term);
    return author_operation(&author, OP_SUBTRACT, TYPE_INT, whole, so_far);
}

CarriedSums sums_carry(const Author *author, const Model *model)
{
    Arena *arena = author->arena;
    Model *copy = NEW(arena, Model);
    *copy = *model;
    copy->states = (Symbols){0};
    for (int i = 0; i < model->states.count; i++)
        PUSH(arena, copy->states, model->states.at[i]);
    Placement *append = &copy->placement[0];
    if (!append->item)
        append->item = author_symbol(author, SYMBOL_LOCAL, "item", TYPE_INT);

    Carrier carrier = {{arena, .replace = carry_sum}, .author = author, .model = copy};
    Block body = rewrite_block(&carrier.rewriter, &append->body);
    if (model->complete) {
        copy->cost = rewrite_routine(&carrier.rewriter, model->cost);
        copy->complete = rewrite_routine(&carrier.rewriter, model->complete);
    }
    append->body = carrier.updates;
    for (int i = 0; i < body.count; i++)
        PUSH(arena, append->body, body.at[i]);
    copy->symbol_count = author->model->symbol_count;
    return (CarriedSums){copy, carrier.values};
}
