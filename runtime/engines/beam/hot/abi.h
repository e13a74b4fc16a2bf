/* Where the hot loops of BEAM (engines/beam/hot/search.c) meet the rest of it
 * (runtime/engines/beam): passes, selection, paths, threads and checkpoints. */
#ifndef BBP_BEAM_ABI_H
#define BBP_BEAM_ABI_H

#include "abi/model.h"
#include "abi/pareto.h"
#include "abi/run.h"
#include "engines/dfs/hot/abi.h"

/* The least are kept. */
typedef struct {
    BbpCost guide, bound;
} BbpRank;

#define BBP_RANKS_BEFORE(a, b)                                                                     \
    ((a).guide != (b).guide ? (a).guide < (b).guide : (a).bound < (b).bound)

/* How a node was reached. */
typedef struct {
    uint32_t parent; /* its place on the trail */
    BbpMove move;
    bool sketched; /* as in BbpChildren, and not yet finished */
    bool ranked;   /* it has its whole L, and its guide is stored */
} BbpOrigin;

/* A candidate for the next layer is a node, its origin and, if the spec has one, its guide. */
#define BBP_ORIGIN(node, size) ((BbpOrigin *)((char *)(node) + (size)))

/* A child on its way to the next layer. */
typedef struct {
    BbpNode *node;
    uint64_t key;
    BbpOrigin origin;
} BbpArrival;

typedef struct {
    BbpArrival *end, *limit;
} BbpArrivals;

/* One thread's part in branching a layer. */
typedef struct {
    const char *parents; /* the layer */
    uint32_t next, end;  /* those that this thread has claimed */
    uint32_t trail_base; /* the first parent's place on the trail */
    BbpCost cutoff;
    BbpRank threshold; /* a child that ranks no better will not make the width */
    BbpCost lost;      /* the least L that was dropped for width */
    int64_t quota;     /* of nodes to branch */
    BbpCounts counts;
    /* The batch has a queue of arrivals for each part of the next layer. It is full once `top`
     * reaches `brim`; one more node's children fit. */
    BbpArrivals *queues;
    uint32_t last_part; /* one less than a power of two */
    char *top, *brim;
    BbpMove *moves; /* for the children */
    BbpOutcome *outcomes;
} BbpExpander;

typedef struct {
    /* Branches the expander's parents until they or the quota are spent, the batch is full or the
     * run wants attention. */
    void (*branch)(BbpThread *thread, BbpExpander *expander);
    /* Makes candidates of the arrivals that are not dominated. Returns how many it dealt with: it
     * stops when the set is full or its index is half full. */
    int (*admit)(BbpThread *thread, BbpExpander *expander, BbpPareto *set,
                 const BbpArrival *arrivals, int count);
    /* NULL without dominance. */
    uint64_t (*key)(BbpThread *thread, const BbpNode *node);
    /* Gives candidates the state and the bounds that `branch` has put off; NULL if it puts off
     * none. */
    void (*refine)(BbpThread *thread, const BbpExpander *expander, BbpNode *const *nodes, int count,
                   BbpCost cutoff);
    bool defers_bounds, guided;
    BbpDiveLoop *dive; /* for when the next width would not fit */
} BbpBeamLoops;

/* The whole search. */
BBP_API void bbp_beam_search(BbpThread *thread, const BbpBeamLoops *loops);

/* Empties the queues into their parts. */
BBP_API void bbp_expander_hand_over(BbpThread *thread, BbpExpander *expander);

/* The index takes the key's low half, and the parts its high half. */
BBP_INLINE void bbp_expander_queue(BbpThread *thread, BbpExpander *expander, BbpArrival arrival)
{
    BbpArrivals *queue = expander->queues;
    if (BBP_UNLIKELY(expander->last_part)) /* or the store would wait for the key for nothing */
        queue += arrival.key >> 32 & expander->last_part;
    *queue->end = arrival;
    if (BBP_UNLIKELY(++queue->end == queue->limit))
        bbp_expander_hand_over(thread, expander);
}

/* Without dominance, a key need only spread a node's children over the parts. */
#define BBP_SPREADING_KEY(origin) ((uint64_t)((origin).parent + (origin).move / 2) << 32)

/* Shows the next parent's children to the observer, and hands in complete children. */
BBP_API void bbp_expander_report(BbpThread *thread, BbpExpander *expander, const BbpNode *parent,
                                 const BbpChildren *children);
/* Tell the observer that the next parent, or a child, is eliminated. */
BBP_API void bbp_expander_observe_skip(BbpThread *thread, BbpExpander *expander,
                                       const BbpNode *parent);
BBP_API void bbp_expander_observe_drop(BbpThread *thread, BbpExpander *expander, BbpOrigin child,
                                       BbpFate fate, int rule);

#endif
