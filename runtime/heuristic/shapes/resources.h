/* A step that starts its item once some numbers of the state allow, and sets some to so much later,
 * with the latest of them as the cost. Items that share such a resource wait for each other in
 * their order, and the cost is the longest path through them. */
#ifndef BBP_HEURISTIC_SHAPES_RESOURCES_H
#define BBP_HEURISTIC_SHAPES_RESOURCES_H

#include "heuristic/shapes/precedences.h"

/* One item's use of one resource. */
typedef struct {
    int item, resource;
    double lag; /* from its start until the next may start; -INFINITY for a mere precedence */
} BbpUse;

typedef struct {
    int resource_count;
    BbpUse *uses; /* those of an item are from starts[item] up to starts[item + 1] */
    int *starts;
    double *releases;                  /* when each item may start */
    double *tails;                     /* the cost is at least this much more than its start */
    const BbpPrecedences *precedences; /* or NULL */
} BbpResources;

/* NULL unless the step has this shape. It needs a feasible order. */
BbpResources *bbp_resources_measure(BbpTurn *turn);

#endif
