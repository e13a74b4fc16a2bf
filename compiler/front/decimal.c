/* `decimal`: an int that counts ticks, a tick being the last decimal place of the instance's data.
 * A value's degree says how often it holds the factor `one`, the ticks in 1: a distance has degree
 * 1, a count 0, and a product of two distances 2. This pass finds every degree, and multiplies by
 * `one` wherever a lower degree meets a higher. After it the model has only ints. */
#include <search.h>

#include "front/checker.h"
#include "front/find.h"
#include "front/flow.h"

enum {
    ANY_DEGREE = -1, /* of zero, and of an empty list */
    MOST_DEGREE = 3
};

typedef struct {
    Walk walk;
    Checker *checker;
    Flows flows;
    int *degrees;    /* by slot */
    void *converted; /* a search tree of expressions */
} Decimals;

void decimal_declare(Checker *checker, const Symbol *first)
{
    checker->model->decimal_one =
        build_symbol(checker, SYMBOL_PARAM, "decimal_one", first->at, PLAIN(TYPE_INT));
    Stmt *stmt = build_stmt(checker, STMT_DECLARE, first->at);
    stmt->symbol = checker->model->decimal_one;
    PUSH(checker->arena, checker->model->instance, stmt);
    checker->tick = build_symbol(checker, SYMBOL_GLOBAL, "tick", first->at, PLAIN(TYPE_INT));
    checker->tick->is_decimal = true;
    AstName name = {.text = "tick"};
    if (!scope_find(checker, name.text)) {
        Binding *binding =
            scope_bind_symbol(checker, checker->tick, name, "a decimal's last place");
        binding->at = first->at;
    }
}

static int higher(int a, int b)
{
    return a > b ? a : b;
}

static bool is_whole(const Expr *expr)
{
    return expr->type.kind == TYPE_INT || expr->type.kind == TYPE_INT_LIST;
}

static bool is_rounding(const Expr *expr)
{
    return expr->kind == EXPR_OPERATOR && expr->op >= OP_FLOOR && expr->op <= OP_ROUND;
}

static int compare_addresses(const void *a, const void *b)
{
    return ((uintptr_t)a > (uintptr_t)b) - ((uintptr_t)a < (uintptr_t)b);
}

static int degree_of(const Decimals *decimals, const Expr *expr);

static int highest_of(const Decimals *decimals, Expr *const *exprs, int count)
{
    int degree = ANY_DEGREE;
    for (int i = 0; i < count; i++)
        degree = higher(degree, degree_of(decimals, exprs[i]));
    return degree;
}

/* The operands that must have one degree, which a number made from them has too. */
static Exprs peers_of(const Expr *expr)
{
    Exprs operands = expr->operands;
    if (expr->kind == EXPR_CHOICE)
        return (Exprs){operands.at + 1, 2, 0};
    if (expr->kind == EXPR_LIST_AT ||
        (expr->kind == EXPR_GENERATOR && expr->generator == GENERATOR_SORTED))
        operands.count = 1;
    else if (expr->kind == EXPR_OPERATOR ? expr->op == OP_MULTIPLY || expr->op == OP_LENGTH
                                         : expr->kind != EXPR_LIST && expr->kind != EXPR_GENERATOR)
        operands.count = 0;
    return operands;
}

static int degree_of(const Decimals *decimals, const Expr *expr)
{
    if (!is_whole(expr))
        return 0;
    if (expr->kind == EXPR_INT)
        return expr->integer ? 0 : ANY_DEGREE;
    if (expr->kind == EXPR_READ || expr->kind == EXPR_ARRAY)
        return decimals->degrees[expr->symbol->id];
    if (expr->kind == EXPR_BOUND)
        return decimals->degrees[flow_routine_slot(&decimals->flows, 0)];
    if (expr->kind == EXPR_CALL)
        return decimals->degrees[flow_function_slot(&decimals->flows, expr->function)];
    if (expr->kind == EXPR_OPERATOR && expr->op == OP_MULTIPLY) {
        int left = degree_of(decimals, expr->operands.at[0]);
        int right = degree_of(decimals, expr->operands.at[1]);
        return left == ANY_DEGREE || right == ANY_DEGREE ? ANY_DEGREE : left + right;
    }
    if (is_rounding(expr) || (expr->kind == EXPR_OPERATOR && expr->op == OP_FLOOR_DIVIDE))
        return 0;
    Exprs peers = peers_of(expr);
    return peers.count || expr->kind == EXPR_LIST ? highest_of(decimals, peers.at, peers.count) : 0;
}

