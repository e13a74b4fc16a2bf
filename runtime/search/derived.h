/* When the derived bound is worked on, and what it tells the run. */
#ifndef BBP_SEARCH_DERIVED_H
#define BBP_SEARCH_DERIVED_H

#include "bbp.h"

/* Gives it what it has earned by the search's counts so far. Returns the number of branched nodes
 * at which it wants its next slice. */
int64_t bbp_derived_run_slice(BbpThread *thread, const BbpCounts *searched);
/* The children that the search would have generated with the work that it has had. */
int64_t bbp_derived_work_in_children(const BbpThread *thread);
/* How far it has got, which does not depend on the clock. */
BbpCost bbp_derived_bound(const BbpThread *thread);

#endif
