/* The methods that suit any spec, since they run its own code on each order that they try. */
#ifndef BBP_HEURISTIC_REPLAYED_REPLAYED_H
#define BBP_HEURISTIC_REPLAYED_REPLAYED_H

#include "heuristic/common/turn.h"

/* Fills turn->best with an order that is quick to make, and offers it. */
void bbp_first_order(BbpTurn *turn);
BbpMethod *bbp_iterate_new(BbpTurn *turn);
/* These two cost prefixes as if they were whole. The second needs turn->is_set_up, and is NULL
 * where there is no dominance. */
BbpMethod *bbp_rebuild_new(BbpTurn *turn);
BbpMethod *bbp_window_new(BbpTurn *turn);

#endif