/* What is not assigned anywhere holds plain numbers. So do params, but for the decimal ones. */
static bool seed_symbol(Walk *walk, const Stmt *stmt)
{
    Decimals *decimals = (Decimals *)walk;
    if (stmt->kind == STMT_DECLARE &&
        (stmt->symbol->is_decimal || stmt->symbol->kind == SYMBOL_PARAM))
        decimals->degrees[stmt->symbol->id] = stmt->symbol->is_decimal;
    return true;
}

static void infer(Decimals *decimals)
{
    Checker *checker = decimals->checker;
    const Flows *flows = &decimals->flows;
    for (int i = 0; i < flows->flows.count; i++)
        decimals->degrees[flows->flows.at[i].slot] = ANY_DEGREE;
    decimals->walk = (Walk){.stmt = seed_symbol};
    flow_walk(flows, &decimals->walk);
    decimals->degrees[checker->model->decimal_one->id] = decimals->degrees[checker->tick->id] = 1;
    for (bool changed = true; changed;) {
        changed = false;
        for (const Flow *flow = flows->flows.at; flow < flows->flows.at + flows->flows.count;
             flow++) {
            int degree = degree_of(decimals, *flow->value), *held = &decimals->degrees[flow->slot];
            if (degree > MOST_DEGREE) {
                ERROR(
                    checker, (*flow->value)->at,
                    "this multiplies more than %d decimals, whose places would not fit in an int; "
                    "make one of them a real, as in 1.0 * x",
                    MOST_DEGREE);
                return;
            }
            changed |= degree > *held;
            *held = higher(*held, degree);
        }
    }
}

static Expr *read_one(Checker *checker, TypeKind type, Location at)
{
    return type_convert(checker, build_read(checker, checker->model->decimal_one, at), PLAIN(type));
}

static Expr *apply_one(Checker *checker, Operator op, Expr *expr, int times)
{
    for (; times > 0; times--)
        expr = build_operator(checker, op, expr->type, expr->at, expr,
                              read_one(checker, expr->type.kind, expr->at));
    return expr;
}

static void raise_to(Decimals *decimals, Expr **slot, int degree)
{
    Expr *expr = *slot;
    int own = degree_of(decimals, expr);
    if (!is_whole(expr) || own == ANY_DEGREE || own >= degree)
        return;
    Exprs peers = peers_of(expr);
    if (expr->type.kind == TYPE_INT)
        *slot = apply_one(decimals->checker, OP_MULTIPLY, expr, degree - own);
    else if (peers.count == 0)
        ERROR(decimals->checker, expr->at,
              "this is a list of int where one of decimals is needed; write [x for x in ...]");
    for (int i = 0; expr->type.kind != TYPE_INT && i < peers.count; i++)
        raise_to(decimals, &peers.at[i], degree);
}

static void need_plain(Decimals *decimals, const Expr *expr, const char *what)
{
    if (expr && degree_of(decimals, expr) > 0)
        ERROR(decimals->checker, expr->at,
              "%s must be a whole number, but this is a decimal; use floor, ceil or round", what);
}

/* A real is always a plain number. */
static Expr *as_real(Decimals *decimals, Expr *ticks)
{
    Checker *checker = decimals->checker;
    Expr *real = type_convert(checker, ticks, PLAIN(TYPE_REAL));
    return apply_one(checker, OP_DIVIDE, real, degree_of(decimals, ticks));
}

