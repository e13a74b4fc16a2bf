#include "analysis/linear.h"

enum {
    MOST_WORK = 200,
    MOST_MAGNITUDE = 1 << 30, /* keeps the arithmetic here far from overflow */
    MOST_RANGES = 32,         /* that are searched */
};

typedef enum {
    AS_WRITTEN,
    THROUGH_DEFINITIONS,
    IN_A_FACT, /* which may be older than the node or the variables that it speaks of */
} Reading;

static bool is_small(int64_t number)
{
    return number > -MOST_MAGNITUDE && number < MOST_MAGNITUDE;
}

static void remove_term(Linear *sum, int at)
{
    for (sum->count--; at < sum->count; at++)
        sum->terms[at] = sum->terms[at + 1];
}

static bool add_term(Linear *sum, Value *value, int64_t factor)
{
    int at = 0;
    while (at < sum->count && !value_equal(sum->terms[at].value, value))
        at++;
    if (at == LINEAR_MOST_TERMS)
        return false;
    if (at == sum->count) {
        sum->terms[at].value = value;
        sum->terms[sum->count++].factor = 0;
    }
    factor = sum->terms[at].factor += factor;
    if (!factor)
        remove_term(sum, at);
    return is_small(factor);
}

static bool is_small_int(const Value *value)
{
    return value->kind == VALUE_INT && is_small(value->integer);
}

static bool add(Linear *sum, Value *value, int64_t factor, Reading reading)
{
    Value *const *operands = value->operands.at;
    if (++sum->work > MOST_WORK || !is_small(factor))
        return false;
    if (value->kind == VALUE_INT)
        return is_small_int(value) && is_small(sum->constant += factor * value->integer);
    if (value_is_operator(value, OP_NEGATE))
        return add(sum, operands[0], -factor, reading);
    if (value_is_operator(value, OP_ADD) || value_is_operator(value, OP_SUBTRACT))
        return add(sum, operands[0], factor, reading) &&
               add(sum, operands[1], value->op == OP_ADD ? factor : -factor, reading);
    for (int side = 0; side < 2 && value_is_operator(value, OP_MULTIPLY); side++)
        if (is_small_int(operands[side]))
            return add(sum, operands[!side], factor * operands[side]->integer, reading);
    const Var *var = value->kind == VALUE_READ && !value->var->rank ? value->var : NULL;
    if (var && var->definition && reading != AS_WRITTEN) {
        Linear defined = *sum;
        bool is_plain = add(&defined, var->definition, factor, IN_A_FACT);
        sum->work = defined.work;
        if (is_plain) {
            *sum = defined;
            return true;
        }
    }
    if (reading == IN_A_FACT && (!var || var->is_mutable || var->home == HOME_NODE))
        return false;
    return add_term(sum, value, factor);
}

bool linear_add(Linear *sum, Value *value, int64_t factor)
{
    return add(sum, value, factor, AS_WRITTEN);
}

bool linear_add_defined(Linear *sum, Value *value, int64_t factor)
{
    return add(sum, value, factor, THROUGH_DEFINITIONS);
}

Value *linear_value(Program *program, Value *total, const Linear *sum)
{
    for (int negative = 0; negative < 2; negative++) {
        for (int i = 0; i < sum->count; i++) {
            int64_t factor = sum->terms[i].factor;
            if ((factor < 0) == negative)
                total = value_binary(program, negative ? OP_SUBTRACT : OP_ADD, total,
                                     value_binary(program, OP_MULTIPLY, sum->terms[i].value,
                                                  value_int(program, negative ? -factor : factor)));
        }
    }
    return value_offset(program, total, sum->constant);
}

/* The variable whose bounds are the term's. */
static const Var *bounded_by(const Value *term)
{
    return term->kind == VALUE_LIST_AT ? term->operands.at[0]->var : term->var;
}

bool linear_at_most(Value *a, Value *b)
{
    Linear gap = {0};
    if (!linear_add_defined(&gap, b, 1) || !linear_add_defined(&gap, a, -1))
        return false;
    /* A variable's bounds speak of earlier ones, so replace the latest by its worst case. */
    while (gap.count) {
        int latest = 0;
        for (int i = 0; i < gap.count; i++) {
            if (!bounded_by(gap.terms[i].value))
                return false;
            if (bounded_by(gap.terms[i].value)->serial >
                bounded_by(gap.terms[latest].value)->serial)
                latest = i;
        }
        const Var *var = bounded_by(gap.terms[latest].value);
        int64_t factor = gap.terms[latest].factor;
        Value *worst = factor > 0 ? var->low : var->high;
        remove_term(&gap, latest);
        if (!worst || !add(&gap, worst, factor, IN_A_FACT))
            return false;
    }
    return gap.constant >= 0;
}

