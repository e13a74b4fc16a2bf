/* One round between the ranks. Whatever decides that a message is sent must be worked out from the
 * standings alone, since those are all that the ranks are sure to agree on. */
#include "engines/dfs/brood.h"
#include "mpi/exchange.h"
#include "search/ties.h"

/* In seconds. */
static const double REST = 2e-3, REST_WHILE_NEEDED = 100e-6;

typedef struct {
    BbpHolding open;
    BbpCost cutoff;
    BbpStop stopped;
    bool halted, lost_a_tie;
    int64_t branched;
    int dry;
    int in_state[BBP_RANK_ABSENT + 1];
} Summary;

static void read_market(BbpExchange *exchange, BbpStanding *mine)
{
    BbpMarket *market = exchange->market;
    if (!exchange->welcome && mine->state == BBP_RANK_WORKING) {
        exchange->welcome =
            bbp_allocate(exchange->thread, bbp_task_greatest_bytes(exchange->thread));
        if (!exchange->welcome)
            bbp_stop_for_memory(exchange->thread);
    }
    if (mine->state == BBP_RANK_WORKING && BBP_SHARED(market->closed))
        mine->state = BBP_RANK_CLOSING;
    BbpMarketState state = bbp_market_state(market);
    mine->dry = state.dry;
    mine->spare = state.spare;
    mine->holding = bbp_market_total(market);
}

/* The incumbent is read after the open nodes, so that it allows for all that has left them. */
static BbpStanding my_standing(BbpExchange *exchange)
{
    BbpSearch *search = bbp_search_of(exchange->thread);
    BbpStanding mine;
    memset(&mine, 0, sizeof mine);
    mine.state = (uint8_t)__atomic_load_n(&exchange->state, __ATOMIC_ACQUIRE);
    if (exchange->market)
        read_market(exchange, &mine);
    mine.has_checkpoint = search->checkpoint != NULL;
    mine.save_due = bbp_checkpoint_due(exchange->thread);
    mine.has_order = bbp_search_incumbent(search, exchange->order, &mine.upper);

    pthread_mutex_lock(&search->lock);
    mine.cutoff = search->run.cutoff;
    mine.halted = search->halted;
    mine.stopped = (uint8_t)search->stopped;
    mine.lost_a_tie = search->ties && search->ties->overflowed;
    mine.counts = search->counts;
    mine.counts.generated -= search->resumed.generated;
    mine.counts.branched -= search->resumed.branched;
    mine.unspent = search->options->node_limit - exchange->withheld - mine.counts.branched;
    pthread_mutex_unlock(&search->lock);
    return mine;
}

static Summary summarise(const BbpExchange *exchange)
{
    Summary all = {.open = BBP_NO_HOLDING, .cutoff = BBP_INFINITE};
    for (int rank = 0; rank < exchange->world->size; rank++) {
        const BbpStanding *one = &exchange->standings[rank];
        all.open.least = bbp_least(all.open.least, one->holding.least);
        all.open.share += one->holding.share;
        all.cutoff = bbp_least(all.cutoff, one->cutoff);
        all.stopped = all.stopped ? all.stopped : one->stopped;
        all.halted |= one->halted || one->state == BBP_RANK_ABSENT;
        all.lost_a_tie |= one->lost_a_tie;
        all.branched += one->counts.branched;
        all.dry += one->dry;
        all.in_state[one->state]++;
    }
    if (!all.halted && all.branched >= bbp_search_of(exchange->thread)->options->node_limit) {
        all.halted = true;
        all.stopped = BBP_STOP_NODES;
    }
    return all;
}

static void share_best_order(BbpExchange *exchange)
{
    const BbpStanding *standings = exchange->standings, *best = NULL;
    const int ranks = exchange->world->size;
    for (int rank = 0; rank < ranks; rank++)
        if (standings[rank].has_order && (!best || standings[rank].upper < best->upper))
            best = &standings[rank];
    bool is_news = false;
    for (int rank = 0; best && rank < ranks; rank++)
        is_news |= best->upper < standings[rank].upper ||
                   (best->upper == standings[rank].upper && !standings[rank].has_order);
    if (!is_news)
        return;
    size_t bytes = (size_t)bbp_search_of(exchange->thread)->item_count * sizeof(BbpItem);
    bbp_world_broadcast(exchange->order, bytes, (int)(best - standings));
    bbp_search_adopt(exchange->thread, exchange->order, best->upper);
    exchange->orders_shared++;
}

