/* One thread's stack of open nodes: its memory, and how nodes come onto it and leave as tasks. */
#ifndef BBP_DFS_STACK_H
#define BBP_DFS_STACK_H

#include "engines/dfs/hot/abi.h"
#include "engines/dfs/task.h"

typedef struct {
    BbpDive dive;
    struct BbpChildrenChunk *chunk; /* the one that dive.chunk points into */
    int task_depth;                 /* of the task that it is working on */
    double task_share;              /* for each of that task's nodes */
    BbpCost least_complete;
    BbpTask *buffer;
} BbpStack;

/* Sets up a zeroed stack. If that unwinds, the stack is still fit to be freed. */
void bbp_stack_open(BbpThread *thread, BbpStack *stack);
void bbp_stack_free(BbpThread *thread, BbpStack *stack);

static inline bool bbp_stack_is_empty(const BbpStack *stack)
{
    return stack->dive.end == stack->dive.pending;
}

/* Rebuilds the task's nodes on an empty stack, which stays empty if that unwinds. */
void bbp_stack_load(BbpThread *thread, BbpStack *stack, BbpTask *task);
/* After the hot loop has unwound: puts back the node that it was branching. */
void bbp_stack_recover(BbpStack *stack);
/* Takes away half of the shallowest nodes. NULL if there is none to spare, or no memory. */
BbpTask *bbp_stack_split(BbpThread *thread, BbpStack *stack);
/* Shows the pending nodes as tasks, the shallowest first. Needs no memory. */
void bbp_stack_visit(BbpThread *thread, BbpStack *stack, BbpTaskVisitor *visit, void *context);

#endif
