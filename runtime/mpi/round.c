/* One round between the ranks. Whatever decides that a message is sent must be worked out from the
 * statuses alone, since those are all that the ranks are sure to agree on. */
#include "mpi/exchange.h"
#include "search/cost.h"
#include "search/ties.h"

/* In seconds. */
static const double REST = 2e-3, REST_WHILE_NEEDED = 100e-6;

typedef struct {
    BbpFrontier open;
    BbpCost cutoff;
    BbpStop stopped;
    bool halted, lost_a_tie;
    int64_t branched;
    int idle;
    int in_state[BBP_RANK_ABSENT + 1];
} Summary;

static void read_queue(BbpExchange *exchange, BbpRankStatus *mine)
{
    BbpWorkQueue *queue = exchange->queue;
    if (!exchange->inbox && mine->state == BBP_RANK_WORKING) {
        exchange->inbox = bbp_allocate(exchange->thread, bbp_task_greatest_bytes(exchange->thread));
        if (!exchange->inbox)
            bbp_stop_for_memory(exchange->thread);
    }
    if (mine->state == BBP_RANK_WORKING && BBP_SHARED(queue->closed))
        mine->state = BBP_RANK_CLOSING;
    BbpQueueState state = bbp_queue_state(queue);
    mine->idle = state.idle;
    mine->spare = state.spare;
    mine->frontier = bbp_queue_total(queue);
}

/* The incumbent is read after the open nodes, so that it allows for all that has left them. */
static BbpRankStatus my_status(BbpExchange *exchange)
{
    BbpSearch *search = bbp_search_of(exchange->thread);
    BbpRankStatus mine;
    memset(&mine, 0, sizeof mine);
    mine.state = (uint8_t)__atomic_load_n(&exchange->state, __ATOMIC_ACQUIRE);
    if (exchange->queue)
        read_queue(exchange, &mine);
    mine.has_checkpoint = search->checkpoint != NULL;
    mine.save_due = bbp_checkpoint_due(exchange->thread);
    mine.has_order = bbp_search_incumbent(search, exchange->order, &mine.upper);

    pthread_mutex_lock(&search->lock);
    mine.cutoff = search->run.cutoff;
    mine.finished = search->finished;
    mine.halted = search->halted;
    mine.stopped = (uint8_t)search->stopped;
    mine.lost_a_tie = search->ties && search->ties->overflowed;
    mine.counts = bbp_search_own_counts_locked(search);
    mine.unspent = search->options->node_limit - exchange->withheld - mine.counts.branched;
    pthread_mutex_unlock(&search->lock);
    return mine;
}

static Summary summarise(const BbpExchange *exchange)
{
    Summary all = {.open = BBP_NO_FRONTIER, .cutoff = BBP_INFINITE};
    for (int rank = 0; rank < exchange->world->size; rank++) {
        const BbpRankStatus *one = &exchange->statuses[rank];
        all.open.least = bbp_least(all.open.least, one->frontier.least);
        all.open.share += one->frontier.share;
        all.cutoff = bbp_least(all.cutoff, one->cutoff);
        all.stopped = all.stopped ? all.stopped : one->stopped;
        all.halted |= one->halted || one->state == BBP_RANK_ABSENT;
        all.lost_a_tie |= one->lost_a_tie;
        all.branched += one->counts.branched;
        all.idle += one->idle;
        all.in_state[one->state]++;
    }
    if (exchange->statuses->finished)
        all.open.least = BBP_INFINITE;
    if (!all.halted && all.branched >= bbp_search_of(exchange->thread)->options->node_limit) {
        all.halted = true;
        all.stopped = BBP_STOP_NODES;
    }
    return all;
}

static void share_best_order(BbpExchange *exchange)
{
    const BbpRankStatus *statuses = exchange->statuses, *best = NULL;
    const int ranks = exchange->world->size;
    for (int rank = 0; rank < ranks; rank++)
        if (statuses[rank].has_order && (!best || statuses[rank].upper < best->upper))
            best = &statuses[rank];
    bool is_news = false;
    for (int rank = 0; best && rank < ranks; rank++)
        is_news |= best->upper < statuses[rank].upper ||
                   (best->upper == statuses[rank].upper && !statuses[rank].has_order);
    if (!is_news)
        return;
    size_t bytes = (size_t)bbp_search_of(exchange->thread)->length * sizeof(BbpItem);
    bbp_world_broadcast(exchange->order, bytes, (int)(best - statuses));
    bbp_search_adopt(exchange->thread, exchange->order, best->upper);
    exchange->orders_shared++;
}

static void add_up_counts(BbpExchange *exchange)
{
    BbpCounts total = {0};
    for (int rank = 1; rank < exchange->world->size; rank++) {
        const BbpCounts *counts = &exchange->statuses[rank].counts;
        total.generated += counts->generated;
        total.branched += counts->branched;
        if (counts->max_active > total.max_active)
            total.max_active = counts->max_active;
    }
    BbpCounts news = {total.generated - exchange->counted.generated,
                      total.branched - exchange->counted.branched, total.max_active};
    exchange->counted = total;
    bbp_search_resume_counts(bbp_search_of(exchange->thread), news);
}

