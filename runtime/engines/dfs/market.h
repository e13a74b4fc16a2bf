/* Where threads that have run dry meet those with nodes to spare. Safe to share between threads. */
#ifndef BBP_DFS_MARKET_H
#define BBP_DFS_MARKET_H

#include "engines/dfs/task.h"

#include <pthread.h>

/* A summary of some open nodes. An old one stays true, since L never falls on the way down. */
typedef struct {
    BbpCost least; /* of their bounds */
    double share;
} BbpHolding;

#define BBP_NO_HOLDING ((BbpHolding){BBP_INFINITE, 0})

typedef struct {
    /* Atomic, and read between every two slices of work. */
    _Alignas(64) int demand; /* a task would be welcome if this is above 0 */
    int closed;              /* every trader is to return to the leader */

    _Alignas(64) pthread_mutex_t lock;
    pthread_cond_t changed;
    BbpTask *tasks; /* the first is taken first */
    int task_count;
    int traders, waiting;
    bool has_outside;     /* other ranks trade here too, so running dry is not the end */
    int outside_demand;   /* theirs */
    BbpHolding *holdings; /* by thread */
    int holding_count;
} BbpMarket;

void bbp_market_init(BbpThread *thread, BbpMarket *market);
void bbp_market_free(BbpThread *thread, BbpMarket *market);

/* Before the traders start. */
void bbp_market_open(BbpMarket *market, int traders);
void bbp_market_close(BbpMarket *market);

/* Gives away a list of tasks. Takes NULL. */
void bbp_market_offer(BbpMarket *market, BbpTask *tasks);
/* For a trader that holds nothing: waits for a task. NULL once the market has closed, as it does
 * by itself when all are waiting and nothing can come from outside. */
BbpTask *bbp_market_await(BbpMarket *market, int trader);
void bbp_market_declare(BbpMarket *market, int trader, BbpHolding holding);
/* All that is open here, on offer or held. */
BbpHolding bbp_market_total(BbpMarket *market);

/* For the outside. */

typedef struct {
    bool dry;  /* all wait, and nothing is on offer */
    int spare; /* tasks that no trader is waiting for */
} BbpMarketState;

BbpMarketState bbp_market_state(BbpMarket *market);
void bbp_market_set_outside_demand(BbpMarket *market, int demand);
/* The task that would be taken last, or NULL. */
BbpTask *bbp_market_export(BbpMarket *market);

#endif
