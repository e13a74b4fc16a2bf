/* Domains, and the loops over them. */
#include "lower/lowering.h"

static bool is_size(const Value *value)
{
    return value->kind == VALUE_READ && value->var->is_size;
}

/* A loop steps one past its end, which must not overflow. */
void check_loop_ends(Lowering *lowering, Value *first, Value *last, Location at)
{
    Program *program = lowering->program;
    Value *above = value_binary(program, OP_GREATER, first, value_int(program, INT64_MIN));
    Value *below = value_binary(program, OP_LESS, last, value_int(program, INT64_MAX));
    check(lowering, 0, value_binary(program, OP_AND, above, below), at,
          "overflow: the range {}..{} reaches the end of 64 bits", (Value *[]){first, last, NULL});
}

static Loop lower_span(Lowering *lowering, const Domain *domain, Location at)
{
    Loop loop = {.reversed = domain->reversed};
    loop.first = settle(lowering, "first", lower_expr(lowering, domain->first));
    loop.last = settle(lowering, "last", lower_expr(lowering, domain->last));
    if (lowering->procedure->checked && at.line &&
        !is_size(domain->reversed ? loop.first : loop.last))
        check_loop_ends(lowering, loop.first, loop.last, at);
    return loop;
}

/* `at` is {0} where nothing will loop over the domain. */
Loop lower_domain(Lowering *lowering, const Domain *domain, Location at)
{
    Loop loop = {.reversed = domain->reversed};
    const Range *range = NULL;
    if (domain->kind == DOMAIN_SPAN)
        return lower_span(lowering, domain, at);
    if (domain->kind == DOMAIN_RANGE) {
        range = lowering->program->bindings[domain->range->id].range;
    } else {
        Value *collection = lower_kept(lowering, domain->value);
        if (collection->kind == VALUE_FULL)
            range = collection->members;
        else if (collection->kind == VALUE_READ && value_is_fixed(collection))
            loop.collection = collection;
        else
            loop.collection = settle(lowering, "domain", collection);
    }
    if (range) {
        loop.first = range->first;
        loop.last = range->last;
    }
    return loop;
}

Step *open_loop(Lowering *lowering, const Loop *loop, const Symbol *variable)
{
    Var *var = variable ? new_local(lowering, variable) : new_temporary(lowering, "i", TYPE_INT);
    Step *step = add_step(lowering, STEP_FOR);
    step->var = var;
    step->first = var->low = loop->first;
    step->last = var->high = loop->last;
    step->value = loop->collection;
    step->reversed = loop->reversed;
    var->is_mutable = false;
    if (loop->collection && loop->collection->type == TYPE_SET) {
        var->low = loop->collection->members->first;
        var->high = loop->collection->members->last;
    } else if (loop->collection && loop->collection->kind == VALUE_READ) {
        var->low = loop->collection->var->low;
        var->high = loop->collection->var->high;
    }
    if (variable)
        lowering->program->bindings[variable->id] = (Binding){.var = var};
    lowering->out = &step->body;
    return step;
}

Step *open_span(Lowering *lowering, Value *first, Value *last)
{
    return open_loop(lowering, &(Loop){.first = first, .last = last}, NULL);
}

void open_filter(Lowering *lowering, const Clause *clause)
{
    if (clause->filter)
        open_if(lowering, lower_expr(lowering, clause->filter));
}

Step *open_clauses(Lowering *lowering, const Clauses *clauses, Step **innermost)
{
    Step *outermost = NULL;
    for (int i = 0; i < clauses->count; i++) {
        const Clause *clause = &clauses->at[i];
        Step *step = open_stream(lowering, clause);
        if (!step) {
            Loop loop = lower_domain(lowering, &clause->domain, clause->variable->at);
            step = open_loop(lowering, &loop, clause->variable);
        }
        open_filter(lowering, clause);
        outermost = outermost ? outermost : step;
        if (innermost)
            *innermost = step;
    }
    return outermost;
}

void open_elements(Lowering *lowering, const Var *array, const Symbol *symbol, Value **indices)
{
    for (int i = 0; i < array->rank; i++) {
        Loop loop = {.first = array->dimensions[i]->first, .last = array->dimensions[i]->last};
        Step *step = open_loop(lowering, &loop, symbol ? symbol->dimensions.at[i].index : NULL);
        indices[i] = value_read(lowering->program, step->var);
    }
}

Value *loop_size(Lowering *lowering, const Loop *loop, Location at)
{
    Program *program = lowering->program;
    if (loop->collection)
        return value_unary(program, OP_LENGTH, loop->collection);
    Value *size = loop->last;
    if (!value_is(loop->first, 1)) {
        size = arithmetic(lowering, OP_SUBTRACT, loop->last, loop->first, at);
        size = arithmetic(lowering, OP_ADD, size, value_int(program, 1), at);
    }
    return value_choice(program, value_binary(program, OP_LESS, loop->last, loop->first),
                        value_int(program, 0), size);
}
