/* Open nodes in a form that any thread, rank or later run can take up: siblings, by their path. */
#ifndef BBP_DFS_TASK_H
#define BBP_DFS_TASK_H

#include "bbp.h"

typedef struct {
    BbpCost bound;
    BbpMove move;
} BbpSibling;

/* One block with no pointer into itself, so that it can be sent as bytes. */
typedef struct BbpTask {
    struct BbpTask *next;
    int depth; /* the siblings'; at 0 there is one, the root */
    int count;
    BbpCost least;         /* of their bounds */
    double share;          /* of the whole tree, as a guess */
    BbpSibling siblings[]; /* the first to be picked is last; the path follows */
} BbpTask;

/* The moves to the siblings' parent, by depth from 1, with room for one more. */
static inline BbpMove *bbp_task_path(BbpTask *task)
{
    return (BbpMove *)&task->siblings[task->count];
}

static inline size_t bbp_task_bytes(int depth, int count)
{
    return sizeof(BbpTask) + (size_t)count * sizeof(BbpSibling) +
           (size_t)(depth + 1) * sizeof(BbpMove);
}

/* Room for any task of the thread's instance. */
size_t bbp_task_greatest_bytes(const BbpThread *thread);
BbpTask *bbp_task_new_buffer(BbpThread *thread);
/* A copy that takes only the room it needs; NULL if there is no memory. */
BbpTask *bbp_task_copy(BbpThread *thread, const BbpTask *task);

typedef void BbpTaskVisitor(BbpThread *thread, BbpTask *task, void *context);

/* A visitor that adds the nodes to the checkpoint that has been begun. */
void bbp_task_save(BbpThread *thread, BbpTask *task, void *unused);
/* Reads the resumed nodes as a list, the last that was saved first. False if the run stops first.
 */
bool bbp_task_resume_all(BbpThread *thread, BbpTask *buffer, BbpTask **tasks);

#endif
