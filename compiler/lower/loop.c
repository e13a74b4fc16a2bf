/* Domains, and the loops over them. */
#include "lower/lowering.h"

static bool is_size(const Value *value)
{
    return value->kind == VALUE_READ && value->var->is_size;
}

/* A loop steps one past its end, which must not overflow. */
void lower_check_ends(Lowering *lowering, Value *first, Value *last, Location at)
{
    Program *program = lowering->program;
    Value *above = value_binary(program, OP_GREATER, first, value_int(program, INT64_MIN));
    Value *below = value_binary(program, OP_LESS, last, value_int(program, INT64_MAX));
    if (lower_check(lowering, 0, value_binary(program, OP_AND, above, below), at,
                    "overflow: the range {}..{} reaches the end of 64 bits",
                    (Value *[]){first, last, NULL}))
        steps_last(lowering->to.out)->is_overflow = true;
}

static Loop lower_ends(Lowering *lowering, const Domain *domain, Location at)
{
    Loop loop = {.reversed = domain->reversed};
    loop.first = lower_pinned(lowering, "first", lower_expr(lowering, domain->first));
    loop.last = lower_pinned(lowering, "last", lower_expr(lowering, domain->last));
    if (at.line && !is_size(domain->reversed ? loop.first : loop.last))
        lower_check_ends(lowering, loop.first, loop.last, at);
    return loop;
}

/* `at` is {0} where nothing will loop over the domain. */
Loop lower_domain(Lowering *lowering, const Domain *domain, Location at)
{
    Loop loop = {.reversed = domain->reversed};
    const Range *range = NULL;
    if (domain->kind == DOMAIN_SPAN)
        return lower_ends(lowering, domain, at);
    if (domain->kind == DOMAIN_RANGE) {
        range = lowering->bindings[domain->range->id].range;
    } else {
        Value *collection = lower_kept(lowering, domain->value);
        if (collection->kind == VALUE_FULL)
            range = collection->members;
        else if (collection->kind == VALUE_READ && value_is_fixed(collection))
            loop.collection = collection;
        else
            loop.collection = lower_pinned(lowering, "domain", collection);
    }
    if (range) {
        loop.first = range->first;
        loop.last = range->last;
    }
    return loop;
}

Step *lower_open_loop(Lowering *lowering, const Loop *loop, const Symbol *variable)
{
    Var *var = variable ? lower_var(lowering, variable, HOME_LOCAL)
                        : program_new_var(lowering->program, "i", HOME_LOCAL, TYPE_INT);
    Step *step = step_add(&lowering->to, STEP_FOR);
    var->is_mutable = false;
    step->var = var;
    step->first = loop->first;
    step->last = loop->last;
    step->value = loop->collection;
    step->reversed = loop->reversed;
    step_bound_variable(step);
    if (variable)
        lowering->bindings[variable->id] = (Binding){.var = var};
    lowering->to.out = &step->body;
    return step;
}

void lower_open_filter(Lowering *lowering, const Clause *clause)
{
    if (clause->filter)
        step_open_if(&lowering->to, lower_expr(lowering, clause->filter));
}

Step *lower_open_clauses(Lowering *lowering, const Clauses *clauses, Step **innermost)
{
    Step *outermost = NULL;
    for (int i = 0; i < clauses->count; i++) {
        const Clause *clause = &clauses->at[i];
        Loop loop = lower_domain(lowering, &clause->domain, clause->variable->at);
        Step *step = lower_open_loop(lowering, &loop, clause->variable);
        lower_open_filter(lowering, clause);
        outermost = outermost ? outermost : step;
        if (innermost)
            *innermost = step;
    }
    return outermost;
}

Value *lower_loop_size(Lowering *lowering, const Loop *loop, Location at)
{
    Program *program = lowering->program;
    if (loop->collection)
        return value_unary(program, OP_LENGTH, loop->collection);
    Value *size = loop->last;
    if (!value_is(loop->first, 1)) {
        size = lower_arithmetic(lowering, OP_SUBTRACT, loop->last, loop->first, at);
        size = lower_arithmetic(lowering, OP_ADD, size, value_int(program, 1), at);
    }
    return value_choice(program, value_binary(program, OP_LESS, loop->last, loop->first),
                        value_int(program, 0), size);
}
