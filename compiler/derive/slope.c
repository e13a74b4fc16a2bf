/* How terms follow a state. */
#include <math.h>

#include "derive/compare.h"

/* Bounds on the change in a term for each unit that the state grows by. */
typedef struct {
    double least, most;
} Slope;

static const Slope FLAT = {0, 0}, RISING = {0, INFINITY}, FALLING = {-INFINITY, 0};
static const Slope UNKNOWN = {-INFINITY, INFINITY};

static Slope slope_of(Prover *prover, Term *term, int state, const Fact *facts);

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
    if (compare_has_sign(prover, factor, 1, facts))
        return loosened(slope);
    return compare_has_sign(prover, factor, -1, facts) ? negated(loosened(slope)) : UNKNOWN;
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
        return term_depends_on(y, state) ? UNKNOWN : scaled(prover, dx, y, facts);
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
    Fact sides[] = {compare_knowing(prover, condition, true, facts),
                    compare_knowing(prover, condition, false, facts)};
    if (!term_depends_on(condition, state))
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
        if (trend & TREND_RISES && compare_at_least(prover, later, earlier, &sides[side]))
            return RISING;
        if (trend & TREND_FALLS && compare_at_least(prover, earlier, later, &sides[side]))
            return FALLING;
        prover->assumed.count = assumed;
    }
    return UNKNOWN;
}

static Slope slope_of_carried(Prover *prover, Term *term, int state)
{
    Term **operands = term->operands.at;
    if (term_depends_on(operands[2], state))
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
        if (term_depends_on(term->operands.at[i], state))
            return UNKNOWN;
    Slope slope = slope_of(prover, term->operands.at[0], state, NULL);
    return values == 1 ? slope : hull(slope, slope_of(prover, term->operands.at[1], state, NULL));
}

static Slope slope_of(Prover *prover, Term *term, int state, const Fact *facts)
{
    if (!term_depends_on(term, state))
        return FLAT;
    if (--prover->fuel < 0 || prover->depth > PROVER_DEEPEST || term->type > TYPE_BOOL)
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
    prover->fuel = PROVER_FUEL;
    return trend_of(slope_of(prover, term, state, NULL));
}

Trend prove_sign(Prover *prover, Term *term)
{
    prover->fuel = PROVER_FUEL;
    return trend_of(scaled(prover, RISING, term, NULL));
}

Trend trend_compose(Trend outer, Trend inner)
{
    if (outer == TREND_FLAT || inner == TREND_FLAT)
        return TREND_FLAT;
    return !outer || !inner ? TREND_UNKNOWN : outer == inner ? TREND_RISES : TREND_FALLS;
}
