/* Dominance for DFS: a table of the nodes that have been branched.
 *
 * Only a branched node eliminates, and it has placed no fewer items than its victim. So two nodes
 * never eliminate each other, and by induction from the leaves the best completion of every victim
 * is matched by one that is searched or still open, whatever the table forgets meanwhile. */
#include "engines/dfs/hot/abi.h"
#include "kernel/kernel.h"

BBP_INLINE int dfs_dominates(BbpThread *thread, const BbpNode *a, const BbpNode *b)
{
    if (MODEL_DOMINANCE_LOOKS_DOWN && BBP_DEPTH(a) < BBP_DEPTH(b))
        return -1;
    return model_dominates(thread, a, b);
}

BBP_INLINE BbpShard *dfs_shard(const BbpDive *dive, uint64_t key)
{
    return &dive->table[key >> (64 - BBP_SHARD_BITS)];
}

/* Between threads, the shard's lock is most likely in another core's cache. */
BBP_INLINE void dfs_table_prefetch_lock(const BbpDive *dive, uint64_t key)
{
#ifdef __GNUC__
    __builtin_prefetch(dfs_shard(dive, key), 1);
#endif
    (void)dive, (void)key;
}

BBP_INLINE void dfs_table_prefetch(const BbpDive *dive, uint64_t key)
{
    /* Another thread may be moving the slots, but a stale address is harmless here. */
    const BbpPareto *set = &dfs_shard(dive, key)->set;
    uintptr_t slots = (uintptr_t)BBP_SHARED(set->slots);
    uintptr_t slot = slots + (key & BBP_SHARED(set->mask)) * sizeof(BbpSlot);
    BBP_PREFETCH((const void *)slot);
    (void)slot;
}

/* The rule by which the table eliminates the node, or -1. */
BBP_STATIC int dfs_table_test(BbpThread *thread, BbpDive *dive, const BbpNode *node, uint64_t key)
{
    BbpShard *shard = dfs_shard(dive, key);
    const BbpPareto *set = &shard->set;
    int rule = -1;
    if (dive->sharing)
        bbp_lock(thread, &shard->lock);
    uint32_t number = set->capacity ? bbp_pareto_slot(set, (uint32_t)key)->first : 0;
    while (number && rule < 0) {
        const BbpNode *other = BBP_RECORD(set, number);
        rule = dfs_dominates(thread, other, node);
        number = other->link;
    }
    if (dive->sharing)
        bbp_unlock(&shard->lock);
    return rule;
}

BBP_INLINE int dfs_set_enter(BbpThread *thread, BbpPareto *set, const BbpNode *node, uint32_t tag)
{
    BbpSlot *slot = bbp_pareto_slot(set, tag);
    slot->tag = tag;
    int length = 0;
    for (uint32_t *link = &slot->first; *link;) {
        BbpNode *other = BBP_RECORD(set, *link);
        int rule = dfs_dominates(thread, other, node);
        if (rule >= 0)
            return rule;
        if (++length >= BBP_LONGEST_LIST || dfs_dominates(thread, node, other) >= 0)
            bbp_pareto_remove(set, link);
        else
            link = &other->link;
    }
    bbp_pareto_add(set, &slot->first, node, thread->node_size);
    return -1;
}

/* The same test for a node that is about to be branched. It enters the table if it passes. */
BBP_STATIC int dfs_table_enter(BbpThread *thread, BbpDive *dive, const BbpNode *node)
{
    uint64_t key = model_dominance_key(thread, node);
    BbpShard *shard = dfs_shard(dive, key);
    BbpPareto *set = &shard->set;
    if (dive->sharing)
        bbp_lock(thread, &shard->lock);
    if (BBP_UNLIKELY(BBP_PARETO_FULL(set)))
        bbp_shard_make_room(thread, dive->table, shard);
    int rule = BBP_PARETO_FULL(set) ? -1 : dfs_set_enter(thread, set, node, (uint32_t)key);
    if (dive->sharing)
        bbp_unlock(&shard->lock);
    return rule;
}
