/* Arithmetic on costs, which may stand for integers or for reals. */
#ifndef BBP_SEARCH_COST_H
#define BBP_SEARCH_COST_H

#include "core/format.h"

static inline BbpCost bbp_least(BbpCost a, BbpCost b)
{
    return a < b ? a : b;
}

BbpCostUnit bbp_cost_unit(const BbpThread *thread);
/* "cost" or "profit"; "costs" or "earns". */
const char *bbp_cost_name(BbpCostUnit unit);
const char *bbp_cost_verb(BbpCostUnit unit);
/* One term, as a cost of one term in the unit that `alone` is given. */
BbpCost bbp_cost_term(BbpCost cost, BbpCostUnit unit, int term, BbpCostUnit *alone);
/* The cost as the user should see it: its first term, and all that it has, as in 3:1200. */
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
BbpCost bbp_cost_less_gap(BbpCost cost, double gap, BbpCostUnit unit);
/* (cost - bound) / |cost|: 0 where they meet, INFINITY where either is unknown or the cost is 0.
 * Both concern the first term in which the two differ. */
double bbp_cost_gap(BbpCost cost, BbpCost bound, BbpCostUnit unit);

#endif
