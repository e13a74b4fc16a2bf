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
    int margin; /* what a swap must save, in units, for rounding not to explain it */
    /* Where only the set decides the state, a swap that saves nothing counts if it puts the item of
     * lower rank first. Dominance must then keep ties between prefixes with different last items.
     */
    bool breaks_ties;
    int *ranks;
} BbpSwaps;

/* Leaves them empty where the state tells the last item, since no swap then keeps the state. */
BbpSwaps bbp_swaps_new(BbpWorkspace *space, const BbpGraph *graph, const BbpStateLayout *layout,
                       int64_t *vectors, bool is_exact);
/* Ranks the items as the incumbent has them. */
void bbp_swaps_rank(BbpWorkspace *space, BbpSwaps *swaps);
/* Leaves `breaks_ties` as it is. */
void bbp_swaps_free(BbpWorkspace *space, BbpSwaps *swaps);
bool bbp_swaps_state_covers(const BbpSwaps *swaps, uint32_t a, uint32_t b);

/* Whether an order that places `first` and then `second` from this state can be done without. */
static inline bool bbp_swap_is_better(const BbpSwaps *swaps, uint32_t state, int first, int second)
{
    size_t items = (size_t)swaps->items;
    BbpStep a = swaps->steps[state * items + first], b = swaps->steps[a.head * items + second];
    BbpStep c = swaps->steps[state * items + second], d = swaps->steps[c.head * items + first];
    int64_t saved = (int64_t)a.cost + b.cost - c.cost - d.cost;
    bool pays = saved + (swaps->breaks_ties & (swaps->ranks[second] < swaps->ranks[first])) >=
                swaps->margin;
    return pays && a.head && b.head && c.head && d.head &&
           (d.head == b.head || bbp_swaps_state_covers(swaps, d.head, b.head));
}

#endif
