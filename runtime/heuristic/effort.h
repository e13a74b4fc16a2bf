/* How much work `local` may do. Work is counted in steps of the spec's code, by figures that are
 * the same on every machine and back end, so that the search's counts are too. */
#ifndef BBP_HEURISTIC_EFFORT_H
#define BBP_HEURISTIC_EFFORT_H

#include "bbp.h"

typedef struct {
    double step_weight;         /* what a step costs, against a cheap one */
    double per_child, per_node; /* the search's work, in steps */
    double opening;             /* steps before the search */
    int n;
    bool has_rival;    /* BEAM finds good orders by itself */
    double searched;   /* the search's work at the last slice */
    int64_t allowed;   /* steps, in all */
    int64_t gained_at; /* the steps at which the heuristic last beat the incumbent */
} BbpEffort;

BbpEffort bbp_effort_new(const BbpThread *thread, bool joins);
/* With expensive bounds on a large instance, even one dive takes too long. */
bool bbp_effort_affords_dive(const BbpEffort *effort);
/* The search's work in steps: in all, and for each node branched. */
double bbp_effort_of_search(const BbpEffort *effort, const BbpCounts *searched);
double bbp_effort_per_branching(const BbpEffort *effort, const BbpCounts *searched);
/* Raises effort->allowed for a new slice. */
void bbp_effort_grant(BbpEffort *effort, const BbpCounts *searched);
/* The number of branched nodes at which the next slice is worth taking. */
int64_t bbp_effort_next_slice(const BbpEffort *effort, const BbpCounts *searched);

#endif