static void convert_operator(Decimals *decimals, Expr *expr)
{
    Expr *operand = expr->operands.at[0];
    bool is_decimal = degree_of(decimals, operand) > 0;
    if (expr->op == OP_TO_REAL && is_decimal)
        *expr = *as_real(decimals, operand);
    else if (is_rounding(expr) && is_decimal)
        expr->operands.at[0] = as_real(decimals, operand);
    else if (is_rounding(expr) && operand->type.kind == TYPE_INT)
        *expr = *operand;
}

static void convert_membership(Decimals *decimals, Expr *expr)
{
    Domain *domain = &expr->domain;
    Expr **parts[] = {&expr->operands.at[0],
                      domain->kind == DOMAIN_SPAN ? &domain->first : &domain->value, &domain->last};
    int count = domain->kind == DOMAIN_SPAN ? 3 : domain->kind == DOMAIN_LIST ? 2 : 0, degree = 0;
    for (int i = 0; i < count; i++)
        degree = higher(degree, degree_of(decimals, *parts[i]));
    for (int i = 0; i < count; i++)
        raise_to(decimals, parts[i], degree);
    if (count == 0)
        need_plain(decimals, *parts[0], "a member");
}

/* From the leaves up, and once each: `x[i] += e` holds its target twice. */
static bool convert_expr(Walk *walk, const Expr *visited)
{
    Decimals *decimals = (Decimals *)walk;
    Expr *expr = (Expr *)visited;
    if (tfind(expr, &decimals->converted, compare_addresses))
        return false;
    tsearch(expr, &decimals->converted, compare_addresses);
    walk_inside(walk, expr);
    Exprs peers = peers_of(expr);
    int degree = highest_of(decimals, peers.at, peers.count);
    for (int i = 0; i < peers.count; i++)
        raise_to(decimals, &peers.at[i], degree);
    bool is_indexed =
        expr->kind == EXPR_READ || expr->kind == EXPR_ORDER || expr->kind == EXPR_LIST_AT;
    for (int i = expr->kind == EXPR_LIST_AT; i < expr->operands.count; i++) {
        if (is_indexed || (expr->type.kind == TYPE_SET && expr->kind != EXPR_CALL))
            need_plain(decimals, expr->operands.at[i], is_indexed ? "an index" : "a member");
        else if (expr->kind == EXPR_CALL && expr->function->extern_file)
            need_plain(decimals, expr->operands.at[i], "an int that goes to C");
    }
    if (expr->kind == EXPR_OPERATOR)
        convert_operator(decimals, expr);
    else if (expr->kind == EXPR_IN)
        convert_membership(decimals, expr);
    return false;
}

static void convert_domain(Walk *walk, const Symbol *variable, const Domain *domain)
{
    if (variable) {
        need_plain((Decimals *)walk, domain->first, "the start of a range");
        need_plain((Decimals *)walk, domain->last, "the end of a range");
    }
}

static bool convert_declaration(Walk *walk, const Stmt *stmt)
{
    Decimals *decimals = (Decimals *)walk;
    const Symbol *symbol = stmt->symbol;
    if (stmt->kind != STMT_DECLARE)
        return true;
    convert_domain(walk, symbol, &(Domain){.first = symbol->first, .last = symbol->last});
    for (int d = 0; d < symbol->dimensions.count; d++) {
        Domain domain = dimension_domain(&symbol->dimensions.at[d]);
        convert_domain(walk, symbol, &domain);
    }
    if (symbol->kind == SYMBOL_PARAM && symbol->value &&
        degree_of(decimals, symbol->value) > symbol->is_decimal)
        ERROR(decimals->checker, symbol->at,
              "the default of '%s' has more decimal places than its type", symbol->name);
    return true;
}

