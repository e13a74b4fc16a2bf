#include "engines/dfs/stack.h"

#include "search/children.h"

#include <stdlib.h>

enum {
    LEAST_CHUNK_BYTES = 32 << 10,
    EXPANSIONS_PER_CHUNK = 4
};

/* Nodes follow this head. Chunks never move, and are kept once they have been needed. */
typedef struct BbpChildrenChunk {
    _Alignas(64) struct BbpChildrenChunk *previous;
    struct BbpChildrenChunk *next;
} Chunk;

static size_t chunk_bytes(const BbpThread *thread)
{
    return LEAST_CHUNK_BYTES + EXPANSIONS_PER_CHUNK * bbp_children_bytes(thread);
}

static void use_chunk(BbpStack *stack, Chunk *chunk)
{
    stack->chunk = chunk;
    stack->dive.chunk = (char *)(chunk + 1);
}

void bbp_stack_open(BbpThread *thread, BbpStack *stack)
{
    BbpDive *dive = &stack->dive;
    size_t items = (size_t)thread->instance->room + 2;
    stack->least_complete = BBP_INFINITE;
    stack->buffer = bbp_task_new_buffer(thread);
    dive->path = bbp_allocate_or_unwind(thread, items * sizeof *dive->path);
    dive->fan = bbp_allocate_or_unwind(thread, items * sizeof *dive->fan);
    dive->moves = bbp_allocate_or_unwind(thread, items * sizeof *dive->moves);
    if (thread->run->observed)
        dive->outcomes = bbp_allocate_or_unwind(thread, items * sizeof *dive->outcomes);
    dive->pending = dive->end = bbp_allocate_or_unwind(thread, 2 * items * sizeof *dive->pending);
    dive->limit = dive->pending + 2 * items;
    dive->reach = chunk_bytes(thread) - bbp_children_bytes(thread);
    use_chunk(stack, bbp_allocate_or_unwind(thread, sizeof(Chunk) + chunk_bytes(thread)));
}

static Chunk *first_chunk(const BbpStack *stack)
{
    Chunk *chunk = stack->chunk;
    while (chunk && chunk->previous)
        chunk = chunk->previous;
    return chunk;
}

void bbp_stack_free(BbpThread *thread, BbpStack *stack)
{
    for (Chunk *chunk = first_chunk(stack), *next; chunk; chunk = next) {
        next = chunk->next;
        bbp_release(thread, chunk);
    }
    const BbpDive *dive = &stack->dive;
    void *blocks[] = {stack->buffer, dive->path,     dive->fan,
                      dive->moves,   dive->outcomes, dive->pending};
    for (size_t i = 0; i < sizeof blocks / sizeof *blocks; i++)
        bbp_release(thread, blocks[i]);
    *stack = (BbpStack){0};
}

char *bbp_dive_find_room(BbpThread *thread, BbpDive *dive, char *top)
{
    BbpStack *stack = (BbpStack *)dive;
    size_t bytes = chunk_bytes(thread);
    while ((uintptr_t)top - (uintptr_t)dive->chunk > bytes)
        use_chunk(stack, stack->chunk->previous);
    if ((size_t)(top - dive->chunk) <= dive->reach)
        return top;
    Chunk *chunk = stack->chunk;
    if (!chunk->next) {
        chunk->next = bbp_allocate_or_unwind(thread, sizeof *chunk + bytes);
        chunk->next->previous = chunk;
    }
    use_chunk(stack, chunk->next);
    return dive->chunk;
}

void bbp_dive_reserve(BbpThread *thread, BbpDive *dive, int count)
{
    size_t used = (size_t)(dive->end - dive->pending), capacity = 2 * (used + (size_t)count);
    BbpPending *pending = bbp_allocate_or_unwind(thread, capacity * sizeof *pending);
    memcpy(pending, dive->pending, used * sizeof *pending);
    bbp_release(thread, dive->pending);
    dive->pending = pending;
    dive->end = pending + used;
    dive->limit = pending + capacity;
}

static int compare_siblings(const void *a, const void *b)
{
    const BbpPending *left = a, *right = b;
    return BBP_PICKED_BEFORE(left, right) - BBP_PICKED_BEFORE(right, left);
}

void bbp_dive_sort(BbpPending *siblings, int count)
{
    qsort(siblings, (size_t)count, sizeof *siblings, compare_siblings);
}

void bbp_dive_report(BbpThread *thread, BbpDive *dive, const BbpChildren *children)
{
    BbpStack *stack = (BbpStack *)dive;
    bbp_children_report(thread, dive->path + 1, dive->picked, children, &stack->least_complete);
    dive->cutoff = bbp_children_cutoff(thread, stack->least_complete);
}

