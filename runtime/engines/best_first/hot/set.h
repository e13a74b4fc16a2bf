/* The active set: how nodes join it and leave it. */
#ifndef BBP_BEST_FIRST_SET_H
#define BBP_BEST_FIRST_SET_H

#include "engines/best_first/hot/index.h"
#include "engines/best_first/hot/record.h"
#include "engines/best_first/hot/select.h"

enum {
    ACTIVE_RELEASE_DELAY = 8
};

typedef struct {
    BbpThread *thread;
    int length;
    bool all, observed;
    ActivePool records, links;
    int64_t count;            /* |AS|, exactly */
    int64_t counted_complete; /* those of them that have no record */
    int64_t joined;           /* how many nodes have ever been active */
    BbpCost least_complete;   /* the least cost of an active complete node */
    BbpCost highest;          /* no active node has a greater L */
    /* Greatest L first. It exists only while nodes are dropped by their L too often for a walk over
     * the records to be paid for by the nodes that joined since the last one. */
    ActiveHeap ceiling;
    int64_t joined_at_walk;
    uint32_t releasing[ACTIVE_RELEASE_DELAY], releases;
    BbpMove *path_end;
    uint32_t era; /* see eliminate.h; a branched node has the one it was branched in as its link */
#if ACTIVE_INDEXED
    ActiveIndex index;
#endif
    ActiveQueue queue;
} ActiveSet;

static ActiveSet *active_set_new(BbpThread *thread)
{
    size_t length = (size_t)thread->instance->length;
    ActiveSet *set = bbp_allocate_or_unwind(thread, sizeof *set + length * sizeof(BbpMove));
    set->thread = thread;
    set->length = (int)length;
    set->all = thread->run->all;
    set->observed = thread->run->observed;
    set->records = active_pool_new(sizeof(ActiveRecord) + thread->node_size);
    set->links = active_pool_new(sizeof(ActiveLink));
    set->least_complete = BBP_INFINITE;
    set->highest = BBP_UNBOUNDED;
    set->path_end = (BbpMove *)(set + 1) + length;
    active_queue_open(thread, &set->queue);
    return set;
}

static void active_set_free(ActiveSet *set)
{
    BbpThread *thread = set->thread;
    active_queue_close(thread, &set->queue);
    active_pool_free(thread, &set->records);
    active_pool_free(thread, &set->links);
    bbp_release(thread, set->ceiling.at);
#if ACTIVE_INDEXED
    bbp_release(thread, set->index.cells);
#endif
    bbp_release(thread, set);
}

/* Makes room for `count` nodes of one depth, and for a link to their parent. */
BBP_INLINE bool active_set_reserve(ActiveSet *set, int depth, int count)
{
    BbpThread *thread = set->thread;
#if ACTIVE_INDEXED
    if (!active_index_reserve(thread, &set->index, count + 1))
        return false;
#endif
    return active_pool_reserve(thread, &set->records, count) &&
           active_pool_reserve(thread, &set->links, 1) &&
           active_queue_reserve(thread, &set->queue, depth, count);
}

/* Good until the next call. */
static BbpPath active_set_path(const ActiveSet *set, uint32_t parent, BbpMove move)
{
    return active_link_path(&set->links, parent, move, set->path_end);
}

/* A link is let go a few calls later, once it has been fetched from memory. */
BBP_INLINE void active_set_release_link(ActiveSet *set, uint32_t link)
{
    BBP_PREFETCH(ACTIVE_AT(&set->links, link));
    uint32_t *oldest = &set->releasing[set->releases++ % ACTIVE_RELEASE_DELAY], due = *oldest;
    *oldest = link;
    active_link_release(&set->links, due);
}

static void active_ceiling_discard(ActiveSet *set)
{
    bbp_release(set->thread, set->ceiling.at);
    memset(&set->ceiling, 0, sizeof set->ceiling);
}

BBP_NOINLINE void active_ceiling_add(ActiveSet *set, ActiveRecord *record, uint32_t number)
{
    ActiveKeyed entry = {~ACTIVE_NODE(record)->bound, {number, record->stamp}};
    if (set->ceiling.count < set->ceiling.capacity)
        active_heap_push(&set->ceiling, entry);
    else
        active_ceiling_discard(set);
}

/* Whether a declared dominance could involve the node. Where the rules relate only nodes of one set
 * of items, the pairs of complete nodes say all that they could about a complete one. */
#define ACTIVE_MAY_DOMINATE(set, node)                                                             \
    (!(set)->all && (!MODEL_DOMINANCE_SAME_SET || BBP_DEPTH(node) < (set)->length))

/* `key` is the node's dominance key, where ACTIVE_MAY_DOMINATE. */
static void active_set_add(ActiveSet *set, const BbpNode *node, uint32_t parent, BbpMove move,
                           uint32_t key)
{
    bool complete = BBP_DEPTH(node) == set->length;
    set->count++;
    if (ACTIVE_ONLY_COUNTS_COMPLETE && complete) {
        set->counted_complete++;
        return;
    }
    uint32_t number = active_pool_take(&set->records);
    ActiveRecord *record = ACTIVE_RECORD(&set->records, number);
    memcpy(ACTIVE_NODE(record), node, set->records.size - sizeof *record);
    ACTIVE_NODE(record)->link = parent;
    record->move = move;
    if (parent)
        ACTIVE_LINK(&set->links, parent)->users++;

    record->status = complete && (!ACTIVE_LLB || set->all) ? ACTIVE_PASSED_OVER : ACTIVE_QUEUED;
    ActiveTicket ticket = {number, record->stamp};
    if (record->status == ACTIVE_QUEUED)
        active_queue_push(set->thread, &set->queue, node, ticket);
#if ACTIVE_INDEXED
    record->key = key;
    if ((ACTIVE_AS_DB || ACTIVE_DB_AS) && ACTIVE_MAY_DOMINATE(set, node))
        active_index_add(&set->index, record, number);
#else
    (void)key;
#endif
    set->joined++;
    if (node->bound > set->highest)
        set->highest = node->bound;
    if (ACTIVE_COMPLETE_AS_DB && complete && node->bound < set->least_complete)
        set->least_complete = node->bound;
    if (BBP_UNLIKELY(set->ceiling.at))
        active_ceiling_add(set, record, number);
}

