/* Kohler and Steiglitz's algorithm, step for step, with an explicit active set: the LLB rules,
 * FIFO, LIFO and CYCLIC. It runs on one thread, so that its counts are exact.
 *
 * - Nodes are fixed-size records that are reused. A branched node leaves an 8-byte link while it
 *   has descendants.
 * - LLB has a radix heap on L, so the work for a node does not grow with the active set. FIFO and
 *   LIFO have one line of tickets, and CYCLIC a heap for each depth.
 * - Dominance has an open-addressed table from a key to its Pareto list, prefetched for all the
 *   children at once.
 * - An eliminated record is freed and counted out at once; its ticket is thrown away when it comes
 *   up. A fall in U walks the records where enough new nodes have paid for that, and otherwise
 *   uses a heap by L. */
#include "engines/best_first/hot/checkpoint.h"
#include "engines/best_first/hot/eliminate.h"

typedef struct {
    ActiveSet *set;
    BbpChildren children;
    ActiveSurvivors survivors;
    BbpCounts counts;
    int64_t joined_at_bound; /* ActiveSet.joined when the least L was last looked for */
    BbpCost step_bound;      /* the L of the node that is being branched */
    const BbpNode *picked;
    bool finished;
} ActiveSearch;

static void active_open(BbpThread *thread, ActiveSearch *search)
{
    size_t items = (size_t)thread->instance->room + 1;
    size_t ends = MODEL_BRANCH == BBP_BRANCH_BOTH ? 2 : 1;
    search->set = active_set_new(thread);
    search->children.nodes =
        bbp_allocate_or_unwind(thread, (ends * items + 2) * thread->node_size + 64);
    search->children.moves = bbp_allocate_or_unwind(thread, items * sizeof(BbpMove));
    search->survivors.at = bbp_allocate_or_unwind(thread, items * sizeof(ActiveChild));
    if (thread->run->observed)
        search->children.outcomes = bbp_allocate_or_unwind(thread, items * sizeof(BbpOutcome));
}

static void active_close(BbpThread *thread, ActiveSearch *search)
{
    active_set_free(search->set);
    bbp_release(thread, search->children.nodes);
    bbp_release(thread, search->children.moves);
    bbp_release(thread, search->children.outcomes);
    bbp_release(thread, search->survivors.at);
}

/* Makes the root active, or the nodes of a checkpoint. Returns false if it was stopped. */
static bool active_start(BbpThread *thread, ActiveSearch *search)
{
    ActiveSet *set = search->set;
    BbpNode *root = (BbpNode *)search->children.nodes;
    thread->model->root(thread, root);
    bbp_report_bound(thread, root->bound, -1);
    int64_t stage = 0;
    if (bbp_resume(thread, &stage))
        return active_resume(set, stage, root, search->children.nodes + thread->node_size);

    if (!active_set_reserve(set, 0, 1)) {
        bbp_stop_for_memory(thread);
        return false;
    }
    search->counts.generated = search->counts.max_active = 1;
    if (set->length == 0 && root->bound != BBP_INFINITE)
        bbp_offer(thread, active_set_path(set, 0, 0), root->bound, root->bound);
    active_set_add(set, root, 0, 0, active_set_key(set, root));
    return true;
}

/* Whether the search is over, now that S has picked `node`: NULL if only complete nodes are left,
 * or none. With --all, only an L above U ends it early, and not a real one, which may be
 * there by rounding. */
BBP_INLINE bool active_is_over(const ActiveSet *set, const BbpNode *node)
{
    BbpCost upper = BBP_SHARED(set->thread->run->upper);
    int rule = 0;
    if (!node || BBP_DEPTH(node) == set->length)
        rule = 2;
    else if (node->bound == BBP_INFINITE)
        return true;
    else if (set->all)
        return ACTIVE_LLB && node->bound > upper && !set->thread->model->real_cost;
    else if (node->bound == upper && (ACTIVE_LLB || set->count == 1))
        rule = 1;
    if (rule && set->observed && set->count > 0)
        bbp_observe_stop(set->thread, rule);
    return rule != 0;
}

