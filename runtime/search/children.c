#include "search/children.h"

size_t bbp_children_bytes(const BbpThread *thread)
{
    size_t ends = thread->model->branch == BBP_BRANCH_BOTH ? 2 : 1;
    return (ends * (size_t)thread->instance->most_children + 2) * thread->node_size + 64;
}

BbpCost bbp_children_cutoff(const BbpThread *thread, BbpCost least_complete)
{
    const BbpModel *model = thread->model;
    BbpCost cutoff = BBP_SHARED(thread->run->cutoff);
    bool dominates = model->complete_dominance && model->eliminate & (BBP_AS_DB | BBP_DB_AS);
    return dominates && !thread->run->all ? bbp_least(cutoff, least_complete) : cutoff;
}

void bbp_children_report(BbpThread *thread, BbpMove *moves, const BbpNode *parent,
                         const BbpChildren *children, BbpCost *least_complete)
{
    const BbpRun *run = thread->run;
    const int depth = BBP_DEPTH(parent);
    if (run->observed)
        bbp_observe_branch(thread, (BbpPath){moves, depth}, parent->bound, children);
    for (int i = BBP_FIRST_COMPLETE(children); i < children->count; i++) {
        BbpCost cost = ((const BbpNode *)(children->nodes + (size_t)i * thread->node_size))->bound;
        BbpPath path = {moves, depth + 1};
        moves[depth] = children->moves[i];
        if (cost != BBP_INFINITE && BBP_WORTH_OFFERING(run, cost, parent->bound))
            bbp_offer(thread, path, cost, parent->bound);
        *least_complete = bbp_least(*least_complete, cost);
        /* The incumbent stands for a complete node, so none stays active. */
        if (run->observed)
            bbp_observe_drop(thread, path, BBP_BOUNDED, -1);
    }
}

BbpCost bbp_search_generate_root(BbpThread *thread, BbpNode *root, BbpCounts *counts)
{
    thread->model->root(thread, root);
    counts->generated++;
    if (counts->max_active < 1)
        counts->max_active = 1;
    if (thread->instance->length > 0)
        return root->bound;
    const BbpMove none = 0;
    if (root->bound != BBP_INFINITE)
        bbp_offer(thread, (BbpPath){&none, 0}, root->bound, BBP_UNBOUNDED);
    return BBP_INFINITE;
}