BBP_INLINE void active_set_free_record(ActiveSet *set, ActiveRecord *record, uint32_t number)
{
#if ACTIVE_INDEXED
    if (record->indexed)
        active_index_remove(&set->index, &set->records, number);
#endif
    record->status = ACTIVE_FREE;
    active_pool_give(&set->records, number);
}

/* Eliminates an active node. */
static void active_set_drop(ActiveSet *set, uint32_t number, BbpFate fate, int rule)
{
    ActiveRecord *record = ACTIVE_RECORD(&set->records, number);
    uint32_t parent = ACTIVE_NODE(record)->link;
    if (set->observed)
        bbp_observe_drop(set->thread, active_set_path(set, parent, record->move), fate, rule);
    set->count--;
    record->stamp++;
    active_set_release_link(set, parent);
    active_set_free_record(set, record, number);
}

/* Takes out the node that S picked, once it has been branched. Returns its link. */
BBP_INLINE uint32_t active_set_retire(ActiveSet *set, uint32_t number)
{
    ActiveRecord *record = ACTIVE_RECORD(&set->records, number);
    uint32_t link = active_link_new(&set->links, ACTIVE_NODE(record)->link, record->move);
    active_queue_pop(&set->queue, true);
    set->count--;
    record->stamp++;
#if ACTIVE_BFS_DB
    if (!set->all) {
        record->status = ACTIVE_BRANCHED;
        if (MODEL_DOMINANCE_LOOKS_DOWN)
            ACTIVE_NODE(record)->link = set->era;
        if (!record->indexed)
            active_index_add(&set->index, record, number);
        return link;
    }
#endif
    active_set_free_record(set, record, number);
    return link;
}

/* The record of the node that S picks, or 0 if none is queued. */
BBP_INLINE uint32_t active_set_pick(ActiveSet *set)
{
    for (;;) {
        const ActiveTicket *ahead = NULL, *ticket = active_queue_front(&set->queue, &ahead);
        if (!ticket)
            return 0;
        BBP_PREFETCH(ACTIVE_AT(&set->records, ahead->record));
        BBP_PREFETCH(ACTIVE_AT(&set->records, ahead->record) + set->records.size - 1);
        if (ACTIVE_RECORD(&set->records, ticket->record)->stamp == ticket->stamp)
            return ticket->record;
        active_queue_pop(&set->queue, false);
    }
}

/* Drops by a walk over the records. Those that stay go into the ceiling, if there is one. */
static void active_set_walk_from(ActiveSet *set, BbpCost limit, BbpFate fate)
{
    for (uint32_t number = 1; number <= set->records.last_used; number++) {
        ActiveRecord *record = ACTIVE_RECORD(&set->records, number);
        if (ACTIVE_IS_ACTIVE(record) && ACTIVE_NODE(record)->bound >= limit)
            active_set_drop(set, number, fate, -1);
        else if (ACTIVE_IS_ACTIVE(record) && set->ceiling.at)
            active_ceiling_add(set, record, number);
    }
    set->joined_at_walk = set->joined;
}

/* Eliminates every active node whose L is `limit` or more. */
BBP_NOINLINE void active_set_drop_from(ActiveSet *set, BbpCost limit, BbpFate fate)
{
    ActiveHeap *ceiling = &set->ceiling;
    int64_t walk_cost = set->records.last_used / 8;
    if (!ceiling->at) {
        /* It gets room for enough newcomers to pay for the walk that follows its overflow. */
        if (set->joined - set->joined_at_walk < walk_cost)
            active_heap_reserve(set->thread, ceiling,
                                (size_t)(set->count - set->counted_complete + walk_cost));
        active_set_walk_from(set, limit, fate);
    }
    while (ceiling->count > 0 && ~ceiling->at[0].key >= limit) {
        ActiveTicket ticket = ceiling->at[0].ticket;
        active_heap_pop(ceiling);
        if (ACTIVE_RECORD(&set->records, ticket.record)->stamp == ticket.stamp)
            active_set_drop(set, ticket.record, fate, -1);
    }
    set->highest = limit > BBP_UNBOUNDED ? limit - 1 : limit;
    if (set->least_complete >= limit)
        set->least_complete = BBP_INFINITE;
}

static BbpCost active_set_least_bound(const ActiveSet *set)
{
    BbpCost least = BBP_INFINITE;
    for (uint32_t number = 1; number <= set->records.last_used; number++) {
        ActiveRecord *record = ACTIVE_RECORD(&set->records, number);
        if (ACTIVE_IS_ACTIVE(record) && ACTIVE_NODE(record)->bound < least)
            least = ACTIVE_NODE(record)->bound;
    }
    return least;
}

/* What the index files a node under. */
BBP_INLINE uint32_t active_set_key(const ActiveSet *set, const BbpNode *node)
{
#if ACTIVE_INDEXED
    if (ACTIVE_MAY_DOMINATE(set, node))
        return (uint32_t)(model_dominance_key(set->thread, node) >> 32);
#endif
    (void)set;
    (void)node;
    return 0;
}

#endif
