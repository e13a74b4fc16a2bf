/* When `greedy` and `local` run, and what they are told. */
#ifndef BBP_SEARCH_HEURISTICS_H
#define BBP_SEARCH_HEURISTICS_H

#include "bbp.h"

void bbp_heuristics_run_greedy(BbpThread *thread);
/* Its first slice, which comes before the search. */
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
