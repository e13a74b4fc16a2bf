/* The larger steps of `local`, each of which leaves a new order to descend from. */
#ifndef BBP_HEURISTIC_REPLAYED_KICK_H
#define BBP_HEURISTIC_REPLAYED_KICK_H

#include "heuristic/replayed/descent.h"

/* Disturbs the order, keeping it feasible if it is, and wakes the items concerned. */
void bbp_kick(BbpDescent *descent);
/* Builds the order anew by insertion, where partial orders have a cost. */
void bbp_kick_construct(BbpDescent *descent);

#endif
