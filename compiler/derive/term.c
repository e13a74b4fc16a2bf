#include "derive/term.h"

#include <math.h>
#include <string.h>

enum {
    BUCKETS = 1 << 12,
    MOST_LINEAR_STEPS = 200
};

static const double LARGEST_FACTOR = 0x1p50;

TermTable term_table_new(Arena *arena)
{
    TermTable table = {arena, .buckets = NEW_ARRAY(arena, Term *, BUCKETS)};
    table.depth = term_input(&table, INPUT_DEPTH, TYPE_INT, 0);
    return table;
}

static bool is_like(const Term *term, const Term *shape, int count, Term *const *operands)
{
    return term->kind == shape->kind && term->type == shape->type && term->op == shape->op &&
           term->number == shape->number && term->symbol == shape->symbol &&
           (term->kind != TERM_INPUT || term->depends.inputs == shape->depends.inputs) &&
           term->operands.count == count &&
           (!count || !memcmp(term->operands.at, operands, (size_t)count * sizeof(Term *)));
}

Term *term_make(TermTable *table, Term shape, int count, Term *const *operands)
{
    uint64_t hash = shape.kind + 31 * shape.op + (uintptr_t)shape.symbol;
    hash += (uint64_t)fmod(fabs(shape.number), BUCKETS);
    for (int i = 0; i < count; i++)
        hash = hash * 1000003 + (uintptr_t)operands[i];
    Term **bucket = &table->buckets[(hash * 0x9E3779B97F4A7C15U >> 40) % BUCKETS];
    bool is_shared = shape.kind != TERM_OPAQUE && shape.kind != TERM_CARRIED;
    for (Term *term = *bucket; is_shared && term; term = term->next_in_bucket)
        if (is_like(term, &shape, count, operands))
            return term;

    Term *term = NEW(table->arena, Term);
    *term = shape;
    term->at = table->at;
    for (int i = 0; i < count; i++)
        PUSH(table->arena, term->operands, operands[i]);
    if (is_shared) {
        term->next_in_bucket = *bucket;
        *bucket = term;
    }
    PUSH(table->arena, table->all, term);
    return term;
}

Term *term_number(TermTable *table, TypeKind type, double number)
{
    bool is_exact = type == TYPE_REAL ? isfinite(number) : fabs(number) < 0x1p53;
    Term shape = {is_exact ? TERM_NUMBER : TERM_OPAQUE, type, .number = is_exact ? number : 0};
    return term_make(table, shape, 0, NULL);
}

Term *term_input(TermTable *table, Input input, TypeKind type, int number)
{
    Dependence depends = {input, input == INPUT_LAST_ITEM ? number : 0, 0};
    return term_make(table, (Term){TERM_INPUT, type, .number = number, .depends = depends}, 0,
                     NULL);
}

bool term_is(const Term *term, double number)
{
    return term->kind == TERM_NUMBER && term->number == number;
}

bool term_is_operator(const Term *term, Operator op)
{
    return term->kind == TERM_OPERATOR && term->op == op;
}

static void add_linear(LinearTerm *sum, Term *term, double factor, bool expands, int *steps)
{
    Term **operands = term->operands.at;
    sum->is_spoilt |= ++*steps > MOST_LINEAR_STEPS || fabs(factor) > LARGEST_FACTOR;
    if (sum->is_spoilt || factor == 0)
        return;
    if (term->kind == TERM_NUMBER) {
        sum->constant += factor * term->number;
        sum->is_spoilt |= fmax(fabs(sum->constant), fabs(factor * term->number)) > LARGEST_FACTOR;
    } else if (expands && term->definition) {
        add_linear(sum, term->definition, factor, true, steps);
    } else if (term_is_operator(term, OP_ADD) || term_is_operator(term, OP_SUBTRACT)) {
        add_linear(sum, operands[0], factor, expands, steps);
        add_linear(sum, operands[1], term->op == OP_ADD ? factor : -factor, expands, steps);
    } else if (term_is_operator(term, OP_NEGATE)) {
        add_linear(sum, operands[0], -factor, expands, steps);
    } else if (term_is_operator(term, OP_MULTIPLY) && operands[0]->kind == TERM_NUMBER) {
        add_linear(sum, operands[1], factor * operands[0]->number, expands, steps);
    } else {
        int at = 0;
        while (at < sum->count && sum->atoms[at] != term)
            at++;
        sum->is_spoilt |= at == LINEAR_MOST_ATOMS;
        if (sum->is_spoilt)
            return;
        sum->atoms[at] = term;
        sum->factors[at] = at == sum->count ? factor : sum->factors[at] + factor;
        sum->count += at == sum->count;
        sum->is_spoilt |= fabs(sum->factors[at]) > LARGEST_FACTOR;
        if (sum->factors[at] == 0) {
            sum->atoms[at] = sum->atoms[--sum->count];
            sum->factors[at] = sum->factors[sum->count];
        }
    }
}

