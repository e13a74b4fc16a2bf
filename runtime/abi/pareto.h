/* A set of nodes with a list for each dominance key: DFS's table, and the layer that BEAM builds.
 */
#ifndef BBP_ABI_PARETO_H
#define BBP_ABI_PARETO_H

#include "abi/base.h"

/* Keys with the same low half share a list, which does no harm: the rules test the key too. */
typedef struct {
    uint32_t tag;
    uint32_t first; /* a record's number; 0 in an empty slot */
} BbpSlot;

/* Records are numbered from 1. Each starts with a node, whose `link` is the next in its list.
 * A vacant record has the bound BBP_INFINITE. */
typedef struct {
    BbpSlot *slots; /* open addressing, never full */
    uint32_t mask, keys;
    char *records;
    size_t stride;
    uint32_t count, capacity; /* the count includes vacant records */
    uint32_t vacant;          /* the first in their list */
} BbpPareto;

#define BBP_RECORD(set, number) ((BbpNode *)((set)->records + ((number)-1) * (set)->stride))
#define BBP_PARETO_FULL(set) (!(set)->vacant && (set)->count == (set)->capacity)

/* The tag's slot, or the empty one where it belongs. */
BBP_INLINE BbpSlot *bbp_pareto_slot(const BbpPareto *set, uint32_t tag)
{
    uint32_t at = tag & set->mask;
    while (set->slots[at].first && set->slots[at].tag != tag)
        at = (at + 1) & set->mask;
    return &set->slots[at];
}

/* Vacates the record that `link` names, and makes `link` name the next. */
BBP_INLINE void bbp_pareto_remove(BbpPareto *set, uint32_t *link)
{
    uint32_t number = *link;
    BbpNode *node = BBP_RECORD(set, number);
    *link = node->link;
    node->bound = BBP_INFINITE;
    node->link = set->vacant;
    set->vacant = number;
}

/* Copies the node to the head of a list, in a set that is not full. */
BBP_INLINE BbpNode *bbp_pareto_add(BbpPareto *set, uint32_t *list, const BbpNode *node, size_t size)
{
    uint32_t number = set->vacant ? set->vacant : ++set->count;
    BbpNode *record = BBP_RECORD(set, number);
    if (set->vacant)
        set->vacant = record->link;
    bbp_node_copy(record, node, size);
    record->link = *list;
    *list = number;
    return record;
}

#endif