BBP_INLINE void active_step(BbpThread *thread, ActiveSearch *search, uint32_t number)
{
    ActiveSet *set = search->set;
    BbpChildren *children = &search->children;
    ActiveSurvivors *survivors = &search->survivors;
    ActiveRecord *record = ACTIVE_RECORD(&set->records, number);
    const BbpNode *node = ACTIVE_NODE(record);
    BbpCost bound = search->step_bound = node->bound;
#if ACTIVE_INDEXED
    BBP_PREFETCH(&set->index.cells[ACTIVE_HOME(&set->index, record->key)]);
#endif

    model_expand(thread, node, BBP_SHARED(thread->run->cutoff), children);
    search->counts.branched++;
    search->counts.generated += children->generated;
    if (BBP_UNLIKELY(set->observed))
        bbp_observe_branch(thread, active_set_path(set, node->link, record->move), bound, children);

    active_take_children(set, children, survivors);
    survivors->parent = active_set_retire(set, number);
    for (int i = 0; (children->complete || MODEL_STOPS) && i < children->count; i++) {
        const ActiveChild *child = &survivors->at[i];
        BbpCost cost = child->node->bound;
        if (ACTIVE_IS_COMPLETE(survivors, child) && cost != BBP_INFINITE &&
            BBP_WORTH_OFFERING(thread->run, cost, bound))
            bbp_offer(thread, active_set_path(set, survivors->parent, child->move), cost, bound);
    }

    active_eliminate(set, survivors);
    for (int i = 0; i < survivors->count; i++) {
        const ActiveChild *child = &survivors->at[i];
        active_set_add(set, child->node, survivors->parent, child->move, child->key);
    }
    active_set_release_link(set, survivors->parent);
    survivors->parent = 0;
}

/* Under LLB the picked node has the least L. Otherwise finding it takes a walk over the records,
 * which is put off until enough new nodes have paid for it. */
static void active_report_bound(ActiveSearch *search, const BbpNode *picked, bool stopping)
{
    const ActiveSet *set = search->set;
    if (ACTIVE_LLB && picked) {
        bbp_report_bound(set->thread, picked->bound, -1);
    } else if (stopping || set->joined - search->joined_at_bound > set->records.last_used) {
        search->joined_at_bound = set->joined;
        bbp_report_bound(set->thread, active_set_least_bound(set), -1);
    }
}

/* Returns how many steps may be taken before the next call: 0 to stop. */
BBP_NOINLINE int64_t active_poll(BbpThread *thread, ActiveSearch *search, const BbpNode *picked)
{
    active_report_bound(search, picked, false);
    int64_t quota = bbp_poll(thread, &search->counts);
    if (quota > 0 && bbp_checkpoint_due(thread))
        active_save(search->set, 0, 0);
    return quota;
}

BBP_INLINE int active_most_children(const ActiveSet *set, const BbpNode *node)
{
    return MODEL_CHOICES ? (int)set->thread->instance->most_children
                         : set->length - BBP_DEPTH(node) + MODEL_STOPS;
}

/* Returns whether the search ran to its end. */
static bool active_run(BbpThread *thread, ActiveSearch *search)
{
    ActiveSet *set = search->set;
    int64_t quota = active_poll(thread, search, NULL);
    for (bool polled = true;;) {
        uint32_t number = active_set_pick(set);
        const BbpNode *node = number ? ACTIVE_NODE(ACTIVE_RECORD(&set->records, number)) : NULL;
        search->picked = node;
        if (set->count > search->counts.max_active)
            search->counts.max_active = set->count;
        if (active_is_over(set, node))
            return true;
        if (BBP_UNLIKELY(quota == 0 || BBP_SHARED(thread->run->attention)) && !polled) {
            quota = active_poll(thread, search, node);
            polled = true;
            continue; /* U may have fallen to the node's L */
        }
        if (quota == 0)
            return false;
        if (!active_set_reserve(set, BBP_DEPTH(node) + 1, active_most_children(set, node))) {
            bbp_stop_for_memory(thread);
            return false;
        }
        active_step(thread, search, number);
        quota--;
        polled = false;
    }
}

static void active_work(BbpThread *thread, void *argument)
{
    ActiveSearch *search = argument;
    search->finished = active_run(thread, search);
    if (!search->finished)
        active_report_bound(search, search->picked, true);
}

BBP_STATIC void best_first_search(BbpThread *thread)
{
    ActiveSearch search = {0};
    active_open(thread, &search);
    if (active_start(thread, &search)) {
        bbp_catch_abort(thread, active_work, &search);
        bbp_hand_in(thread, &search.counts);
        if (search.finished)
            bbp_report_finished(thread);
        else if (bbp_checkpoint_due(thread))
            active_save(search.set, search.survivors.parent, search.step_bound);
    }
    active_close(thread, &search);
}
