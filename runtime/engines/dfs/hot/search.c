/* DFS: depth first, siblings by least guide. This is the hot loop; libbbp calls it for a few
 * hundred nodes at a time, and sees to limits, threads and checkpoints in between. */
#include "engines/dfs/hot/abi.h"
#include "kernel/kernel.h"

#define DFS_DOMINANCE (MODEL_DOMINANCE && (MODEL_ELIMINATE & (BBP_AS_DB | BBP_BFS_DB | BBP_DB_AS)))

#if DFS_DOMINANCE
#include "engines/dfs/hot/table.c"
#endif

enum {
    DFS_FEW_SIBLINGS = 24 /* so few are sorted by insertion */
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
BBP_INLINE int dfs_undominated(BbpThread *thread, BbpDive *dive, BbpPending *children, int count)
{
#if DFS_DOMINANCE
    if (!dive->table)
        return count;
    /* The keys borrow the guides' place, so that all the cache misses overlap. */
    for (int i = 0; i < count; i++) {
        children[i].guide = (BbpCost)model_dominance_key(thread, children[i].node);
        dfs_table_prefetch_lock(dive, (uint64_t)children[i].guide);
    }
    for (int i = 0; i < count; i++)
        dfs_table_prefetch(dive, (uint64_t)children[i].guide);
    int kept = 0;
    for (int i = 0; i < count; i++) {
        int rule = dfs_table_test(thread, dive, children[i].node, (uint64_t)children[i].guide);
        if (rule < 0)
            children[kept++] = children[i];
        else
            dfs_drop(thread, dive, &children[i], BBP_DOMINATED, rule);
    }
    return kept;
#else
    (void)thread, (void)dive, (void)children;
    return count;
#endif
}

/* Drops the children that a deferred bound eliminates, and returns how many are left. */
BBP_INLINE int dfs_refined(BbpThread *thread, const BbpDive *dive, BbpPending *children, int count)
{
    if (!MODEL_DEFERS_BOUNDS || dive->outcomes)
        return count;
    int kept = 0;
    for (int i = 0; i < count; i++)
        if (model_refine(thread, children[i].node, dive->cutoff))
            children[kept++] = children[i];
    return kept;
}

BBP_INLINE void dfs_sort(BbpThread *thread, BbpPending *children, int count)
{
    for (int i = 0; i < count; i++)
        children[i].guide =
            MODEL_GUIDE ? model_guide(thread, children[i].node) : children[i].node->bound;
    if (BBP_UNLIKELY(count > DFS_FEW_SIBLINGS)) {
        bbp_dive_sort(children, count);
        return;
    }
    for (int i = 1; i < count; i++) {
        BbpPending child = children[i];
        int at = i;
        for (; at > 0 && BBP_PICKED_BEFORE(&children[at - 1], &child); at--)
            children[at] = children[at - 1];
        children[at] = child;
    }
}

/* Makes the surviving children pending, and returns how many they are. */
BBP_INLINE int dfs_push(BbpThread *thread, BbpDive *dive, const BbpBrood *brood)
{
    int count = brood->count;
    /* A lone child takes the place of its parent. */
    if (count > 1 && BBP_UNLIKELY(dive->end + count > dive->limit))
        bbp_dive_reserve(thread, dive, count);
    BbpPending *children = dive->end;
    const size_t size = thread->node_size;
    char *node = brood->nodes, *top = node + (size_t)count * size;
    for (int i = 0; i < count; i++, node += size) {
        children[i].node = (BbpNode *)node;
        children[i].top = top;
        children[i].move = brood->moves[i];
    }

    if (!MODEL_DOMINANCE_READS_BOUND)
        count = dfs_undominated(thread, dive, children, count);
    count = dfs_refined(thread, dive, children, count);
    if (MODEL_DOMINANCE_READS_BOUND)
        count = dfs_undominated(thread, dive, children, count);

    if (count > 1) {
        dfs_sort(thread, children, count);
        int64_t active = children + count - dive->pending;
        if (BBP_UNLIKELY(active > dive->counts.max_active))
            dive->counts.max_active = active;
    }
    dive->end = children + count;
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

        BbpBrood brood = {.nodes = picked->top, .moves = dive->moves, .outcomes = dive->outcomes};
        if (BBP_UNLIKELY((uintptr_t)brood.nodes - (uintptr_t)dive->chunk > dive->reach))
            brood.nodes = bbp_dive_find_room(thread, dive, brood.nodes);
        model_expand(thread, node, dive->cutoff, &brood);
        dive->counts.generated += brood.generated;

        if (BBP_UNLIKELY(brood.complete || brood.outcomes)) {
            BbpBrood copy = brood; /* so that the brood itself can live in registers */
            bbp_dive_report(thread, dive, &copy);
        }
        if (brood.count && !brood.complete)
            dive->fan[depth] = (uint16_t)dfs_push(thread, dive, &brood);
        if (BBP_UNLIKELY(--dive->quota == 0 || BBP_SHARED(run->attention)))
            break;
    }
    dive->picked = NULL;
}

BBP_STATIC void dfs_search(BbpThread *thread)
{
    bbp_dfs_search(thread, dfs_dive);
}
