/* Generators become loops around an accumulator. */
#include "lower/lowering.h"

Value *new_list(Lowering *lowering, const char *hint, TypeKind type, Value *capacity)
{
    return declare_variable(lowering, hint,
                            value_call(lowering->program, CALL_LIST_NEW, type, 1, &capacity));
}

void push(Lowering *lowering, Value *list, Value *element)
{
    Step *step = add_step(lowering, STEP_PUSH);
    step->var = list->var;
    step->value = element;
}

static Value *lower_term(Lowering *lowering, const Expr *expr)
{
    return lower_expr(lowering, expr->operands.at[0]);
}

static Value *lower_sum(Lowering *lowering, const Expr *expr)
{
    bool is_root = lowering->self == NODE_SELF;
    const Steady *running =
        lowering->fast && !is_root ? steady_for(&lowering->program->sums, expr) : NULL;
    if (running)
        return steady_element(lowering, running, steady_index(lowering, running));
    Steps *outside = lowering->out;
    Value *sum =
        declare_variable(lowering, "sum", value_zero(lowering->program, expr->type.kind, NULL));
    open_clauses(lowering, &expr->clauses, NULL);
    assign(lowering, sum, arithmetic(lowering, OP_ADD, sum, lower_term(lowering, expr), expr->at));
    lowering->out = outside;
    return sum;
}

static void stop_at_limit(Lowering *lowering, Step *loop, Value *value, Value *limit)
{
    Steps *outside =
        open_if(lowering, value_binary(lowering->program, OP_GREATER_EQUAL, value, limit));
    outside->at[outside->count - 1]->is_shortcut = true;
    exit_from(lowering, loop);
    lowering->out = outside;
}

static Value *lower_extreme(Lowering *lowering, const Expr *expr, Value *limit)
{
    Program *program = lowering->program;
    Steps *outside = lowering->out;
    bool is_max = expr->generator == GENERATOR_MAX;
    const Clause *clause = &expr->clauses.at[0];
    Value *best = declare_variable(lowering, is_max ? "greatest" : "least",
                                   value_extreme(program, expr->type.kind, is_max ? -1 : 1));
    /* Whether a plain span is empty shows without looking at each member. */
    bool is_plain =
        expr->clauses.count == 1 && !clause->filter && clause->domain.kind <= DOMAIN_SPAN;
    Value *seen = is_plain ? NULL : declare_variable(lowering, "seen", value_bool(program, false));
    Step *loop = open_clauses(lowering, &expr->clauses, NULL);
    assign(lowering, best,
           value_binary(program, is_max ? OP_MAX : OP_MIN, best, lower_term(lowering, expr)));
    if (is_plain)
        seen = value_binary(program, OP_LESS_EQUAL, loop->first, loop->last);
    else
        assign(lowering, seen, value_bool(program, true));
    if (limit && is_max && steps_degree(&loop->body) > 0)
        stop_at_limit(lowering, loop, best, limit);
    lowering->out = outside;

    if (expr->operands.count == 1) {
        const char *text = is_max ? "max of nothing: there is no term and no default"
                                  : "min of nothing: there is no term and no default";
        return guarded(lowering, best, check(lowering, 0, seen, expr->at, text, NULL));
    }
    open_if(lowering, value_unary(program, OP_NOT, seen));
    assign(lowering, best, lower_expr(lowering, expr->operands.at[1]));
    lowering->out = outside;
    return best;
}

static Value *lower_quantifier(Lowering *lowering, const Expr *expr)
{
    Program *program = lowering->program;
    Steps *outside = lowering->out;
    bool is_all = expr->generator == GENERATOR_ALL;
    Value *result = declare_variable(lowering, is_all ? "all" : "any", value_bool(program, is_all));
    Step *loop = open_clauses(lowering, &expr->clauses, NULL);
    Value *term = lower_term(lowering, expr);
    open_if(lowering, is_all ? value_unary(program, OP_NOT, term) : term);
    assign(lowering, result, value_bool(program, !is_all));
    exit_from(lowering, loop);
    lowering->out = outside;
    return result;
}

