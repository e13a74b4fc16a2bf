/* After `front += p; left -= p;` the sum `front + left` does not depend on p. This pass keeps each
 * varying int as a sum of terms that cannot change, and writes later sums in those terms. Lanes
 * wrap, so any order of adding gives the sum that the proof of width covers. It also sees through
 * varying sets, which have no lanes of their own. */
#include "analysis/passes.h"

enum {
    MAX_TERMS = 12,
    MAX_CONSTANT = 1 << 30,
};

/* Its terms count once each, added or subtracted. */
typedef struct {
    Value *terms[MAX_TERMS];
    bool negative[MAX_TERMS];
    int count;
    int64_t constant;
} Sum;

typedef struct {
    const Var *var;
    Sum sum;    /* of an int */
    Value *set; /* of a set */
} Known;

typedef struct {
    Program *program;
    Procedure *screen;
    VECTOR(Known) known;
    Steps *out;
} Cancel;

static const Known *known_value(const Cancel *cancel, const Value *value)
{
    for (int i = 0; i < cancel->known.count; i++)
        if (value_is_read_of(value, cancel->known.at[i].var))
            return &cancel->known.at[i];
    return NULL;
}

static bool forget(Step *step, void *context)
{
    Cancel *cancel = context;
    for (int i = 0; i < cancel->known.count; i++)
        if (cancel->known.at[i].var == step_written(step))
            cancel->known.at[i] = cancel->known.at[--cancel->known.count];
    return false;
}

static bool add_term(Sum *sum, Value *term, bool negative)
{
    for (int i = 0; i < sum->count; i++) {
        if (sum->negative[i] == negative || !value_equal(sum->terms[i], term))
            continue;
        for (sum->count--; i < sum->count; i++) {
            sum->terms[i] = sum->terms[i + 1];
            sum->negative[i] = sum->negative[i + 1];
        }
        return true;
    }
    if (sum->count == MAX_TERMS)
        return false;
    sum->terms[sum->count] = term;
    sum->negative[sum->count++] = negative;
    return true;
}

static bool add_constant(Sum *sum, int64_t constant, bool negative)
{
    if (constant < -MAX_CONSTANT || constant > MAX_CONSTANT)
        return false;
    sum->constant += negative ? -constant : constant;
    return true;
}

static bool add_value(Sum *sum, Value *value, bool negative)
{
    if (value->kind == VALUE_INT)
        return add_constant(sum, value->integer, negative);
    if (value->kind != VALUE_OPERATOR)
        return add_term(sum, value, negative);
    if (value->op == OP_NEGATE)
        return add_value(sum, value->operands.at[0], !negative);
    if (value->op != OP_ADD && value->op != OP_SUBTRACT)
        return add_term(sum, value, negative);
    return add_value(sum, value->operands.at[0], negative) &&
           add_value(sum, value->operands.at[1], negative != (value->op == OP_SUBTRACT));
}

/* Replaces each variable that is known by its own terms. */
static bool expand(const Cancel *cancel, const Sum *plain, Sum *expanded)
{
    *expanded = (Sum){.constant = plain->constant};
    for (int i = 0; i < plain->count; i++) {
        const Known *known = known_value(cancel, plain->terms[i]);
        Sum own = {.terms = {plain->terms[i]}, .count = 1};
        const Sum *part = known ? &known->sum : &own;
        if (!add_constant(expanded, part->constant, plain->negative[i]))
            return false;
        for (int t = 0; t < part->count; t++)
            if (!add_term(expanded, part->terms[t], part->negative[t] != plain->negative[i]))
                return false;
    }
    return true;
}

static int varying_terms(const Sum *sum)
{
    int count = 0;
    for (int i = 0; i < sum->count; i++)
        count += value_varies(sum->terms[i]);
    return count;
}

static Value *add_up(Program *program, const Sum *sum, bool varying, Value *total)
{
    for (int negative = 0; negative < 2; negative++)
        for (int i = 0; i < sum->count; i++)
            if (sum->negative[i] == negative && value_varies(sum->terms[i]) == varying)
                total =
                    value_binary(program, negative ? OP_SUBTRACT : OP_ADD, total, sum->terms[i]);
    return total;
}

static Value *cheapest(const Cancel *cancel, const Sum *plain)
{
    Program *program = cancel->program;
    Sum expanded;
    bool is_better =
        expand(cancel, plain, &expanded) && varying_terms(&expanded) <= varying_terms(plain);
    const Sum *sum = is_better ? &expanded : plain;
    Value *uniform = add_up(program, sum, false, value_int(program, 0));
    return add_up(program, sum, true, value_offset(program, uniform, sum->constant));
}

