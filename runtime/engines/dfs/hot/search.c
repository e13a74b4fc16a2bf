/* DFS: depth first, siblings by least guide. This is the hot loop; libbbp calls it for a few
 * hundred nodes at a time, and sees to limits, threads and checkpoints in between. */
#include "engines/dfs/hot/abi.h"
#include "kernel/kernel.h"

#define DFS_DOMINANCE (MODEL_DOMINANCE && (MODEL_ELIMINATE & (BBP_AS_DB | BBP_BFS_DB | BBP_DB_AS)))

#if DFS_DOMINANCE
#include "engines/dfs/hot/table.c"
#endif

enum {
    DFS_FEW_SIBLINGS = 24
};

BBP_INLINE void dfs_drop(BbpThread *thread, BbpDive *dive, const BbpPending *child, BbpFate fate,
                         int rule)
{
    if (BBP_UNLIKELY(dive->outcomes))
        bbp_dive_observe_drop(thread, dive, child, fate, rule);
}

/* Whether a picked node survives what has been found since it was generated. */
BBP_INLINE bool dfs_still_open(BbpThread *thread, BbpDive *dive, const BbpPending *picked)
{
    if (BBP_UNLIKELY(picked->node->bound >= dive->cutoff)) {
        dfs_drop(thread, dive, picked, BBP_BOUNDED, -1);
        return false;
    }
#if DFS_DOMINANCE
    int rule = dive->table ? dfs_table_enter(thread, dive, picked->node) : -1;
    if (rule >= 0) {
        dfs_drop(thread, dive, picked, BBP_DOMINATED, rule);
        return false;
    }
#endif
    return true;
}

/* Drops the children that the table dominates, and returns how many are left. */
BBP_INLINE int dfs_undominated(BbpThread *thread, BbpDive *dive, BbpPending *siblings, int count)
{
#if DFS_DOMINANCE
    if (!dive->table)
        return count;
    /* The keys borrow the guides' place, so that all the cache misses overlap. */
    for (int i = 0; i < count; i++) {
        siblings[i].guide = (BbpCost)model_dominance_key(thread, siblings[i].node);
        dfs_table_prefetch_lock(dive, (uint64_t)siblings[i].guide);
    }
    for (int i = 0; i < count; i++)
        dfs_table_prefetch(dive, (uint64_t)siblings[i].guide);
    int kept = 0;
    for (int i = 0; i < count; i++) {
        int rule = dfs_table_test(thread, dive, siblings[i].node, (uint64_t)siblings[i].guide);
        if (rule < 0)
            siblings[kept++] = siblings[i];
        else
            dfs_drop(thread, dive, &siblings[i], BBP_DOMINATED, rule);
    }
    return kept;
#else
    (void)thread, (void)dive, (void)siblings;
    return count;
#endif
}

/* Drops the children that a deferred bound eliminates, and returns how many are left. */
BBP_INLINE int dfs_refined(BbpThread *thread, const BbpDive *dive, BbpPending *siblings, int count)
{
    if (!MODEL_DEFERS_BOUNDS || dive->outcomes)
        return count;
    for (int next = 0; next < count;) {
        BbpNode *some[MODEL_REFINED_TOGETHER];
        int taken = 0;
        while (next < count && taken < MODEL_REFINED_TOGETHER)
            some[taken++] = siblings[next++].node;
        model_refine(thread, some, taken, dive->cutoff);
    }
    int kept = 0;
    for (int i = 0; i < count; i++)
        if (siblings[i].node->bound < dive->cutoff)
            siblings[kept++] = siblings[i];
    return kept;
}

/* By BBP_PICKED_BEFORE. For a few it counts those that are picked after each, which compares every
 * pair but leaves nothing to mispredict. They are in the order of their nodes. */
