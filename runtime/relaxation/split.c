#include "relaxation/refine.h"

#define NONE UINT32_MAX

typedef struct {
    uint64_t memory;
    int64_t excess; /* of the cheapest path through it, over the bound */
    uint32_t original, item;
    uint32_t before; /* the state that all its arcs come from, or NONE */
    uint32_t next;   /* copy of the same original; once it has been expanded, its node */
} Copy;

/* An arc of the original in hand. Its copies mostly lead to the same place. */
typedef struct {
    BbpArc arc;
    uint32_t head; /* the copy that it last led to, with `memory`; or NONE */
    int64_t detour;
    uint64_t bit, kept, memory;
} Exit;

typedef struct {
    BbpWorkspace *space;
    const BbpGraph *graph;
    const BbpWatched *watched;
    const BbpSwaps *swaps;
    int64_t slack;
    uint64_t *may_repeat; /* by original: the bits that could yet forbid an arc */
    uint32_t *latest;     /* by original: the head of the list of its copies */
    Exit *exits;
    uint32_t *listed; /* those that the copy in hand may take */

    Copy *copies;
    size_t copy_count, copy_capacity;
    uint32_t *slots; /* a copy's number, or 0 */
    size_t slot_count, slots_used;

    uint32_t *first, *states;
    BbpArc *arcs;
    size_t node_count, arc_count, first_capacity, state_capacity, arc_capacity;
} Split;

static void find_possible_repeats(Split *split)
{
    const BbpGraph *graph = split->graph;
    const BbpWatched *watched = split->watched;
    for (uint32_t node = graph->node_count; watched->count && node-- > 0;) {
        uint64_t bits = 0;
        for (uint32_t i = graph->first[node]; i < graph->first[node + 1]; i++) {
            BbpArc arc = graph->arcs[i];
            bits |=
                watched->bits[arc.item] | (watched->holds[arc.item] & split->may_repeat[arc.head]);
        }
        split->may_repeat[node] = bits;
        bbp_workspace_spend(split->space, 6 + 2 * (graph->first[node + 1] - graph->first[node]));
    }
}

static uint32_t *slot_of(const Split *split, uint32_t original, uint32_t item, uint64_t memory)
{
    for (uint64_t hash = bbp_mix(bbp_mix(0, (uint64_t)original << 16 | item), memory);; hash++) {
        uint32_t *slot = &split->slots[hash & (split->slot_count - 1)];
        const Copy *copy = &split->copies[*slot];
        if (!*slot || (copy->original == original && copy->item == item && copy->memory == memory))
            return slot;
    }
}

/* Only the copies of later originals can still be looked for, so the table stays small. */
static void rebuild_table(Split *split, uint32_t original)
{
    uint32_t *old = split->slots;
    size_t old_count = split->slot_count, open = split->copy_count - split->node_count;
    while (split->slot_count < 4 * open)
        split->slot_count *= 2;
    split->slots = bbp_workspace_take(split->space, split->slot_count, sizeof *old);
    split->slots_used = 0;
    for (size_t i = 0; i < old_count; i++) {
        const Copy *copy = &split->copies[old[i]];
        if (old[i] && copy->original > original) {
            *slot_of(split, copy->original, copy->item, copy->memory) = old[i];
            split->slots_used++;
        }
    }
    bbp_workspace_release(split->space, old);
    split->space->work += 6 * (int64_t)old_count;
}

static uint32_t copy_of(Split *split, uint32_t tail, BbpArc arc, uint64_t memory)
{
    uint32_t item = arc.head == split->graph->node_count - 1 ? 0 : arc.item;
    uint32_t *slot = slot_of(split, arc.head, item, memory);
    uint32_t before = split->graph->states[tail];
    split->space->work += 15;
    if (!*slot) {
        split->copies[split->copy_count] =
            (Copy){memory, BBP_FAR, arc.head, item, before, split->latest[arc.head]};
        *slot = split->latest[arc.head] = (uint32_t)split->copy_count++;
        split->slots_used++;
    } else if (split->copies[*slot].before != before) {
        split->copies[*slot].before = NONE;
    }
    return *slot;
}

static size_t find_exits(Split *split, uint32_t original)
{
    const BbpGraph *graph = split->graph;
    size_t count = 0;
    for (uint32_t i = graph->first[original]; i < graph->first[original + 1]; i++) {
        BbpArc arc = graph->arcs[i];
        uint64_t bit = split->watched->bits[arc.item];
        uint64_t kept = (split->watched->holds[arc.item] | bit) & split->may_repeat[arc.head];
        split->exits[count++] =
            (Exit){arc, NONE, bbp_graph_detour(graph, original, &arc), bit, kept, 0};
    }
    return count;
}

static void make_room(Split *split, uint32_t original, size_t exits)
{
    BbpWorkspace *space = split->space;
    BBP_RESERVE(space, split->first, split->first_capacity, split->node_count + 3);
    BBP_RESERVE(space, split->states, split->state_capacity, split->node_count + 2);
    BBP_RESERVE(space, split->arcs, split->arc_capacity, split->arc_count + exits);
    BBP_RESERVE(space, split->copies, split->copy_capacity, split->copy_count + exits);
    if (2 * (split->slots_used + exits) > split->slot_count)
        rebuild_table(split, original);
}

