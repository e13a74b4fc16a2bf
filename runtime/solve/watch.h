/* A thread that minds the clock, since set-up, heuristics and single bounds may never poll. */
#ifndef BBP_SOLVE_WATCH_H
#define BBP_SOLVE_WATCH_H

#include "search/state.h"

typedef struct {
    BbpSearch *search;
    bool may_upgrade;
    const BbpModel *upgrade; /* what the hook returned; read it once the watch has ended */
    /* Atomic. */
    BbpThread *loaded; /* a context for the `upgrade` hook */
    int saving;        /* the engine has a checkpoint to write before it returns */
    int closing;       /* the search is over */
    /* As BbpSearch.abort, but patient. */
    int opening_abort; /* until the user's order has its cost */
    int closing_abort; /* for the last replay of the order */

    bool running, ending;
    pthread_t thread;
    pthread_mutex_t lock;
    pthread_cond_t ended;
} BbpWatch;

/* Starts no thread where there is nothing to watch for. */
void bbp_watch_start(BbpWatch *watch);
void bbp_watch_end(BbpWatch *watch);

#endif
