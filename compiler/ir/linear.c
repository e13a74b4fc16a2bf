#include "ir/linear.h"

enum {
    MAX_TERMS = 12,
    MAX_STEPS = 200,
    MAX_MAGNITUDE = 1 << 30, /* keeps the arithmetic here far from overflow */
};

typedef struct {
    const Var *var; /* an int, or any one element of a list */
    int64_t factor;
} Term;

typedef struct {
    Term terms[MAX_TERMS];
    int count, steps;
    int64_t constant;
} Sum;

static bool is_small(int64_t number)
{
    return number > -MAX_MAGNITUDE && number < MAX_MAGNITUDE;
}

static bool add_term(Sum *sum, const Var *var, int64_t factor)
{
    /* Two elements of a list are not the same number, so they must not cancel. */
    for (int i = 0; i < sum->count && !type_is_list(var->type); i++) {
        if (sum->terms[i].var != var)
            continue;
        factor += sum->terms[i].factor;
        sum->terms[i] = sum->terms[--sum->count];
        break;
    }
    if (sum->count == MAX_TERMS || !is_small(factor))
        return false;
    if (factor)
        sum->terms[sum->count++] = (Term){var, factor};
    return true;
}

static bool add(Sum *sum, const Value *value, int64_t factor);

static bool add_variable(Sum *sum, const Var *var, int64_t factor)
{
    if (var->rank || var->is_mutable || var->home == HOME_NODE)
        return false;
    Sum defined = *sum;
    if (var->definition && add(&defined, var->definition, factor)) {
        *sum = defined;
        return true;
    }
    sum->steps = defined.steps;
    return add_term(sum, var, factor);
}

static bool add_operator(Sum *sum, const Value *value, int64_t factor)
{
    const Value *left = value->operands.at[0];
    const Value *right = value->operands.at[value->operands.count - 1];
    switch (value->op) {
    case OP_NEGATE:
        return add(sum, left, -factor);
    case OP_ADD:
    case OP_SUBTRACT:
        return add(sum, left, factor) && add(sum, right, value->op == OP_ADD ? factor : -factor);
    case OP_MULTIPLY:
        if (left->kind == VALUE_INT && is_small(left->integer))
            return add(sum, right, factor * left->integer);
        return right->kind == VALUE_INT && is_small(right->integer) &&
               add(sum, left, factor * right->integer);
    default:
        return false;
    }
}

static bool add(Sum *sum, const Value *value, int64_t factor)
{
    if (++sum->steps > MAX_STEPS || !is_small(factor))
        return false;
    switch (value->kind) {
    case VALUE_INT:
        if (!is_small(value->integer))
            return false;
        sum->constant += factor * value->integer;
        return is_small(sum->constant);
    case VALUE_READ:
        return add_variable(sum, value->var, factor);
    case VALUE_LIST_AT:
        return value->operands.at[0]->kind == VALUE_READ &&
               add_term(sum, value->operands.at[0]->var, factor);
    case VALUE_OPERATOR:
        return add_operator(sum, value, factor);
    default:
        return false;
    }
}

bool linear_at_most(const Value *a, const Value *b)
{
    Sum gap = {0};
    if (!add(&gap, b, 1) || !add(&gap, a, -1))
        return false;
    /* A variable's bounds speak of earlier ones, so replace the latest by its worst case. */
    while (gap.count) {
        int latest = 0;
        for (int i = 1; i < gap.count; i++)
            if (gap.terms[i].var->serial > gap.terms[latest].var->serial)
                latest = i;
        Term term = gap.terms[latest];
        gap.terms[latest] = gap.terms[--gap.count];
        const Value *worst = term.factor > 0 ? term.var->low : term.var->high;
        if (!worst || !add(&gap, worst, term.factor))
            return false;
    }
    return gap.constant >= 0;
}

bool linear_count(const Value *first, const Value *last, const Var **var, int64_t *offset)
{
    Sum count = {.constant = 1};
    if (!add(&count, last, 1) || !add(&count, first, -1) || count.count != 1 ||
        count.terms[0].factor != 1)
        return false;
    *var = count.terms[0].var;
    *offset = count.constant;
    return true;
}
