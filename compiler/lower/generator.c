/* Generators become loops around an accumulator. */
#include "lower/lowering.h"

Value *lower_new_list(Lowering *lowering, const char *hint, TypeKind type, Value *capacity)
{
    return step_variable(&lowering->to, hint,
                         value_call(lowering->program, CALL_LIST_NEW, type, 1, &capacity));
}

static Value *lower_term(Lowering *lowering, const Expr *expr)
{
    return lower_expr(lowering, expr->operands.at[0]);
}

static Value *lower_sum(Lowering *lowering, const Expr *expr)
{
    Steps *outside = lowering->to.out;
    Value *sum =
        step_variable(&lowering->to, "sum", value_zero(lowering->program, expr->type.kind, NULL));
    lower_open_clauses(lowering, &expr->clauses, NULL);
    step_assign(&lowering->to, sum,
                lower_arithmetic(lowering, OP_ADD, sum, lower_term(lowering, expr), expr->at));
    lowering->to.out = outside;
    return sum;
}

static Value *lower_extreme(Lowering *lowering, const Expr *expr)
{
    Program *program = lowering->program;
    Steps *outside = lowering->to.out;
    bool is_max = expr->generator == GENERATOR_MAX;
    const Clause *clause = &expr->clauses.at[0];
    Value *best = step_variable(&lowering->to, is_max ? "greatest" : "least",
                                value_extreme(program, expr->type.kind, is_max ? -1 : 1));
    /* Whether a plain range is empty shows without looking at each member. */
    bool is_plain =
        expr->clauses.count == 1 && !clause->filter && clause->domain.kind <= DOMAIN_SPAN;
    Value *seen =
        is_plain ? NULL : step_variable(&lowering->to, "seen", value_bool(program, false));
    Step *loop = lower_open_clauses(lowering, &expr->clauses, NULL);
    step_assign(&lowering->to, best,
                value_binary(program, is_max ? OP_MAX : OP_MIN, best, lower_term(lowering, expr)));
    if (is_plain)
        seen = value_binary(program, OP_LESS_EQUAL, loop->first, loop->last);
    else
        step_assign(&lowering->to, seen, value_bool(program, true));
    lowering->to.out = outside;

    if (expr->operands.count == 1) {
        const char *text = is_max ? "max of nothing: there is no term and no default"
                                  : "min of nothing: there is no term and no default";
        return value_guarded(lowering->program, best,
                             lower_check(lowering, 0, seen, expr->at, text, NULL));
    }
    step_open_if(&lowering->to, value_not(program, seen));
    step_assign(&lowering->to, best, lower_expr(lowering, expr->operands.at[1]));
    lowering->to.out = outside;
    return best;
}

static Value *lower_quantifier(Lowering *lowering, const Expr *expr)
{
    Program *program = lowering->program;
    Steps *outside = lowering->to.out;
    bool is_all = expr->generator == GENERATOR_ALL;
    Value *result =
        step_variable(&lowering->to, is_all ? "all" : "any", value_bool(program, is_all));
    Step *loop = lower_open_clauses(lowering, &expr->clauses, NULL);
    Value *term = lower_term(lowering, expr);
    step_open_if(&lowering->to, is_all ? value_not(program, term) : term);
    step_assign(&lowering->to, result, value_bool(program, !is_all));
    step_exit(&lowering->to, loop);
    lowering->to.out = outside;
    return result;
}

static Value *lower_set_of(Lowering *lowering, const Expr *expr)
{
    Program *program = lowering->program;
    Steps *outside = lowering->to.out;
    const Range *members = lower_members(lowering, expr->type);
    Value *set = step_variable(&lowering->to, "set", value_zero(program, TYPE_SET, members));
    lower_open_clauses(lowering, &expr->clauses, NULL);
    step_assign(&lowering->to, set,
                value_binary(program, OP_UNION, set,
                             lower_single(lowering, expr->type, expr->operands.at[0])));
    lowering->to.out = outside;
    return set;
}

static Value *count_terms(Lowering *lowering, const Expr *expr)
{
    Steps *outside = lowering->to.out;
    Value *count = step_variable(&lowering->to, "count", value_int(lowering->program, 0));
    lower_open_clauses(lowering, &expr->clauses, NULL);
    step_assign(&lowering->to, count, value_offset(lowering->program, count, 1));
    lowering->to.out = outside;
    return count;
}

static Value *as_key(Program *program, Value *number)
{
    return number->type == TYPE_REAL ? value_call(program, CALL_COST_OF_REAL, TYPE_INT, 1, &number)
                                     : number;
}

static Value *lower_list_of(Lowering *lowering, const Expr *expr)
{
    Program *program = lowering->program;
    Steps *outside = lowering->to.out;
    const Clause *clause = &expr->clauses.at[0];
    bool is_sorted = expr->generator == GENERATOR_SORTED;
    bool has_keys = is_sorted && (expr->operands.count == 2 || expr->type.kind == TYPE_REAL_LIST);
    /* Room for the whole domain is cheaper than counting, unless a filter thins out a long a..b. */
    bool is_direct =
        expr->clauses.count == 1 && !(clause->filter && clause->domain.kind == DOMAIN_SPAN);
    Loop domain = is_direct ? lower_domain(lowering, &clause->domain, expr->at) : (Loop){0};
    Value *capacity =
        is_direct ? lower_pinned(lowering, "room", lower_loop_size(lowering, &domain, expr->at))
                  : count_terms(lowering, expr);
    Value *list = lower_new_list(lowering, "list", expr->type.kind, capacity);
    Value *keys = has_keys ? lower_new_list(lowering, "keys", TYPE_INT_LIST, capacity) : list;
    if (is_direct) {
        lower_open_loop(lowering, &domain, clause->variable);
        lower_open_filter(lowering, clause);
    } else {
        lower_open_clauses(lowering, &expr->clauses, NULL);
    }
    Value *term = lower_term(lowering, expr);
    if (has_keys)
        term = lower_pinned(lowering, "term", term);
    step_push(&lowering->to, list, term);
    if (has_keys)
        step_push(&lowering->to, keys,
                  as_key(program, expr->operands.count == 2
                                      ? lower_expr(lowering, expr->operands.at[1])
                                      : term));
    lowering->to.out = outside;
    if (!is_sorted)
        return list;
    return step_constant(
        &lowering->to, "sorted",
        value_call(program, CALL_LIST_SORT, list->type, 2, (Value *[]){list, keys}));
}

Value *lower_generator(Lowering *lowering, const Expr *expr)
{
    switch (expr->generator) {
    case GENERATOR_SUM:
        return lower_sum(lowering, expr);
    case GENERATOR_MIN:
    case GENERATOR_MAX:
        return lower_extreme(lowering, expr);
    case GENERATOR_ALL:
    case GENERATOR_ANY:
        return lower_quantifier(lowering, expr);
    case GENERATOR_SET:
        return lower_set_of(lowering, expr);
    case GENERATOR_MST:
        return lower_mst(lowering, expr);
    case GENERATOR_ASSIGNMENT:
        return lower_assignment(lowering, expr);
    default:
        return lower_list_of(lowering, expr);
    }
}
