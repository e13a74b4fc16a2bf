/* Ints are reasoned about as exact sums. Reals are rounded at each operation, which keeps their
 * order but not their differences, so for them nothing is rearranged and nothing cancels. */
#include "derive/prove.h"

#include <math.h>

enum {
    FUEL = 20000,
    DEEPEST = 200
};

/* A condition that holds where a term is evaluated. */
typedef struct Fact {
    Term *condition;
    const struct Fact *outer;
} Fact;

/* Bounds on the change in a term for each unit that the state grows by. */
typedef struct {
    double least, most;
} Slope;

static const Slope FLAT = {0, 0}, RISING = {0, INFINITY}, FALLING = {-INFINITY, 0};
static const Slope UNKNOWN = {-INFINITY, INFINITY};

static bool at_least(Prover *prover, Term *a, Term *b, const Fact *facts);
static Slope slope_of(Prover *prover, Term *term, int state, const Fact *facts);

static TermTable *table_of(const Prover *prover)
{
    return &prover->effects->table;
}

static bool depends_on(const Term *term, int state)
{
    return term->depends.states >> state & 1;
}

static Term *zero_like(const Prover *prover, const Term *term)
{
    return term_number(table_of(prover), term->type, 0);
}

/* New terms must know what they depend on, as those of the step do. */
static Term *settled(Term *term)
{
    for (int i = 0; i < term->operands.count; i++)
        dependence_add(&term->depends, term->operands.at[i]->depends);
    return term;
}

static Fact knowing(const Prover *prover, Term *condition, bool truth, const Fact *facts)
{
    return (Fact){truth ? condition : settled(term_not(table_of(prover), condition)), facts};
}

/* Signs. */

static bool has_sign(Prover *prover, Term *term, int sign, const Fact *facts)
{
    Term *zero = zero_like(prover, term);
    return sign > 0 ? at_least(prover, term, zero, facts) : at_least(prover, zero, term, facts);
}

static bool assume(Prover *prover, const Symbol *table)
{
    for (int i = 0; i < prover->assumed.count; i++)
        if (prover->assumed.at[i] == table)
            return true;
    if (prover->may_assume)
        PUSH(table_of(prover)->arena, prover->assumed, table);
    return prover->may_assume;
}

/* Facts are about one step or one round of a loop, so an induction goes without them. */
static bool keeps_sign(Prover *prover, Term *term, Term *first, Term *next, int sign)
{
    if (term->assumed_sign)
        return term->assumed_sign == sign;
    term->assumed_sign = sign;
    bool holds = has_sign(prover, first, sign, NULL) && has_sign(prover, next, sign, NULL);
    term->assumed_sign = 0;
    return holds;
}

