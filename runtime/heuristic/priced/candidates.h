/* For each stop, the few that a good path is likely to go to next. */
#ifndef BBP_HEURISTIC_PRICED_CANDIDATES_H
#define BBP_HEURISTIC_PRICED_CANDIDATES_H

#include "heuristic/shapes/neighbours.h"

enum {
    BBP_MOST_CANDIDATES = 12
};

typedef struct {
    int count;
    BbpItem stops[BBP_MOST_CANDIDATES]; /* the cheapest first */
    float costs[BBP_MOST_CANDIDATES];
} BbpCandidates;

/* By stop. With `both_ways`, any edge counts, in whichever direction a path would take it. */
BbpCandidates *bbp_candidates_list(BbpTurn *turn, const BbpNeighbours *shape, bool both_ways);
/* The order that always goes on to the nearest item. */
void bbp_candidates_follow_nearest(BbpTurn *turn, const BbpNeighbours *shape, BbpItem *order);

#endif
