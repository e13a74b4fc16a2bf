/* Ints are reasoned about as exact sums. Reals are rounded at each operation, which keeps their
 * order but not their differences, so for them nothing is rearranged and nothing cancels. */
#include "derive/compare.h"

#include <math.h>

static Term *zero_like(const Prover *prover, const Term *term)
{
    return term_number(&prover->effects->table, term->type, 0);
}

Fact compare_knowing(const Prover *prover, Term *condition, bool truth, const Fact *facts)
{
    return (Fact){truth ? condition : term_settled(term_not(&prover->effects->table, condition)),
                  facts};
}

/* Signs. */

bool compare_has_sign(Prover *prover, Term *term, int sign, const Fact *facts)
{
    Term *zero = zero_like(prover, term);
    return sign > 0 ? compare_at_least(prover, term, zero, facts)
                    : compare_at_least(prover, zero, term, facts);
}

static bool assume(Prover *prover, const Symbol *table)
{
    for (int i = 0; i < prover->assumed.count; i++)
        if (prover->assumed.at[i] == table)
            return true;
    if (prover->may_assume)
        PUSH(prover->effects->table.arena, prover->assumed, table);
    return prover->may_assume;
}

/* Facts are about one step or one round of a loop, so an induction goes without them. */
static bool keeps_sign(Prover *prover, Term *term, Term *first, Term *next, int sign)
{
    if (term->assumed_sign)
        return term->assumed_sign == sign;
    term->assumed_sign = sign;
    bool holds =
        compare_has_sign(prover, first, sign, NULL) && compare_has_sign(prover, next, sign, NULL);
    term->assumed_sign = 0;
    return holds;
}

static bool product_has_sign(Prover *prover, Term *x, Term *y, int sign, const Fact *facts)
{
    int assumed = prover->assumed.count;
    for (int first = 1; first >= -1; first -= 2) {
        if (compare_has_sign(prover, x, first, facts) &&
            compare_has_sign(prover, y, first * sign, facts))
            return true;
        prover->assumed.count = assumed;
    }
    return false;
}

static bool operator_has_sign(Prover *prover, Term *term, int sign, const Fact *facts)
{
    Term *x = term->operands.at[0], *y = term->operands.at[term->operands.count - 1];
    switch (term->op) {
    case OP_ABS:
    case OP_SQRT:
        return sign > 0;
    case OP_NEGATE:
        return compare_has_sign(prover, x, -sign, facts);
    case OP_TO_REAL:
    case OP_FLOOR:
    case OP_CEIL:
    case OP_ROUND:
    case OP_MODULO:
        return compare_has_sign(prover, y, sign, facts);
    case OP_ADD:
        return term->type == TYPE_REAL && compare_has_sign(prover, x, sign, facts) &&
               compare_has_sign(prover, y, sign, facts);
    case OP_SUBTRACT:
        return term->type == TYPE_REAL &&
               compare_at_least(prover, sign > 0 ? x : y, sign > 0 ? y : x, facts);
    case OP_MULTIPLY:
    case OP_DIVIDE:
    case OP_FLOOR_DIVIDE:
        return (x == y && sign > 0) || product_has_sign(prover, x, y, sign, facts);
    case OP_MIN:
    case OP_MAX:
        return compare_has_sign(prover, term, sign, facts);
    default:
        return false;
    }
}

