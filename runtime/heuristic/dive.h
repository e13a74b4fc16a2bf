/* The dive by least guide, which is `greedy` and the start of `local`. */
#ifndef BBP_HEURISTIC_DIVE_H
#define BBP_HEURISTIC_DIVE_H

#include "heuristic/heuristic.h"

/* Returns the cost of the order that it finds. Failing that, it returns BBP_INFINITE, and the
 * order is the furthest that it got, with the other items in between its ends. */
BbpCost bbp_dive(BbpThread *thread, const BbpHeuristicHooks *hooks, BbpItem *order);

#endif
