/* BEAM: complete anytime beam search. These are the hot loops, which turn a layer into candidates
 * for the next, a batch at a time so that cache misses overlap. libbbp cuts the candidates down to
 * the width, and sees to passes, limits, threads and checkpoints. */
#include "engines/dfs/hot/search.c"
#include "engines/beam/hot/abi.h"
#include "kernel/kernel.h"

/* Nodes only meet others of their own layer, none of which has been branched. */
#define BEAM_DOMINANCE (MODEL_DOMINANCE && (MODEL_ELIMINATE & (BBP_AS_DB | BBP_DB_AS)))
/* Expensive bounds wait until a candidate has outlived the others with its key. */
#define BEAM_REFINES_LATE (MODEL_DEFERS_BOUNDS && BEAM_DOMINANCE && !MODEL_DOMINANCE_READS_BOUND)
#if BEAM_DOMINANCE
#define BEAM_SKETCHES MODEL_SKETCHES
#else
#define BEAM_SKETCHES 0
#endif

enum {
    BEAM_LOOKAHEAD = 24 /* arrivals between a prefetch and its use */
};

BBP_INLINE void beam_drop(BbpThread *thread, BbpExpander *expander, BbpOrigin child, BbpFate fate,
                          int rule)
{
    if (BBP_UNLIKELY(expander->outcomes))
        bbp_expander_observe_drop(thread, expander, child, fate, rule);
}

#if BEAM_DOMINANCE
BBP_INLINE uint64_t beam_key(BbpThread *thread, const BbpNode *node)
{
    uint64_t key = model_dominance_key(thread, node);
    /* Within a layer, to have placed all that another has is to have placed the same. */
    if (!MODEL_DOMINANCE_SAME_SET) {
        for (int word = 0; word < BBP_WORDS(thread->instance->items.count); word++) {
            key = (key ^ BBP_REMAINING(node)[word]) * 0x9e3779b97f4a7c15U;
            key = (key ^ key >> 32) * 0xd6e8feb86659fd93U;
            key ^= key >> 32;
        }
    }
    return key;
}

/* Whether the arrival survives its list, from which it removes those that it dominates. It meets
 * each rival's claim before making its own, so of two that dominate each other one stays. */
BBP_INLINE bool beam_contend(BbpThread *thread, BbpExpander *expander, BbpPareto *set,
                             uint32_t *link, const BbpArrival *arrival)
{
    while (*link) {
        BbpNode *rival = BBP_RECORD(set, *link);
        int rule = MODEL_ELIMINATE & BBP_AS_DB ? model_dominates(thread, rival, arrival->node) : -1;
        if (rule >= 0) {
            beam_drop(thread, expander, arrival->origin, BBP_DOMINATED, rule);
            return false;
        }
        rule = MODEL_ELIMINATE & BBP_DB_AS ? model_dominates(thread, arrival->node, rival) : -1;
        if (rule >= 0) {
            beam_drop(thread, expander, *BBP_ORIGIN(rival, thread->node_size), BBP_DOMINATED, rule);
            bbp_pareto_remove(set, link);
        } else {
            link = &rival->link;
        }
    }
    return true;
}

BBP_INLINE void beam_prefetch_slot(const BbpPareto *set, const BbpArrival *arrival)
{
    BBP_PREFETCH(&set->slots[arrival->key & set->mask]);
    (void)set, (void)arrival;
}

BBP_INLINE void beam_prefetch_rival(const BbpPareto *set, const BbpArrival *arrival)
{
    /* No branch on what the slot holds, which nothing could predict. */
    const BbpSlot *slot = &set->slots[arrival->key & set->mask];
    const BbpSlot *after = &set->slots[(arrival->key + 1) & set->mask];
    uint32_t tag = (uint32_t)arrival->key;
    uint32_t number = (slot->first & -(uint32_t)(slot->tag == tag)) |
                      (after->first & -(uint32_t)(after->tag == tag));
    uintptr_t end = (uintptr_t)set->records + number * set->stride;
    BBP_PREFETCH((const void *)(end - set->stride));
    BBP_PREFETCH((const void *)(end - 1));
    (void)end;
}
#endif

BBP_STATIC int beam_admit(BbpThread *thread, BbpExpander *expander, BbpPareto *set,
                          const BbpArrival *arrivals, int count)
{
    const size_t size = thread->node_size;
#if BEAM_DOMINANCE
    for (int i = 0; i < count && i < 2 * BEAM_LOOKAHEAD; i++)
        beam_prefetch_slot(set, &arrivals[i]);
    for (int i = 0; i < count && i < BEAM_LOOKAHEAD; i++)
        beam_prefetch_rival(set, &arrivals[i]);
#endif
    for (int i = 0; i < count; i++) {
        const BbpArrival *arrival = &arrivals[i];
        if (BBP_UNLIKELY(BBP_PARETO_FULL(set) || set->keys > set->mask / 2))
            return i;
#if BEAM_DOMINANCE
        if (i + 2 * BEAM_LOOKAHEAD < count)
            beam_prefetch_slot(set, arrival + 2 * BEAM_LOOKAHEAD);
        if (i + BEAM_LOOKAHEAD < count)
            beam_prefetch_rival(set, arrival + BEAM_LOOKAHEAD);
        BbpSlot *slot = bbp_pareto_slot(set, (uint32_t)arrival->key);
        uint32_t *list = &slot->first;
        if (!*list) {
            slot->tag = (uint32_t)arrival->key;
            set->keys++;
        } else if (!beam_contend(thread, expander, set, list, arrival)) {
            continue;
        }
#else
        uint32_t alone = 0, *list = &alone;
        (void)expander;
#endif
        *BBP_ORIGIN(bbp_pareto_add(set, list, arrival->node, size), size) = arrival->origin;
    }
    return count;
}