static Value *lower_set_of(Lowering *lowering, const Expr *expr)
{
    Program *program = lowering->program;
    Steps *outside = lowering->out;
    const Range *members = program_members(program, expr->type);
    Value *set = declare_variable(lowering, "set", value_zero(program, TYPE_SET, members));
    open_clauses(lowering, &expr->clauses, NULL);
    assign(lowering, set,
           value_binary(program, OP_UNION, set,
                        lower_single(lowering, members, expr->operands.at[0])));
    lowering->out = outside;
    return set;
}

static Value *count_terms(Lowering *lowering, const Expr *expr)
{
    Steps *outside = lowering->out;
    Value *count = declare_variable(lowering, "count", value_int(lowering->program, 0));
    open_clauses(lowering, &expr->clauses, NULL);
    assign(lowering, count, value_offset(lowering->program, count, 1));
    lowering->out = outside;
    return count;
}

static Value *as_key(Program *program, Value *number)
{
    return number->type == TYPE_REAL ? value_call(program, CALL_COST_OF_REAL, TYPE_INT, 1, &number)
                                     : number;
}

static Value *pick_from_order(Lowering *lowering, const Steady *order)
{
    Steps *outside = lowering->out;
    Value *members = steady_element(lowering, order, steady_index(lowering, order));
    Value *list = new_list(lowering, "sorted", order->generator->type.kind,
                           value_unary(lowering->program, OP_LENGTH, members));
    open_presorted(lowering, order, false);
    push(lowering, list, lower_term(lowering, order->generator));
    lowering->out = outside;
    return list;
}

static Value *lower_list_of(Lowering *lowering, const Expr *expr)
{
    if (presorted_order(lowering, expr))
        return pick_from_order(lowering, presorted_order(lowering, expr));
    Program *program = lowering->program;
    Steps *outside = lowering->out;
    const Clause *clause = &expr->clauses.at[0];
    bool is_sorted = expr->generator == GENERATOR_SORTED;
    bool has_keys = is_sorted && (expr->operands.count == 2 || expr->type.kind == TYPE_REAL_LIST);
    /* Room for the whole domain is cheaper than counting, unless a filter thins out a long span. */
    bool is_direct =
        expr->clauses.count == 1 && !(clause->filter && clause->domain.kind == DOMAIN_SPAN);
    Loop domain = is_direct ? lower_domain(lowering, &clause->domain, expr->at) : (Loop){0};
    Value *capacity = is_direct ? settle(lowering, "room", loop_size(lowering, &domain, expr->at))
                                : count_terms(lowering, expr);
    Value *list = new_list(lowering, "list", expr->type.kind, capacity);
    Value *keys = has_keys ? new_list(lowering, "keys", TYPE_INT_LIST, capacity) : list;
    if (is_direct) {
        open_loop(lowering, &domain, clause->variable);
        open_filter(lowering, clause);
    } else {
        open_clauses(lowering, &expr->clauses, NULL);
    }
    Value *term = lower_term(lowering, expr);
    if (has_keys)
        term = settle(lowering, "term", term);
    push(lowering, list, term);
    if (has_keys)
        push(lowering, keys,
             as_key(program,
                    expr->operands.count == 2 ? lower_expr(lowering, expr->operands.at[1]) : term));
    lowering->out = outside;
    if (!is_sorted)
        return list;
    return declare_constant(
        lowering, "sorted",
        value_call(program, CALL_LIST_SORT, list->type, 2, (Value *[]){list, keys}));
}

Value *lower_generator(Lowering *lowering, const Expr *expr, Value *limit)
{
    switch (expr->generator) {
    case GENERATOR_SUM:
        return lower_sum(lowering, expr);
    case GENERATOR_MIN:
    case GENERATOR_MAX:
        return lower_extreme(lowering, expr, limit);
    case GENERATOR_ALL:
    case GENERATOR_ANY:
        return lower_quantifier(lowering, expr);
    case GENERATOR_SET:
        return lower_set_of(lowering, expr);
    case GENERATOR_MST:
        return lower_mst(lowering, expr);
    case GENERATOR_ASSIGNMENT:
        return lower_assignment(lowering, expr, limit);
    default:
        return lower_list_of(lowering, expr);
    }
}