bool linear_difference(Value *a, Value *b, int64_t *difference)
{
    Linear gap = {0};
    bool is_constant =
        linear_add_defined(&gap, a, 1) && linear_add_defined(&gap, b, -1) && !gap.count;
    *difference = gap.constant;
    return is_constant;
}

bool linear_equal(Value *a, Value *b)
{
    int64_t difference = 0;
    return linear_difference(a, b, &difference) && difference == 0;
}

static Value *decide_at_most(Program *program, Value *a, Value *b, bool truth)
{
    if (linear_at_most(a, b))
        return value_bool(program, truth);
    return linear_at_most(value_offset(program, b, 1), a) ? value_bool(program, !truth) : NULL;
}

Value *linear_decide(Program *program, Value *value)
{
    if (value->kind != VALUE_OPERATOR || value->op < OP_MIN || value->form ||
        value->operands.at[0]->type != TYPE_INT)
        return value;
    Value *a = value->operands.at[0];
    Value *b = value->operands.at[1];
    Value *decided = NULL;
    if (value->op == OP_MIN || value->op == OP_MAX) {
        bool is_min = value->op == OP_MIN;
        decided = linear_at_most(a, b)   ? is_min ? a : b
                  : linear_at_most(b, a) ? is_min ? b : a
                                         : NULL;
    } else if (value->op == OP_LESS_EQUAL || value->op == OP_GREATER) {
        decided = decide_at_most(program, a, b, value->op == OP_LESS_EQUAL);
    } else if (value->op == OP_GREATER_EQUAL || value->op == OP_LESS) {
        decided = decide_at_most(program, b, a, value->op == OP_GREATER_EQUAL);
    } else if (linear_equal(a, b) || linear_at_most(value_offset(program, a, 1), b) ||
               linear_at_most(value_offset(program, b, 1), a)) {
        decided = value_bool(program, linear_equal(a, b) == (value->op == OP_EQUAL));
    }
    return decided ? decided : value;
}

static Value *decide(Value *value, void *program)
{
    return linear_decide(program, value);
}

Value *linear_decide_all(Program *program, Value *value)
{
    return value_rewrite(program, value, decide, program);
}

Value *linear_within(Program *program, Value *number, Value *first, Value *last)
{
    Value *condition = value_bool(program, true);
    if (!linear_at_most(first, number))
        condition = value_binary(program, OP_GREATER_EQUAL, number, first);
    if (!linear_at_most(number, last))
        condition = value_binary(program, OP_AND, condition,
                                 value_binary(program, OP_LESS_EQUAL, number, last));
    return condition;
}

const Range *linear_find_range(const Program *program, Value *first, Value *last, bool exactly)
{
    const Range *wider = NULL;
    for (int i = 0; i < program->ranges.count && i < MOST_RANGES; i++) {
        const Range *range = program->ranges.at[i];
        if (linear_equal(range->first, first) && linear_equal(range->last, last))
            return range;
        if (!exactly && !wider && linear_at_most(range->first, first) &&
            linear_at_most(last, range->last))
            wider = range;
    }
    return wider;
}

Value *linear_rest(Program *program, Value *sum, const Value *term)
{
    if (value_equal(sum, term))
        return value_int(program, 0);
    if (sum->type != TYPE_INT ||
        (!value_is_operator(sum, OP_ADD) && !value_is_operator(sum, OP_SUBTRACT)))
        return NULL;
    Value *operands[] = {sum->operands.at[0], sum->operands.at[1]};
    int side = !value_reads(operands[0], term->var);
    if (side ? sum->op != OP_ADD : value_reads(operands[1], term->var))
        return NULL;
    operands[side] = linear_rest(program, operands[side], term);
    return operands[side] ? value_rebuild(program, sum, operands) : NULL;
}

Update linear_update(Program *program, Value *value, const Value *x)
{
    int sign = value_is_operator(value, OP_MIN) - value_is_operator(value, OP_MAX);
    if (value->type != TYPE_INT)
        return (Update){0};
    for (int side = 0; sign && side < 2; side++)
        if (value_equal(value->operands.at[side], x))
            return (Update){value->op, value->operands.at[!side],
                            value_extreme(program, TYPE_INT, sign)};
    return (Update){OP_ADD, linear_rest(program, value, x), value_int(program, 0)};
}
