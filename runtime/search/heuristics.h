/* When `greedy` and `local` run, and what they are told. */
#ifndef BBP_SEARCH_HEURISTICS_H
#define BBP_SEARCH_HEURISTICS_H

#include "bbp.h"

/* Before BbpModel.load_rest: `local` finds a first order, and then has its turns in that call and
 * in the root's bounds. With several threads, it has one more for itself while it gains. */
void bbp_heuristics_begin_local(BbpThread *thread);
/* Waits for that thread, and unwinds with any error that it met. */
void bbp_heuristics_end(BbpThread *thread);
/* After that: the nearest that `local` came to a feasible order, or NULL. */
const BbpItem *bbp_heuristics_nearest(BbpThread *thread);

void bbp_heuristics_run_greedy(BbpThread *thread);
/* Its slice before the search, once the root has its bound. */
void bbp_heuristics_run_local(BbpThread *thread);
/* For `local` and the derived bound, whichever is due. Sets BbpSearch.next_slice, at which bbp_poll
 * gives the next. */
void bbp_heuristics_run_slice(BbpThread *thread);

/* An engine whose threads wait for each other sets BbpSearch.slices_delegated. Then bbp_poll gives
 * no slice, and the engine has these called on a thread that it can spare.
 * BbpSearch.slice_cancelled cuts that slice short. */
bool bbp_heuristics_are_due(BbpThread *thread);
void bbp_heuristics_run_if_due(BbpThread *thread);

#endif
