#include "engines/dfs/search.h"

#include "core/machine.h"
#include "engines/dfs/cluster.h"
#include "engines/dfs/table.h"
#include "engines/dfs/worker.h"
#include "search/children.h"
#include "search/state.h"

/* A search shorter than this, in seconds, starts no threads. */
static const double ALONE_FOR = 0.0005;

typedef struct {
    BbpDfs dfs;
    BbpCluster *cluster; /* or NULL */
    bool may_resume;
} Search;

static void push_root(BbpThread *thread, BbpDfs *dfs)
{
    BbpStack *stack = &dfs->workers[0]->stack;
    BbpCost bound =
        bbp_search_generate_root(thread, (BbpNode *)stack->dive.chunk, &stack->dive.counts);
    bbp_hand_in(thread, &stack->dive.counts);
    if (bound == BBP_INFINITE)
        return;
    BbpTask *task = bbp_allocate_or_unwind(thread, bbp_task_bytes(0, 1));
    *task = (BbpTask){.count = 1, .least = bound, .share = 1};
    task->siblings[0].bound = bound;
    bbp_queue_push(&dfs->queue, task);
}

/* False if the run stops while the checkpoint is being read, which then stays as it is. */
static bool push_first_tasks(BbpThread *thread, Search *search)
{
    int64_t stage;
    if (search->cluster && search->cluster->rank > 0)
        return true;
    if (!search->may_resume || !bbp_resume(thread, &stage)) {
        push_root(thread, &search->dfs);
        return true;
    }
    BbpTask *tasks = NULL;
    bool whole = bbp_task_resume_all(thread, search->dfs.workers[0]->stack.buffer, &tasks);
    bbp_queue_push(&search->dfs.queue, tasks);
    return whole;
}

/* A thread that finds no memory for a stack stays out of it. */
static void recruit(BbpThread *thread, BbpDfs *dfs)
{
    dfs->recruit_at = INFINITY;
    bbp_team_recruit(&dfs->team);
    for (int i = 1; i < dfs->team.size; i++)
        dfs->workers[i] = bbp_worker_new(thread, dfs);
}

static void reverse(BbpTask **list)
{
    BbpTask *reversed = NULL;
    for (BbpTask *task = *list, *next; task; task = next) {
        next = task->next;
        task->next = reversed;
        reversed = task;
    }
    *list = reversed;
}

/* In the reverse of the order in which one thread would take them up. */
static void visit_open(BbpThread *thread, BbpDfs *dfs, BbpTaskVisitor *visit, void *context)
{
    reverse(&dfs->queue.tasks);
    for (BbpTask *task = dfs->queue.tasks; task; task = task->next)
        visit(thread, task, context);
    reverse(&dfs->queue.tasks);
    for (int i = 0; i < dfs->team.size; i++)
        if (dfs->workers[i])
            bbp_stack_visit(thread, &dfs->workers[i]->stack, visit, context);
}

static void save(BbpThread *thread, Search *search)
{
    BbpCluster *cluster = search->cluster;
    if (cluster && cluster->rank > 0) {
        visit_open(thread, &search->dfs, cluster->send, cluster);
        cluster->send(thread, NULL, cluster);
        return;
    }
    bbp_checkpoint_begin(thread, 0);
    if (cluster)
        cluster->receive(cluster, thread, bbp_task_save);
    visit_open(thread, &search->dfs, bbp_task_save, NULL);
    bbp_checkpoint_commit(thread);
}

static void run_workers(BbpThread *thread, void *shared)
{
    (void)thread;
    BbpDfs *dfs = shared;
    bbp_team_run(&dfs->team, true, bbp_worker_run, dfs);
}