void term_add_linear(LinearTerm *sum, Term *term, double factor, bool expands)
{
    add_linear(sum, term, factor, expands, &(int){0});
}

bool term_difference(Term *a, Term *b, double *difference)
{
    LinearTerm sum = {0};
    term_add_linear(&sum, a, 1, true);
    term_add_linear(&sum, b, -1, true);
    *difference = sum.constant;
    return !sum.is_spoilt && !sum.count;
}

static Term *plain(TermTable *table, Operator op, TypeKind type, Term *left, Term *right)
{
    return term_make(table, (Term){TERM_OPERATOR, type, .op = op}, right ? 2 : 1,
                     (Term *[]){left, right});
}

Term *term_not(TermTable *table, Term *condition)
{
    Term **sides = condition->operands.at;
    if (condition->kind == TERM_NUMBER)
        return term_number(table, TYPE_BOOL, condition->number == 0);
    if (term_is_operator(condition, OP_NOT))
        return sides[0];
    if (term_is_operator(condition, OP_LESS) || term_is_operator(condition, OP_LESS_EQUAL))
        return plain(table, condition->op == OP_LESS ? OP_LESS_EQUAL : OP_LESS, TYPE_BOOL, sides[1],
                     sides[0]);
    return plain(table, OP_NOT, TYPE_BOOL, condition, NULL);
}

static Term *connect(TermTable *table, Operator op, Term *one, Term *other)
{
    double decisive = op == OP_OR;
    if (term_is(one, decisive) || term_is(other, !decisive) || one == other)
        return one;
    if (term_is(other, decisive) || term_is(one, !decisive))
        return other;
    if (one == term_not(table, other))
        return term_number(table, TYPE_BOOL, decisive);
    return plain(table, op, TYPE_BOOL, one, other);
}

Term *term_and(TermTable *table, Term *one, Term *other)
{
    return connect(table, OP_AND, one, other);
}

Term *term_or(TermTable *table, Term *one, Term *other)
{
    return connect(table, OP_OR, one, other);
}

static bool holds(Operator op, double difference)
{
    return op == OP_EQUAL ? difference == 0 : op == OP_LESS ? difference < 0 : difference <= 0;
}

/* A test of the depth that only tells the first step or the last from the others; or NULL. Then
 * the relaxed states need not count their steps. */
static Term *test_of_ends(TermTable *table, Operator op, Term *left, Term *right)
{
    for (int from_end = 0; table->length && from_end < 2 - table->stops; from_end++)
        for (int sign = -1; sign <= 1; sign += 2) {
            /* left - right = sign * steps + constant, where steps from that end are 0 or more. */
            LinearTerm rest = {0};
            term_add_linear(&rest, left, 1, true);
            term_add_linear(&rest, right, -1, true);
            term_add_linear(&rest, table->depth, from_end ? sign : -sign, true);
            term_add_linear(&rest, from_end ? table->length : term_number(table, TYPE_INT, 1),
                            from_end ? -sign : sign, true);
            if (rest.count || rest.is_spoilt || sign * rest.constant < -1)
                continue;
            bool at_end = holds(op, rest.constant), further = holds(op, rest.constant + sign);
            if (further != holds(op, rest.constant + 2 * sign))
                continue;
            Term *is_end =
                term_input(table, from_end ? INPUT_IS_LAST : INPUT_IS_FIRST, TYPE_BOOL, 0);
            if (at_end == further)
                return term_number(table, TYPE_BOOL, at_end);
            return at_end ? is_end : term_not(table, is_end);
        }
    return NULL;
}

static Term *compare(TermTable *table, Operator op, Term *left, Term *right)
{
    double difference;
    if (left->type != TYPE_INT)
        return plain(table, op, TYPE_BOOL, left, right);
    if (term_difference(left, right, &difference))
        return term_number(table, TYPE_BOOL, holds(op, difference));
    Term *test = test_of_ends(table, op, left, right);
    return test ? test : plain(table, op, TYPE_BOOL, left, right);
}

static Term *arithmetic(TermTable *table, Operator op, TypeKind type, Term *left, Term *right)
{
    if (op != OP_SUBTRACT && right->kind == TERM_NUMBER && left->kind != TERM_NUMBER)
        return arithmetic(table, op, type, right, left);
    if (left->kind == TERM_NUMBER && right->kind == TERM_NUMBER) {
        double x = left->number, y = right->number;
        return term_number(table, type, op == OP_ADD ? x + y : op == OP_SUBTRACT ? x - y : x * y);
    }
    if (op == OP_SUBTRACT)
        return term_is(right, 0) ? left : plain(table, op, type, left, right);
    return term_is(left, op == OP_MULTIPLY) ? right : plain(table, op, type, left, right);
}

