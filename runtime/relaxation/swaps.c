#include "relaxation/swaps.h"

/* What a swap must save for rounding not to explain it. Each of two costs lost up to two units,
 * after its own error. */
enum {
    ROUNDING_MARGIN = 6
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

/* Whether each item always moves the field by the same amount, with no rounding. */
static bool is_exact_real_sum(BbpWorkspace *space, const BbpGraph *graph, const BbpSwaps *swaps,
                              int field)
{
    size_t width = (size_t)swaps->layout->relaxed_count;
    if ((size_t)field >= width || swaps->layout->fields[field].kind != BBP_FIELD_REAL)
        return false;
    double *terms = bbp_workspace_take(space, (size_t)space->items, sizeof *terms);
    bool *is_seen = bbp_workspace_take(space, (size_t)space->items, sizeof *is_seen);
    for (uint32_t node = 0; node < graph->node_count; node++)
        for (uint32_t i = graph->first[node]; i < graph->first[node + 1]; i++) {
            BbpArc arc = graph->arcs[i];
            if (arc.head == graph->node_count - 1)
                continue;
            double from = bbp_real_of_cost(swaps->vectors[node * width + field]);
            double to = bbp_real_of_cost(swaps->vectors[arc.head * width + field]),
                   term = to - from;
            if (to - term != from || from + term != to ||
                (is_seen[arc.item] && terms[arc.item] != term))
                return false;
            terms[arc.item] = term;
            is_seen[arc.item] = true;
        }
    return true;
}

BbpSwaps bbp_swaps_new(BbpWorkspace *space, const BbpGraph *graph, const BbpStateLayout *layout,
                       int64_t *vectors, bool is_exact)
{
    size_t items = (size_t)space->items, cells = graph->node_count * (items + 1);
    if (space->ways > 1 || space->term || cells * sizeof(BbpStep) > space->memory_left / 8 ||
        tells_last_item(space, graph))
        return (BbpSwaps){0};
    BbpSwaps swaps = {
        .steps = bbp_workspace_take_kept(space, cells, sizeof(BbpStep)),
        .layout = layout,
        .vectors = bbp_workspace_keep(space, vectors),
        .items = space->items,
        .breaks_ties = !space->keeps_ties,
        .is_exact = is_exact,
        .ranks = bbp_workspace_take_kept(space, items + 1, sizeof(int)),
    };
    for (int i = 0; i < layout->count; i++)
        swaps.breaks_ties &= layout->fields[i].is_sum || is_exact_real_sum(space, graph, &swaps, i);
    for (uint32_t node = 0; node < graph->node_count; node++)
        for (uint32_t i = graph->first[node]; i < graph->first[node + 1]; i++) {
            BbpArc arc = graph->arcs[i];
            if (arc.head != graph->node_count - 1 && arc.cost != INT32_MAX)
                swaps.steps[node * (items + 1) + arc.item] = (BbpStep){arc.head, arc.cost};
        }
    space->work += 4 * (int64_t)bbp_graph_arc_count(graph);
    return swaps;
}

void bbp_swaps_rank(BbpWorkspace *space, BbpSwaps *swaps)
{
    BbpItem *order = bbp_workspace_take(space, (size_t)space->items, sizeof *order);
    bool has_order =
        !space->copies && !space->stops && space->hooks->incumbent(space->thread, order);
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

static bool state_covers(const BbpSwaps *swaps, uint32_t a, uint32_t b)
{
    size_t width = (size_t)swaps->layout->relaxed_count;
    for (size_t i = 0; i < width; i++)
        if (!bbp_field_covers(&swaps->layout->fields[i], swaps->vectors[a * width + i],
                              swaps->vectors[b * width + i]))
            return false;
    return true;
}

/* Without branches, since about half of the pairs go. */
size_t bbp_swaps_sift(const BbpSwaps *swaps, uint32_t state, int first, const BbpArc *arcs,
                      uint32_t *listed, size_t count)
{
    const size_t row = (size_t)swaps->items + 1;
    const BbpStep *steps = swaps->steps, *before = steps + state * row, a = before[first];
    const int rank = swaps->breaks_ties ? swaps->ranks[first] : 0;
    const int64_t margin = swaps->is_exact ? 1 : ROUNDING_MARGIN;
    if (!a.head)
        return count;
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        int second = arcs[listed[i]].item;
        BbpStep b = steps[a.head * row + second], c = before[second],
                d = steps[c.head * row + first];
        int64_t saved = (int64_t)a.cost + b.cost - c.cost - d.cost;
        bool ties = swaps->is_exact ? !saved : !(a.cost | b.cost | c.cost | d.cost);
        bool pays = (saved >= margin) | (ties & (swaps->ranks[second] < rank));
        pays &= (b.head != 0) & (c.head != 0) & (d.head != 0);
        if (BBP_UNLIKELY(pays & (d.head != b.head)))
            pays = state_covers(swaps, d.head, b.head);
        listed[kept] = listed[i];
        kept += !pays;
    }
    return kept;
}
