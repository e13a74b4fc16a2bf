/* One thread's part in DFS: it dives, gives nodes to those who have none, and asks for more. */
#ifndef BBP_DFS_WORKER_H
#define BBP_DFS_WORKER_H

#include "engines/dfs/hot/abi.h"
#include "engines/dfs/queue.h"
#include "engines/dfs/stack.h"
#include "parallel/team.h"

typedef struct {
    _Alignas(64) BbpStack stack;
    BbpTask *task; /* taken, and not yet on the stack */
    int64_t quota; /* from bbp_poll */
    int64_t slice; /* what the hot loop was given of that */
    double publish_at;
} BbpWorker;

typedef struct {
    BbpWorkQueue queue;
    BbpDiveLoop *loop;
    BbpShard *table;
    BbpWorker **workers; /* by thread; NULL until that thread has had the memory */
    BbpCost floor;       /* no order costs less */
    double recruit_at;   /* when the leader, so far alone, is to call in the others */
    BbpTeam team;
} BbpDfs;

/* NULL if there is no memory. */
BbpWorker *bbp_worker_new(BbpThread *thread, BbpDfs *dfs);
/* Takes NULL. */
void bbp_worker_free(BbpThread *thread, BbpWorker *worker);
/* The team's job, on a BbpDfs. It lasts until the queue closes. However it ends, every open node
 * is then on a stack or in the queue, and the counts are handed in. */
void bbp_worker_run(BbpThread *thread, void *shared);
/* Tells the run what is open on this machine, unless a cluster is to add that up. */
void bbp_dfs_report_bound(BbpThread *thread, BbpDfs *dfs);

#endif
