/* What the caller asks of a search, and how it follows one. */
#ifndef BBP_SEARCH_OPTIONS_H
#define BBP_SEARCH_OPTIONS_H

#include "core/guard.h"
#include "search/cost.h"

enum {
    BBP_LANES_AUTO = 0,
    BBP_LANES_NONE = -1, /* the checked reference kernel */
    BBP_MAX_THREADS = 4096
};

/* A run as it stands. */
typedef struct {
    const BbpModel *model;
    const char *instance;
    const char *const *labels; /* by item, or NULL */
    double seconds;
    BbpCost upper, bound; /* BBP_INFINITE and BBP_UNBOUNDED stand for none */
    BbpCostUnit unit;
    BbpCounts counts;
    double share; /* of the tree that is done; negative if unknown */
    size_t memory;
    const int64_t *chosen; /* for `incumbent`: as in BbpResult, or NULL */
} BbpProgress;

/* Each may be NULL. */
typedef struct {
    void *context;
    /* The instance is loaded and prepared on `thread`, and not yet searched. Returns NULL, or
     * another build of the same spec to load it on instead. The time it takes is not counted. */
    const BbpModel *(*choose)(void *context, BbpThread *thread);
    /* Asked every 10 ms on a thread of its own; it must return at once. `thread` has the loaded
     * instance, or is NULL during set-up. Returning another build of the same spec stops the search
     * and starts it over on that one, with the incumbent, the bound and the clock kept. Neither
     * this nor `choose` is asked again after that. */
    const BbpModel *(*upgrade)(void *context, BbpThread *thread, double seconds);
    /* Every 10 ms, on the same thread as `upgrade`. */
    void (*progress)(void *context, const BbpProgress *progress);
    /* A better order. Called on the thread that found it, one call at a time. */
    void (*incumbent)(void *context, const BbpProgress *progress, const BbpInstance *instance,
                      const BbpItem *order);
    /* A whole message about something that the run survives. */
    void (*warn)(void *context, const char *message);
} BbpHooks;

struct BbpOptions;

/* Takes part in a search, as a cluster does. Each is called under a guard, and may be NULL. */
typedef struct {
    void *context;
    /* Before all else, and under no guard: may change the options for this instance. */
    void (*adjust)(struct BbpOptions *options, void *context);
    void (*begin)(BbpThread *thread, void *context); /* after loading, before any heuristic */
    /* After the search, however it ended, and even if `begin` was never reached. */
    void (*end)(BbpThread *thread, void *context, BbpFault fault);
} BbpExtension;

/* Starts as BBP_DEFAULT_OPTIONS. */
typedef struct BbpOptions {
    const char *upper;       /* as --upper; NULL for the model's own */
    double time_limit;       /* seconds */
    double time_spent;       /* of that limit, before the call */
    int64_t node_limit;      /* on `branched` */
    size_t memory_limit;     /* 0: most of what the machine allows */
    size_t memory_spent;     /* of that limit, outside the call */
    size_t memory_for_input; /* the part of that which holds the data file */
    double gap;
    int64_t threads; /* 0: the default for the selection rule */
    int64_t seed;
    int lanes; /* the least width in bits, or BBP_LANES_... */
    bool all;
    bool trace, observe; /* either fills BbpResult.recorder */
    const char *checkpoint;
    int ordinal;                /* among the instances that share that name, from 0 */
    struct BbpSeries *series;   /* their files; NULL if this instance is the only one */
    double checkpoint_interval; /* seconds */
    const volatile int *cancel; /* stops the run as `signal` once it is not 0; may be NULL */
    bool skips_derived;         /* no work on the derived bound */
    /* For tests: unless 0, the derived bound goes first and as far as it can, from a graph of at
     * most so many arcs, and splits nodes sooner than widen its beam. */
    int64_t forced_arcs;
    int64_t failing_allocation; /* for tests: see bbp_pool_fail_from */
    BbpHooks hooks;
    const BbpExtension *extension;
} BbpOptions;

#define BBP_DEFAULT_OPTIONS                                                                        \
    ((BbpOptions){.time_limit = INFINITY, .node_limit = INT64_MAX, .checkpoint_interval = 60})

size_t bbp_options_default_memory(void);
/* For the pool of a search. */
size_t bbp_options_memory_left(const BbpOptions *options);
/* For the pool that a file is read into. */
size_t bbp_options_input_memory(const BbpOptions *options);

#endif
