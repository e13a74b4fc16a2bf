/* `upper = greedy` and `upper = local`. Both ignore `prune`, and are deterministic: their effort
 * is measured in steps of the spec's code, never by the clock. */
#ifndef BBP_HEURISTIC_HEURISTIC_H
#define BBP_HEURISTIC_HEURISTIC_H

#include "bbp.h"

/* How a heuristic talks to the run. */
typedef struct {
    /* A feasible order that is better than the heuristic's best so far. */
    void (*found)(BbpThread *thread, const BbpItem *order, BbpCost cost);
    /* Asked every fraction of a millisecond; true ends the call at once. */
    bool (*stopping)(BbpThread *thread);
} BbpHeuristicHooks;

void bbp_heuristic_greedy(BbpThread *thread, const BbpHeuristicHooks *hooks);

typedef struct BbpLocal BbpLocal;

/* Lives in the thread's pool. */
BbpLocal *bbp_local_new(BbpThread *thread, const BbpHeuristicHooks *hooks, uint64_t seed);
/* Tells it of the incumbent, from which it goes on if that beats its own best. */
void bbp_local_adopt(BbpThread *thread, BbpLocal *local, const BbpItem *order, BbpCost cost);
/* One slice, given how many nodes the search has branched and generated so far: none, for the slice
 * before the search. Returns the number of branched nodes at which it wants its next slice. */
int64_t bbp_local_run_slice(BbpThread *thread, BbpLocal *local, const BbpCounts *searched);

#endif
