#include "search/replay.h"

#include "core/order.h"
#include "search/cost.h"
#include "search/state.h"

#include <time.h>

BbpReplay bbp_replay_new(BbpThread *thread)
{
    size_t node_size = thread->instance->reference_node_size;
    size_t items = (size_t)thread->instance->length;
    BbpReplay replay;
    replay.node = bbp_allocate_or_unwind(thread, node_size);
    replay.child = bbp_allocate_or_unwind(thread, node_size);
    replay.moves = bbp_allocate_or_unwind(thread, items * sizeof(BbpMove));
    replay.order = bbp_allocate_or_unwind(thread, items * sizeof(BbpItem));
    return replay;
}

/* Puts the thread on kernel 0 at the root, and returns the thread as it was. */
static BbpThread start_walk(BbpThread *thread, BbpReplay *replay)
{
    BbpThread before = *thread;
    bbp_thread_use_kernel(thread, false);
    memcpy(replay->node, bbp_search_of(thread)->root, thread->node_size);
    return before;
}

static void end_walk(BbpThread *thread, const BbpThread *before)
{
    bbp_thread_use_kernel(thread, before->kernel != 0);
    thread->pruning = before->pruning;
}

static bool descend(BbpThread *thread, BbpReplay *replay, BbpMove move)
{
    BbpNode *parent = replay->node;
    if (thread->model->place(thread, parent, move, replay->child) != BBP_ALIVE)
        return false;
    replay->node = replay->child;
    replay->child = parent;
    return true;
}

BbpCost bbp_replay_order(BbpThread *thread, BbpReplay *replay, const BbpItem *order, int *failed_at,
                         BbpVisitor visit, void *context)
{
    int count = bbp_search_of(thread)->length, position = 0;
    BbpThread before = start_walk(thread, replay);
    thread->pruning = false;
    count = (int)bbp_order_length(order, count);
    for (; position < count; position++) {
        if (!descend(thread, replay, BBP_MOVE(order[position], BBP_APPEND)))
            break;
        if (visit)
            visit(thread, replay->node, position, context);
    }
    BbpCost cost = position == count ? thread->model->cost(thread, replay->node) : BBP_INFINITE;
    end_walk(thread, &before);
    *failed_at = position == count ? (int)thread->instance->length : position;
    return cost;
}

static void note_choices(BbpThread *thread, const BbpNode *node, int position, void *chosen)
{
    (void)node;
    for (int i = 0; i < thread->model->choices.count; i++)
        ((int64_t *)chosen)[i * thread->instance->length + position] = thread->chosen[i];
}

void bbp_replay_choices(BbpThread *thread, BbpReplay *replay, const BbpItem *order, int64_t *chosen)
{
    bbp_replay_order(thread, replay, order, &(int){0}, note_choices, chosen);
}

static void describe_node(BbpText *text, const BbpSearch *search, const BbpReplay *replay)
{
    int appended = replay->node->appended, prepended = replay->node->prepended;
    if (appended + prepended == 0)
        bbp_text_add(text, "the root");
    if (appended) {
        bbp_text_add(text, "the prefix ");
        bbp_text_add_items(text, search->instance, replay->order, appended);
    }
    if (prepended) {
        bbp_text_add(text, "%sthe suffix ", appended ? " with " : "");
        bbp_text_add_items(text, search->instance, replay->order + search->length - prepended,
                           prepended);
    }
}

BBP_NORETURN static void blame(BbpThread *thread, const BbpReplay *replay, const BbpName *name,
                               BbpCost bound, BbpCost cost)
{
    const BbpSearch *search = bbp_search_of(thread);
    char bytes[BBP_MESSAGE_SIZE];
    BbpText text = bbp_text_in(bytes, sizeof bytes);
    bbp_text_add(&text, "%s:%d:%d: error: bound '%s' is too %s: at ", search->model->spec_path,
                 name->line, name->column, name->name, search->unit.maximises ? "low" : "high");
    describe_node(&text, search, replay);
    if (bound == BBP_INFINITE)
        bbp_text_add(&text, " it finds no completion");
    else
        bbp_text_add(&text, " it is %s", bbp_cost_text(bound, search->unit).text);
    bbp_text_add(&text, ", but the order ");
    bbp_text_add_items(&text, search->instance, replay->order, search->length);
    bbp_unwind(thread, BBP_SPEC_ERROR, "%s %s %s", bytes, bbp_cost_verb(search->unit),
               bbp_cost_text(cost, search->unit).text);
}

/* Unlike the wall clock, it gives a busy machine the same audit as an idle one. */
static double processor_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

/* Walks replay->moves, as far as the tree has them: a heuristic's order may meet a `prune`. */
static void audit_moves(BbpThread *thread, BbpReplay *replay, BbpCost cost, double seconds)
{
    const BbpSearch *search = bbp_search_of(thread);
    const BbpModel *model = search->model;
    double deadline = processor_seconds() + seconds;
    bbp_path_to_order((BbpPath){replay->moves, search->length}, search->instance, replay->order);
    BbpThread before = start_walk(thread, replay);
    for (int depth = 0; depth < search->length; depth++) {
        bool known_sound =
            depth == 0 && !bbp_cost_clearly_below(cost, search->root->bound, model->real_cost);
        for (int i = 0; i < model->bounds.count && !known_sound; i++) {
            BbpCost bound = model->bound(thread, i, replay->node);
            if (bbp_cost_clearly_below(cost, bound, model->real_cost))
                blame(thread, replay, &model->bounds.at[i], bound, cost);
        }
        if (processor_seconds() > deadline || replay->moves[depth] == BBP_MOVE_STOP ||
            !descend(thread, replay, replay->moves[depth]))
            break;
    }
    end_walk(thread, &before);
}

void bbp_replay_audit(BbpThread *thread, BbpReplay *replay, double seconds)
{
    BbpSearch *search = bbp_search_of(thread);
    int count = search->length;
    pthread_mutex_lock(&search->lock);
    bool wanted = search->has_order && !search->audited && search->model->bounds.count > 0;
    BbpCost cost = search->run.upper;
    for (int i = 0; wanted && i < count; i++) {
        if (search->has_path)
            replay->moves[i] = search->path[i];
        else if (search->model->branch == BBP_BRANCH_PREPEND)
            replay->moves[i] = BBP_MOVE(search->order[count - 1 - i], BBP_PREPEND);
        else
            replay->moves[i] = BBP_MOVE(search->order[i], BBP_APPEND);
    }
    search->audited = true;
    pthread_mutex_unlock(&search->lock);
    if (wanted)
        audit_moves(thread, replay, cost, seconds);
}

void bbp_replay_refutation(BbpThread *thread, BbpPath path, BbpCost cost, BbpCost bound)
{
    const BbpSearch *search = bbp_search_of(thread);
    BbpReplay replay = bbp_replay_new(thread);
    bbp_path_complete(path, search->instance, replay.moves);
    audit_moves(thread, &replay, cost, INFINITY);

    char bytes[BBP_MESSAGE_SIZE];
    BbpText order = bbp_text_in(bytes, sizeof bytes);
    bbp_text_add_items(&order, search->instance, replay.order, search->length);
    bbp_unwind(thread, BBP_SPEC_ERROR,
               "%s: error: the order %s %s %s, but the search had a bound of %s for it; "
               "`bbpc check` looks for the wrong rule",
               search->model->spec_path, bytes, bbp_cost_verb(search->unit),
               bbp_cost_text(cost, search->unit).text, bbp_cost_text(bound, search->unit).text);
}