/* Whether the child ranks too low to be worth a look at the index. */
BBP_INLINE bool beam_rejects(BbpThread *thread, BbpExpander *expander, const BbpNode *child)
{
    if (!MODEL_GUIDE || BEAM_REFINES_LATE || expander->threshold.guide == BBP_INFINITE)
        return false;
    BbpRank rank = {model_guide(thread, child), child->bound};
    if (BBP_RANKS_BEFORE(rank, expander->threshold))
        return false;
    if (child->bound < expander->lost)
        expander->lost = child->bound;
    return true;
}

BBP_INLINE void beam_stage(BbpThread *thread, BbpExpander *expander, BbpChildren *children,
                           BbpCost cutoff)
{
    if (MODEL_DEFERS_BOUNDS && !BEAM_REFINES_LATE && !children->outcomes)
        model_refine_children(thread, children, cutoff);
    const size_t size = thread->node_size;
    BbpOrigin origin = {.parent = expander->trail_base + expander->next,
                        .sketched = BEAM_SKETCHES && children->sketched};
    char *at = children->nodes;
    for (int i = 0; i < children->count; i++, at += size) {
        BbpNode *child = (BbpNode *)at;
        origin.move = children->moves[i];
        if (beam_rejects(thread, expander, child)) {
            beam_drop(thread, expander, origin, BBP_TOO_WIDE, -1);
            continue;
        }
#if BEAM_DOMINANCE
        const uint64_t key = beam_key(thread, child);
#else
        const uint64_t key = BBP_SPREADING_KEY(origin);
#endif
        bbp_expander_queue(thread, expander, (BbpArrival){child, key, origin});
    }
    expander->top = at;
}

BBP_STATIC void beam_branch(BbpThread *thread, BbpExpander *expander)
{
    const BbpRun *run = thread->run;
    /* Where L is the guide, the threshold is one more cutoff. A node of that L is lost already. */
    const BbpCost threshold = MODEL_GUIDE ? BBP_INFINITE : expander->threshold.guide;
    while (expander->next < expander->end) {
        const BbpNode *parent =
            (const BbpNode *)(expander->parents + expander->next * thread->node_size);
        const BbpCost cutoff = threshold < expander->cutoff ? threshold : expander->cutoff;
        if (parent->bound >= cutoff) {
            if (BBP_UNLIKELY(expander->outcomes))
                bbp_expander_observe_skip(thread, expander, parent);
            expander->next++;
            continue;
        }

        BbpChildren children = {.nodes = expander->top,
                                .moves = expander->moves,
                                .may_sketch = BEAM_SKETCHES,
                                .outcomes = expander->outcomes};
        model_expand(thread, parent, cutoff, &children);
        expander->counts.generated += children.generated;
        if (BBP_UNLIKELY(children.complete || children.outcomes || MODEL_HAS_STOPPED(children))) {
            BbpChildren copy = children; /* so that the struct itself can live in registers */
            bbp_expander_report(thread, expander, parent, &copy);
        }
        children.count -= MODEL_HAS_STOPPED(children);
        if (!children.complete)
            beam_stage(thread, expander, &children, cutoff);
        expander->next++;
        if (--expander->quota == 0 || expander->top >= expander->brim || BBP_SHARED(run->attention))
            break;
    }
}

BBP_STATIC void beam_refine(BbpThread *thread, const BbpExpander *expander, BbpNode *const *nodes,
                            int count, BbpCost cutoff)
{
    const size_t size = thread->node_size;
    for (int i = 0; BEAM_SKETCHES && i < count; i++) {
        BbpOrigin *origin = BBP_ORIGIN(nodes[i], size);
        if (!origin->sketched)
            continue;
        const char *parent = expander->parents + (origin->parent - expander->trail_base) * size;
        model_finish(thread, (const BbpNode *)parent, origin->move, nodes[i]);
        origin->sketched = false;
    }
    if (BEAM_REFINES_LATE)
        model_refine(thread, nodes, count, cutoff);
}

BBP_STATIC void beam_search(BbpThread *thread)
{
    const BbpBeamLoops loops = {
        .branch = beam_branch,
        .admit = beam_admit,
#if BEAM_DOMINANCE
        .key = beam_key,
#endif
        .refine = BEAM_REFINES_LATE || BEAM_SKETCHES ? beam_refine : NULL,
        .defers_bounds = BEAM_REFINES_LATE,
        .guided = MODEL_GUIDE,
        .dive = dfs_dive,
    };
    bbp_beam_search(thread, &loops);
}
