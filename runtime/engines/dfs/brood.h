/* What DFS and BEAM both do with a brood, off the hot path. */
#ifndef BBP_DFS_BROOD_H
#define BBP_DFS_BROOD_H

#include "bbp.h"

/* The most that model_expand may write for one parent. */
size_t bbp_brood_bytes(const BbpThread *thread);

/* The run's cutoff, or less where a complete node of that cost eliminates by dominance. */
BbpCost bbp_cutoff_given(const BbpThread *thread, BbpCost least_complete);

/* Shows a step to the observer, if there is one, and hands in the children if they are complete,
 * lowering *least_complete. `moves` is the parent's path, with room for one more. */
void bbp_brood_report(BbpThread *thread, BbpMove *moves, const BbpNode *parent,
                      const BbpBrood *brood, BbpCost *least_complete);

/* Generates the root, and returns its L. A complete root is handed in, and gives BBP_INFINITE as
 * a hopeless one does. */
BbpCost bbp_generate_root(BbpThread *thread, BbpNode *root, BbpCounts *counts);

static inline BbpCost bbp_least(BbpCost a, BbpCost b)
{
    return a < b ? a : b;
}

#endif