void bbp_dive_observe_drop(BbpThread *thread, BbpDive *dive, const BbpPending *child, BbpFate fate,
                           int rule)
{
    int depth = BBP_DEPTH(child->node);
    dive->path[depth] = child->move;
    bbp_observe_drop(thread, (BbpPath){dive->path + 1, depth}, fate, rule);
}

/* Builds the node at that depth of the path in one of two places; NULL if the spec rejects it. */
static BbpNode *replay(BbpThread *thread, const BbpMove *path, int depth, char *room)
{
    BbpNode *node = (BbpNode *)room, *spare = (BbpNode *)(room + thread->node_size);
    thread->model->root(thread, node);
    for (int i = 1; i <= depth; i++) {
        if (thread->model->place(thread, node, path[i], spare) != BBP_ALIVE)
            return NULL;
        BbpNode *child = spare;
        spare = node;
        node = child;
    }
    return node;
}

void bbp_stack_load(BbpThread *thread, BbpStack *stack, BbpTask *task)
{
    BbpDive *dive = &stack->dive;
    const size_t size = thread->node_size;
    use_chunk(stack, first_chunk(stack));
    memcpy(dive->path, bbp_task_path(task), (size_t)task->depth * sizeof *dive->path);
    stack->task_depth = task->depth;
    stack->task_share = task->share / task->count;

    BbpNode *parent = replay(thread, dive->path, task->depth - 1, dive->chunk);
    char *room = dive->chunk + 2 * size, *top = room + (size_t)task->count * size;
    BbpPending *end = dive->pending;
    for (int i = 0; parent && i < task->count; i++, room += size) {
        BbpSibling sibling = task->siblings[i];
        BbpNode *node = task->depth ? (BbpNode *)room : parent;
        if (task->depth && thread->model->place(thread, parent, sibling.move, node) != BBP_ALIVE)
            continue;
        node->bound = sibling.bound;
        *end++ = (BbpPending){.node = node, .top = top, .move = sibling.move};
    }
    dive->end = end;
}

void bbp_stack_recover(BbpStack *stack)
{
    BbpDive *dive = &stack->dive;
    if (dive->picked)
        *dive->end++ = (BbpPending){dive->picked, .move = dive->path[BBP_DEPTH(dive->picked)]};
    dive->picked = NULL;
}

/* The end of the run of siblings that starts at `first`. */
static BbpPending *siblings_end(const BbpDive *dive, BbpPending *first)
{
    BbpPending *end = first;
    while (end != dive->end && BBP_DEPTH(end->node) == BBP_DEPTH(first->node))
        end++;
    return end;
}

/* Fills the stack's buffer with every `step`th sibling. */
static BbpTask *as_task(BbpStack *stack, const BbpPending *siblings, int count, int step)
{
    BbpTask *task = stack->buffer;
    *task = (BbpTask){.depth = BBP_DEPTH(siblings->node), .least = BBP_INFINITE};
    for (int i = 0; i < count; i += step) {
        task->siblings[task->count++] = (BbpSibling){siblings[i].node->bound, siblings[i].move};
        task->least = bbp_least(task->least, siblings[i].node->bound);
    }
    memcpy(bbp_task_path(task), stack->dive.path, (size_t)task->depth * sizeof(BbpMove));
    task->share = stack->task_share * task->count;
    for (int depth = stack->task_depth; depth < task->depth && task->share > 1e-30; depth++)
        task->share /= stack->dive.fan[depth];
    return task;
}

BbpTask *bbp_stack_split(BbpThread *thread, BbpStack *stack)
{
    BbpDive *dive = &stack->dive;
    if (dive->end - dive->pending < 2)
        return NULL;
    /* Every second one, so that both threads get some of the promising ones. */
    int count = (int)(siblings_end(dive, dive->pending) - dive->pending);
    BbpTask *task = bbp_task_copy(thread, as_task(stack, dive->pending, count, 2));
    if (!task)
        return NULL;
    BbpPending *kept = dive->pending, *deeper = dive->pending + count;
    for (int i = 1; i < count; i += 2)
        *kept++ = dive->pending[i];
    memmove(kept, deeper, (size_t)(dive->end - deeper) * sizeof *kept);
    dive->end -= task->count;
    return task;
}

void bbp_stack_visit(BbpThread *thread, BbpStack *stack, BbpTaskVisitor *visit, void *context)
{
    const BbpDive *dive = &stack->dive;
    for (BbpPending *first = dive->pending, *end; first != dive->end; first = end) {
        end = siblings_end(dive, first);
        visit(thread, as_task(stack, first, (int)(end - first), 1), context);
    }
}