static BbpVerdict judge_alone(BbpThread *thread, BbpDfs *dfs)
{
    bbp_dfs_report_bound(thread, dfs);
    BbpCost least = bbp_queue_total(&dfs->queue).least, cutoff = BBP_SHARED(thread->run->cutoff);
    bool stopping = bbp_stopping(thread);
    /* Nodes that are sure to be dropped are left for the observer to see them go. */
    if (least == BBP_INFINITE || dfs->floor >= cutoff || (stopping && least >= cutoff))
        return (BbpVerdict){BBP_CLUSTER_FINISHED, false};
    return (BbpVerdict){stopping ? BBP_CLUSTER_STOPPED : BBP_CLUSTER_GOES_ON,
                        bbp_checkpoint_due(thread)};
}

/* Works until the queue closes, and returns whether to open it again. */
static bool work_a_while(BbpThread *thread, Search *search)
{
    BbpDfs *dfs = &search->dfs;
    BbpCluster *cluster = search->cluster;
    if (bbp_clock() >= dfs->recruit_at)
        recruit(thread, dfs);
    int workers = 0;
    for (int i = 0; i < dfs->team.size; i++)
        workers += dfs->workers[i] != NULL;
    bbp_queue_open(&dfs->queue, workers);
    if (cluster)
        cluster->balance(cluster, thread, &dfs->queue);

    /* Running out of time or memory inside the spec's code is a stop like any other. */
    BbpFault fault = bbp_guard(thread, run_workers, dfs);
    bool failed = fault && fault != BBP_ABORTED && fault != BBP_OUT_OF_MEMORY;
    if (failed && cluster)
        cluster->synchronise(cluster, true);
    if (failed)
        bbp_rethrow(thread, fault);

    BbpVerdict verdict = cluster ? cluster->synchronise(cluster, false) : judge_alone(thread, dfs);
    if (verdict.saves)
        save(thread, search);
    if (verdict.outcome == BBP_CLUSTER_FINISHED)
        bbp_report_finished(thread);
    return verdict.outcome == BBP_CLUSTER_GOES_ON;
}

static void lead(BbpThread *thread, void *shared)
{
    Search *search = shared;
    BbpDfs *dfs = &search->dfs;
    int threads = thread->run->threads;
    bbp_queue_init(thread, &dfs->queue);
    dfs->queue.has_remote = search->cluster != NULL;
    dfs->workers = bbp_allocate_or_unwind(thread, (size_t)threads * sizeof *dfs->workers);
    dfs->table = bbp_table_new(thread, &dfs->team.failed);
    dfs->workers[0] = bbp_worker_new(thread, dfs);
    if (!dfs->workers[0])
        bbp_unwind(thread, BBP_OUT_OF_MEMORY, "error: out of memory: no room for the stack");
    if (!push_first_tasks(thread, search))
        return;
    bbp_dfs_report_bound(thread, dfs);
    dfs->recruit_at = threads == 1 ? INFINITY : search->cluster ? 0 : bbp_clock() + ALONE_FOR;
    while (work_a_while(thread, search)) {
    }
}

static void lead_team(BbpThread *thread, void *shared)
{
    Search *search = shared;
    bbp_team_lead(thread, &search->dfs.team, lead, search);
}

static void run(BbpThread *thread, Search *search)
{
    BbpDfs *dfs = &search->dfs;
    BbpFault fault = bbp_guard(thread, lead_team, search);
    for (int i = 0; dfs->workers && i < dfs->team.size; i++)
        bbp_worker_free(thread, dfs->workers[i]);
    bbp_release(thread, dfs->workers);
    bbp_table_free(thread, dfs->table);
    bbp_queue_free(thread, &dfs->queue);
    bbp_rethrow(thread, fault);
}

void bbp_dfs_search(BbpThread *thread, BbpDiveLoop *loop)
{
    Search search = {.dfs = {.loop = loop, .floor = BBP_UNBOUNDED},
                     .cluster = bbp_search_of(thread)->cluster,
                     .may_resume = true};
    run(thread, &search);
}

void bbp_dfs_take_over(BbpThread *thread, BbpDiveLoop *loop, BbpCost floor)
{
    Search search = {.dfs = {.loop = loop, .floor = floor}};
    run(thread, &search);
}
