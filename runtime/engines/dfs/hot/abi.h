/* Where the hot loop of DFS (engines/dfs/hot/search.c) meets the rest of it (runtime/engines/dfs):
 * limits, threads, checkpoints and memory. */
#ifndef BBP_DFS_ABI_H
#define BBP_DFS_ABI_H

#include "abi/model.h"
#include "abi/parallel.h"
#include "abi/pareto.h"
#include "abi/run.h"

/* An active node. It stays where model_expand built it, on a stack of children. */
typedef struct {
    BbpNode *node;
    char *top; /* the end of its siblings: all beyond is free once it is picked */
    BbpCost guide;
    BbpMove move;
} BbpPending;

/* One part of the table of branched nodes, which all threads share. */
typedef struct {
    _Alignas(64) BbpLock lock;
    BbpPareto set;
} BbpShard;

enum {
    BBP_SHARD_BITS = 6,
    BBP_LONGEST_LIST = 2048 /* the table forgets the rest, so that a test stays cheap */
};

/* One thread's share of the search. Every pending node is a child of a node on the path. */
typedef struct {
    BbpPending *pending, *end, *limit; /* the next to be picked is last */
    BbpNode *picked;                   /* off the stack, and its children not yet on it */
    BbpMove *path;                     /* by depth, from 1 */
    uint16_t *fan;                     /* by depth: how many children the path's node has kept */
    char *chunk;                       /* a node's children fit at up to `reach` bytes from here */
    size_t reach;
    BbpMove *moves; /* for the children */
    BbpOutcome *outcomes;
    BbpShard *table; /* NULL without dominance */
    bool sharing;    /* other threads use the table */
    BbpCost cutoff;
    int64_t quota; /* of nodes to branch */
    BbpCounts counts;
} BbpDive;

/* Branches until no node is pending, the quota is spent or the run wants attention. */
typedef void BbpDiveLoop(BbpThread *thread, BbpDive *dive);

/* The whole search. */
BBP_API void bbp_dfs_search(BbpThread *thread, BbpDiveLoop *loop);

/* Where the next children go, given a top that is out of the chunk's reach. */
BBP_API char *bbp_dive_find_room(BbpThread *thread, BbpDive *dive, char *top);
/* Makes room for that many more pending nodes. */
BBP_API void bbp_dive_reserve(BbpThread *thread, BbpDive *dive, int count);
/* Orders siblings by BBP_PICKED_BEFORE, the first to be picked last. */
BBP_API void bbp_dive_sort(BbpPending *siblings, int count);
/* Shows the picked node's children to the observer, and hands in complete children. */
BBP_API void bbp_dive_report(BbpThread *thread, BbpDive *dive, const BbpChildren *children);
/* Tells the observer that a child of a node on the path is eliminated. */
BBP_API void bbp_dive_observe_drop(BbpThread *thread, BbpDive *dive, const BbpPending *child,
                                   BbpFate fate, int rule);
/* Grows a full shard, or has it forget. It stays full if it has no memory at all. */
BBP_API void bbp_shard_make_room(BbpThread *thread, BbpShard *table, BbpShard *shard);

#define BBP_PICKED_BEFORE(a, b)                                                                    \
    ((a)->guide != (b)->guide               ? (a)->guide < (b)->guide                              \
     : (a)->node->bound != (b)->node->bound ? (a)->node->bound < (b)->node->bound                  \
                                            : (a)->move < (b)->move)

#endif
