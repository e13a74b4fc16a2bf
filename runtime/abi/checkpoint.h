/* Saving and resuming the open part of the tree, as paths. One thread calls these at a time. */
#ifndef BBP_ABI_CHECKPOINT_H
#define BBP_ABI_CHECKPOINT_H

#include "abi/base.h"

/* Whether to save now: a checkpoint was asked for, and a minute has passed or the run is stopping.
 * Ask after bbp_poll. */
BBP_API bool bbp_checkpoint_due(BbpThread *thread);
/* `stage` is the engine's own number, such as the beam's width. Hand in the counts first. */
BBP_API void bbp_checkpoint_begin(BbpThread *thread, int64_t stage);
BBP_API void bbp_checkpoint_add(BbpThread *thread, BbpPath node, BbpCost bound);
BBP_API void bbp_checkpoint_commit(BbpThread *thread);

/* Whether the run resumes. If so, the saved nodes take the place of the root. */
BBP_API bool bbp_resume(BbpThread *thread, int64_t *stage);
/* The saved nodes, in the order added. The path is good until the next call. */
BBP_API bool bbp_resume_next(BbpThread *thread, BbpPath *node, BbpCost *bound);

#endif
