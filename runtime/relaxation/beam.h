/* A beam over true prefixes. Each sits at one node of the graph, so its bound is one look-up. */
#ifndef BBP_RELAXATION_BEAM_H
#define BBP_RELAXATION_BEAM_H

#include "relaxation/graph.h"
#include "relaxation/state.h"

/* One pass, on a graph whose `may_follow` is set, that hands the orders it finds to the run.
 * Returns the least bound, in units, of the prefixes that it had no room for: BBP_FAR if there were
 * none, which makes the pass a proof. `swaps_break_ties` is BbpSwaps.breaks_ties. */
int64_t bbp_relaxation_beam(BbpWorkspace *space, const BbpGraph *graph,
                            const BbpStateLayout *layout, size_t width, bool swaps_break_ties);

#endif
