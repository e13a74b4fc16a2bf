#include "relaxation/swaps.h"

enum {
    ROUNDING_MARGIN =
        4 /* each of two costs was rounded down by under a unit, after its own error */
};

static bool tells_last_item(BbpWorkspace *space, const BbpGraph *graph)
{
    int *items = bbp_workspace_take(space, graph->node_count, sizeof *items);
    uint32_t arcs = bbp_graph_arc_count(graph), others = 0;
    for (const BbpArc *arc = graph->arcs; arc < graph->arcs + arcs; arc++) {
        if (!items[arc->head])
            items[arc->head] = arc->item + 1;
        others += arc->head != graph->node_count - 1 && items[arc->head] != arc->item + 1;
    }
    return others <= arcs / 8;
}

BbpSwaps bbp_swaps_new(BbpWorkspace *space, const BbpGraph *graph, const BbpStateLayout *layout,
                       int64_t *vectors, bool is_exact)
{
    size_t items = (size_t)space->items, cells = graph->node_count * items;
    if (cells * sizeof(BbpStep) > space->memory_left / 8 || tells_last_item(space, graph))
        return (BbpSwaps){0};
    BbpSwaps swaps = {
        .steps = bbp_workspace_take_kept(space, cells, sizeof(BbpStep)),
        .layout = layout,
        .vectors = bbp_workspace_keep(space, vectors),
        .items = space->items,
        .margin = is_exact ? 1 : ROUNDING_MARGIN,
        .breaks_ties = is_exact && !space->keeps_ties,
        .ranks = bbp_workspace_take_kept(space, items, sizeof(int)),
    };
    for (int i = 0; i < layout->count; i++)
        swaps.breaks_ties &= layout->fields[i].is_sum;
    for (uint32_t node = 0; node < graph->node_count; node++)
        for (uint32_t i = graph->first[node]; i < graph->first[node + 1]; i++) {
            BbpArc arc = graph->arcs[i];
            if (arc.head != graph->node_count - 1 && arc.cost != INT32_MAX)
                swaps.steps[node * items + arc.item] = (BbpStep){arc.head, arc.cost};
        }
    space->work += 4 * (int64_t)bbp_graph_arc_count(graph);
    return swaps;
}

void bbp_swaps_rank(BbpWorkspace *space, BbpSwaps *swaps)
{
    BbpItem *order = bbp_workspace_take(space, (size_t)space->items, sizeof *order);
    bool has_order = space->hooks->incumbent(space->thread, order);
    for (int i = 0; i < space->items; i++)
        swaps->ranks[has_order ? order[i] : i] = i;
}

void bbp_swaps_free(BbpWorkspace *space, BbpSwaps *swaps)
{
    bbp_workspace_release(space, swaps->steps);
    bbp_workspace_release(space, swaps->vectors);
    bbp_workspace_release(space, swaps->ranks);
    *swaps = (BbpSwaps){.breaks_ties = swaps->breaks_ties};
}

bool bbp_swaps_state_covers(const BbpSwaps *swaps, uint32_t a, uint32_t b)
{
    size_t width = (size_t)swaps->layout->relaxed_count;
    for (size_t i = 0; i < width; i++)
        if (!bbp_field_covers(&swaps->layout->fields[i], swaps->vectors[a * width + i],
                              swaps->vectors[b * width + i]))
            return false;
    return true;
}
