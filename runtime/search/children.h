/* What DFS and BEAM both do with the children of a node, off the hot path. */
#ifndef BBP_SEARCH_CHILDREN_H
#define BBP_SEARCH_CHILDREN_H

#include "search/cost.h"

/* The most that model_expand may write for one parent. */
size_t bbp_children_bytes(const BbpThread *thread);

/* The run's cutoff, or less where a complete node of that cost eliminates by dominance. */
BbpCost bbp_children_cutoff(const BbpThread *thread, BbpCost least_complete);

/* Shows a step to the observer, if there is one, and hands in the children if they are complete,
 * lowering *least_complete. `moves` is the parent's path, with room for one more. */
void bbp_children_report(BbpThread *thread, BbpMove *moves, const BbpNode *parent,
                         const BbpChildren *children, BbpCost *least_complete);

/* Generates the root, and returns its L. A complete root is handed in, and gives BBP_INFINITE as
 * a hopeless one does. */
BbpCost bbp_search_generate_root(BbpThread *thread, BbpNode *root, BbpCounts *counts);

#endif