/* Lists the exits that the copy may take, and returns how many. */
static size_t list_exits(Split *split, const Copy *copy, size_t exits)
{
    const BbpGraph *graph = split->graph;
    const BbpArc *arcs = graph->arcs + graph->first[copy->original];
    int64_t slack = split->slack - copy->excess;
    bool is_single = copy->item != NONE && bbp_workspace_copies(split->space, (int)copy->item) == 1;
    uint32_t spent = is_single ? copy->item : NONE, *listed = split->listed;
    size_t count = 0;
    for (size_t i = 0; i < exits; i++) {
        const Exit *exit = &split->exits[i];
        listed[count] = (uint32_t)i;
        count += (exit->detour <= slack) & !(copy->memory & exit->bit) & (exit->arc.item != spent);
    }
    if (!split->swaps->steps || copy->before == NONE)
        return count;
    /* The arcs that end an order come last, and are not in the table of steps. */
    size_t going_on = count;
    while (going_on && arcs[listed[going_on - 1]].head == graph->node_count - 1)
        going_on--;
    size_t kept =
        bbp_swaps_sift(split->swaps, copy->before, (int)copy->item, arcs, listed, going_on);
    memmove(listed + kept, listed + going_on, (count - going_on) * sizeof *listed);
    split->space->work += 3 * (int64_t)going_on;
    return kept + count - going_on;
}

static void expand_copy(Split *split, uint32_t number, size_t exits)
{
    const Copy copy = split->copies[number];
    make_room(split, copy.original, exits);
    split->copies[number].next = (uint32_t)split->node_count;
    split->states[split->node_count] = split->graph->states[copy.original];
    split->first[split->node_count++] = (uint32_t)split->arc_count;
    size_t count = list_exits(split, &copy, exits);
    for (size_t i = 0; i < count; i++) {
        Exit *exit = &split->exits[split->listed[i]];
        uint64_t memory = (copy.memory | exit->bit) & exit->kept;
        if (exit->head == NONE || exit->memory != memory) {
            exit->head = copy_of(split, copy.original, exit->arc, memory);
            exit->memory = memory;
        }
        Copy *head = &split->copies[exit->head];
        int64_t excess = copy.excess + exit->detour;
        head->excess = excess < head->excess ? excess : head->excess;
        split->arcs[split->arc_count] = exit->arc;
        split->arcs[split->arc_count++].head = exit->head;
    }
    bbp_workspace_spend(split->space, 40 + (int64_t)(exits + 5 * count));
}

bool bbp_split_graph(BbpWorkspace *space, BbpGraph *graph, const BbpWatched *watched,
                     const BbpSwaps *swaps, int64_t ceiling, size_t most_arcs)
{
    size_t originals = graph->node_count, last = originals - 1;
    size_t most_exits = bbp_workspace_most_exits(space);
    Split split = {
        .space = space,
        .graph = graph,
        .watched = watched,
        .swaps = swaps,
        .slack = ceiling - graph->bound < BBP_FAR / 2 ? ceiling - graph->bound : BBP_FAR / 2,
        .may_repeat = bbp_workspace_take(space, originals, sizeof(uint64_t)),
        .latest = bbp_workspace_take(space, originals, sizeof(uint32_t)),
        .exits = bbp_workspace_take(space, most_exits, sizeof(Exit)),
        .listed = bbp_workspace_take(space, most_exits, sizeof(uint32_t)),
        .slot_count = 1024,
    };
    while (split.slot_count < 8 * most_exits)
        split.slot_count *= 2;
    split.slots = bbp_workspace_take(space, split.slot_count, sizeof(uint32_t));
    BBP_RESERVE(space, split.arcs, split.arc_capacity, 2 * (size_t)bbp_graph_arc_count(graph) + 1);
    BBP_RESERVE(space, split.copies, split.copy_capacity, 2 * originals + 2);
    find_possible_repeats(&split);

    /* Number 0 is no copy. The first and the last node always have one. */
    split.copies[split.latest[0] = 1] = (Copy){.item = NONE, .before = NONE};
    split.copies[split.latest[last] = 2] = (Copy){.original = (uint32_t)last, .before = NONE};
    *slot_of(&split, (uint32_t)last, 0, 0) = 2;
    split.copy_count = 3;
    for (uint32_t original = 0; original < originals; original++) {
        size_t exits = split.latest[original] ? find_exits(&split, original) : 0;
        for (uint32_t number = split.latest[original], next; number; number = next) {
            next = split.copies[number].next;
            expand_copy(&split, number, exits);
        }
        if (split.arc_count > most_arcs)
            return false;
    }
    split.first[split.node_count] = (uint32_t)split.arc_count;
    for (size_t i = 0; i < split.arc_count; i++)
        split.arcs[i].head = split.copies[split.arcs[i].head].next;
    bbp_workspace_release(space, split.copies);
    bbp_graph_replace(space, graph, (uint32_t)split.node_count, split.first, split.arcs,
                      split.states);
    return true;
}
