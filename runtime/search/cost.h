/* Arithmetic on costs, which may stand for integers or for reals. */
#ifndef BBP_SEARCH_COST_H
#define BBP_SEARCH_COST_H

#include "core/format.h"

static inline BbpCost bbp_least(BbpCost a, BbpCost b)
{
    return a < b ? a : b;
}

/* How costs are held. A real is encoded as a BbpCost; an int may count the ticks of decimals. */
typedef struct {
    bool real;
    double divisor; /* 0 stands for 1 */
} BbpCostUnit;

BbpCostUnit bbp_cost_unit(const BbpThread *thread);
/* The cost as the user should see it. */
double bbp_cost_number(BbpCost cost, BbpCostUnit unit);
BbpFigure bbp_cost_text(BbpCost cost, BbpCostUnit unit);
bool bbp_cost_has_fraction(BbpCostUnit unit);

double bbp_cost_value(BbpCost cost, bool real);
/* Whether `cost` is below `other` by more than rounding can explain. */
bool bbp_cost_clearly_below(BbpCost cost, BbpCost other, bool real);
/* The greatest bound that rounding can explain at an ancestor of an order of this cost. */
BbpCost bbp_cost_with_slack(BbpCost cost, bool real);
/* The greatest cost that ties with this one: the same sum in another order may differ a little. */
BbpCost bbp_cost_last_tie(BbpCost cost, bool real);
/* The least bound that puts `cost` within the relative gap. */
BbpCost bbp_cost_less_gap(BbpCost cost, double gap, bool real);
/* (cost - bound) / |cost|: 0 where they meet, INFINITY where either is unknown or the cost is 0. */
double bbp_cost_gap(BbpCost cost, BbpCost bound, bool real);

#endif