static Value *simplify(Cancel *cancel, Value *value);

static Value *simplify_operands(Cancel *cancel, Value *value)
{
    if (!value->operands.count)
        return value;
    value = value_copy(cancel->program, value);
    for (int i = 0; i < value->operands.count; i++)
        value->operands.at[i] = simplify(cancel, value->operands.at[i]);
    if (value->kind == VALUE_MEMBER)
        return value_member(cancel->program, value->operands.at[0], value->operands.at[1]);
    return value;
}

static bool as_sum(Cancel *cancel, Value *value, Sum *sum)
{
    *sum = (Sum){0};
    if (value->type != TYPE_INT || value->kind == VALUE_EXTREME || !add_value(sum, value, false))
        return false;
    for (int i = 0; i < sum->count; i++)
        sum->terms[i] = simplify_operands(cancel, sum->terms[i]);
    return true;
}

static Value *simplify(Cancel *cancel, Value *value)
{
    Sum sum;
    if (!value || !value_varies(value))
        return value;
    if (as_sum(cancel, value, &sum))
        return cheapest(cancel, &sum);
    const Known *known = known_value(cancel, value);
    return known ? known->set : simplify_operands(cancel, value);
}

static Value *pinned(Cancel *cancel, Value *term)
{
    Program *program = cancel->program;
    Step *step = step_add(program, cancel->out, STEP_DECLARE);
    const char *name = arena_format(program->arena, "term%d", ++cancel->screen->numbers);
    step->var = program_new_var(program, name, HOME_LOCAL, TYPE_INT);
    step->var->varying = value_varies(term);
    step->value = term;
    return value_read(program, step->var);
}

/* Simplifies what a variable is given; returns whether `known` now says what it holds. */
static bool simplify_assigned(Cancel *cancel, Step *step, Known *known)
{
    Sum sum;
    if (!as_sum(cancel, step->value, &sum)) {
        known->set = step->value = simplify(cancel, step->value);
        return step->value->type == TYPE_SET && value_is_fixed(step->value) &&
               value_is_small(step->value);
    }
    bool is_opaque = sum.count == 1 && !sum.constant && !value_is_fixed(sum.terms[0]) &&
                     !known_value(cancel, sum.terms[0]);
    for (int i = 0; i < sum.count && !is_opaque; i++) {
        Value *term = sum.terms[i];
        bool is_cheap = value_is_fixed(term) && term->kind == VALUE_READ;
        if (!is_cheap && !known_value(cancel, term))
            sum.terms[i] = pinned(cancel, term);
    }
    step->value = cheapest(cancel, &sum);
    return !is_opaque && expand(cancel, &sum, &known->sum);
}

static void cancel_in(Cancel *cancel, Steps *steps);

static void cancel_in_step(Cancel *cancel, Step *step)
{
    Known known = {.var = step_written(step)};
    bool sets_scalar = (step->kind == STEP_DECLARE || step->kind == STEP_ASSIGN) &&
                       known.var->varying && !known.var->rank && !type_is_list(known.var->type);
    bool learned = false;
    if (sets_scalar)
        learned = simplify_assigned(cancel, step, &known);
    else
        step->value = simplify(cancel, step->value);
    if (step->target)
        step->target = simplify_operands(cancel, step->target);
    step->first = simplify(cancel, step->first);
    step->last = simplify(cancel, step->last);
    step->shown[0] = step->shown[1] = step->shown[2] = NULL; /* lanes never report a failure */

    Steps *parts[] = {&step->body, &step->otherwise};
    for (int part = 0; part < 2; part++) {
        step_search(step, forget, cancel);
        cancel_in(cancel, parts[part]);
    }
    step_search(step, forget, cancel);
    if (learned)
        PUSH(cancel->program->arena, cancel->known, known);
}

static void cancel_in(Cancel *cancel, Steps *steps)
{
    Steps *outside = cancel->out;
    Steps result = {0};
    cancel->out = &result;
    for (int i = 0; i < steps->count; i++) {
        cancel_in_step(cancel, steps->at[i]);
        PUSH(cancel->program->arena, result, steps->at[i]);
    }
    *steps = result;
    cancel->out = outside;
}

void cancel_terms(Program *program, Procedure *screen)
{
    cancel_in(&(Cancel){.program = program, .screen = screen}, &screen->body);
}
