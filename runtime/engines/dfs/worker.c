/* One thread of DFS. Every 256 nodes or millisecond it looks whether another has run out of work,
 * and if so gives away half of its shallowest siblings, as paths. */
#include "engines/dfs/worker.h"

#include "core/machine.h"
#include "search/children.h"
#include "search/state.h"

enum {
    SLICE = 256 /* nodes between looks at the queue */
};

static const double PUBLISH_EVERY = 0.05; /* seconds */

static void open_stack(BbpThread *thread, void *stack)
{
    bbp_stack_open(thread, stack);
}

BbpWorker *bbp_worker_new(BbpThread *thread, BbpDfs *dfs)
{
    BbpWorker *worker = bbp_allocate(thread, sizeof *worker);
    if (!worker || bbp_guard(thread, open_stack, &worker->stack)) {
        bbp_worker_free(thread, worker);
        return NULL;
    }
    worker->stack.dive.table = dfs->table;
    return worker;
}

void bbp_worker_free(BbpThread *thread, BbpWorker *worker)
{
    if (worker)
        bbp_stack_free(thread, &worker->stack);
    bbp_release(thread, worker);
}

static void add_to_frontier(BbpThread *thread, BbpTask *task, void *context)
{
    (void)thread;
    BbpFrontier *frontier = context;
    frontier->least = bbp_least(frontier->least, task->least);
    frontier->share += task->share;
}

static void publish(BbpThread *thread, BbpDfs *dfs, BbpWorker *worker)
{
    BbpFrontier frontier = BBP_NO_FRONTIER;
    bbp_stack_visit(thread, &worker->stack, add_to_frontier, &frontier);
    bbp_queue_publish(&dfs->queue, thread->index, frontier);
}

void bbp_dfs_report_bound(BbpThread *thread, BbpDfs *dfs)
{
    if (dfs->queue.has_remote)
        return;
    BbpFrontier open = bbp_queue_total(&dfs->queue);
    bbp_report_bound(thread, open.least > dfs->floor ? open.least : dfs->floor,
                     fmax(0, 1 - open.share));
}

static void hand_in(BbpThread *thread, BbpWorker *worker)
{
    bbp_hand_in(thread, &worker->stack.dive.counts);
    worker->quota = 0;
}

static bool get_work(BbpThread *thread, BbpDfs *dfs, BbpWorker *worker)
{
    hand_in(thread, worker);
    worker->task = bbp_queue_pop(&dfs->queue, thread->index);
    if (!worker->task)
        return false;
    bbp_stack_load(thread, &worker->stack, worker->task);
    bbp_release(thread, worker->task);
    worker->task = NULL;
    return true;
}

/* Returns whether the thread may branch on. */
static bool poll_run(BbpThread *thread, BbpDfs *dfs, BbpWorker *worker)
{
    worker->quota = bbp_poll(thread, &worker->stack.dive.counts);
    double now = bbp_clock();
    if (now >= worker->publish_at) {
        worker->publish_at = now + PUBLISH_EVERY;
        publish(thread, dfs, worker);
        bbp_dfs_report_bound(thread, dfs);
    }
    bool go_on = worker->quota > 0 && BBP_SHARED(thread->run->cutoff) > dfs->floor;
    /* In a cluster, the ranks agree on when to save. */
    if (!go_on || now >= dfs->recruit_at || (!dfs->queue.has_remote && bbp_checkpoint_due(thread)))
        bbp_queue_close(&dfs->queue);
    return go_on;
}

static void count_slice(BbpWorker *worker)
{
    BbpDive *dive = &worker->stack.dive;
    dive->counts.branched += worker->slice - dive->quota;
    worker->quota -= worker->slice - dive->quota;
    worker->slice = dive->quota = 0;
}

static void share_and_dive(BbpThread *thread, void *shared)
{
    BbpDfs *dfs = shared;
    BbpWorker *worker = dfs->workers[thread->index];
    BbpStack *stack = &worker->stack;
    stack->dive.sharing = dfs->queue.workers > 1;
    while (!BBP_SHARED(dfs->queue.closed)) {
        if (bbp_stack_is_empty(stack) && !get_work(thread, dfs, worker))
            return;
        if ((!worker->quota || BBP_SHARED(thread->run->attention)) &&
            !poll_run(thread, dfs, worker))
            return;

        stack->dive.cutoff = bbp_children_cutoff(thread, stack->least_complete);
        worker->slice = stack->dive.quota = bbp_least(worker->quota, SLICE);
        dfs->loop(thread, &stack->dive);
        count_slice(worker);

        if (BBP_SHARED(dfs->queue.demand) > 0) {
            bbp_queue_push(&dfs->queue, bbp_stack_split(thread, stack));
            publish(thread, dfs, worker);
        }
    }
}

void bbp_worker_run(BbpThread *thread, void *shared)
{
    BbpDfs *dfs = shared;
    BbpWorker *worker = dfs->workers[thread->index];
    if (!worker)
        return;
    BbpFault fault = bbp_guard(thread, share_and_dive, dfs);
    if (fault) {
        bbp_search_stop(bbp_search_of(thread),
                        fault == BBP_OUT_OF_MEMORY ? BBP_STOP_MEMORY : BBP_STOP_DONE);
        bbp_queue_close(&dfs->queue);
        bbp_queue_push(&dfs->queue, worker->task);
        worker->task = NULL;
        bbp_stack_recover(&worker->stack);
        count_slice(worker);
    }
    hand_in(thread, worker);
    publish(thread, dfs, worker);
    bbp_rethrow(thread, fault);
}
