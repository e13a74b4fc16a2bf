/* What DFS needs of the other ranks of a cluster. runtime/mpi provides it. */
#ifndef BBP_DFS_CLUSTER_H
#define BBP_DFS_CLUSTER_H

#include "engines/dfs/queue.h"

typedef enum {
    BBP_CLUSTER_GOES_ON,
    BBP_CLUSTER_FINISHED,
    BBP_CLUSTER_STOPPED,
} BbpClusterOutcome;

/* The same on every rank. */
typedef struct {
    BbpClusterOutcome outcome;
    bool saves;
} BbpVerdict;

typedef struct BbpCluster BbpCluster;

/* Every rank makes the same calls, in the same order. None of them unwinds. */
struct BbpCluster {
    int rank; /* 0 has the root, the checkpoint and the result */
    /* Starts balancing the load in the background, until some rank closes its queue or all have run
     * out of work. Then it closes this one. */
    void (*balance)(BbpCluster *cluster, BbpThread *thread, BbpWorkQueue *queue);
    /* Once the workers have left. Afterwards all ranks have the same incumbent, and rank 0 has the
     * counts and the bound of all. */
    BbpVerdict (*synchronise)(BbpCluster *cluster, bool failed);
    /* For a save: a visitor by which the other ranks send their open nodes, ending with NULL. */
    BbpTaskVisitor *send;
    /* On rank 0, shows what they send. */
    void (*receive)(BbpCluster *cluster, BbpThread *thread, BbpTaskVisitor *visit);
};

#endif
