/* What every part of the relaxation works with: counted steps, limited memory and the run. */
#ifndef BBP_RELAXATION_WORKSPACE_H
#define BBP_RELAXATION_WORKSPACE_H

#include "core/guard.h"
#include "relaxation/relaxation.h"

enum {
    BBP_WORKSPACE_BLOCKS = 64
};

typedef struct {
    void *at;
    size_t bytes;
    bool is_kept;
} BbpWorkspaceBlock;

typedef struct {
    BbpThread *thread; /* on kernel 0; it may differ from one turn to the next */
    const BbpRelaxationHooks *hooks;
    const BbpNode *root;
    int items, ways;       /* ways to place one */
    int length;            /* of a full order */
    const int64_t *copies; /* by item, or NULL for one of each */
    bool stops;            /* an order may end early */
    bool keeps_ties;
    int term; /* of the cost: see objective.h */
    BbpCost least_terms[BBP_MAX_TERMS];
    int64_t work, next_poll;
    size_t memory_left;
    BbpWorkspaceBlock blocks[BBP_WORKSPACE_BLOCKS];
} BbpWorkspace;

/* Zeroed memory that lasts until the next sweep. Unwinds as out of memory. */
void *bbp_workspace_take(BbpWorkspace *space, size_t count, size_t size);
/* Spares a block from sweeps, and returns it. */
void *bbp_workspace_keep(BbpWorkspace *space, void *block);
void *bbp_workspace_take_kept(BbpWorkspace *space, size_t count, size_t size);
/* The block itself, if it has room for `count` elements, or else a larger one with its contents,
 * which is kept if the old one was. Takes NULL. */
void *bbp_workspace_grow(BbpWorkspace *space, void *block, size_t *capacity, size_t count,
                         size_t size);
/* Takes NULL. */
void bbp_workspace_release(BbpWorkspace *space, void *block);
/* Releases the blocks that are not kept, which lets a job unwind at any point. */
void bbp_workspace_sweep(BbpWorkspace *space);
void bbp_workspace_clear(BbpWorkspace *space);
void bbp_workspace_poll(BbpWorkspace *space);

#define BBP_RESERVE(space, array, capacity, count)                                                 \
    ((void)((size_t)(count) > (capacity) &&                                                        \
            ((array) = bbp_workspace_grow(space, array, &(capacity), count, sizeof *(array)))))

static inline int bbp_workspace_copies(const BbpWorkspace *space, int item)
{
    return space->copies ? (int)space->copies[item] : 1;
}

/* No node has more arcs: for each way of each item, one to go on and one to end; and a stop. */
static inline size_t bbp_workspace_most_exits(const BbpWorkspace *space)
{
    return 2 * (size_t)space->items * (size_t)space->ways + 1;
}

/* Counts steps. Unwinds as aborted if the run is stopping. */
static inline void bbp_workspace_spend(BbpWorkspace *space, int64_t steps)
{
    space->work += steps;
    if (BBP_UNLIKELY(space->work >= space->next_poll))
        bbp_workspace_poll(space);
}

static inline uint64_t bbp_mix(uint64_t hash, uint64_t word)
{
    hash = (hash ^ word) * 0x9E3779B97F4A7C15U;
    return hash ^ hash >> 32;
}

#endif
