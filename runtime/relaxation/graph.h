/* The relaxed states and the steps between them. Each wanted order, or one as good, is a path from
 * the first node to the last; other paths skip or repeat items. */
#ifndef BBP_RELAXATION_GRAPH_H
#define BBP_RELAXATION_GRAPH_H

#include "relaxation/workspace.h"

/* The distance of a node from which no path ends. */
#define BBP_FAR (INT64_C(1) << 61)
/* No price is larger, and no path has over 2^21 arcs, so no distance comes near BBP_FAR. */
#define BBP_GREATEST_PRICE (INT64_C(1) << 38)

/* Costs and prices are in fixed point, so that rounding cannot make a bound untrue. */
typedef struct {
    uint32_t head;
    int32_t cost; /* rounded down; INT32_MAX may stand for more, and 0 is exact */
    BbpItem item; /* one past the last item: the order stops here. That is a node's last arc. */
    uint8_t way;
    uint8_t pinned; /* pricing keeps it in the core so many more times */
} BbpArc;

/* A part of a set of items. */
typedef uint64_t BbpItemBlock __attribute__((vector_size(16)));

enum {
    BBP_BLOCK_ITEMS = 128
};

/* The nodes are in topological order. Only an order's last item, or its stop, leads to the last
 * node. */
typedef struct {
    uint32_t node_count;
    uint32_t *first; /* a node's arcs end where those of the next begin */
    BbpArc *arcs;
    uint32_t *states; /* the node of the first graph that each is a copy of */

    double scale;   /* units to a cost of 1: a power of two */
    int64_t offset; /* what every order costs besides its arcs */
    bool is_real;

    /* An arc earns the price of its item, and a path pays the fee of every item. So no order
     * gets dearer, and the cheapest path is a bound whatever the prices. */
    int64_t *prices;
    int64_t *ahead; /* the least priced cost from each node to the last */
    int64_t bound;  /* the offset, the fees and what is ahead of the first node */

    int block_count;
    BbpItemBlock *may_follow; /* by node, the items on the paths from it; set by deletion */
} BbpGraph;

static inline uint32_t bbp_graph_arc_count(const BbpGraph *graph)
{
    return graph->first[graph->node_count];
}

static inline int64_t bbp_graph_priced(const BbpGraph *graph, const BbpArc *arc)
{
    return arc->cost - graph->prices[arc->item];
}

/* For each copy. An item that may be left out must not be paid for by the orders that do so. */
static inline int64_t bbp_graph_fee(const BbpWorkspace *space, const BbpGraph *graph, int item)
{
    return space->stops && graph->prices[item] > 0 ? 0 : graph->prices[item];
}

/* How much dearer the cheapest path from `tail` is if it must take the arc. */
static inline int64_t bbp_graph_detour(const BbpGraph *graph, uint32_t tail, const BbpArc *arc)
{
    return bbp_graph_priced(graph, arc) + graph->ahead[arc->head] - graph->ahead[tail];
}

/* Takes the place of the graph's nodes and arcs, which are released. */
void bbp_graph_replace(BbpWorkspace *space, BbpGraph *graph, uint32_t node_count, uint32_t *first,
                       BbpArc *arcs, uint32_t *states);
/* Brings `ahead` and `bound` up to date with the prices. */
void bbp_graph_look_ahead(BbpWorkspace *space, BbpGraph *graph);
/* Sets whether some path places one item straight after another, by the first and then the second.
 */
void bbp_graph_list_successors(BbpWorkspace *space, const BbpGraph *graph, bool *successors);

/* Chooses the scale, and gives each arc its cost in units. Returns whether none was rounded. */
bool bbp_graph_set_costs(BbpWorkspace *space, BbpGraph *graph, const double *costs);
/* No more than the cost is in units. It stops at BBP_FAR / 4 either way. */
int64_t bbp_graph_units(const BbpGraph *graph, BbpCost cost);
/* No path that is dearer, in units, is a wanted order. */
int64_t bbp_graph_ceiling(const BbpGraph *graph, BbpCost wanted);
/* The least cost of an order whose path is no cheaper. */
BbpCost bbp_graph_cost(const BbpGraph *graph, int64_t units);

#endif