Term *term_operator(TermTable *table, Operator op, TypeKind type, Term *left, Term *right)
{
    switch (op) {
    case OP_NOT:
        return term_not(table, left);
    case OP_AND:
    case OP_OR:
        return connect(table, op, left, right);
    case OP_NOT_EQUAL:
        return term_not(table, compare(table, OP_EQUAL, left, right));
    case OP_GREATER:
    case OP_GREATER_EQUAL:
        return compare(table, op == OP_GREATER ? OP_LESS : OP_LESS_EQUAL, right, left);
    case OP_EQUAL:
    case OP_LESS:
    case OP_LESS_EQUAL:
        return compare(table, op, left, right);
    case OP_ADD:
    case OP_SUBTRACT:
    case OP_MULTIPLY:
        return arithmetic(table, op, type, left, right);
    case OP_NEGATE:
    case OP_TO_REAL:
        if (left->kind == TERM_NUMBER)
            return term_number(table, type, op == OP_NEGATE ? -left->number : left->number);
        return plain(table, op, type, left, NULL);
    default:
        return plain(table, op, type, left, right);
    }
}

/* `x < y ? yes : no` is a maximum if yes - no is y - x, and a minimum if it is x - y. */
static bool picks(const Term *condition, Term *yes, Term *no, int sign)
{
    Term *x = condition->operands.at[sign < 0], *y = condition->operands.at[sign > 0];
    if (yes->type != TYPE_INT || x->type != TYPE_INT)
        return yes == y && no == x;
    LinearTerm sum = {0};
    term_add_linear(&sum, yes, 1, false);
    term_add_linear(&sum, no, -1, false);
    term_add_linear(&sum, y, -1, false);
    term_add_linear(&sum, x, 1, false);
    return !sum.is_spoilt && !sum.count && sum.constant == 0;
}

Term *term_choice(TermTable *table, Term *condition, Term *yes, Term *no)
{
    if (term_is_operator(condition, OP_NOT))
        return term_choice(table, condition->operands.at[0], no, yes);
    if (term_is(condition, 1) || yes == no || no->kind == TERM_UNSET)
        return yes;
    if (term_is(condition, 0) || yes->kind == TERM_UNSET)
        return no;
    Term *opposite = term_not(table, condition);
    if (yes->kind == TERM_CHOICE &&
        (yes->operands.at[0] == condition || yes->operands.at[0] == opposite))
        return term_choice(table, condition,
                           yes->operands.at[1 + (yes->operands.at[0] == opposite)], no);
    if (no->kind == TERM_CHOICE &&
        (no->operands.at[0] == condition || no->operands.at[0] == opposite))
        return term_choice(table, condition, yes,
                           no->operands.at[1 + (no->operands.at[0] == condition)]);
    if (yes->type == TYPE_BOOL && yes->kind == TERM_NUMBER)
        return term_is(yes, 1) ? term_or(table, condition, no) : term_and(table, opposite, no);
    if (no->type == TYPE_BOOL && no->kind == TERM_NUMBER)
        return term_is(no, 1) ? term_or(table, opposite, yes) : term_and(table, condition, yes);
    bool compares =
        term_is_operator(condition, OP_LESS) || term_is_operator(condition, OP_LESS_EQUAL);
    for (int sign = -1; compares && sign <= 1; sign += 2)
        if (picks(condition, yes, no, sign))
            return plain(table, sign > 0 ? OP_MAX : OP_MIN, yes->type, yes, no);
    return term_make(table, (Term){.kind = TERM_CHOICE, .type = yes->type}, 3,
                     (Term *[]){condition, yes, no});
}

bool dependence_add(Dependence *to, Dependence from)
{
    Dependence before = *to;
    to->inputs |= from.inputs;
    to->states |= from.states;
    to->last_items = from.last_items > to->last_items ? from.last_items : to->last_items;
    return to->inputs != before.inputs || to->states != before.states ||
           to->last_items != before.last_items;
}

void term_table_settle(TermTable *table)
{
    for (bool has_grown = true; has_grown;) {
        has_grown = false;
        for (int i = 0; i < table->all.count; i++) {
            Term *term = table->all.at[i];
            for (int k = 0; k < term->operands.count; k++)
                has_grown |= dependence_add(&term->depends, term->operands.at[k]->depends);
        }
    }
}

Term *term_settled(Term *term)
{
    for (int i = 0; i < term->operands.count; i++)
        dependence_add(&term->depends, term->operands.at[i]->depends);
    return term;
}

bool term_depends_on(const Term *term, int state)
{
    return term->depends.states >> state & 1;
}
