/* One search, as an engine sees it: the incumbent, the limits and the counts. */
#ifndef BBP_ABI_RUN_H
#define BBP_ABI_RUN_H

#include "abi/base.h"

/* The part of a run that engines read. Any thread, and any call below, may change the first four,
 * so read them with BBP_SHARED. */
struct BbpRun {
    BbpCost upper; /* U, or BBP_INFINITE */
    /* Drop a node whose L is no less: U/DBAS, TIES, --gap and --all in one number. */
    BbpCost cutoff;
    BbpCost wanted; /* an order that costs more is of no use */
    int attention;  /* call bbp_poll now, whatever is left of the quota */
    int threads;
    bool all;          /* --all: no dominance, and no stopping rule that could lose a tie */
    bool observed;     /* --trace or --report: one thread, kernel 0, and abi/observe.h is called */
    bool has_callback; /* its threads tell the caller of each better order */
    struct BbpRecorder *recorder; /* of an observed run */
};

#ifdef __GNUC__
#define BBP_SHARED(field) __atomic_load_n(&(field), __ATOMIC_RELAXED)
#else
#define BBP_SHARED(field) (field) /* libtcc never keeps a value in a register */
#endif

typedef struct {
    int64_t generated, branched;
    int64_t max_active;
} BbpCounts;

/* Adds the thread's new counts to the run's and zeroes them, checks the limits, and gives the
 * heuristic its slice of time. Returns how many nodes the thread may branch before it must call
 * again, or 0 if the search is to stop. Call it before the first node. */
BBP_API int64_t bbp_poll(BbpThread *thread, BbpCounts *counts);
/* The same handing-in, for a thread that is done or about to wait: it gives back its quota. */
BBP_API void bbp_hand_in(BbpThread *thread, BbpCounts *counts);
/* Whether a limit, a signal or another thread's error has stopped the search. It branches nothing
 * and is cheap enough to call every few thousand steps of a long loop. */
BBP_API bool bbp_stopping(BbpThread *thread);
/* Stops the search for want of memory. */
BBP_API void bbp_stop_for_memory(BbpThread *thread);

/* Whether bbp_offer has any use for a complete child: it may be kept, or it refutes a bound. */
#define BBP_WORTH_OFFERING(run, cost, parent_bound)                                                \
    ((cost) <= BBP_SHARED((run)->wanted) || (cost) < (parent_bound))
/* Hands in a complete node; the path may leave out the last item, as `finish = early` does.
 * Unwinds, naming the bound, if the cost is below the parent's L by more than rounding. */
BBP_API void bbp_offer(BbpThread *thread, BbpPath path, BbpCost cost, BbpCost parent_bound);

/* No order in the part of the tree that is still open costs less than `bound`; the run allows for
 * the incumbent and the gap. Call it with the root's L, now and then, and before returning from a
 * stopped search. `share` estimates how much is done, from 0 to 1, or is negative. */
BBP_API void bbp_report_bound(BbpThread *thread, BbpCost bound, double share);
/* Nothing is left open. An engine that returns without this call was stopped. */
BBP_API void bbp_report_finished(BbpThread *thread);

#endif
