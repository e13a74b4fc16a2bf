/* `upper = greedy` and `upper = local`. Both ignore `prune`. Their effort is counted, so they are
 * deterministic unless they are told the time. */
#ifndef BBP_HEURISTIC_HEURISTIC_H
#define BBP_HEURISTIC_HEURISTIC_H

#include "heuristic/common/hooks.h"

void bbp_heuristic_greedy(BbpThread *thread, const BbpHeuristicHooks *hooks);

typedef struct BbpLocal BbpLocal;

/* Looks for a first order, which needs only BbpModel.load_first. It lives in the thread's pool. */
BbpLocal *bbp_local_new(BbpThread *thread, const BbpHeuristicHooks *hooks, uint64_t seed);
/* Tells it of the incumbent, from which it goes on if that beats its own best. */
void bbp_local_adopt(BbpLocal *local, const BbpItem *order, BbpCost cost);
/* Tells it that no order costs less. */
void bbp_local_bound(BbpLocal *local, BbpCost bound);
/* Takes its share of so much other work, in about nanoseconds. */
void bbp_local_earn(BbpThread *thread, BbpLocal *local, double work);
/* Whether it has found a better order lately, or has hardly begun. */
bool bbp_local_is_gaining(const BbpLocal *local);
/* Its best order, or else the one that came nearest to meeting every `require`. */
const BbpItem *bbp_local_nearest(const BbpLocal *local);
/* One slice, once the instance is prepared, given how many nodes the search has branched and
 * generated so far: none, for the slice before the search. Returns the number of branched nodes at
 * which it wants its next slice. `seconds` is how long the search has run since the last slice, or
 * 0 where the clock must play no part. */
int64_t bbp_local_run_slice(BbpThread *thread, BbpLocal *local, const BbpCounts *searched,
                            double seconds);

#endif
