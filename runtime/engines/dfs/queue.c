#include "engines/dfs/queue.h"

#include "parallel/team.h"
#include "search/cost.h"

void bbp_queue_init(BbpThread *thread, BbpWorkQueue *queue)
{
    int threads = thread->run->threads;
    BbpFrontier *frontiers = bbp_allocate_or_unwind(thread, (size_t)threads * sizeof *frontiers);
    *queue = (BbpWorkQueue){.frontiers = frontiers, .frontier_count = threads};
    for (int i = 0; i < threads; i++)
        frontiers[i] = BBP_NO_FRONTIER;
    pthread_mutex_init(&queue->lock, NULL);
    pthread_cond_init(&queue->changed, NULL);
}

void bbp_queue_free(BbpThread *thread, BbpWorkQueue *queue)
{
    if (!queue->frontiers)
        return;
    for (BbpTask *task = queue->tasks, *next; task; task = next) {
        next = task->next;
        bbp_release(thread, task);
    }
    bbp_release(thread, queue->frontiers);
    pthread_cond_destroy(&queue->changed);
    pthread_mutex_destroy(&queue->lock);
}

static void update_demand(BbpWorkQueue *queue)
{
    BBP_PUBLISH(queue->demand, queue->waiting + queue->remote_demand - queue->task_count);
}

static void close_locked(BbpWorkQueue *queue)
{
    BBP_PUBLISH(queue->closed, 1);
    pthread_cond_broadcast(&queue->changed);
}

void bbp_queue_open(BbpWorkQueue *queue, int workers)
{
    queue->workers = workers;
    BBP_PUBLISH(queue->closed, 0);
}

void bbp_queue_close(BbpWorkQueue *queue)
{
    pthread_mutex_lock(&queue->lock);
    close_locked(queue);
    pthread_mutex_unlock(&queue->lock);
}

void bbp_queue_push(BbpWorkQueue *queue, BbpTask *tasks)
{
    if (!tasks)
        return;
    pthread_mutex_lock(&queue->lock);
    BbpTask **link = &tasks;
    for (; *link; link = &(*link)->next) {
        queue->task_count++;
        pthread_cond_signal(&queue->changed);
    }
    *link = queue->tasks;
    queue->tasks = tasks;
    update_demand(queue);
    pthread_mutex_unlock(&queue->lock);
}

static BbpTask *take(BbpWorkQueue *queue, BbpTask **link)
{
    BbpTask *task = *link;
    *link = task->next;
    task->next = NULL;
    queue->task_count--;
    return task;
}

static bool is_idle(const BbpWorkQueue *queue)
{
    return queue->waiting == queue->workers && !queue->tasks;
}

BbpTask *bbp_queue_pop(BbpWorkQueue *queue, int worker)
{
    pthread_mutex_lock(&queue->lock);
    queue->frontiers[worker] = BBP_NO_FRONTIER;
    queue->waiting++;
    if (is_idle(queue) && !queue->has_remote)
        close_locked(queue);
    while (!queue->tasks && !queue->closed) {
        update_demand(queue);
        pthread_cond_wait(&queue->changed, &queue->lock);
    }
    queue->waiting--;
    BbpTask *task = queue->closed ? NULL : take(queue, &queue->tasks);
    if (task)
        queue->frontiers[worker] = (BbpFrontier){task->least, task->share};
    update_demand(queue);
    pthread_mutex_unlock(&queue->lock);
    return task;
}

void bbp_queue_publish(BbpWorkQueue *queue, int worker, BbpFrontier frontier)
{
    pthread_mutex_lock(&queue->lock);
    queue->frontiers[worker] = frontier;
    pthread_mutex_unlock(&queue->lock);
}

BbpFrontier bbp_queue_total(BbpWorkQueue *queue)
{
    BbpFrontier total = BBP_NO_FRONTIER;
    pthread_mutex_lock(&queue->lock);
    for (int i = 0; i < queue->frontier_count; i++) {
        total.least = bbp_least(total.least, queue->frontiers[i].least);
        total.share += queue->frontiers[i].share;
    }
    for (const BbpTask *task = queue->tasks; task; task = task->next) {
        total.least = bbp_least(total.least, task->least);
        total.share += task->share;
    }
    pthread_mutex_unlock(&queue->lock);
    return total;
}

BbpQueueState bbp_queue_state(BbpWorkQueue *queue)
{
    pthread_mutex_lock(&queue->lock);
    int spare = queue->task_count - queue->waiting;
    BbpQueueState state = {is_idle(queue), spare > 0 ? spare : 0};
    pthread_mutex_unlock(&queue->lock);
    return state;
}

void bbp_queue_set_remote_demand(BbpWorkQueue *queue, int demand)
{
    pthread_mutex_lock(&queue->lock);
    queue->remote_demand = demand;
    update_demand(queue);
    pthread_mutex_unlock(&queue->lock);
}

BbpTask *bbp_queue_export(BbpWorkQueue *queue)
{
    pthread_mutex_lock(&queue->lock);
    BbpTask **link = &queue->tasks;
    while (*link && (*link)->next)
        link = &(*link)->next;
    BbpTask *task = *link ? take(queue, link) : NULL;
    update_demand(queue);
    pthread_mutex_unlock(&queue->lock);
    return task;
}