static void add_up_counts(BbpExchange *exchange)
{
    BbpCounts total = {0};
    for (int rank = 1; rank < exchange->world->size; rank++) {
        const BbpCounts *counts = &exchange->standings[rank].counts;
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

static bool is_branching(const BbpStanding *standing)
{
    return !standing->dry && standing->state < BBP_RANK_SETTLED;
}

/* Keeps the node limit exact. Idle ranks give back what they have, and busy ones that are running
 * low get a slice of what nobody has. */
static void share_node_limit(BbpExchange *exchange, const Summary *all)
{
    const BbpStanding *standings = exchange->standings;
    const int ranks = exchange->world->size, me = exchange->world->rank;
    int64_t pot = bbp_search_of(exchange->thread)->options->node_limit - all->branched;
    for (int rank = 0; rank < ranks; rank++)
        if (is_branching(&standings[rank]))
            pot -= standings[rank].unspent;
    int64_t slice = pot / (2 * ranks) + 1, mine = 0;
    for (int rank = 0; rank <= me; rank++) {
        bool is_low = is_branching(&standings[rank]) && standings[rank].unspent <= slice / 2;
        mine = is_low ? bbp_least(slice, pot) : 0;
        pot -= mine;
    }
    change_allowance(exchange, is_branching(&standings[me]) ? mine : -standings[me].unspent);
}

static void move_task(BbpExchange *exchange, int from, int to)
{
    exchange->tasks_moved++;
    if (exchange->world->rank == from) {
        /* One of its own threads may have taken the task since. */
        BbpTask *task = bbp_market_export(exchange->market);
        bbp_world_send(task, task ? bbp_task_bytes(task->depth, task->count) : 0, to);
        bbp_release(exchange->thread, task);
    } else if (exchange->world->rank == to &&
               bbp_world_receive(exchange->welcome, bbp_task_greatest_bytes(exchange->thread),
                                 from)) {
        bbp_market_offer(exchange->market, exchange->welcome);
        exchange->welcome = NULL;
    }
}

/* Each dry rank gets a task from the rank that seems to have the most left. */
static void trade(BbpExchange *exchange, const Summary *all)
{
    BbpStanding *standings = exchange->standings;
    const int ranks = exchange->world->size;
    int unserved = all->dry;
    for (int to = 0; to < ranks; to++) {
        if (!standings[to].dry)
            continue;
        int from = -1;
        for (int rank = 0; rank < ranks; rank++)
            if (standings[rank].spare &&
                (from < 0 || standings[rank].holding.share > standings[from].holding.share))
                from = rank;
        if (from < 0)
            break;
        standings[from].spare--;
        standings[from].holding.share /= 2;
        move_task(exchange, from, to);
        unserved--;
    }
    int busy = ranks - all->dry;
    bool can_give = !standings[exchange->world->rank].dry;
    bbp_market_set_outside_demand(exchange->market, can_give ? (unserved + busy - 1) / busy : 0);
}

static BbpVerdict judge(const BbpExchange *exchange, const Summary *all)
{
    const BbpStanding *first = exchange->standings;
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
    BbpStanding mine = my_standing(exchange);
    bbp_world_gather(&mine, exchange->standings, sizeof mine);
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

    if (all.in_state[BBP_RANK_SETTLED] + all.in_state[BBP_RANK_ABSENT] == ranks) {
        exchange->verdict = judge(exchange, &all);
        return -1;
    }
    if (all.halted || all.dry == ranks || all.in_state[BBP_RANK_WORKING] < ranks ||
        exchange->standings->save_due) {
        if (exchange->market)
            bbp_market_close(exchange->market);
        return REST_WHILE_NEEDED;
    }
    trade(exchange, &all);
    return all.dry ? REST_WHILE_NEEDED : REST;
}
