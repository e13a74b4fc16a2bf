/* A smooth stand-in for the bound. Each path is given the weight exp(-priced cost / temperature),
 * so that the logarithm of their sum is a soft minimum, and its gradient is how often a path drawn
 * by weight places each item. A sample of the arcs that such paths take, the core, stands in for
 * the graph while the prices move a little. No bound depends on these numbers being exact. */
#ifndef BBP_RELAXATION_SMOOTH_H
#define BBP_RELAXATION_SMOOTH_H

#include "relaxation/graph.h"

typedef struct {
    uint32_t tail, head;
    float weight;
    uint32_t item;
} BbpCoreArc;

/* Lasts until the next sweep. */
typedef struct {
    size_t node_count, arc_count;
    BbpCoreArc *arcs; /* by tail, in topological order */
    double *after;    /* by node: the weight of the paths to the last */
    double *before;
    double *prices, *raised; /* by item, in temperatures: at first, and in the latest evaluation */
    double *factors;
    double bound; /* the smooth one of the whole graph, in temperatures */
} BbpCore;

/* Some path must end. If the smooth bound is below `expected`, the paths that make it so are kept
 * in the next cores too. */
BbpCore bbp_smooth_core(BbpWorkspace *space, BbpGraph *graph, double temperature, double expected);
/* How far the smooth bound falls short, in temperatures, when each price is raised by so many
 * temperatures; INFINITY if the weights leave the range of a double. */
double bbp_smooth_evaluate(BbpWorkspace *space, BbpCore *core, const double *raises);
/* The gradient of the latest evaluation: each item's expected count, less what it should be.
 * It needs room for one more, which it spoils. */
void bbp_smooth_gradient(BbpWorkspace *space, BbpCore *core, double *gradient);
/* Draws paths by their weights in the latest evaluation, each ended by BBP_MAX_ITEMS, for as long
 * as there is room. Returns how many numbers it stored. */
size_t bbp_smooth_draw(BbpWorkspace *space, const BbpCore *core, uint64_t *random, BbpItem *paths,
                       size_t room);

#endif
