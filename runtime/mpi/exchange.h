/* One DFS shared between ranks.
 *
 * The ranks talk in rounds. Each tells all the others how it stands, and since all then know the
 * same, each works out by itself who sends the best order, who gives nodes to whom, and whether to
 * end. A round's messages all arrive within it, so no node is ever in flight between rounds, and
 * ranks that are all idle in one round have finished. Each rank runs `local` from its own seed.
 *
 * How far it should scale. A round is one all-gather of 80 bytes a rank, every 2 ms, or every
 * 0.1 ms while a rank is idle. So a rank waits about 3 ms for work, and the busy ranks can double
 * every two rounds. BBP_MPI_STATISTICS=1 prints the counts of messages: on Taillard's ta017, 2 to 8
 * ranks took 5 to 9 tasks each, of about 200 bytes. At 50 tasks a rank, 90% efficiency needs 1.5 s
 * of work for each. Each of 1,024 ranks would receive 41 MB/s, and waits grow once an all-gather
 * takes over 2 ms. */
#ifndef BBP_MPI_EXCHANGE_H
#define BBP_MPI_EXCHANGE_H

#include "engines/dfs/cluster.h"
#include "mpi/world.h"
#include "search/state.h"

typedef enum {
    BBP_RANK_WORKING,
    BBP_RANK_CLOSING, /* its workers are leaving */
    BBP_RANK_PAUSED,  /* they have left: its counts and its open nodes stand */
    BBP_RANK_ABSENT,  /* it has failed, and its open nodes may be lost */
} BbpRankState;

typedef struct {
    BbpFrontier frontier;
    BbpCost upper, cutoff;
    BbpCounts counts; /* its own, in this run */
    int64_t unspent;  /* of its allowance under the node limit */
    int32_t spare;    /* tasks */
    uint8_t state, stopped;
    bool finished; /* its derived bound has ruled out the whole tree */
    bool halted, idle, has_order, has_checkpoint, save_due, lost_a_tie;
} BbpRankStatus;

typedef struct {
    BbpCluster cluster;
    const BbpWorld *world;
    BbpThread *thread;   /* the leader's, for its run and its pool only */
    BbpWorkQueue *queue; /* NULL while the workers are not running */
    BbpRankStatus *statuses;
    BbpItem *order;
    BbpTask *buffer;
    BbpTask *inbox; /* room for the next task that comes; only a rank that has it may ask */

    pthread_t messenger;
    bool has_messenger;
    int state; /* atomic: a BbpRankState, as far as the leader knows */
    BbpVerdict verdict;

    int64_t withheld;  /* of the node limit, from this rank's threads */
    BbpCounts counted; /* on rank 0: the other ranks' counts that it has added to its own */
    int64_t rounds, tasks_moved, orders_shared;
} BbpExchange;

/* Gets the memory, or unwinds. It lasts as long as the instance. */
BbpExchange *bbp_exchange_new(BbpThread *thread, const BbpWorld *world);
/* Once all ranks have one: makes the run's DFS use it. */
void bbp_exchange_attach(BbpExchange *exchange);
/* After the search, however it has ended. */
void bbp_exchange_leave(BbpExchange *exchange);

/* One round. Returns how many seconds to rest before the next, or a negative number once all ranks
 * have paused and there is a verdict. */
double bbp_exchange_round(BbpExchange *exchange);

#endif
