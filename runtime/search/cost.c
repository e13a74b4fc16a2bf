#include "search/cost.h"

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
    return (BbpCostUnit){thread->model->real_cost, thread->instance->cost_divisor};
}

bool bbp_cost_has_fraction(BbpCostUnit unit)
{
    return unit.real || unit.divisor > 1;
}

double bbp_cost_number(BbpCost cost, BbpCostUnit unit)
{
    return bbp_cost_value(cost, unit.real) / fmax(unit.divisor, 1);
}

BbpFigure bbp_cost_text(BbpCost cost, BbpCostUnit unit)
{
    bool divides = unit.divisor > 1 && cost != BBP_INFINITE && cost != BBP_UNBOUNDED;
    return divides ? bbp_format_real(bbp_cost_number(cost, unit))
                   : bbp_format_cost(cost, unit.real);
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

BbpCost bbp_cost_less_gap(BbpCost cost, double gap, bool real)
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

double bbp_cost_gap(BbpCost cost, BbpCost bound, bool real)
{
    if (cost != BBP_INFINITE && bound >= cost)
        return 0;
    double upper = bbp_cost_value(cost, real), lower = bbp_cost_value(bound, real);
    return isfinite(upper) && upper != 0 ? (upper - lower) / fabs(upper) : INFINITY;
}