/* Of a term that is no sum of ints. */
static bool atom_has_sign(Prover *prover, Term *term, int sign, const Fact *facts)
{
    Term **operands = term->operands.at;
    int state = (int)term->number;
    if (term->type == TYPE_BOOL)
        return sign > 0;
    switch (term->kind) {
    case TERM_UNSET:
        return true;
    case TERM_DATA:
        return sign > 0 &&
               (term->symbol == prover->effects->decimal_one || assume(prover, term->symbol));
    case TERM_STATE:
        return keeps_sign(prover, term, prover->effects->roots[state],
                          prover->effects->nexts[state], sign);
    case TERM_CARRIED:
        return keeps_sign(prover, term, operands[0], operands[1], sign);
    case TERM_INPUT:
        return sign > 0 && term == prover->effects->table.depth;
    case TERM_OPERATOR:
        return operator_has_sign(prover, term, sign, facts);
    case TERM_CHOICE:
        return compare_has_sign(prover, term, sign, facts);
    case TERM_STORE:
        return compare_has_sign(prover, operands[0], sign, NULL) &&
               compare_has_sign(prover, operands[1], sign, NULL);
    case TERM_ELEMENT:
        return compare_has_sign(prover, operands[0], sign, NULL);
    default:
        return false;
    }
}

/* Comparisons. */

static bool is_never_negative(Prover *prover, const LinearTerm *sum, const Fact *facts)
{
    int assumed = prover->assumed.count;
    bool holds = !sum->is_spoilt && sum->constant >= 0;
    for (int i = 0; holds && i < sum->count; i++)
        holds = atom_has_sign(prover, sum->atoms[i], sum->factors[i] > 0 ? 1 : -1, facts);
    prover->assumed.count = holds ? prover->assumed.count : assumed;
    return holds;
}

/* Whether the sum is a multiple of greater - lesser - margin, plus what is never negative. */
static bool follows_from(Prover *prover, const LinearTerm *sum, Term *lesser, Term *greater,
                         int margin, const Fact *facts)
{
    LinearTerm known = {.constant = -margin}, rest = *sum;
    term_add_linear(&known, greater, 1, false);
    term_add_linear(&known, lesser, -1, false);
    double multiple = 0;
    for (int i = 0; i < sum->count; i++)
        for (int k = 0; k < known.count; k++)
            if (sum->atoms[i] == known.atoms[k])
                multiple = fmax(multiple, floor(sum->factors[i] / known.factors[k]));
    if (known.is_spoilt || multiple == 0)
        return false;
    term_add_linear(&rest, greater, -multiple, false);
    term_add_linear(&rest, lesser, multiple, false);
    rest.constant += multiple * margin;
    return is_never_negative(prover, &rest, facts);
}

/* `sum` is a - b for ints, and NULL for reals. */
static bool implies(Prover *prover, Term *condition, bool truth, Term *a, Term *b,
                    const LinearTerm *sum, const Fact *facts)
{
    Term **sides = condition->operands.at;
    if (--prover->fuel < 0)
        return false;
    if (term_is_operator(condition, OP_NOT))
        return implies(prover, sides[0], !truth, a, b, sum, facts);
    if (term_is_operator(condition, truth ? OP_AND : OP_OR))
        return implies(prover, sides[0], truth, a, b, sum, facts) ||
               implies(prover, sides[1], truth, a, b, sum, facts);
    if (!term_is_operator(condition, OP_LESS) && !term_is_operator(condition, OP_LESS_EQUAL))
        return false;
    Term *lesser = sides[!truth], *greater = sides[truth];
    if (!sum || lesser->type != TYPE_INT)
        return greater == a && lesser == b;
    return follows_from(prover, sum, lesser, greater, (condition->op == OP_LESS) == truth, facts);
}

/* Looks into a choice, a minimum or a maximum on one side. */
static bool holds_by_cases(Prover *prover, Term *a, Term *b, bool splits_a, const Fact *facts)
{
    Term *split = splits_a ? a : b, **parts = split->operands.at;
    bool is_choice = split->kind == TERM_CHOICE;
    if (!is_choice && !term_is_operator(split, OP_MIN) && !term_is_operator(split, OP_MAX))
        return false;
    bool needs_both = is_choice || (split->op == OP_MIN) == splits_a;
    for (int i = 0; i < 2; i++) {
        Term *part = parts[i + is_choice];
        Fact inside = is_choice ? compare_knowing(prover, parts[0], !i, facts) : (Fact){0};
        if (compare_at_least(prover, splits_a ? part : a, splits_a ? b : part,
                             is_choice ? &inside : facts) != needs_both)
            return !needs_both;
    }
    return needs_both;
}