/* Bounds are compared with the cost, so they take its degree. */
static void convert_result(Decimals *decimals, Expr **value, int index)
{
    Routine *routine = decimals->flows.routines.at[index];
    const Routine *cost = routine->bounded;
    int own = higher(decimals->degrees[flow_routine_slot(&decimals->flows, index)], 0);
    bool is_bound = cost != NULL;
    routine->degree = is_bound ? cost->degree : own;
    if (is_bound && own > cost->degree) {
        *value = as_real(decimals, *value);
        routine->type = (*value)->type;
        routine->next_term = NULL; /* it says nothing once this one is rounded */
    }
    if (is_bound && (*value)->type.kind == TYPE_REAL)
        *value = apply_one(decimals->checker, OP_MULTIPLY, *value, cost->degree);
    raise_to(decimals, value, routine->degree);
}

static bool reads_decimal(const Expr *expr, void *context)
{
    Decimals *decimals = context;
    bool found = expr->kind == EXPR_READ && degree_of(decimals, expr) > 0;
    if (found)
        ERROR(decimals->checker, expr->at, "a layout can read a decimal, but not use it");
    return found;
}

/* A layout runs before it is known how many places the data has. */
static bool refuse_in_layout(Walk *walk, const Expr *expr)
{
    return !find_in_expr(expr, &(ModelSearch){.expr = reads_decimal, .context = walk}) &&
           convert_expr(walk, expr);
}

static bool skip_targets(Walk *walk, const Stmt *stmt)
{
    for (int i = 0; stmt->target && i < stmt->target->operands.count; i++)
        walk_expr(walk, stmt->target->operands.at[i]);
    return stmt->kind != STMT_READ;
}

/* Now that no degree is needed any more, a tick is 1. */
static bool replace_tick(Walk *walk, const Expr *expr)
{
    Checker *checker = ((Decimals *)walk)->checker;
    Expr *changed = (Expr *)expr;
    walk_inside(walk, expr);
    bool scales = expr->kind == EXPR_OPERATOR && expr->type.kind == TYPE_INT &&
                  (expr->op == OP_MULTIPLY || expr->op == OP_FLOOR_DIVIDE);
    for (int i = expr->op == OP_FLOOR_DIVIDE; scales && i < 2; i++) {
        if (expr->operands.at[i]->kind == EXPR_INT && expr->operands.at[i]->integer == 1) {
            *changed = *expr->operands.at[!i];
            return false;
        }
    }
    if (expr->symbol == checker->tick)
        *changed = *build_int(checker, 1, expr->at);
    return false;
}

static void keep(void *expr)
{
    (void)expr;
}

void decimal_convert(Checker *checker)
{
    Decimals decimals = {.checker = checker, .flows = flow_find(checker->arena, checker->model)};
    const Flows *flows = &decimals.flows;
    decimals.degrees = NEW_ARRAY(checker->arena, int, flows->slot_count);
    infer(&decimals);
    const Clauses *choices = &checker->model->placement[0].choices;
    for (int i = 0; i < choices->count; i++)
        need_plain(&decimals, choices->at[i].domain.value, "a choice");
    if (checker->model->times)
        need_plain(&decimals, checker->model->times->value, "the number of copies");
    if (checker->diagnostics->errors)
        return;
    decimals.walk = (Walk){convert_expr, convert_declaration, .domain = convert_domain};
    flow_walk(flows, &decimals.walk);
    for (const Flow *flow = flows->flows.at; flow < flows->flows.at + flows->flows.count; flow++) {
        if (flow->slot >= flow_routine_slot(flows, 0))
            convert_result(&decimals, flow->value, flow->slot - flow_routine_slot(flows, 0));
        else if (!flow->is_loop)
            raise_to(&decimals, flow->value, decimals.degrees[flow->slot]);
    }
    for (int i = 0; i < checker->model->layouts.count; i++) {
        decimals.walk = (Walk){refuse_in_layout, .stmt = skip_targets};
        walk_block(&decimals.walk, checker->model->layouts.at[i].body);
    }
    tdestroy(decimals.converted, keep);
    decimals.walk = (Walk){.expr = replace_tick};
    flow_walk(flows, &decimals.walk);
}
