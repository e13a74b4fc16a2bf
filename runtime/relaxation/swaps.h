/* Pairs of items that are better the other way round. */
#ifndef BBP_RELAXATION_SWAPS_H
#define BBP_RELAXATION_SWAPS_H

#include "relaxation/graph.h"
#include "relaxation/state.h"

typedef struct {
    uint32_t head; /* 0 where there is no such step */
    int32_t cost;
} BbpStep;

/* The first graph as a table. It must be the true step: no `require` dropped, no states merged. */
typedef struct {
    BbpStep *steps; /* by state and item; NULL where no swap is tested */
    const BbpStateLayout *layout;
    int64_t *vectors;
    int items;
    /* Where only the set decides the state, a swap that saves nothing counts if it puts the item of
     * lower rank first. Dominance must then keep ties between prefixes with different last items.
     * Where costs are rounded, that is known only of steps that cost nothing. */
    bool breaks_ties, is_exact;
    int *ranks;
} BbpSwaps;

/* Leaves them empty where the state tells the last item, since no swap then keeps the state. */
BbpSwaps bbp_swaps_new(BbpWorkspace *space, const BbpGraph *graph, const BbpStateLayout *layout,
                       int64_t *vectors, bool is_exact);
/* Ranks the items as the incumbent has them. */
void bbp_swaps_rank(BbpWorkspace *space, BbpSwaps *swaps);
/* Leaves `breaks_ties` as it is. */
void bbp_swaps_free(BbpWorkspace *space, BbpSwaps *swaps);
/* Keeps those of the listed arcs that are worth taking after `first` was placed from this state, as
 * the pair is not better swapped. Returns how many there are. */
size_t bbp_swaps_sift(const BbpSwaps *swaps, uint32_t state, int first, const BbpArc *arcs,
                      uint32_t *listed, size_t count);

#endif
