/* How a heuristic talks to the run. */
#ifndef BBP_HEURISTIC_COMMON_HOOKS_H
#define BBP_HEURISTIC_COMMON_HOOKS_H

#include "bbp.h"

typedef struct {
    /* A feasible order that is better than the heuristic's best so far. */
    void (*found)(BbpThread *thread, const BbpItem *order, BbpCost cost);
    /* Asked every fraction of a millisecond; true ends the call at once. */
    bool (*stopping)(BbpThread *thread);
} BbpHeuristicHooks;

#endif
