#include "search/cost.h"

#include "core/terms.h"

/* Generous, since it only ever keeps nodes or withholds an error. */
static const double BOUND_ROUNDING = 1e-9;
/* Strict, since it calls two costs the same. */
static const double TIE_ROUNDING = 1e-13;

double bbp_cost_value(BbpCost cost, bool real)
{
    if (cost == BBP_INFINITE || cost == BBP_UNBOUNDED)
        return cost > 0 ? INFINITY : -INFINITY;
    return real ? bbp_real_of_cost(cost) : (double)cost;
}

BbpCostUnit bbp_cost_unit(const BbpThread *thread)
{
    return thread->instance->unit;
}

const char *bbp_cost_name(BbpCostUnit unit)
{
    return unit.maximises ? "profit" : "cost";
}

const char *bbp_cost_verb(BbpCostUnit unit)
{
    return unit.maximises ? "earns" : "costs";
}

BbpCost bbp_cost_term(BbpCost cost, BbpCostUnit unit, int term, BbpCostUnit *alone)
{
    int64_t terms[BBP_MAX_TERMS];
    bbp_terms_of(cost, &unit, terms);
    *alone = (BbpCostUnit){unit.real, unit.maximises, 1, .divisors = {unit.divisors[term]}};
    return terms[term];
}

bool bbp_cost_has_fraction(BbpCostUnit unit)
{
    return unit.real || unit.divisors[0] > 1;
}

double bbp_cost_number(BbpCost cost, BbpCostUnit unit)
{
    cost = bbp_cost_term(cost, unit, 0, &unit);
    double number = bbp_cost_value(cost, unit.real) / fmax(unit.divisors[0], 1);
    return unit.maximises ? 0 - number : number; /* never -0 */
}

static BbpFigure term_text(BbpCost term, BbpCostUnit unit)
{
    double number = bbp_cost_number(term, unit);
    if (bbp_cost_has_fraction(unit) || !isfinite(number))
        return bbp_format_real(number);
    return bbp_format_cost(unit.maximises ? -term : term, false);
}

BbpFigure bbp_cost_text(BbpCost cost, BbpCostUnit unit)
{
    BbpFigure figure;
    BbpText text = bbp_text_in(figure.text, sizeof figure.text);
    for (int i = 0; i == 0 || i < unit.term_count; i++) {
        BbpCostUnit alone;
        BbpCost term = bbp_cost_term(cost, unit, i, &alone);
        if (i == 0 || term != BBP_UNBOUNDED)
            bbp_text_add(&text, "%s%s", i ? ":" : "", term_text(term, alone).text);
        if (term == BBP_UNBOUNDED || term == BBP_INFINITE)
            break;
    }
    return figure;
}

static BbpCost raised(BbpCost cost, double fraction, double least_magnitude)
{
    double value = bbp_cost_value(cost, true);
    if (!isfinite(value))
        return cost;
    return bbp_cost_of_real(value + fraction * fmax(fabs(value), least_magnitude));
}

BbpCost bbp_cost_with_slack(BbpCost cost, bool real)
{
    return real ? raised(cost, BOUND_ROUNDING, 1) : cost;
}

BbpCost bbp_cost_last_tie(BbpCost cost, bool real)
{
    return real ? raised(cost, TIE_ROUNDING, 0) : cost;
}

bool bbp_cost_clearly_below(BbpCost cost, BbpCost other, bool real)
{
    return bbp_cost_with_slack(cost, real) < other;
}

static BbpCost term_less_gap(BbpCost cost, double gap, bool real)
{
    if (real) { /* the next double up, so that rounding cannot widen the gap */
        BbpCost least = raised(cost, -gap, 0);
        return least < cost ? least + 1 : cost;
    }
    /* A long double holds every int64_t. */
    long double allowed = floorl((long double)gap * fabsl((long double)cost));
    long double least = (long double)cost - allowed;
    return least <= (long double)BBP_UNBOUNDED ? BBP_UNBOUNDED + 1 : (BbpCost)least;
}

/* A term that the gap leaves no slack must be proved, and the next is then the one in question. */
BbpCost bbp_cost_less_gap(BbpCost cost, double gap, BbpCostUnit unit)
{
    if (unit.term_count < 2)
        return term_less_gap(cost, gap, unit.real);
    int64_t terms[BBP_MAX_TERMS];
    bbp_terms_of(cost, &unit, terms);
    for (int i = 0; i < unit.term_count && terms[i] != BBP_INFINITE && terms[i] != BBP_UNBOUNDED;
         i++) {
        int64_t whole = terms[i];
        terms[i] = term_less_gap(whole, gap, false);
        if (terms[i] < whole)
            return bbp_cost_of_terms(&unit, i + 1, terms);
    }
    return cost;
}

double bbp_cost_gap(BbpCost cost, BbpCost bound, BbpCostUnit unit)
{
    if (cost != BBP_INFINITE && bound >= cost)
        return 0;
    int64_t uppers[BBP_MAX_TERMS], lowers[BBP_MAX_TERMS];
    bbp_terms_of(cost, &unit, uppers);
    bbp_terms_of(bound, &unit, lowers);
    int open = 0;
    while (open + 1 < unit.term_count && uppers[open] == lowers[open])
        open++;
    double upper = bbp_cost_value(uppers[open], unit.real),
           lower = bbp_cost_value(lowers[open], unit.real);
    return isfinite(upper) && upper != 0 ? (upper - lower) / fabs(upper) : INFINITY;
}
