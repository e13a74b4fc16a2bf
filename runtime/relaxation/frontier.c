#include "relaxation/frontier.h"

#include "relaxation/stall.h"

enum {
    ROOM = 256
};

BbpFrontier bbp_frontier_new(BbpWorkspace *space, const BbpStateLayout *layout, BbpGrain grain)
{
    int width = layout->relaxed_count;
    return (BbpFrontier){
        .space = space,
        .layout = layout,
        .grain = grain,
        .key_words = 2 + width,
        .states = bbp_workspace_take_kept(space, ROOM, 1),
        .state_size = sizeof(BbpReached) + (size_t)(2 + 2 * width) * sizeof(int64_t),
        .state_capacity = ROOM,
        .slots = bbp_workspace_take_kept(space, ROOM, sizeof(uint32_t)),
        .slot_count = ROOM,
        .heap = bbp_workspace_take_kept(space, ROOM, sizeof(BbpPending)),
        .heap_capacity = ROOM,
    };
}

void bbp_frontier_free(BbpFrontier *frontier)
{
    bbp_workspace_release(frontier->space, frontier->states);
    bbp_workspace_release(frontier->space, frontier->slots);
    bbp_workspace_release(frontier->space, frontier->heap);
}

static bool is_sooner(BbpPending a, BbpPending b)
{
    return a.time != b.time ? a.time < b.time : a.stalls < b.stalls;
}

static void push(BbpFrontier *frontier, BbpPending pending)
{
    BBP_RESERVE(frontier->space, frontier->heap, frontier->heap_capacity, frontier->heap_count + 1);
    BbpPending *heap = frontier->heap;
    size_t at = frontier->heap_count++;
    for (; at && is_sooner(pending, heap[(at - 1) / 2]); at = (at - 1) / 2)
        heap[at] = heap[(at - 1) / 2];
    heap[at] = pending;
}

uint32_t bbp_frontier_pop(BbpFrontier *frontier)
{
    BbpPending *heap = frontier->heap, last = heap[--frontier->heap_count];
    uint32_t state = heap[0].state;
    size_t at = 0;
    for (size_t child; (child = 2 * at + 1) < frontier->heap_count; at = child) {
        child += child + 1 < frontier->heap_count && is_sooner(heap[child + 1], heap[child]);
        if (!is_sooner(heap[child], last))
            break;
        heap[at] = heap[child];
    }
    heap[at] = last;
    return state;
}

static uint32_t *slot_of(const BbpFrontier *frontier, const int64_t *key)
{
    uint64_t hash = 0;
    for (int i = 0; i < frontier->key_words; i++)
        hash = bbp_mix(hash, (uint64_t)key[i]);
    /* The number of a bucket is a real, so only its highest bits tell it from the next. */
    for (hash = bbp_mix(hash, 0);; hash++) {
        uint32_t *slot = &frontier->slots[hash & (frontier->slot_count - 1)];
        if (!*slot)
            return slot;
        const int64_t *held = bbp_frontier_state(frontier, *slot - 1)->words;
        int64_t difference = 0;
        for (int i = 0; i < frontier->key_words; i++)
            difference |= held[i] ^ key[i];
        if (!difference)
            return slot;
    }
}

static void make_room_for_state(BbpFrontier *frontier)
{
    BbpWorkspace *space = frontier->space;
    BBP_RESERVE(space, frontier->states, frontier->state_capacity,
                (frontier->state_count + 1) * frontier->state_size);
    if (2 * frontier->state_count < frontier->slot_count)
        return;
    uint32_t *slots = bbp_workspace_take(space, 4 * frontier->slot_count, sizeof *slots);
    bbp_workspace_release(space, frontier->slots);
    frontier->slots = bbp_workspace_keep(space, slots);
    frontier->slot_count *= 4;
    for (size_t state = 0; state < frontier->state_count; state++)
        *slot_of(frontier, bbp_frontier_state(frontier, state)->words) = (uint32_t)state + 1;
}

uint32_t bbp_frontier_arrive(BbpFrontier *frontier, const BbpStateKey *key, const int64_t *vector,
                             const BbpReached *way)
{
    make_room_for_state(frontier);
    int64_t words[sizeof *key / sizeof(int64_t)];
    memcpy(words, key, sizeof words);
    const int width = frontier->layout->relaxed_count;
    uint32_t *slot = slot_of(frontier, words);
    uint32_t number = *slot ? *slot - 1 : (uint32_t)frontier->state_count;
    BbpReached *state = bbp_frontier_state(frontier, number);
    int64_t *best = bbp_frontier_vector(frontier, number);
    if (!*slot) {
        int clock = frontier->grain.clock;
        int64_t time = clock < 0 ? key->depth : key->buckets[clock];
        push(frontier, (BbpPending){frontier->direction < 0 ? ~time : time,
                                    bbp_stall_steps(key->stall), number});
        *state = *way;
        memcpy(state->words, words, (size_t)frontier->key_words * sizeof *words);
        memcpy(best, vector, (size_t)width * sizeof *best);
        *slot = (uint32_t)++frontier->state_count;
    }
    if (way->least_depth < state->least_depth)
        state->least_depth = way->least_depth;
    if (way->most_depth > state->most_depth)
        state->most_depth = way->most_depth;
    if (way->last_item != state->last_item)
        state->last_item = BBP_SEVERAL_ITEMS;
    for (int i = 0; i < width; i++)
        best[i] = bbp_field_covers(&frontier->layout->fields[i], vector[i], best[i]) ? vector[i]
                                                                                     : best[i];
    return number;
}

bool bbp_frontier_set_direction(BbpFrontier *frontier, int direction)
{
    if (frontier->direction)
        return frontier->direction == direction;
    for (size_t i = 0; direction < 0 && i < frontier->heap_count; i++) /* all at the root's time */
        frontier->heap[i].time = ~frontier->heap[i].time;
    frontier->direction = direction;
    return true;
}
