/* The cluster as DFS sees it. A messenger thread holds the rounds while the workers search. */
#include "mpi/exchange.h"

#include "core/machine.h"

static void *hold_rounds(void *exchange)
{
    for (double rest; (rest = bbp_exchange_round(exchange)) >= 0;)
        bbp_world_sleep(rest);
    return NULL;
}

static void balance(BbpCluster *cluster, BbpThread *thread, BbpWorkQueue *queue)
{
    BbpExchange *exchange = (BbpExchange *)cluster;
    exchange->queue = queue;
    exchange->state = BBP_RANK_WORKING;
    exchange->has_messenger =
        bbp_start_thread(&exchange->messenger, bbp_machine_stack(), hold_rounds, exchange);
    if (!exchange->has_messenger) {
        bbp_stop_for_memory(thread);
        bbp_queue_close(queue);
    }
}

static void send_order(void *context, const BbpItem *order)
{
    const BbpSearch *search = context;
    bbp_world_send(order, (size_t)search->length * sizeof *order, 0);
}

/* All ranks have the same incumbent by now, so they agree on what an optimal order costs. */
static void collect_ties(BbpExchange *exchange)
{
    BbpSearch *search = bbp_search_of(exchange->thread);
    size_t bytes = (size_t)search->length * sizeof(BbpItem);
    if (exchange->world->rank > 0) {
        bbp_search_visit_ties(search, send_order, search);
        bbp_world_send(NULL, 0, 0);
        return;
    }
    for (int rank = 1; rank < exchange->world->size; rank++)
        while (bbp_world_receive(exchange->order, bytes, rank))
            bbp_search_adopt(exchange->thread, exchange->order, BBP_SHARED(search->run.upper));
}

static BbpVerdict synchronise(BbpCluster *cluster, bool failed)
{
    BbpExchange *exchange = (BbpExchange *)cluster;
    __atomic_store_n(&exchange->state, failed ? BBP_RANK_ABSENT : BBP_RANK_PAUSED,
                     __ATOMIC_RELEASE);
    if (exchange->has_messenger)
        pthread_join(exchange->messenger, NULL);
    else
        hold_rounds(exchange);
    exchange->has_messenger = false;
    exchange->queue = NULL;
    if (exchange->thread->run->all && exchange->thread->instance->length > 0)
        collect_ties(exchange);
    return exchange->verdict;
}

static void send_task(BbpThread *thread, BbpTask *task, void *cluster)
{
    (void)thread, (void)cluster;
    bbp_world_send(task, task ? bbp_task_bytes(task->depth, task->count) : 0, 0);
}

static void receive_tasks(BbpCluster *cluster, BbpThread *thread, BbpTaskVisitor *visit)
{
    BbpExchange *exchange = (BbpExchange *)cluster;
    for (int rank = 1; rank < exchange->world->size; rank++)
        while (bbp_world_receive(exchange->buffer, bbp_task_greatest_bytes(thread), rank))
            visit(thread, exchange->buffer, NULL);
}

BbpExchange *bbp_exchange_new(BbpThread *thread, const BbpWorld *world)
{
    size_t items = (size_t)thread->instance->length;
    BbpExchange *exchange = bbp_allocate_or_unwind(thread, sizeof *exchange);
    *exchange = (BbpExchange){
        .cluster = {world->rank, balance, synchronise, send_task, receive_tasks},
        .world = world,
        .thread = thread,
        .statuses = bbp_allocate_or_unwind(thread, (size_t)world->size * sizeof(BbpRankStatus)),
        .order = bbp_allocate_or_unwind(thread, items * sizeof(BbpItem)),
        .buffer = bbp_task_new_buffer(thread),
    };
    return exchange;
}

void bbp_exchange_attach(BbpExchange *exchange)
{
    BbpSearch *search = bbp_search_of(exchange->thread);
    search->cluster = &exchange->cluster;
    if (search->options->node_limit == INT64_MAX)
        return;
    pthread_mutex_lock(&search->lock);
    search->granted += exchange->withheld = search->options->node_limit;
    pthread_mutex_unlock(&search->lock);
}

void bbp_exchange_leave(BbpExchange *exchange)
{
    if (exchange->verdict.outcome == BBP_CLUSTER_GOES_ON)
        synchronise(&exchange->cluster, true);
}
