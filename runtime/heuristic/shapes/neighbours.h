/* A cost that is a sum over neighbours in the order, with what is known of its `require`s. An order
 * is then a path from a start through every item to an end, and these are its stops. */
#ifndef BBP_HEURISTIC_SHAPES_NEIGHBOURS_H
#define BBP_HEURISTIC_SHAPES_NEIGHBOURS_H

#include "heuristic/shapes/clocks.h"
#include "heuristic/shapes/precedences.h"

typedef struct {
    int start, end, size; /* the stops are the items, and then these two */
    /* From each stop to each. Along a path they add up to its cost, less a constant. */
    float *costs;
    float forbidden;   /* the cost of an arc that no feasible order takes */
    bool is_symmetric; /* then the start and the end have their costs both ways too */
    BbpClocks clocks;
    double first_readings[BBP_MOST_CLOCKS];
    const BbpPrecedences *precedences; /* or NULL */
    bool is_constrained; /* some `require` depends on more than a pair of neighbours */
} BbpNeighbours;

/* NULL unless the cost has this shape. */
BbpNeighbours *bbp_neighbours_measure(BbpTurn *turn);

static inline size_t bbp_neighbours_arc(const BbpNeighbours *shape, int from, int to)
{
    return (size_t)from * (size_t)shape->size + (size_t)to;
}

static inline double bbp_neighbours_cost(const BbpNeighbours *shape, int from, int to)
{
    return shape->costs[bbp_neighbours_arc(shape, from, to)];
}

#endif
