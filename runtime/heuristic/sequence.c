#include "heuristic/sequence.h"

/* The search needs the memory more. */
enum {
    MEMORY_SHARE = 4
};

static BbpNode *node_at(const BbpSequence *sequence, char *nodes, int index)
{
    return (BbpNode *)(nodes + (size_t)index * sequence->node_size);
}

bool bbp_sequence_open(BbpThread *thread, BbpSequence *sequence, bool joins)
{
    const BbpModel *model = thread->model;
    int n = (int)thread->instance->items.count;
    /* Only kernel 0 tells where the state lies in a node. */
    bool rejoins = !joins && model->states.count > 0;
    bbp_thread_use_kernel(thread, !rejoins);
    int node_count = (joins ? 2 : 1) * (n + 1) + 2;
    size_t bytes = (size_t)node_count * thread->node_size;
    if (bytes + (size_t)n * 64 > bbp_memory_left(thread) / MEMORY_SHARE)
        return false;
    *sequence = (BbpSequence){
        .thread = thread,
        .model = model,
        .n = n,
        .order = bbp_allocate_or_unwind(thread, (size_t)n * sizeof(BbpItem)),
        .position = bbp_allocate_or_unwind(thread, (size_t)n * sizeof(int)),
        .fast = !rejoins,
        .node_size = thread->node_size,
        .prefixes = bbp_allocate_or_unwind(thread, bytes + 64),
        .suffix_known = n,
    };
    BbpNode *root = node_at(sequence, sequence->prefixes, 0);
    model->root(thread, root);
    for (int i = 1; i < node_count; i++)
        memcpy(node_at(sequence, sequence->prefixes, i), root, sequence->node_size);
    sequence->base = node_at(sequence, sequence->prefixes, n + 1);
    sequence->trial = node_at(sequence, sequence->prefixes, n + 2);
    if (joins)
        sequence->suffixes = (char *)node_at(sequence, sequence->prefixes, n + 3);
    if (rejoins)
        sequence->rejoin = bbp_rejoin_new(thread, root);
    return true;
}

void bbp_sequence_close(BbpSequence *sequence)
{
    bbp_release(sequence->thread, sequence->order);
    bbp_release(sequence->thread, sequence->position);
    bbp_release(sequence->thread, sequence->prefixes);
}

const BbpNode *bbp_sequence_prefix(BbpSequence *sequence, int length)
{
    for (int i = sequence->prefix_known; i < length; sequence->prefix_known = ++i)
        if (!bbp_sequence_step(sequence, node_at(sequence, sequence->prefixes, i), i, BBP_APPEND,
                               node_at(sequence, sequence->prefixes, i + 1)))
            return NULL;
    return node_at(sequence, sequence->prefixes, length);
}

const BbpNode *bbp_sequence_suffix(BbpSequence *sequence, int first)
{
    for (int i = sequence->suffix_known; i > first; sequence->suffix_known = --i)
        bbp_sequence_step(sequence, node_at(sequence, sequence->suffixes, i), i - 1, BBP_PREPEND,
                          node_at(sequence, sequence->suffixes, i - 1));
    return node_at(sequence, sequence->suffixes, first);
}

/* A spec without state does all its work in `cost`, which then reads the whole order. */
static BbpScore score_complete(BbpSequence *sequence, const BbpNode *node)
{
    sequence->steps += sequence->model->states.count ? 1 : sequence->n / 2;
    return (BbpScore){0, sequence->model->cost(sequence->thread, node)};
}

static BbpScore replay(BbpSequence *sequence)
{
    const BbpNode *complete = bbp_sequence_prefix(sequence, sequence->n);
    if (sequence->misled)
        return BBP_NO_SCORE;
    return complete ? score_complete(sequence, complete)
                    : (BbpScore){sequence->n - sequence->prefix_known, BBP_INFINITE};
}

void bbp_sequence_changed(BbpSequence *sequence, int first, int end, BbpScore score)
{
    for (int i = first; i < end; i++)
        sequence->position[sequence->order[i]] = i;
    if (sequence->prefix_known > first)
        sequence->prefix_known = first;
    if (sequence->suffix_known < end)
        sequence->suffix_known = end;
    if (!sequence->suffixes)
        score = replay(sequence);
    else if (score.unplaced)
        score = bbp_sequence_join(sequence, bbp_sequence_prefix(sequence, end),
                                  bbp_sequence_suffix(sequence, end));
    sequence->score = score;
}

void bbp_sequence_set(BbpSequence *sequence, const BbpItem *order)
{
    memcpy(sequence->order, order, (size_t)sequence->n * sizeof *order);
    bbp_sequence_changed(sequence, 0, sequence->n, BBP_NO_SCORE);
}

void bbp_sequence_resize(BbpSequence *sequence, int n)
{
    memcpy(node_at(sequence, sequence->suffixes, n), sequence->prefixes, sequence->node_size);
    sequence->n = sequence->suffix_known = n;
    bbp_sequence_changed(sequence, n, n, BBP_NO_SCORE);
}

bool bbp_sequence_costs_agree(const BbpModel *model, BbpCost a, BbpCost b)
{
    if (a == b || !model->real_cost || a == BBP_INFINITE || b == BBP_INFINITE)
        return a == b;
    double x = bbp_real_of_cost(a), y = bbp_real_of_cost(b);
    return fabs(x - y) <= 1e-12 * fmax(fabs(x), fabs(y));
}

BbpScore bbp_sequence_verify(BbpSequence *sequence)
{
    if (!sequence->suffixes)
        return sequence->score;
    BbpCost joined = sequence->score.cost;
    sequence->score = replay(sequence);
    sequence->misled |= !bbp_sequence_costs_agree(sequence->model, sequence->score.cost, joined);
    return sequence->score;
}

BbpScore bbp_sequence_finish(BbpSequence *sequence, BbpNode *node, int length)
{
    if (sequence->suffixes)
        return bbp_sequence_join(sequence, node, bbp_sequence_suffix(sequence, length));
    bool guessing = sequence->rejoin.field_count > 0 && sequence->score.unplaced == 0;
    bool audited = false;
    /* One step comes first, which brings state such as "the last item" into line. */
    for (int i = length; i < sequence->n; i++) {
        if (!bbp_sequence_step(sequence, node, i, BBP_APPEND, node))
            return (BbpScore){sequence->n - i, BBP_INFINITE};
        if (guessing && bbp_rejoin_is_behind(&sequence->rejoin, node,
                                             node_at(sequence, sequence->prefixes, i + 1))) {
            if (!bbp_rejoin_audits(&sequence->rejoin))
                return BBP_NO_SCORE;
            guessing = false;
            audited = true;
        }
    }
    BbpScore score = score_complete(sequence, node);
    if (audited && bbp_score_beats(score, sequence->score))
        sequence->rejoin.field_count = 0;
    return score;
}
