/* An order from the cheap paths, which the prices make place each item once on average. */
#ifndef BBP_RELAXATION_GUESS_H
#define BBP_RELAXATION_GUESS_H

#include "relaxation/workspace.h"

/* Sorts the items by their mean place in the paths, and hands that order to the run if the spec's
 * own `append` allows it. Each path ends in BBP_MAX_ITEMS. It does nothing unless an order
 * is a plain permutation. */
void bbp_guess_order(BbpWorkspace *space, const BbpItem *paths, size_t length);

#endif
