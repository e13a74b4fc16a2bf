/* After `front += p; left -= p;` the sum `front + left` does not depend on p. This pass keeps each
 * int that varies between children as a sum of terms that cannot change, and writes later sums in
 * those terms. What is the same for all children is then added up once. Lanes wrap, so any order of
 * adding gives the sum that the proof of width covers. */
#include "analysis/varying.h"
#include "opt/passes.h"

typedef struct {
    Program *program;
    Map varying;
    Map known; /* a Linear for each variable */
} Canceller;

static const Linear *known_sum(const Canceller *canceller, const Value *value)
{
    return value->kind == VALUE_READ ? map_get(&canceller->known, value->var) : NULL;
}

static bool forget(Step *step, void *canceller)
{
    if (map_get(&((Canceller *)canceller)->known, step_written(step)))
        map_put(&((Canceller *)canceller)->known, step_written(step), NULL);
    return false;
}

/* Replaces each variable that is known by its own terms. */
static bool expand(const Canceller *canceller, const Linear *plain, Linear *expanded)
{
    *expanded = (Linear){.constant = plain->constant};
    bool fits = true;
    for (int i = 0; fits && i < plain->count; i++) {
        const Linear *known = known_sum(canceller, plain->terms[i].value);
        int64_t factor = plain->terms[i].factor;
        fits = linear_add(
            expanded,
            known ? value_int(canceller->program, known->constant) : plain->terms[i].value, factor);
        for (int t = 0; fits && known && t < known->count; t++)
            fits = linear_add(expanded, known->terms[t].value, factor * known->terms[t].factor);
    }
    return fits;
}

/* In operations on lanes. */
static int cost_of(const Canceller *canceller, const Linear *sum)
{
    int cost = 0;
    for (int i = 0; i < sum->count; i++)
        if (varying_value(&canceller->varying, sum->terms[i].value))
            cost += 1 + (sum->terms[i].factor != 1 && sum->terms[i].factor != -1);
    return cost;
}

static Value *cheapest(const Canceller *canceller, const Linear *plain)
{
    Program *program = canceller->program;
    Linear expanded;
    bool is_better = expand(canceller, plain, &expanded) &&
                     cost_of(canceller, &expanded) <= cost_of(canceller, plain);
    const Linear *sum = is_better ? &expanded : plain;
    Linear uniform = {.constant = sum->constant};
    Linear varying = {0};
    for (int i = 0; i < sum->count; i++) {
        Linear *part =
            varying_value(&canceller->varying, sum->terms[i].value) ? &varying : &uniform;
        part->terms[part->count++] = sum->terms[i];
    }
    return linear_value(program, linear_value(program, value_int(program, 0), &uniform), &varying);
}

static Value *cancel(Canceller *canceller, Value *value);

static Value *cancel_operands(Canceller *canceller, Value *value)
{
    if (!value->operands.count)
        return value;
    value = value_copy(canceller->program, value, NULL);
    for (int i = 0; i < value->operands.count; i++)
        value->operands.at[i] = cancel(canceller, value->operands.at[i]);
    return value;
}

static bool as_sum(Canceller *canceller, Value *value, Linear *sum)
{
    *sum = (Linear){0};
    if (value->type != TYPE_INT || value->kind == VALUE_EXTREME || !linear_add(sum, value, 1))
        return false;
    for (int i = 0; i < sum->count; i++)
        sum->terms[i].value = cancel_operands(canceller, sum->terms[i].value);
    return true;
}

static Value *cancel(Canceller *canceller, Value *value)
{
    Linear sum;
    if (!value || !varying_value(&canceller->varying, value))
        return value;
    return as_sum(canceller, value, &sum) ? cheapest(canceller, &sum)
                                          : cancel_operands(canceller, value);
}

/* Simplifies what a variable is given, and returns what it then holds, or NULL. */
static Linear *cancel_assigned(Canceller *canceller, Builder *builder, Step *step)
{
    Linear sum;
    if (!as_sum(canceller, step->value, &sum)) {
        step->value = cancel(canceller, step->value);
        return NULL;
    }
    Value *only = sum.count == 1 && !sum.constant ? sum.terms[0].value : NULL;
    bool is_opaque = only && !value_is_fixed(only) && !known_sum(canceller, only);
    for (int i = 0; i < sum.count && !is_opaque; i++) {
        Value *term = sum.terms[i].value;
        if ((value_is_fixed(term) && term->kind == VALUE_READ) || known_sum(canceller, term))
            continue;
        sum.terms[i].value = step_constant(builder, "term", term);
        if (varying_value(&canceller->varying, term))
            map_add(&canceller->varying, sum.terms[i].value->var);
    }
    step->value = cheapest(canceller, &sum);
    Linear *known = NEW(canceller->program->arena, Linear);
    return !is_opaque && expand(canceller, &sum, known) ? known : NULL;
}

static void cancel_in(Canceller *canceller, Steps *steps)
{
    Steps all = *steps;
    *steps = (Steps){0};
    for (int i = 0; i < all.count; i++) {
        Step *step = all.at[i];
        Builder builder = {canceller->program, steps, step->at};
        const Var *var = step_written(step);
        const Linear *known = NULL;
        if (step_is_loop(step))
            step_search(step, forget, canceller);
        if (map_get(&canceller->varying, var) && !var->rank && var->type == TYPE_INT)
            known = cancel_assigned(canceller, &builder, step);
        else
            step->value = cancel(canceller, step->value);
        if (step->target)
            step->target = cancel_operands(canceller, step->target);
        step->first = cancel(canceller, step->first);
        step->last = cancel(canceller, step->last);
        step->shown[0] = step->shown[1] = step->shown[2] = NULL; /* a filter never reports one */
        cancel_in(canceller, &step->body);
        steps_search(&step->body, forget, canceller);
        cancel_in(canceller, &step->otherwise);
        step_search(step, forget, canceller);
        if (known)
            map_put(&canceller->known, var, known);
        step_append(&builder, step);
    }
}

bool opt_cancel(Plan *plan, Procedure *procedure)
{
    Program *program = plan->program;
    Map varying = varying_find(program, &procedure->body, &(Vars){&procedure->item, 1, 0});
    cancel_in(&(Canceller){program, varying, {.arena = program->arena}}, &procedure->body);
    return true;
}
