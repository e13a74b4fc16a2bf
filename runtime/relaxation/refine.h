/* Splitting nodes by the items that they remember, to forbid the repeats that cheap paths use. */
#ifndef BBP_RELAXATION_REFINE_H
#define BBP_RELAXATION_REFINE_H

#include "relaxation/swaps.h"

/* The repeats of one item in some cheap paths. */
typedef struct {
    int item, length;
    const BbpItem *between;
} BbpRepeat;

/* A path that has placed i remembers that for as long as it places items that hold i. */
typedef struct {
    bool *holds; /* by the item placed, and then by i */
} BbpMemory;

BbpMemory bbp_memory_new(BbpWorkspace *space);

/* What one split adds. The older memory is in the shape of the graph. */
typedef struct {
    int count;
    uint64_t *bits;  /* by item: its bit, or 0 if the split does not watch it */
    uint64_t *holds; /* by item: the bits that outlast it */
} BbpWatched;

/* Lets the memory forbid up to `most` of the repeats in the paths, the shortest first. Each path
 * ends in BBP_MAX_ITEMS. */
BbpWatched bbp_memory_extend(BbpWorkspace *space, BbpMemory *memory, const BbpItem *paths,
                             size_t length, int most);

/* Each new node is an old one, its last item and what it remembers. Returns false, leaving the
 * graph as it was, if that takes more than `most_arcs`. */
bool bbp_split_graph(BbpWorkspace *space, BbpGraph *graph, const BbpWatched *watched,
                     const BbpSwaps *swaps, int64_t ceiling, size_t most_arcs);

#endif
