/* What the compiler has found out about `append`, from which the runtime derives a bound. */
#ifndef BBP_ABI_DERIVED_H
#define BBP_ABI_DERIVED_H

#include "abi/base.h"

typedef enum {
    BBP_STATE_IDLE,  /* neither a `require` nor the cost depends on it */
    BBP_STATE_TOTAL, /* it only gains terms, and the cost is linear in it */
    BBP_STATE_LESS,  /* a resource of which less is never worse */
    BBP_STATE_MORE,
    BBP_STATE_REST, /* only equal values can be compared */
} BbpStateKind;

typedef struct {
    BbpStateKind kind[2]; /* by what `signs_hold` says of the instance */
    bool is_sum;          /* an int that gains a term which only the item decides */
    bool may_be_clock;    /* one number, whose next value depends on its last */
    bool is_forgotten;    /* only the `require`s that the relaxed step leaves out depend on it */
} BbpStateFacts;

/* One term of the cost. The relaxed functions are for the nodes that the relaxed step makes, which
 * carry each sum over the set as a state. */
typedef struct {
    BbpCost (*relaxed_cost)(BbpThread *thread, const BbpNode *node);
    /* What the totals of a node add to it. */
    BbpCost (*relaxed_total)(BbpThread *thread, const BbpNode *node);
    BbpCost (*total)(BbpThread *thread, const BbpNode *node);
} BbpDerivedTerm;

/* The functions run on kernel 0. */
typedef struct {
    const BbpStateFacts *states; /* as BbpModel.states */
    bool reads_depth;            /* for more than telling the first step and the last */
    bool reads_first_item;
    int last_items; /* how many of a prefix's last items the next steps may read */
    bool drops_require;
    /* A check that fails in the relaxed step would fail on every prefix with that state. */
    bool errors_are_true;

    /* BbpModel.step, less each `require` that depends on which items are placed. */
    BbpFate (*step)(BbpThread *thread, const BbpNode *parent, int64_t pick, BbpNode *child);
    BbpDerivedTerm terms[BBP_MAX_TERMS];
    /* Whether the data has the signs that the analysis took for granted: 1 or 0, on any node.
     * NULL if it took none. */
    BbpCost (*signs_hold)(BbpThread *thread, const BbpNode *node);
    /* Where a node keeps its order, in bytes. NULL unless the step or the cost reads that. */
    size_t (*order_offset)(BbpThread *thread);
} BbpDerived;

#endif
