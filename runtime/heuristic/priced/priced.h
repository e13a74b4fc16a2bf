/* The methods that price a move from the shape of the cost, without running the spec's code. */
#ifndef BBP_HEURISTIC_PRICED_PRICED_H
#define BBP_HEURISTIC_PRICED_PRICED_H

#include "heuristic/shapes/neighbours.h"
#include "heuristic/shapes/pairs.h"
#include "heuristic/shapes/resources.h"

/* For a symmetric shape with no constraints. */
BbpMethod *bbp_tour_new(BbpTurn *turn, const BbpNeighbours *shape);
BbpMethod *bbp_route_new(BbpTurn *turn, const BbpNeighbours *shape);
BbpMethod *bbp_anneal_new(BbpTurn *turn, const BbpPairs *shape);
BbpMethod *bbp_critical_new(BbpTurn *turn, const BbpResources *shape);

#endif
