#include "relaxation/delete.h"

/* The items on some path, and on every path, between a node and one end of the graph. */
typedef struct {
    BbpItemBlock may, must;
} Items;

typedef struct {
    BbpWorkspace *space;
    BbpGraph *graph;
    int64_t slack;        /* between the bound and the ceiling */
    BbpItemBlock *needed; /* the items that every order places */
    Items *singles;       /* by item: itself, which counts as a must only if it has one copy */
    Items *after, *before;
    int64_t *excess; /* of the cheapest path through a node, over the bound */
    uint32_t *renumbered;
} Deletion;

static bool is_empty(BbpItemBlock block)
{
    return !(block[0] | block[1]);
}

static const BbpItemBlock EVERY = {UINT64_MAX, UINT64_MAX};

BBP_INLINE void gather_after(Deletion *deletion, const size_t blocks)
{
    const BbpGraph *graph = deletion->graph;
    for (uint32_t node = graph->node_count - 1; node-- > 0;) {
        Items *own = deletion->after + node * blocks;
        for (size_t b = 0; b < blocks; b++)
            own[b].must = EVERY;
        const BbpArc *begin = graph->arcs + graph->first[node];
        const BbpArc *end = graph->arcs + graph->first[node + 1];
        for (const BbpArc *arc = begin; graph->ahead[node] < BBP_FAR && arc < end; arc++) {
            const Items *next = deletion->after + arc->head * blocks;
            const Items *item = deletion->singles + arc->item * blocks;
            BbpItemBlock repeated = {0};
            for (size_t b = 0; b < blocks; b++)
                repeated |= next[b].must & item[b].must;
            if (bbp_graph_detour(graph, node, arc) > deletion->slack || !is_empty(repeated))
                continue;
            for (size_t b = 0; b < blocks; b++) {
                own[b].may |= next[b].may | item[b].may;
                own[b].must &= next[b].must | item[b].must;
            }
        }
        bbp_workspace_spend(deletion->space, 10 + (end - begin) * (int64_t)(2 + blocks));
    }
}

/* If an order may take the arc, adds what it brings to its head. */
BBP_INLINE bool passes(Deletion *deletion, uint32_t tail, const BbpArc *arc, const size_t blocks)
{
    const Items *own = deletion->before + tail * blocks;
    const Items *after = deletion->after + arc->head * blocks;
    const Items *item = deletion->singles + arc->item * blocks;
    BbpItemBlock wrong = {0};
    for (size_t b = 0; b < blocks; b++)
        wrong |= (own[b].must & item[b].must) | ((own[b].must | item[b].must) & after[b].must) |
                 (deletion->needed[b] & ~(own[b].may | item[b].may | after[b].may));
    if (!is_empty(wrong))
        return false;
    Items *head = deletion->before + arc->head * blocks;
    bool is_first = deletion->excess[arc->head] == BBP_FAR;
    for (size_t b = 0; b < blocks; b++) {
        head[b].may |= own[b].may | item[b].may;
        head[b].must = (is_first ? EVERY : head[b].must) & (own[b].must | item[b].must);
    }
    return true;
}

/* Moves what stays to the front, with the heads still to be renumbered. */
BBP_INLINE void keep_forward(Deletion *deletion, const size_t blocks)
{
    BbpGraph *graph = deletion->graph;
    int64_t *excess = deletion->excess;
    uint32_t nodes = 0, arcs = 0, last = graph->node_count - 1;
    for (uint32_t node = 0; node <= last; node++) {
        if (excess[node] == BBP_FAR && node != last)
            continue;
        const BbpArc *begin = graph->arcs + graph->first[node];
        const BbpArc *end = graph->arcs + graph->first[node + 1];
        graph->first[nodes] = arcs;
        graph->states[nodes] = graph->states[node];
        for (size_t b = 0; b < blocks; b++)
            graph->may_follow[nodes * blocks + b] = deletion->after[node * blocks + b].may;
        deletion->renumbered[node] = nodes++;
        for (const BbpArc *arc = begin; arc < end; arc++) {
            int64_t through = excess[node] + bbp_graph_detour(graph, node, arc);
            if (through > deletion->slack || !passes(deletion, node, arc, blocks))
                continue;
            excess[arc->head] = through < excess[arc->head] ? through : excess[arc->head];
            graph->arcs[arcs++] = *arc;
        }
        bbp_workspace_spend(deletion->space, 20 + (end - begin) * (int64_t)(3 + 2 * blocks));
    }
    graph->first[nodes] = arcs;
    graph->node_count = nodes;
}

BBP_INLINE void sift(Deletion *deletion, const size_t blocks)
{
    gather_after(deletion, blocks);
    keep_forward(deletion, blocks);
}

void bbp_delete_arcs(BbpWorkspace *space, BbpGraph *graph, int64_t ceiling)
{
    size_t nodes = graph->node_count, blocks = (size_t)graph->block_count;
    Deletion deletion = {
        .space = space,
        .graph = graph,
        .slack = ceiling - graph->bound < BBP_FAR / 2 ? ceiling - graph->bound : BBP_FAR / 2,
        .needed = bbp_workspace_take(space, blocks, sizeof(BbpItemBlock)),
        .singles = bbp_workspace_take(space, (size_t)(space->items + 1) * blocks, sizeof(Items)),
        .after = bbp_workspace_take(space, nodes * blocks, sizeof(Items)),
        .before = bbp_workspace_take(space, nodes * blocks, sizeof(Items)),
        .excess = bbp_workspace_take(space, nodes, sizeof(int64_t)),
        .renumbered = bbp_workspace_take(space, nodes, sizeof(uint32_t)),
    };
    if (!graph->may_follow)
        graph->may_follow = bbp_workspace_take_kept(space, nodes * blocks, sizeof(BbpItemBlock));
    for (int item = 0; item < space->items; item++) {
        int copies = bbp_workspace_copies(space, item), block = item / BBP_BLOCK_ITEMS;
        Items *single = &deletion.singles[item * blocks + block];
        single->may[item / 64 % 2] = UINT64_C(1) << item % 64;
        if (copies == 1)
            single->must = single->may;
        if (copies && !space->stops)
            deletion.needed[block] |= single->may;
    }
    for (size_t node = 1; node < nodes; node++)
        deletion.excess[node] = BBP_FAR;

    if (blocks == 1)
        sift(&deletion, 1);
    else if (blocks == 2)
        sift(&deletion, 2);
    else
        sift(&deletion, blocks);
    for (uint32_t arc = 0, count = bbp_graph_arc_count(graph); arc < count; arc++)
        graph->arcs[arc].head = deletion.renumbered[graph->arcs[arc].head];
    graph->ahead[graph->node_count - 1] = 0;
    bbp_graph_look_ahead(space, graph);
}
