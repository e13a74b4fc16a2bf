/* Saving the active set, and building it again. The branched nodes are not saved, so BFS/DB starts
 * afresh. The checkpoint's stage is the number of complete nodes that are only counted. */
#ifndef BBP_BEST_FIRST_CHECKPOINT_H
#define BBP_BEST_FIRST_CHECKPOINT_H

#include "engines/best_first/hot/set.h"

enum {
    ACTIVE_MOST_REMEMBERED = 1 << 20,
    ACTIVE_MOST_SHARERS = 1 << 15, /* leaves a link room to count all its children as well */
    ACTIVE_RESUMES_PER_CHECK = 1 << 10,
};

static void active_save_node(void *context, ActiveTicket ticket)
{
    ActiveSet *set = context;
    ActiveRecord *record = ACTIVE_RECORD(&set->records, ticket.record);
    const BbpNode *node = ACTIVE_NODE(record);
    if (record->stamp == ticket.stamp)
        bbp_checkpoint_add(set->thread, active_set_path(set, node->link, record->move),
                           node->bound);
}

/* `parent` is 0, or the link of a node that has left the set before its children could join. */
BBP_NOINLINE BBP_COLD void active_save(ActiveSet *set, uint32_t parent, BbpCost parent_bound)
{
    bbp_checkpoint_begin(set->thread, set->counted_complete);
    if (parent) {
        const ActiveLink *link = ACTIVE_LINK(&set->links, parent);
        bbp_checkpoint_add(set->thread, active_set_path(set, link->parent, link->move),
                           parent_bound);
    }
    active_queue_visit(&set->queue, active_save_node, set);
    for (uint32_t number = 1; number <= set->records.last_used; number++) {
        const ActiveRecord *record = ACTIVE_RECORD(&set->records, number);
        ActiveTicket ticket = {number, record->stamp};
        if (record->status == ACTIVE_PASSED_OVER)
            active_save_node(set, ticket);
    }
    bbp_checkpoint_commit(set->thread);
}

/* Links made lately, by parent and move, so that resumed nodes share their orders again. No link is
 * freed meanwhile, and one that is forgotten is only made twice. */
typedef struct {
    uint32_t *links;
    size_t count;
} ActiveRemembered;

static uint32_t active_resume_link(ActiveSet *set, ActiveRemembered remembered, uint32_t parent,
                                   BbpMove move)
{
    uint64_t mixed = ((uint64_t)parent << 16 | move) * 0x9e3779b97f4a7c15U;
    uint32_t *known = &remembered.links[(mixed >> 32) * remembered.count >> 32];
    const ActiveLink *link = ACTIVE_LINK(&set->links, *known);
    if (*known && link->parent == parent && link->move == move && link->users < ACTIVE_MOST_SHARERS)
        return *known;
    *known = active_link_new(&set->links, parent, move);
    ACTIVE_LINK(&set->links, *known)->users = 0;
    if (parent)
        ACTIVE_LINK(&set->links, parent)->users++;
    return *known;
}

/* The move that completes a node under `finish = early`. */
static BbpMove active_last_move(const BbpNode *node, BbpMove before)
{
    int item = 0;
    while (!(BBP_REMAINING(node)[item / 64] >> item % 64 & 1))
        item++;
    return BBP_MOVE(item, BBP_MOVE_END(before));
}

/* `room` holds two nodes. Returns false if there is no memory. */
static bool active_resume_node(ActiveSet *set, ActiveRemembered remembered, BbpPath path,
                               BbpCost bound, const BbpNode *root, char *room)
{
    BbpThread *thread = set->thread;
    bool finished_early = MODEL_FINISH_EARLY && path.length > 0 && path.length + 1 == set->length;
    if (!active_set_reserve(set, path.length, 1) ||
        !active_pool_reserve(thread, &set->links, path.length))
        return false;
    BbpNode *node = memcpy(room, root, thread->node_size);
    uint32_t parent = 0;
    BbpMove move = 0;
    for (int i = 0; i < path.length + finished_early; i++) {
        if (i < path.length) {
            parent = active_resume_link(set, remembered, parent, move);
            move = path.moves[i];
        }
        BbpNode *child = (BbpNode *)(room + (i % 2 ? 0 : thread->node_size));
        thread->model->place(thread, node, i < path.length ? move : active_last_move(node, move),
                             child);
        node = child;
    }
    node->bound = bound;
    active_set_add(set, node, parent, move, active_set_key(set, node));
    return true;
}

/* Returns false if it was stopped. The set is then partial, and must not be saved or searched. */
BBP_NOINLINE BBP_COLD bool active_resume(ActiveSet *set, int64_t stage, const BbpNode *root,
                                         char *room)
{
    BbpThread *thread = set->thread;
    size_t affordable = bbp_memory_left(thread) / 256 + 1;
    ActiveRemembered remembered = {NULL, ACTIVE_MOST_REMEMBERED};
    if (affordable < remembered.count)
        remembered.count = affordable;
    remembered.links = bbp_allocate_or_unwind(thread, remembered.count * sizeof(uint32_t));
    set->count = set->counted_complete = stage;

    BbpPath path;
    BbpCost bound;
    bool going = true;
    for (int64_t done = 1; going && bbp_resume_next(thread, &path, &bound); done++) {
        going = active_resume_node(set, remembered, path, bound, root, room);
        if (!going)
            bbp_stop_for_memory(thread);
        else if (done % ACTIVE_RESUMES_PER_CHECK == 0)
            going = !bbp_stopping(thread);
    }
    bbp_release(thread, remembered.links);
    return going;
}

#endif