BBP_INLINE void dfs_sort(BbpThread *thread, BbpPending *siblings, int count)
{
    if (BBP_UNLIKELY(count > DFS_FEW_SIBLINGS)) {
        for (int i = 0; i < count; i++)
            siblings[i].guide = model_guide(thread, siblings[i].node);
        bbp_dive_sort(siblings, count);
        return;
    }
    BbpNode *nodes[DFS_FEW_SIBLINGS];
    BbpCost guides[DFS_FEW_SIBLINGS];
    BbpMove moves[DFS_FEW_SIBLINGS];
    int ranks[DFS_FEW_SIBLINGS];
    for (int i = 0; i < count; i++) {
        const BbpNode *node = nodes[i] = siblings[i].node;
        const BbpCost guide = guides[i] = model_guide(thread, node);
        int rank = 0;
        for (int before = 0; before < i; before++) {
            int overtakes = guide < guides[before];
            if (MODEL_GUIDE)
                overtakes |= (guide == guides[before]) & (node->bound < nodes[before]->bound);
            rank += overtakes;
            ranks[before] += !overtakes;
        }
        ranks[i] = rank;
        moves[i] = siblings[i].move;
    }
    for (int i = 0; i < count; i++) {
        siblings[ranks[i]].node = nodes[i];
        siblings[ranks[i]].guide = guides[i];
        siblings[ranks[i]].move = moves[i];
    }
}

/* Makes the surviving children pending, and returns how many they are. */
BBP_INLINE int dfs_push(BbpThread *thread, BbpDive *dive, const BbpChildren *children)
{
    int count = children->count;
    /* A lone child takes the place of its parent. */
    if (count > 1 && BBP_UNLIKELY(dive->end + count > dive->limit))
        bbp_dive_reserve(thread, dive, count);
    BbpPending *siblings = dive->end;
    const size_t size = thread->node_size;
    char *node = children->nodes, *top = node + (size_t)count * size;
    for (int i = 0; i < count; i++, node += size) {
        siblings[i].node = (BbpNode *)node;
        siblings[i].top = top;
        siblings[i].move = children->moves[i];
    }

    if (!MODEL_DOMINANCE_READS_BOUND)
        count = dfs_undominated(thread, dive, siblings, count);
    for (int i = 0; MODEL_SKETCHES && children->sketched && i < count; i++)
        model_finish(thread, dive->picked, siblings[i].move, siblings[i].node);
    count = dfs_refined(thread, dive, siblings, count);
    if (MODEL_DOMINANCE_READS_BOUND)
        count = dfs_undominated(thread, dive, siblings, count);

    if (count > 1) {
        dfs_sort(thread, siblings, count);
        int64_t active = siblings + count - dive->pending;
        if (BBP_UNLIKELY(active > dive->counts.max_active))
            dive->counts.max_active = active;
    }
    dive->end = siblings + count;
    return count;
}

BBP_STATIC void dfs_dive(BbpThread *thread, BbpDive *dive)
{
    const BbpRun *run = thread->run;
    while (dive->end != dive->pending) {
        const BbpPending *picked = --dive->end;
        BbpNode *node = dive->picked = picked->node;
        const int depth = BBP_DEPTH(node);
        dive->path[depth] = picked->move;
        if (!dfs_still_open(thread, dive, picked))
            continue;

        BbpChildren children = {.nodes = picked->top,
                                .moves = dive->moves,
                                .may_sketch = DFS_DOMINANCE && dive->table,
                                .outcomes = dive->outcomes};
        if (BBP_UNLIKELY((uintptr_t)children.nodes - (uintptr_t)dive->chunk > dive->reach))
            children.nodes = bbp_dive_find_room(thread, dive, children.nodes);
        model_expand(thread, node, dive->cutoff, &children);
        dive->counts.generated += children.generated;

        if (BBP_UNLIKELY(children.complete || children.outcomes || MODEL_HAS_STOPPED(children))) {
            BbpChildren copy = children; /* so that the struct itself can live in registers */
            bbp_dive_report(thread, dive, &copy);
        }
        children.count -= MODEL_HAS_STOPPED(children);
        if (children.count && !children.complete)
            dive->fan[depth] = (uint16_t)dfs_push(thread, dive, &children);
        if (BBP_UNLIKELY(--dive->quota == 0 || BBP_SHARED(run->attention)))
            break;
    }
    dive->picked = NULL;
}

BBP_STATIC void dfs_search(BbpThread *thread)
{
    bbp_dfs_search(thread, dfs_dive);
}
