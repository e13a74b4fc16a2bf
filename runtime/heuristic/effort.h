/* What the spec's code and the search cost, by figures that are the same on every machine and back
 * end, so that the search's counts are too. */
#ifndef BBP_HEURISTIC_EFFORT_H
#define BBP_HEURISTIC_EFFORT_H

#include "bbp.h"

enum {
    BBP_EFFORT_CHEAP_STEP = 10 /* nanoseconds, in optimised code */
};

typedef struct {
    double step_weight;         /* what a step costs, against a cheap one */
    double cost_weight;         /* and the cost of a complete node */
    double per_child, per_node; /* the search's work, in steps */
    int n;
} BbpEffort;

BbpEffort bbp_effort_new(const BbpThread *thread, bool joins);
/* In nanoseconds: placing and bounding all the children on one way down the tree. */
double bbp_effort_of_dive(const BbpEffort *effort);
/* The search's work in steps: in all, and for each node branched. */
double bbp_effort_of_search(const BbpEffort *effort, const BbpCounts *searched);
double bbp_effort_per_branching(const BbpEffort *effort, const BbpCounts *searched);

#endif
