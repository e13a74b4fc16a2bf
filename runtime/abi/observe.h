/* What an engine tells --trace and --report. Called only while run->observed. */
#ifndef BBP_ABI_OBSERVE_H
#define BBP_ABI_OBSERVE_H

#include "abi/base.h"
#include "abi/model.h"

/* A step: the node leaves the active set, and children->outcomes lists its children. Those that are
 * BBP_ALIVE become active. */
BBP_API void bbp_observe_branch(BbpThread *thread, BbpPath node, BbpCost bound,
                                const BbpChildren *children);
/* An active node, perhaps a child of this very step, is eliminated. `rule` is the dominance
 * behind BBP_DOMINATED, or -1 for a complete node's and for the other fates. */
BBP_API void bbp_observe_drop(BbpThread *thread, BbpPath node, BbpFate fate, int rule);
/* The paper's stopping rule 1 or 2 ends the search, at the node that S picks next. */
BBP_API void bbp_observe_stop(BbpThread *thread, int stopping_rule);
/* The search starts over from the root, as each pass of BEAM does. */
BBP_API void bbp_observe_restart(BbpThread *thread);

#endif
