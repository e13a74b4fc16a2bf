#include "engines/dfs/market.h"

#include "engines/dfs/brood.h"
#include "parallel/team.h"

void bbp_market_init(BbpThread *thread, BbpMarket *market)
{
    int threads = thread->run->threads;
    BbpHolding *holdings = bbp_allocate_or_unwind(thread, (size_t)threads * sizeof *holdings);
    *market = (BbpMarket){.holdings = holdings, .holding_count = threads};
    for (int i = 0; i < threads; i++)
        holdings[i] = BBP_NO_HOLDING;
    pthread_mutex_init(&market->lock, NULL);
    pthread_cond_init(&market->changed, NULL);
}

void bbp_market_free(BbpThread *thread, BbpMarket *market)
{
    if (!market->holdings)
        return;
    for (BbpTask *task = market->tasks, *next; task; task = next) {
        next = task->next;
        bbp_release(thread, task);
    }
    bbp_release(thread, market->holdings);
    pthread_cond_destroy(&market->changed);
    pthread_mutex_destroy(&market->lock);
}

static void update_demand(BbpMarket *market)
{
    BBP_PUBLISH(market->demand, market->waiting + market->outside_demand - market->task_count);
}

static void close_locked(BbpMarket *market)
{
    BBP_PUBLISH(market->closed, 1);
    pthread_cond_broadcast(&market->changed);
}

void bbp_market_open(BbpMarket *market, int traders)
{
    market->traders = traders;
    BBP_PUBLISH(market->closed, 0);
}

void bbp_market_close(BbpMarket *market)
{
    pthread_mutex_lock(&market->lock);
    close_locked(market);
    pthread_mutex_unlock(&market->lock);
}

void bbp_market_offer(BbpMarket *market, BbpTask *tasks)
{
    if (!tasks)
        return;
    pthread_mutex_lock(&market->lock);
    BbpTask **link = &tasks;
    for (; *link; link = &(*link)->next) {
        market->task_count++;
        pthread_cond_signal(&market->changed);
    }
    *link = market->tasks;
    market->tasks = tasks;
    update_demand(market);
    pthread_mutex_unlock(&market->lock);
}

static BbpTask *take(BbpMarket *market, BbpTask **link)
{
    BbpTask *task = *link;
    *link = task->next;
    task->next = NULL;
    market->task_count--;
    return task;
}

static bool is_dry(const BbpMarket *market)
{
    return market->waiting == market->traders && !market->tasks;
}

BbpTask *bbp_market_await(BbpMarket *market, int trader)
{
    pthread_mutex_lock(&market->lock);
    market->holdings[trader] = BBP_NO_HOLDING;
    market->waiting++;
    if (is_dry(market) && !market->has_outside)
        close_locked(market);
    while (!market->tasks && !market->closed) {
        update_demand(market);
        pthread_cond_wait(&market->changed, &market->lock);
    }
    market->waiting--;
    BbpTask *task = market->closed ? NULL : take(market, &market->tasks);
    if (task)
        market->holdings[trader] = (BbpHolding){task->least, task->share};
    update_demand(market);
    pthread_mutex_unlock(&market->lock);
    return task;
}

void bbp_market_declare(BbpMarket *market, int trader, BbpHolding holding)
{
    pthread_mutex_lock(&market->lock);
    market->holdings[trader] = holding;
    pthread_mutex_unlock(&market->lock);
}

BbpHolding bbp_market_total(BbpMarket *market)
{
    BbpHolding total = BBP_NO_HOLDING;
    pthread_mutex_lock(&market->lock);
    for (int i = 0; i < market->holding_count; i++) {
        total.least = bbp_least(total.least, market->holdings[i].least);
        total.share += market->holdings[i].share;
    }
    for (const BbpTask *task = market->tasks; task; task = task->next) {
        total.least = bbp_least(total.least, task->least);
        total.share += task->share;
    }
    pthread_mutex_unlock(&market->lock);
    return total;
}

BbpMarketState bbp_market_state(BbpMarket *market)
{
    pthread_mutex_lock(&market->lock);
    int spare = market->task_count - market->waiting;
    BbpMarketState state = {is_dry(market), spare > 0 ? spare : 0};
    pthread_mutex_unlock(&market->lock);
    return state;
}

void bbp_market_set_outside_demand(BbpMarket *market, int demand)
{
    pthread_mutex_lock(&market->lock);
    market->outside_demand = demand;
    update_demand(market);
    pthread_mutex_unlock(&market->lock);
}

BbpTask *bbp_market_export(BbpMarket *market)
{
    pthread_mutex_lock(&market->lock);
    BbpTask **link = &market->tasks;
    while (*link && (*link)->next)
        link = &(*link)->next;
    BbpTask *task = *link ? take(market, link) : NULL;
    update_demand(market);
    pthread_mutex_unlock(&market->lock);
    return task;
}
