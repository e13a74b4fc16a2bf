/* `bound = derived`: a state-space relaxation of `append`, which bounds the whole tree and searches
 * on that bound by itself. It ignores `prune` and the spec's bounds and dominances, so it is sound
 * beside any of them. It is deterministic: its effort is counted, never timed. */
#ifndef BBP_RELAXATION_RELAXATION_H
#define BBP_RELAXATION_RELAXATION_H

#include "bbp.h"

/* How the relaxation talks to the run. */
typedef struct {
    /* The greatest cost that is still of use. It never rises. */
    BbpCost (*wanted)(BbpThread *thread);
    /* Copies the incumbent, if there is one. */
    bool (*incumbent)(BbpThread *thread, BbpItem *order);
    /* A feasible order, with the cost that the spec's own `append` gave it. */
    void (*found)(BbpThread *thread, const BbpItem *order, BbpCost cost);
    /* No wanted order that has not been found costs less. BBP_INFINITE: there is none. */
    void (*proved)(BbpThread *thread, BbpCost bound);
    /* Asked every fraction of a millisecond; true ends the call at once. */
    bool (*stopping)(BbpThread *thread);
} BbpRelaxationHooks;

typedef struct {
    int64_t work; /* in steps of about a nanosecond */
    bool has_graph;
    int64_t first_nodes, first_arcs, nodes, arcs;
    bool is_rounded, counts_depth;
    BbpCost bound;
    const char *gave_up; /* why, or NULL */
} BbpRelaxationStatus;

typedef struct BbpRelaxation BbpRelaxation;

typedef struct {
    size_t memory;     /* the most that it takes of the thread's pool */
    bool keeps_ties;   /* it finds every wanted order, and not only one of the best */
    size_t first_arcs; /* a larger first graph is rounded or given up */
    size_t small_arcs; /* what rounding aims for at first */
    size_t first_width;
    double beam_share; /* the beam's work for each unit of the rest, while that pays */
} BbpRelaxationOptions;

#define BBP_RELAXATION_DEFAULTS                                                                    \
    .first_arcs = 16 << 20, .small_arcs = 1 << 18, .first_width = 64, .beam_share = 0.25

/* The root is on kernel 0. NULL if there is no memory. */
BbpRelaxation *bbp_relaxation_new(BbpThread *thread, const BbpRelaxationHooks *hooks,
                                  const BbpNode *root, BbpRelaxationOptions options);
/* Takes NULL. The pool frees it otherwise. */
void bbp_relaxation_free(BbpThread *thread, BbpRelaxation *relaxation);
/* Works until its steps reach `until`, or it can do no more for now. It may overshoot by a share of
 * all that it has done. It waits rather than start what would bring its memory to about `bytes`.
 * One thread at a time may call it. */
void bbp_relaxation_work(BbpThread *thread, BbpRelaxation *relaxation, int64_t until, size_t bytes);
BbpRelaxationStatus bbp_relaxation_status(const BbpRelaxation *relaxation);
/* Builds the first graph of a loaded instance, and no more. */
BbpRelaxationStatus bbp_relaxation_measure(BbpThread *thread, size_t memory);

#endif
