/* What stands behind a BbpRun: for this folder, and for threads, checkpoints and clusters. */
#ifndef BBP_SEARCH_STATE_H
#define BBP_SEARCH_STATE_H

#include "search/options.h"
#include "search/replay.h"
#include "search/result.h"

#include <pthread.h>

typedef struct BbpDerivedSlices BbpDerivedSlices;
typedef struct BbpHeuristics BbpHeuristics;
typedef struct BbpTies BbpTies;

/* One thread's share of the node limit. */
typedef struct {
    _Alignas(64) int64_t granted;
    int64_t stride; /* the quota that takes about a millisecond */
    double polled_at;
} BbpQuota;

typedef struct {
    BbpRun run;
    /* Fixed while the engine runs. */
    _Alignas(64) const BbpOptions *options;
    const BbpModel *model;
    const char *instance_name;
    const char *const *labels;
    const BbpData *data;
    BbpPool *pool;
    const BbpInstance *instance;
    BbpCostUnit unit;
    int length;     /* of an order */
    double started; /* on bbp_clock */
    BbpNode *root;  /* on kernel 0 */
    struct BbpCheckpoint *checkpoint;
    struct BbpCluster *cluster;       /* the ranks that share this DFS, or NULL */
    BbpHeuristics *heuristics;        /* NULL unless `local` is in use */
    BbpDerivedSlices *derived;        /* NULL until the derived bound has had a slice */
    int64_t next_local, next_derived; /* as `next_slice`; only a slice reads and writes them */

    /* Atomic. */
    int halted; /* a limit, an error or a faster model has ended the search */
    int slices_delegated, slice_cancelled; /* see search/heuristics.h */
    int abort;                             /* what the threads' `abort` points at */

    /* Under the lock. */
    _Alignas(64) pthread_mutex_t lock;
    pthread_cond_t quota_returned;
    BbpStop stopped;
    bool finished; /* nothing is left open */
    BbpCounts counts;
    BbpCounts resumed; /* the part of them that earlier runs did */
    int64_t granted;   /* nodes that threads may branch and have not handed in */
    BbpQuota *quotas;
    int64_t next_slice; /* in nodes branched; INT64_MAX during one, or for none */

    bool has_order;
    BbpItem *order;     /* the incumbent; it costs run.upper */
    BbpItem *candidate; /* room for an order being offered */
    BbpReplay replay;   /* with choices, for telling the caller the incumbent's */
    int64_t *chosen;
    bool has_path;
    BbpMove *path; /* to the incumbent, if the engine found it */
    bool audited;  /* the incumbent has been held against the bounds */
    BbpTies *ties; /* with --all, every order of that cost */

    BbpCost proved; /* no order at all costs less */
    double share;
} BbpSearch;

static inline BbpSearch *bbp_search_of(const BbpThread *thread)
{
    return (BbpSearch *)thread->run;
}

void bbp_search_init(BbpSearch *search, const BbpModel *model, const BbpOptions *options);
/* Once the instance is loaded, on kernel 0: makes the thread the run's first, and builds the root's
 * state. That is enough to cost an order. */
void bbp_search_attach(BbpSearch *search, BbpThread *thread);
/* Gives the root its L. `room` is for a node of kernel 0. */
void bbp_search_bound_root(BbpThread *thread, BbpNode *room);
void bbp_search_destroy(BbpSearch *search);

/* Seconds until the time limit. */
double bbp_search_time_left(const BbpSearch *search, double now);
/* It has a time limit and no node limit, so its result need not be repeatable. */
bool bbp_search_ends_by_the_clock(const BbpSearch *search);
/* BBP_STOP_SIGNAL, BBP_STOP_TIME, or BBP_STOP_DONE if neither applies. */
BbpStop bbp_search_interruption(const BbpSearch *search, double now);
/* For a caller that holds the lock. */
void bbp_search_stop_locked(BbpSearch *search, BbpStop reason);
BbpProgress bbp_search_progress_locked(const BbpSearch *search);
BbpCounts bbp_search_own_counts_locked(const BbpSearch *search); /* without the resumed ones */
void bbp_search_record_locked(const BbpSearch *search);

/* Each of these takes the lock. */

/* Makes bbp_poll return 0 on every thread. The first reason stands; BBP_STOP_DONE gives none, for
 * a thread that has unwound. */
void bbp_search_stop(BbpSearch *search, BbpStop reason);
/* Keeps a feasible order, from any source, if it is worth keeping. `order` may be NULL for a cost
 * alone. Returns whether the incumbent changed. */
bool bbp_search_adopt(BbpThread *thread, const BbpItem *order, BbpCost cost);
/* Copies the incumbent, if an order is held, and stores its cost either way. */
bool bbp_search_incumbent(BbpSearch *search, BbpItem *order, BbpCost *cost);
/* Calls `visit`, which must not unwind, for each order that --all holds. */
void bbp_search_visit_ties(BbpSearch *search, void (*visit)(void *context, const BbpItem *order),
                           void *context);
BbpProgress bbp_search_progress(BbpThread *thread);
/* Adds the counts of an earlier run, which the node limit and the heuristic leave out. */
void bbp_search_resume_counts(BbpSearch *search, BbpCounts counts);
/* Of those, all beyond `earlier` are this run's own after all. */
void bbp_search_claim_counts(BbpSearch *search, BbpCounts earlier);
/* Records a bound that holds for every order, such as one from an earlier run. */
void bbp_search_prove(BbpSearch *search, BbpCost bound);

/* Passes a message to the caller's `warn` hook. */
void bbp_search_warn(const BbpSearch *search, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

#endif
