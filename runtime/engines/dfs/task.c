#include "engines/dfs/task.h"

#include "checkpoint/checkpoint.h"
#include "search/cost.h"
#include "search/path.h"

size_t bbp_task_greatest_bytes(const BbpThread *thread)
{
    return bbp_task_bytes((int)thread->instance->length, (int)thread->instance->most_children + 1);
}

BbpTask *bbp_task_new_buffer(BbpThread *thread)
{
    return bbp_allocate_or_unwind(thread, bbp_task_greatest_bytes(thread));
}

BbpTask *bbp_task_copy(BbpThread *thread, const BbpTask *task)
{
    size_t bytes = bbp_task_bytes(task->depth, task->count);
    BbpTask *copy = bbp_allocate(thread, bytes);
    return copy ? memcpy(copy, task, bytes) : NULL;
}

void bbp_task_save(BbpThread *thread, BbpTask *task, void *unused)
{
    (void)unused;
    BbpMove *path = bbp_task_path(task);
    for (int i = 0; i < task->count; i++) {
        path[task->depth] = task->siblings[i].move;
        bbp_checkpoint_add(thread, (BbpPath){path + 1, task->depth}, task->siblings[i].bound);
    }
}

static bool is_sibling(BbpTask *task, BbpPath node)
{
    BbpPath parent = {bbp_task_path(task) + 1, task->depth - 1};
    return node.length == task->depth && bbp_path_common(node, parent) == parent.length;
}

/* The path lies after the siblings, so it moves along as they come. */
static void add_sibling(BbpTask *task, BbpPath node, BbpCost bound)
{
    BbpMove move = node.length ? node.moves[node.length - 1] : 0;
    task->least = task->count ? bbp_least(task->least, bound) : bound;
    task->depth = node.length;
    task->siblings[task->count++] = (BbpSibling){bound, move};
    memcpy(bbp_task_path(task) + 1, node.moves, (size_t)node.length * sizeof *node.moves);
}

static void keep(BbpThread *thread, BbpTask *buffer, BbpTask **tasks)
{
    size_t bytes = bbp_task_bytes(buffer->depth, buffer->count);
    buffer->next = *tasks;
    *tasks = memcpy(bbp_allocate_or_unwind(thread, bytes), buffer, bytes);
    buffer->count = 0;
}

/* A checkpoint tells only how much was left in all. Shallower nodes get more of that. */
static void share_out(BbpTask *tasks, double left)
{
    int shallowest = BBP_MAX_ITEMS;
    for (const BbpTask *task = tasks; task; task = task->next)
        shallowest = task->depth < shallowest ? task->depth : shallowest;
    double total = 0;
    for (BbpTask *task = tasks; task; task = task->next)
        total += task->share = ldexp(task->count, 2 * (shallowest - task->depth));
    for (BbpTask *task = tasks; task; task = task->next)
        task->share *= left / total;
}

bool bbp_task_resume_all(BbpThread *thread, BbpTask *buffer, BbpTask **tasks)
{
    BbpPath node;
    BbpCost bound;
    buffer->count = 0;
    while (bbp_resume_next(thread, &node, &bound)) {
        bool full = buffer->count == thread->instance->most_children;
        if (buffer->count && (full || !is_sibling(buffer, node))) {
            keep(thread, buffer, tasks);
            if (bbp_stopping(thread))
                return false;
        }
        add_sibling(buffer, node, bound);
    }
    if (buffer->count)
        keep(thread, buffer, tasks);
    share_out(*tasks, 1 - bbp_resume_share(thread));
    return true;
}
