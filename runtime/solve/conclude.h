/* From a search that has ended to its result. */
#ifndef BBP_SOLVE_CONCLUDE_H
#define BBP_SOLVE_CONCLUDE_H

#include "search/replay.h"
#include "search/state.h"

/* Once loaded: takes, in the result's own pool, what the result will need. */
void bbp_conclude_reserve(BbpThread *thread, const char *const *labels, BbpResult *result);
/* Fills in the status, the numbers and the orders. It neither allocates nor unwinds. */
void bbp_conclude_search(BbpSearch *search, BbpResult *result);
/* Replays the result's order for its outputs, and unwinds unless it has the cost claimed. */
void bbp_conclude_verify(BbpThread *thread, BbpReplay *replay, BbpResult *result);

#endif
