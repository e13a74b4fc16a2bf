/* Replaying orders on the checked kernel: the safety net against a wrong "optimal". */
#ifndef BBP_SEARCH_REPLAY_H
#define BBP_SEARCH_REPLAY_H

#include "core/format.h"
#include "search/path.h"

/* Room to walk down the tree. It is taken before the search, which may leave no memory. */
typedef struct {
    BbpNode *node, *child;
    BbpMove *moves;
    BbpItem *order;
} BbpReplay;

BbpReplay bbp_replay_new(BbpThread *thread);

/* Sees the node that ends at each position, counted from 0. */
typedef void (*BbpVisitor)(BbpThread *thread, const BbpNode *node, int position, void *context);

/* The order's cost through `append`, ignoring `prune`. For an infeasible order it is BBP_INFINITE,
 * and *failed_at is the position that fails a `require`, or the whole length. `visit` may be NULL.
 */
BbpCost bbp_replay_order(BbpThread *thread, BbpReplay *replay, const BbpItem *order, int *failed_at,
                         BbpVisitor visit, void *context);
/* What a way stands for may depend on the node, so only a replay can tell. Choice k at position i
 * goes to chosen[k * length + i]. */
void bbp_replay_choices(BbpThread *thread, BbpReplay *replay, const BbpItem *order,
                        int64_t *chosen);

/* Holds the incumbent against each bound at each of its ancestors, for at most about `seconds` of
 * processor time, and unwinds on one that it refutes. No engine may be running. */
void bbp_replay_audit(BbpThread *thread, BbpReplay *replay, double seconds);
/* The path's order costs less than an ancestor's L: finds the bound to blame. */
BBP_NORETURN void bbp_replay_refutation(BbpThread *thread, BbpPath path, BbpCost cost,
                                        BbpCost bound);

#endif