static bool product_has_sign(Prover *prover, Term *x, Term *y, int sign, const Fact *facts)
{
    int assumed = prover->assumed.count;
    for (int first = 1; first >= -1; first -= 2) {
        if (has_sign(prover, x, first, facts) && has_sign(prover, y, first * sign, facts))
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
        return has_sign(prover, x, -sign, facts);
    case OP_TO_REAL:
    case OP_FLOOR:
    case OP_CEIL:
    case OP_ROUND:
    case OP_MODULO:
        return has_sign(prover, y, sign, facts);
    case OP_ADD:
        return term->type == TYPE_REAL && has_sign(prover, x, sign, facts) &&
               has_sign(prover, y, sign, facts);
    case OP_SUBTRACT:
        return term->type == TYPE_REAL &&
               at_least(prover, sign > 0 ? x : y, sign > 0 ? y : x, facts);
    case OP_MULTIPLY:
    case OP_DIVIDE:
    case OP_FLOOR_DIVIDE:
        return (x == y && sign > 0) || product_has_sign(prover, x, y, sign, facts);
    case OP_MIN:
    case OP_MAX:
        return has_sign(prover, term, sign, facts);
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
        return sign > 0 && assume(prover, term->symbol);
    case TERM_STATE:
        return keeps_sign(prover, term, prover->effects->roots[state],
                          prover->effects->nexts[state], sign);
    case TERM_CARRIED:
        return keeps_sign(prover, term, operands[0], operands[1], sign);
    case TERM_INPUT:
        return sign > 0 && term == table_of(prover)->depth;
    case TERM_OPERATOR:
        return operator_has_sign(prover, term, sign, facts);
    case TERM_CHOICE:
        return has_sign(prover, term, sign, facts);
    case TERM_STORE:
        return has_sign(prover, operands[0], sign, NULL) &&
               has_sign(prover, operands[1], sign, NULL);
    case TERM_ELEMENT:
        return has_sign(prover, operands[0], sign, NULL);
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
        Fact inside = is_choice ? knowing(prover, parts[0], !i, facts) : (Fact){0};
        if (at_least(prover, splits_a ? part : a, splits_a ? b : part,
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
    TermTable *table = table_of(prover);
    LinearTerm sum = {0};
    term_add_linear(&sum, a, 1, false);
    term_add_linear(&sum, b, -1, false);
    for (const Fact *fact = facts; fact; fact = fact->outer)
        if (implies(prover, fact->condition, true, a, b, &sum, facts))
            return true;
    bool has_depth = false;
    for (int i = 0; i < sum.count; i++)
        has_depth |= sum.atoms[i] == table->depth;
    if (has_depth && (follows_from(prover, &sum, table->depth, table->count, 0, facts) ||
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
        return parts[0] == base && has_sign(prover, parts[1], -sign, facts);
    return term_is_operator(sum, OP_ADD) && (parts[0] == base || parts[1] == base) &&
           has_sign(prover, parts[parts[0] == base], sign, facts);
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
            return at_least(prover, a->operands.at[!i], b->operands.at[!i], facts);
    return false;
}

static bool at_least(Prover *prover, Term *a, Term *b, const Fact *facts)
{
    if (a == b || a->kind == TERM_UNSET || b->kind == TERM_UNSET)
        return true;
    if (a->kind == TERM_NUMBER && b->kind == TERM_NUMBER)
        return a->number >= b->number;
    if (--prover->fuel < 0 || prover->depth > DEEPEST || a->type != b->type || a->type > TYPE_REAL)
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

/* Slopes. */

static Slope hull(Slope a, Slope b)
{
    return (Slope){fmin(a.least, b.least), fmax(a.most, b.most)};
}

static Slope negated(Slope slope)
{
    return (Slope){-slope.most, -slope.least};
}

/* Keeps the direction only. */
static Slope loosened(Slope slope)
{
    return (Slope){slope.least < 0 ? -INFINITY : 0, slope.most > 0 ? INFINITY : 0};
}

static Slope added(Slope a, Slope b)
{
    return (Slope){a.least + b.least, a.most + b.most};
}

static Trend trend_of(Slope slope)
{
    return (slope.least >= 0 ? TREND_RISES : 0) | (slope.most <= 0 ? TREND_FALLS : 0);
}

static Slope scaled(Prover *prover, Slope slope, Term *factor, const Fact *facts)
{
    if (trend_of(slope) == TREND_FLAT || term_is(factor, 0))
        return FLAT;
    if (trend_of(slope) == TREND_UNKNOWN)
        return UNKNOWN;
    if (has_sign(prover, factor, 1, facts))
        return loosened(slope);
    return has_sign(prover, factor, -1, facts) ? negated(loosened(slope)) : UNKNOWN;
}

static Slope slope_of_operator(Prover *prover, Term *term, int state, const Fact *facts)
{
    Term *x = term->operands.at[0], *y = term->operands.at[term->operands.count - 1];
    Slope dx = slope_of(prover, x, state, facts);
    Slope dy = x == y ? dx : slope_of(prover, y, state, facts);
    if (x->type != TYPE_INT) {
        dx = loosened(dx);
        dy = loosened(dy);
    }
    switch (term->op) {
    case OP_NEGATE:
    case OP_NOT:
        return negated(dx);
    case OP_ABS:
        return scaled(prover, dx, x, facts);
    case OP_TO_REAL:
    case OP_FLOOR:
    case OP_CEIL:
    case OP_ROUND:
    case OP_SQRT:
        return loosened(dx);
    case OP_ADD:
        return added(dx, dy);
    case OP_SUBTRACT:
        return added(dx, negated(dy));
    case OP_MULTIPLY:
        return added(scaled(prover, dx, y, facts), scaled(prover, dy, x, facts));
    case OP_DIVIDE:
    case OP_FLOOR_DIVIDE:
        return depends_on(y, state) ? UNKNOWN : scaled(prover, dx, y, facts);
    case OP_MIN:
    case OP_MAX:
    case OP_AND:
    case OP_OR:
        return hull(dx, dy);
    case OP_LESS:
    case OP_LESS_EQUAL:
        return loosened(added(dy, negated(dx)));
    default:
        return UNKNOWN;
    }
}

/* Where the state decides the condition, it turns one way only as the state grows. The choice then
 * follows a trend if both arms do, and the jump between them can be shown to on either side. */
static Slope slope_of_choice(Prover *prover, Term *term, int state, const Fact *facts)
{
    Term *condition = term->operands.at[0], **arms = term->operands.at + 1;
    Fact sides[] = {knowing(prover, condition, true, facts),
                    knowing(prover, condition, false, facts)};
    if (!depends_on(condition, state))
        return hull(slope_of(prover, arms[0], state, &sides[0]),
                    slope_of(prover, arms[1], state, &sides[1]));
    Trend turn = trend_of(slope_of(prover, condition, state, facts));
    if (turn == TREND_UNKNOWN)
        return UNKNOWN;
    Term *later = arms[turn == TREND_FALLS], *earlier = arms[turn != TREND_FALLS];
    int assumed = prover->assumed.count;
    for (int side = 0; side < 2; side++) {
        Trend trend = trend_of(hull(slope_of(prover, arms[side], state, &sides[side]),
                                    slope_of(prover, arms[!side], state, facts)));
        if (trend & TREND_RISES && at_least(prover, later, earlier, &sides[side]))
            return RISING;
        if (trend & TREND_FALLS && at_least(prover, earlier, later, &sides[side]))
            return FALLING;
        prover->assumed.count = assumed;
    }
    return UNKNOWN;
}

static Slope slope_of_carried(Prover *prover, Term *term, int state)
{
    Term **operands = term->operands.at;
    if (depends_on(operands[2], state))
        return UNKNOWN;
    if (term->assumed_slope)
        return term->assumed_slope > 0 ? RISING : FALLING;
    int assumed = prover->assumed.count;
    for (int sign = 1; sign >= -1; sign -= 2) {
        term->assumed_slope = sign;
        Slope slope = hull(slope_of(prover, operands[0], state, NULL),
                           slope_of(prover, operands[1], state, NULL));
        term->assumed_slope = 0;
        if (trend_of(slope) & (sign > 0 ? TREND_RISES : TREND_FALLS))
            return sign > 0 ? RISING : FALLING;
        prover->assumed.count = assumed;
    }
    return UNKNOWN;
}

/* The slope of an array covers each of its elements. */
static Slope slope_of_access(Prover *prover, Term *term, int state)
{
    int values = term->kind == TERM_STORE ? 2 : 1;
    for (int i = values; i < term->operands.count; i++)
        if (depends_on(term->operands.at[i], state))
            return UNKNOWN;
    Slope slope = slope_of(prover, term->operands.at[0], state, NULL);
    return values == 1 ? slope : hull(slope, slope_of(prover, term->operands.at[1], state, NULL));
}

static Slope slope_of(Prover *prover, Term *term, int state, const Fact *facts)
{
    if (!depends_on(term, state))
        return FLAT;
    if (--prover->fuel < 0 || prover->depth > DEEPEST || term->type > TYPE_BOOL)
        return UNKNOWN;
    Slope slope = UNKNOWN;
    prover->depth++;
    if (term->kind == TERM_STATE) /* an array grows by one element at a time */
        slope = (Slope){!term->symbol->dimensions.count, 1};
    else if (term->kind == TERM_OPERATOR)
        slope = slope_of_operator(prover, term, state, facts);
    else if (term->kind == TERM_CHOICE)
        slope = slope_of_choice(prover, term, state, facts);
    else if (term->kind == TERM_CARRIED)
        slope = slope_of_carried(prover, term, state);
    else if (term->kind == TERM_ELEMENT || term->kind == TERM_STORE)
        slope = slope_of_access(prover, term, state);
    prover->depth--;
    return slope;
}

Trend prove_trend(Prover *prover, Term *term, int state)
{
    prover->fuel = FUEL;
    return trend_of(slope_of(prover, term, state, NULL));
}

Trend prove_sign(Prover *prover, Term *term)
{
    prover->fuel = FUEL;
    return trend_of(scaled(prover, RISING, term, NULL));
}

Trend trend_compose(Trend outer, Trend inner)
{
    if (outer == TREND_FLAT || inner == TREND_FLAT)
        return TREND_FLAT;
    return !outer || !inner ? TREND_UNKNOWN : outer == inner ? TREND_RISES : TREND_FALLS;
}

/* Coefficients. They are real, whatever the term is. */

static Term *coefficient_of(Prover *prover, Term *term, int state);

static Term *real_operator(const Prover *prover, Operator op, Term *left, Term *right)
{
    return settled(term_operator(table_of(prover), op, TYPE_REAL, left, right));
}

static Term *coefficient_of_operator(Prover *prover, Term *term, int state)
{
    Term *x = term->operands.at[0], *y = term->operands.at[term->operands.count - 1];
    Operator op = term->op;
    if (op == OP_MULTIPLY && !depends_on(x, state)) {
        x = y;
        y = term->operands.at[0];
    }
    Term *inner = coefficient_of(prover, x, state);
    if (!inner || op == OP_TO_REAL)
        return inner;
    if (op == OP_NEGATE)
        return real_operator(prover, op, inner, NULL);
    if (op == OP_ADD || op == OP_SUBTRACT) {
        Term *other = coefficient_of(prover, y, state);
        return other ? real_operator(prover, op, inner, other) : NULL;
    }
    if ((op == OP_MULTIPLY || op == OP_DIVIDE) && !depends_on(y, state))
        return real_operator(prover, op, inner,
                             y->type == TYPE_INT ? real_operator(prover, OP_TO_REAL, y, NULL) : y);
    /* A maximum of the state plus this and the state plus that. */
    return (op == OP_MIN || op == OP_MAX) && inner->kind == TERM_NUMBER &&
                   inner == coefficient_of(prover, y, state)
               ? inner
               : NULL;
}

static Term *coefficient_of(Prover *prover, Term *term, int state)
{
    Term **operands = term->operands.at, *result = NULL;
    if (!depends_on(term, state) || term->kind == TERM_STATE)
        return term_number(table_of(prover), TYPE_REAL, depends_on(term, state));
    if (term->assumed_coefficient)
        return term->assumed_coefficient;
    if (--prover->fuel < 0 || prover->depth > DEEPEST)
        return NULL;
    prover->depth++;
    if (term->kind == TERM_OPERATOR) {
        result = coefficient_of_operator(prover, term, state);
    } else if (term->kind == TERM_CHOICE && !depends_on(operands[0], state)) {
        result = coefficient_of(prover, operands[1], state);
        result = result == coefficient_of(prover, operands[2], state) ? result : NULL;
    } else if (term->kind == TERM_CARRIED && !depends_on(operands[2], state)) {
        result = term->assumed_coefficient = coefficient_of(prover, operands[0], state);
        if (result &&
            (result->kind != TERM_NUMBER || result != coefficient_of(prover, operands[1], state)))
            result = NULL;
        term->assumed_coefficient = NULL;
    }
    prover->depth--;
    return result;
}

Term *prove_coefficient(Prover *prover, Term *term, int state)
{
    prover->fuel = FUEL;
    return coefficient_of(prover, term, state);
}