static bool is_split(const Term *term)
{
    return term->kind == TERM_CHOICE || term_is_operator(term, OP_MIN) ||
           term_is_operator(term, OP_MAX);
}

static bool int_at_least(Prover *prover, Term *a, Term *b, const Fact *facts)
{
    TermTable *table = &prover->effects->table;
    LinearTerm sum = {0};
    term_add_linear(&sum, a, 1, false);
    term_add_linear(&sum, b, -1, false);
    for (const Fact *fact = facts; fact; fact = fact->outer)
        if (implies(prover, fact->condition, true, a, b, &sum, facts))
            return true;
    bool has_depth = false;
    for (int i = 0; i < sum.count; i++)
        has_depth |= sum.atoms[i] == table->depth;
    if (has_depth &&
        ((!table->stops && follows_from(prover, &sum, table->depth, table->length, 0, facts)) ||
         follows_from(prover, &sum, zero_like(prover, a), table->depth, 1, facts)))
        return true;
    /* The sign of a lone choice is asked case by case, and must not be asked again. */
    bool is_lone =
        sum.count == 1 && (term_is(a, 0) || term_is(b, 0)) && (is_split(a) || is_split(b));
    return !is_lone && is_never_negative(prover, &sum, facts);
}

/* Whether `sum` is `base` with something of that sign added. */
static bool moves_from(Prover *prover, Term *sum, Term *base, int sign, const Fact *facts)
{
    Term **parts = sum->operands.at;
    if (term_is_operator(sum, OP_SUBTRACT))
        return parts[0] == base && compare_has_sign(prover, parts[1], -sign, facts);
    return term_is_operator(sum, OP_ADD) && (parts[0] == base || parts[1] == base) &&
           compare_has_sign(prover, parts[parts[0] == base], sign, facts);
}

static bool real_at_least(Prover *prover, Term *a, Term *b, const Fact *facts)
{
    for (const Fact *fact = facts; fact; fact = fact->outer)
        if (implies(prover, fact->condition, true, a, b, NULL, facts))
            return true;
    if (term_is(a, 0) || term_is(b, 0)) {
        Term *other = term_is(b, 0) ? a : b;
        return !is_split(other) && atom_has_sign(prover, other, other == a ? 1 : -1, facts);
    }
    if (moves_from(prover, a, b, 1, facts) || moves_from(prover, b, a, -1, facts))
        return true;
    for (int i = 0; term_is_operator(a, OP_ADD) && term_is_operator(b, OP_ADD) && i < 2; i++)
        if (a->operands.at[i] == b->operands.at[i])
            return compare_at_least(prover, a->operands.at[!i], b->operands.at[!i], facts);
    return false;
}

bool compare_at_least(Prover *prover, Term *a, Term *b, const Fact *facts)
{
    if (a == b || a->kind == TERM_UNSET || b->kind == TERM_UNSET)
        return true;
    if (a->kind == TERM_NUMBER && b->kind == TERM_NUMBER)
        return a->number >= b->number;
    if (--prover->fuel < 0 || prover->depth > PROVER_DEEPEST || a->type != b->type ||
        a->type > TYPE_REAL)
        return false;
    prover->depth++;
    int assumed = prover->assumed.count;
    bool holds = false;
    for (int way = 0; !holds && way < 3; way++) {
        if (way < 2)
            holds = holds_by_cases(prover, a, b, way, facts);
        else
            holds = (a->type == TYPE_INT ? int_at_least : real_at_least)(prover, a, b, facts);
        prover->assumed.count = holds ? prover->assumed.count : assumed;
    }
    prover->depth--;
    return holds;
}
