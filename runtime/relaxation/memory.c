#include "relaxation/refine.h"

#include <stdlib.h>

enum {
    MOST_WATCHED = 64
};

BbpMemory bbp_memory_new(BbpWorkspace *space)
{
    size_t items = (size_t)space->items;
    return (BbpMemory){bbp_workspace_take_kept(space, items * items, 1)};
}

static int by_length(const void *a, const void *b)
{
    const BbpRepeat *x = a, *y = b;
    if (x->length != y->length)
        return x->length - y->length;
    return (x->between > y->between) - (x->between < y->between);
}

static size_t find_repeats(BbpWorkspace *space, const BbpItem *paths, size_t length,
                           BbpRepeat *repeats)
{
    const BbpItem **seen = bbp_workspace_take(space, (size_t)space->items, sizeof *seen);
    size_t count = 0;
    for (const BbpItem *at = paths, *start = paths; at < paths + length; at++) {
        if (*at == BBP_MAX_ITEMS) {
            start = at + 1;
            continue;
        }
        if (*at == space->items || bbp_workspace_copies(space, *at) > 1)
            continue;
        if (seen[*at] && seen[*at] >= start)
            repeats[count++] = (BbpRepeat){*at, (int)(at - seen[*at]) - 1, seen[*at] + 1};
        seen[*at] = at;
    }
    qsort(repeats, count, sizeof *repeats, by_length);
    bbp_workspace_spend(space, 20 * (int64_t)length);
    return count;
}

BbpWatched bbp_memory_extend(BbpWorkspace *space, BbpMemory *memory, const BbpItem *paths,
                             size_t length, int most)
{
    size_t items = (size_t)space->items;
    BbpWatched watched = {0, bbp_workspace_take(space, items + 1, sizeof(uint64_t)),
                          bbp_workspace_take(space, items + 1, sizeof(uint64_t))};
    BbpRepeat *repeats = bbp_workspace_take(space, length, sizeof *repeats);
    size_t count = find_repeats(space, paths, length, repeats);
    int added = 0;
    for (const BbpRepeat *repeat = repeats; repeat < repeats + count && added < most; repeat++) {
        if (!watched.bits[repeat->item] && watched.count == MOST_WATCHED)
            continue;
        if (!watched.bits[repeat->item])
            watched.bits[repeat->item] = UINT64_C(1) << watched.count++;
        for (int i = 0; i < repeat->length; i++) {
            bool *holds = &memory->holds[repeat->between[i] * items + repeat->item];
            added += !*holds;
            *holds = true;
        }
    }
    for (size_t placed = 0; placed < items; placed++)
        for (size_t item = 0; item < items; item++)
            watched.holds[placed] |= memory->holds[placed * items + item] ? watched.bits[item] : 0;
    space->work += (int64_t)(items * items);
    return watched;
}