/* To the run, what is withheld looks like a grant to some other thread, so its threads wait. */
static void change_allowance(BbpExchange *exchange, int64_t change)
{
    BbpSearch *search = bbp_search_of(exchange->thread);
    pthread_mutex_lock(&search->lock);
    exchange->withheld -= change;
    search->granted -= change;
    pthread_cond_broadcast(&search->quota_returned);
    pthread_mutex_unlock(&search->lock);
}

static bool is_branching(const BbpRankStatus *status)
{
    return !status->idle && status->state < BBP_RANK_PAUSED;
}

/* Keeps the node limit exact. Idle ranks give back what they have, and busy ones that are running
 * low get a slice of what nobody has. */
static void share_node_limit(BbpExchange *exchange, const Summary *all)
{
    const BbpRankStatus *statuses = exchange->statuses;
    const int ranks = exchange->world->size, me = exchange->world->rank;
    int64_t pot = bbp_search_of(exchange->thread)->options->node_limit - all->branched;
    for (int rank = 0; rank < ranks; rank++)
        if (is_branching(&statuses[rank]))
            pot -= statuses[rank].unspent;
    int64_t slice = pot / (2 * ranks) + 1, mine = 0;
    for (int rank = 0; rank <= me; rank++) {
        bool is_low = is_branching(&statuses[rank]) && statuses[rank].unspent <= slice / 2;
        mine = is_low ? bbp_least(slice, pot) : 0;
        pot -= mine;
    }
    change_allowance(exchange, is_branching(&statuses[me]) ? mine : -statuses[me].unspent);
}

static void move_task(BbpExchange *exchange, int from, int to)
{
    exchange->tasks_moved++;
    if (exchange->world->rank == from) {
        /* One of its own threads may have taken the task since. */
        BbpTask *task = bbp_queue_export(exchange->queue);
        bbp_world_send(task, task ? bbp_task_bytes(task->depth, task->count) : 0, to);
        bbp_release(exchange->thread, task);
    } else if (exchange->world->rank == to &&
               bbp_world_receive(exchange->inbox, bbp_task_greatest_bytes(exchange->thread),
                                 from)) {
        bbp_queue_push(exchange->queue, exchange->inbox);
        exchange->inbox = NULL;
    }
}

/* Each idle rank gets a task from the rank that seems to have the most left. */
static void balance(BbpExchange *exchange, const Summary *all)
{
    BbpRankStatus *statuses = exchange->statuses;
    const int ranks = exchange->world->size;
    int unserved = all->idle;
    for (int to = 0; to < ranks; to++) {
        if (!statuses[to].idle)
            continue;
        int from = -1;
        for (int rank = 0; rank < ranks; rank++)
            if (statuses[rank].spare &&
                (from < 0 || statuses[rank].frontier.share > statuses[from].frontier.share))
                from = rank;
        if (from < 0)
            break;
        statuses[from].spare--;
        statuses[from].frontier.share /= 2;
        move_task(exchange, from, to);
        unserved--;
    }
    int busy = ranks - all->idle;
    bool can_give = !statuses[exchange->world->rank].idle;
    bbp_queue_set_remote_demand(exchange->queue, can_give ? (unserved + busy - 1) / busy : 0);
}

static BbpVerdict judge(const BbpExchange *exchange, const Summary *all)
{
    const BbpRankStatus *first = exchange->statuses;
    if (all->in_state[BBP_RANK_ABSENT] || all->lost_a_tie)
        return (BbpVerdict){BBP_CLUSTER_STOPPED, false};
    if (all->open.least >= all->cutoff)
        return (BbpVerdict){BBP_CLUSTER_FINISHED, false};
    return (BbpVerdict){all->halted ? BBP_CLUSTER_STOPPED : BBP_CLUSTER_GOES_ON,
                        first->has_checkpoint && (all->halted || first->save_due)};
}

double bbp_exchange_round(BbpExchange *exchange)
{
    BbpThread *thread = exchange->thread;
    const int ranks = exchange->world->size;
    BbpRankStatus mine = my_status(exchange);
    bbp_world_gather(&mine, exchange->statuses, sizeof mine);
    exchange->rounds++;

    const Summary all = summarise(exchange);
    share_best_order(exchange);
    if (exchange->world->rank == 0)
        add_up_counts(exchange);
    if (!all.in_state[BBP_RANK_ABSENT])
        bbp_report_bound(thread, all.open.least, fmax(0, 1 - all.open.share));
    if (all.halted)
        bbp_search_stop(bbp_search_of(thread), all.stopped);
    else if (bbp_search_of(thread)->options->node_limit < INT64_MAX)
        share_node_limit(exchange, &all);

    if (all.in_state[BBP_RANK_PAUSED] + all.in_state[BBP_RANK_ABSENT] == ranks) {
        exchange->verdict = judge(exchange, &all);
        return -1;
    }
    if (all.halted || all.idle == ranks || all.in_state[BBP_RANK_WORKING] < ranks ||
        exchange->statuses->save_due) {
        if (exchange->queue)
            bbp_queue_close(exchange->queue);
        return REST_WHILE_NEEDED;
    }
    balance(exchange, &all);
    return all.idle ? REST_WHILE_NEEDED : REST;
}
