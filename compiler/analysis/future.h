/* What the steps and the cost can still read of a node. The question is put backwards: for every
 * completion to be as good after `a` as after `b`, which have placed the same items, how must each
 * value of `a` compare with `b`'s? */
#ifndef BBPC_ANALYSIS_FUTURE_H
#define BBPC_ANALYSIS_FUTURE_H

#include "ir/plan.h"

typedef enum {
    NEED_NOTHING,
    NEED_AT_MOST, /* false is less than true */
    NEED_AT_LEAST,
    NEED_EQUAL, /* the last two, or-ed */
} Need;

/* Where the filled positions of `order` begin and end. */
typedef enum {
    EDGE_START,
    EDGE_PREFIX_END,
    EDGE_SUFFIX_START,
    EDGE_END,
    EDGE_COUNT
} Edge;

typedef struct {
    Map needs;
    int reach[EDGE_COUNT]; /* how many positions of `order` may be read, from each edge */
} Future;

Future future_of_nodes(const Plan *plan);
Need future_need(const Future *future, const Var *var);

#endif
