/* E: the rules, applied to the children of one step.
 *
 * Dominance loses no optimum, even between nodes that dominate each other. A node is dropped only
 * for one that is at least as deep and is, was, or at once becomes active. So of the nodes that
 * were ever active and lead to an optimum, take the deepest, and of those the latest: nothing can
 * drop it by dominance, and if it were branched, its best child would leave a deeper one. This is
 * why siblings are never compared, and why a child must pass every test before it may drop another.
 *
 * With `complete if`, a shallower node may dominate too. That is safe while it is active, since it
 * then stands for the one that is dropped. But the argument above no longer covers the nodes that
 * were branched before, so a new era begins, in which only those branched since may eliminate.
 */
#ifndef BBP_BEST_FIRST_ELIMINATE_H
#define BBP_BEST_FIRST_ELIMINATE_H

#include "engines/best_first/hot/set.h"

typedef struct {
    BbpNode *node;
    uint32_t key;
    uint32_t rivals; /* the first record of its key, before any was dominated */
    BbpMove move;
} ActiveChild;

/* The children that no rule has dropped so far. */
typedef struct {
    ActiveChild *at;
    int count;
    uint32_t parent; /* its link */
    bool complete;
} ActiveSurvivors;

#define ACTIVE_IS_COMPLETE(survivors, child)                                                       \
    ((survivors)->complete || (MODEL_STOPS && (child)->move == BBP_MOVE_STOP))

/* The rule by which the one eliminates the other, which the caller must then drop; or -1. */
BBP_INLINE int active_eliminates(ActiveSet *set, const BbpNode *a, bool is_branched,
                                 const BbpNode *b)
{
    const bool is_shallower = MODEL_DOMINANCE_LOOKS_DOWN && BBP_DEPTH(a) < BBP_DEPTH(b);
    if (MODEL_DOMINANCE_LOOKS_DOWN && is_branched && (is_shallower || a->link != set->era))
        return -1;
    int rule = model_dominates(set->thread, a, b);
    if (is_shallower && rule >= 0)
        set->era++;
    return rule;
}

BBP_INLINE bool active_child_fails(ActiveSet *set, const ActiveSurvivors *survivors,
                                   const ActiveChild *child, BbpFate fate, int rule)
{
    if (BBP_UNLIKELY(set->observed))
        bbp_observe_drop(set->thread, active_set_path(set, survivors->parent, child->move), fate,
                         rule);
    return false;
}

/* The index is read at random, so a step asks for all of its cells at once, and then for all of its
 * records, each before the first is needed. */
BBP_INLINE void active_take_children(const ActiveSet *set, const BbpChildren *children,
                                     ActiveSurvivors *survivors)
{
    survivors->complete = children->complete;
    survivors->count = children->count;
    for (int i = 0; i < children->count; i++) {
        BbpNode *node = (BbpNode *)(children->nodes + (size_t)i * set->thread->node_size);
        ActiveChild child = {node, active_set_key(set, node), 0, children->moves[i]};
        survivors->at[i] = child;
#if ACTIVE_INDEXED
        BBP_PREFETCH(&set->index.cells[ACTIVE_HOME(&set->index, child.key)]);
#endif
    }
}

#if ACTIVE_INDEXED
BBP_INLINE void active_find_rivals(const ActiveSet *set, ActiveSurvivors *survivors)
{
    for (int i = 0; i < survivors->count; i++) {
        uint32_t first = active_index_cell(&set->index, survivors->at[i].key)->first;
        survivors->at[i].rivals = first;
        BBP_PREFETCH(ACTIVE_AT(&set->records, first));
        BBP_PREFETCH(ACTIVE_AT(&set->records, first) + set->records.size - 1);
    }
}
#endif

#if ACTIVE_AS_DB || ACTIVE_BFS_DB
/* AS/DB and BFS/DB: the rule by which a stored node dominates the child, or -1. */
BBP_INLINE int active_dominator(ActiveSet *set, const ActiveChild *child)
{
    uint32_t number = child->rivals;
    while (number) {
        ActiveRecord *record = ACTIVE_RECORD(&set->records, number);
        if (ACTIVE_AS_DB || record->status == ACTIVE_BRANCHED) {
            int rule = active_eliminates(set, ACTIVE_NODE(record),
                                         record->status == ACTIVE_BRANCHED, child->node);
            if (rule >= 0)
                return rule;
        }
        number = record->next;
    }
    return -1;
}
#endif

