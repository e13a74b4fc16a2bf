/* The work queue: threads with nodes to spare push tasks, and idle ones pop them. Thread-safe. */
#ifndef BBP_DFS_QUEUE_H
#define BBP_DFS_QUEUE_H

#include "engines/dfs/task.h"

#include <pthread.h>

/* A summary of some open nodes. An old one stays true, since L never falls on the way down. */
typedef struct {
    BbpCost least; /* of their bounds */
    double share;
} BbpFrontier;

#define BBP_NO_FRONTIER ((BbpFrontier){BBP_INFINITE, 0})

typedef struct {
    /* Atomic, and read between every two slices of work. */
    _Alignas(64) int demand; /* a task would be welcome if this is above 0 */
    int closed;              /* every worker is to return to the leader */

    _Alignas(64) pthread_mutex_t lock;
    pthread_cond_t changed;
    BbpTask *tasks; /* the first is taken first */
    int task_count;
    int workers, waiting;
    bool has_remote;        /* other ranks share it too, so running out is not the end */
    int remote_demand;      /* theirs */
    BbpFrontier *frontiers; /* by thread */
    int frontier_count;
} BbpWorkQueue;

void bbp_queue_init(BbpThread *thread, BbpWorkQueue *queue);
void bbp_queue_free(BbpThread *thread, BbpWorkQueue *queue);

/* Before the workers start. */
void bbp_queue_open(BbpWorkQueue *queue, int workers);
void bbp_queue_close(BbpWorkQueue *queue);

/* Gives away a list of tasks. Takes NULL. */
void bbp_queue_push(BbpWorkQueue *queue, BbpTask *tasks);
/* For a worker that holds nothing: waits for a task. NULL once the queue has closed, as it does
 * by itself when all are waiting and nothing can come from another rank. */
BbpTask *bbp_queue_pop(BbpWorkQueue *queue, int worker);
void bbp_queue_publish(BbpWorkQueue *queue, int worker, BbpFrontier frontier);
/* All that is open here, queued or held. */
BbpFrontier bbp_queue_total(BbpWorkQueue *queue);

/* For the other ranks. */

typedef struct {
    bool idle; /* all wait, and nothing is queued */
    int spare; /* tasks that no worker is waiting for */
} BbpQueueState;

BbpQueueState bbp_queue_state(BbpWorkQueue *queue);
void bbp_queue_set_remote_demand(BbpWorkQueue *queue, int demand);
/* The task that would be taken last, or NULL. */
BbpTask *bbp_queue_export(BbpWorkQueue *queue);

#endif
