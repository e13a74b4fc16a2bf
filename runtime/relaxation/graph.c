#include "relaxation/graph.h"

enum {
    NODES_PER_POLL = 1024
};

void bbp_graph_replace(BbpWorkspace *space, BbpGraph *graph, uint32_t node_count, uint32_t *first,
                       BbpArc *arcs, uint32_t *states)
{
    int64_t *ahead = bbp_workspace_take(space, node_count, sizeof *ahead);
    void *old[] = {graph->first, graph->arcs, graph->states, graph->ahead, graph->may_follow};
    for (size_t i = 0; i < sizeof old / sizeof *old; i++)
        bbp_workspace_release(space, old[i]);
    graph->node_count = node_count;
    graph->first = bbp_workspace_keep(space, first);
    graph->arcs = bbp_workspace_keep(space, arcs);
    graph->states = bbp_workspace_keep(space, states);
    graph->ahead = bbp_workspace_keep(space, ahead);
    graph->may_follow = NULL;
}

static void look_ahead_from(BbpGraph *graph, uint32_t begin, uint32_t end)
{
    const int64_t *prices = graph->prices;
    const uint32_t *first = graph->first;
    const BbpArc *arcs = graph->arcs;
    int64_t *ahead = graph->ahead;
    for (uint32_t node = end; node-- > begin;) {
        int64_t least = BBP_FAR;
        for (const BbpArc *arc = arcs + first[node], *last = arcs + first[node + 1]; arc < last;
             arc++) {
            int64_t distance = arc->cost - prices[arc->item] + ahead[arc->head];
            least = distance < least ? distance : least;
        }
        ahead[node] = least > BBP_FAR / 2 ? BBP_FAR : least;
    }
}

void bbp_graph_look_ahead(BbpWorkspace *space, BbpGraph *graph)
{
    for (uint32_t end = graph->node_count - 1, begin; end > 0; end = begin) {
        begin = end > NODES_PER_POLL ? end - NODES_PER_POLL : 0;
        look_ahead_from(graph, begin, end);
        bbp_workspace_spend(space, graph->first[end] - graph->first[begin] + 6 * (end - begin));
    }
    graph->bound = graph->offset + graph->ahead[0];
    for (int item = 0; item < space->items; item++)
        graph->bound += bbp_workspace_copies(space, item) * bbp_graph_fee(space, graph, item);
}

void bbp_graph_list_successors(BbpWorkspace *space, const BbpGraph *graph, bool *successors)
{
    size_t items = (size_t)space->items;
    /* By node: the item that leads to it, plus 1; or -1 for several. */
    int *lasts = bbp_workspace_take(space, graph->node_count, sizeof *lasts);
    bool *after_any = bbp_workspace_take(space, items, sizeof *after_any);
    memset(successors, 0, items * items);
    for (uint32_t node = 0; node < graph->node_count; node++)
        for (uint32_t i = graph->first[node]; i < graph->first[node + 1]; i++) {
            BbpArc arc = graph->arcs[i];
            if (arc.item == items)
                continue;
            lasts[arc.head] =
                !lasts[arc.head] || lasts[arc.head] == arc.item + 1 ? arc.item + 1 : -1;
            if (lasts[node])
                (lasts[node] < 0 ? after_any : successors + (lasts[node] - 1) * items)[arc.item] =
                    true;
        }
    for (size_t pair = 0; pair < items * items; pair++)
        successors[pair] |= after_any[pair % items];
    space->work += 3 * (int64_t)(bbp_graph_arc_count(graph) + items * items);
}

/* As fine as 32 bits allow, but for costs that are far above all others: they stand for "never". */
static double choose_scale(const double *costs, size_t count, bool is_real)
{
    enum {
        LEAST = -200,
        EXPONENTS = 1100 - LEAST,
        GAP = 10,
        FINEST_FOR_INTS = 20
    };
    bool seen[EXPONENTS] = {0};
    int top = 0;
    for (size_t i = 0; i < count; i++) {
        BbpNumber cost = {.real = costs[i]};
        int exponent = (int)(cost.integer >> 52 & 0x7FF) - 1022 - LEAST;
        if (exponent > 0)
            seen[exponent] = true;
        if (cost.real < 0 && exponent > top)
            top = exponent;
    }
    int run = 0; /* one odd size does not make all larger ones outliers */
    for (int exponent = top + 1; exponent < EXPONENTS; exponent++) {
        if (seen[exponent] && run >= 2 && exponent > top + GAP)
            break;
        run = !seen[exponent] ? run : exponent > top + GAP ? 1 : run + 1;
        top = seen[exponent] ? exponent : top;
    }
    int shift = 30 - (top + LEAST);
    return ldexp(1, !is_real && shift > FINEST_FOR_INTS ? FINEST_FOR_INTS : shift);
}

bool bbp_graph_set_costs(BbpWorkspace *space, BbpGraph *graph, const double *costs)
{
    size_t count = bbp_graph_arc_count(graph);
    graph->is_real = space->thread->model->real_cost;
    graph->scale = choose_scale(costs, count, graph->is_real);
    for (size_t i = 0; i < count; i++) {
        double units = costs[i] * graph->scale;
        int32_t whole = units < INT32_MAX ? (int32_t)units - ((int32_t)units > units) : INT32_MAX;
        graph->arcs[i].cost = whole - (!whole && costs[i] != 0);
    }
    space->work += 5 * (int64_t)count;
    return !graph->is_real && graph->scale >= 1;
}

int64_t bbp_graph_units(const BbpGraph *graph, BbpCost cost)
{
    const int64_t most = BBP_FAR / 4;
    /* A long double holds every int64_t. */
    long double units = graph->is_real ? bbp_real_of_cost(cost) : (long double)cost;
    units *= graph->scale;
    if (!(units > -most && units < most))
        return cost > 0 ? most : -most;
    int64_t whole = (int64_t)units;
    return whole - (whole > units);
}

int64_t bbp_graph_ceiling(const BbpGraph *graph, BbpCost wanted)
{
    int64_t units = bbp_graph_units(graph, wanted);
    return units < BBP_FAR / 4 ? units : BBP_FAR / 2;
}

BbpCost bbp_graph_cost(const BbpGraph *graph, int64_t units)
{
    long double cost = (long double)units / graph->scale;
    if (graph->is_real)
        return bbp_cost_of_real((double)cost) - ((double)cost > cost);
    if (fabsl(cost) >= INT64_MAX - 1)
        return cost > 0 ? INT64_MAX - 1 : BBP_UNBOUNDED;
    return (BbpCost)ceill(cost);
}