#if ACTIVE_DB_AS
/* DB/AS, by the declared rules. Only a cheaper complete node can dominate a complete one, and the
 * pairs of complete nodes have seen to that. */
BBP_INLINE void active_drop_dominated(ActiveSet *set, const ActiveChild *child)
{
    uint32_t next = active_index_cell(&set->index, child->key)->first;
    while (next) {
        uint32_t number = next;
        ActiveRecord *record = ACTIVE_RECORD(&set->records, number);
        next = record->next;
        if (!ACTIVE_IS_ACTIVE(record) || BBP_DEPTH(ACTIVE_NODE(record)) == set->length)
            continue;
        int rule = active_eliminates(set, child->node, false, ACTIVE_NODE(record));
        if (rule >= 0)
            active_set_drop(set, number, BBP_DOMINATED, rule);
    }
}
#endif

/* Gives the child the bounds that model_expand put off. */
BBP_INLINE bool active_refine(const ActiveSet *set, const ActiveSurvivors *survivors,
                              const ActiveChild *child, BbpCost cutoff)
{
#if MODEL_DEFERS_BOUNDS
    if (!ACTIVE_IS_COMPLETE(survivors, child) && !set->observed)
        model_refine(set->thread, &child->node, 1, cutoff);
#endif
    (void)set;
    (void)survivors;
    return child->node->bound < cutoff;
}

/* U/DBAS, AS/DB and BFS/DB each only drop children, so their order is free: the expensive bounds
 * come last unless a dominance reads them. */
BBP_INLINE bool active_survives(ActiveSet *set, const ActiveSurvivors *survivors,
                                const ActiveChild *child, BbpCost cutoff)
{
    if (child->node->bound >= cutoff)
        return active_child_fails(set, survivors, child, BBP_BOUNDED, -1);
    if (MODEL_DOMINANCE_READS_BOUND && !active_refine(set, survivors, child, cutoff))
        return false;
#if ACTIVE_AS_DB || ACTIVE_BFS_DB
    int rule = ACTIVE_IS_COMPLETE(survivors, child) || set->all ? -1 : active_dominator(set, child);
    if (rule >= 0)
        return active_child_fails(set, survivors, child, BBP_DOMINATED, rule);
#endif
    if (!MODEL_DOMINANCE_READS_BOUND && !active_refine(set, survivors, child, cutoff))
        return false;
#if ACTIVE_COMPLETE_AS_DB
    if (child->node->bound >= set->least_complete && !set->all)
        return active_child_fails(set, survivors, child, BBP_DOMINATED, -1);
#endif
    return true;
}

/* Keeps only the children that pass every rule. */
BBP_INLINE void active_eliminate(ActiveSet *set, ActiveSurvivors *survivors)
{
    BbpCost cutoff = BBP_SHARED(set->thread->run->cutoff);
    if (BBP_UNLIKELY(set->highest >= cutoff))
        active_set_drop_from(set, cutoff, BBP_BOUNDED);
#if ACTIVE_INDEXED
    active_find_rivals(set, survivors);
#endif
    int kept = 0;
    for (int i = 0; i < survivors->count; i++) {
        if (active_survives(set, survivors, &survivors->at[i], cutoff))
            survivors->at[kept++] = survivors->at[i];
    }
    survivors->count = kept;

#if ACTIVE_COMPLETE_DB_AS
    for (int i = 0; i < kept && !set->all; i++) {
        const ActiveChild *child = &survivors->at[i];
        if (ACTIVE_IS_COMPLETE(survivors, child) && set->highest >= child->node->bound)
            active_set_drop_from(set, child->node->bound, BBP_DOMINATED);
#if ACTIVE_DB_AS
        if (child->rivals && ACTIVE_MAY_DOMINATE(set, child->node))
            active_drop_dominated(set, child);
#endif
    }
#endif
}

#endif
