/* S: a queue of tickets for each selection rule, behind the same functions.
 *
 *   reserve  makes room for `count` nodes of one depth, and for the next call of `front`
 *   front    the ticket that S picks, or NULL; `ahead` is one that it will pick soon
 *   pop      removes that ticket; `picked` is false if its node had been eliminated
 *   visit    every ticket, in an order that builds the same queue again */
#ifndef BBP_BEST_FIRST_SELECT_H
#define BBP_BEST_FIRST_SELECT_H

#include "engines/best_first/hot/line.h"

#if ACTIVE_LLB

/* A child's L is never below its parent's, so a radix heap serves. A node waits in the bucket of
 * the highest digit in which its L differs from `base`, and moves down when that bucket's turn
 * comes. The time per node does not grow with their number, and nodes of equal L stay in one
 * bucket, in the order generated. */
enum {
    ACTIVE_DIGIT_BITS = 6,
    ACTIVE_DIGITS = 11,
    ACTIVE_RADIX = 1 << ACTIVE_DIGIT_BITS,
};

typedef struct {
    ActiveLine line;
    BbpCost least;
} ActiveBucket;

typedef struct {
    ActivePool chunks;
    BbpCost base;
    uint64_t occupied[ACTIVE_DIGITS];
    ActiveBucket buckets[ACTIVE_DIGITS][ACTIVE_RADIX];
} ActiveQueue;

BBP_INLINE int active_lowest_bit(uint64_t bits)
{
#ifdef __GNUC__
    return __builtin_ctzll(bits);
#else
    int bit = 0;
    for (int width = 32; width > 0; width /= 2)
        bit += bits >> bit & (((uint64_t)1 << width) - 1) ? 0 : width;
    return bit;
#endif
}

static void active_queue_open(BbpThread *thread, ActiveQueue *queue)
{
    (void)thread;
    queue->chunks = active_pool_new(sizeof(ActiveChunk));
    queue->base = BBP_UNBOUNDED;
}

BBP_INLINE bool active_queue_reserve(BbpThread *thread, ActiveQueue *queue, int depth, int count)
{
    (void)depth;
    return active_pool_reserve(thread, &queue->chunks, count + ACTIVE_DIGITS * ACTIVE_RADIX);
}

BBP_INLINE void active_queue_file(ActiveQueue *queue, ActiveEntry entry)
{
    uint64_t differing = (uint64_t)(entry.key ^ queue->base) >> ACTIVE_DIGIT_BITS;
    int digit = 0;
    for (; differing; differing >>= ACTIVE_DIGIT_BITS)
        digit++;
    uint64_t from_zero = (uint64_t)entry.key - (uint64_t)BBP_UNBOUNDED;
    int value = (int)(from_zero >> digit * ACTIVE_DIGIT_BITS) & (ACTIVE_RADIX - 1);
    ActiveBucket *bucket = &queue->buckets[digit][value];
    if (!bucket->line.first || entry.key < bucket->least)
        bucket->least = entry.key;
    queue->occupied[digit] |= (uint64_t)1 << value;
    active_line_join(&queue->chunks, &bucket->line, entry);
}

BBP_INLINE void active_queue_push(BbpThread *thread, ActiveQueue *queue, const BbpNode *node,
                                  ActiveTicket ticket)
{
    (void)thread;
    /* Rounding can put a real cost just below its parent's L. */
    ActiveEntry entry = {node->bound > queue->base ? node->bound : queue->base, ticket};
    active_queue_file(queue, entry);
}

/* Spreads the first bucket over those of lower digits, which are empty. */
BBP_NOINLINE bool active_queue_refill(ActiveQueue *queue)
{
    int digit = 1;
    while (digit < ACTIVE_DIGITS && !queue->occupied[digit])
        digit++;
    if (digit == ACTIVE_DIGITS)
        return false;
    ActiveBucket *bucket = &queue->buckets[digit][active_lowest_bit(queue->occupied[digit])];
    queue->occupied[digit] &= queue->occupied[digit] - 1;
    queue->base = bucket->least;
    while (bucket->line.first) {
        const ActiveChunk *chunk = bucket->line.first;
        for (int i = chunk->start; i < chunk->end; i++)
            active_queue_file(queue, chunk->entries[i]);
        active_line_remove(&queue->chunks, &bucket->line, chunk);
    }
    return true;
}

BBP_INLINE const ActiveTicket *active_queue_front(ActiveQueue *queue, const ActiveTicket **ahead)
{
    if (!queue->occupied[0] && !active_queue_refill(queue))
        return NULL;
    const ActiveLine *line = &queue->buckets[0][active_lowest_bit(queue->occupied[0])].line;
    *ahead = active_line_next(line, ACTIVE_LOOK_AHEAD);
    return active_line_next(line, 0);
}

BBP_INLINE void active_queue_pop(ActiveQueue *queue, bool picked)
{
    (void)picked;
    ActiveLine *line = &queue->buckets[0][active_lowest_bit(queue->occupied[0])].line;
    active_line_serve(&queue->chunks, line);
    if (!line->first)
        queue->occupied[0] &= queue->occupied[0] - 1;
}

static void active_queue_visit(const ActiveQueue *queue, ActiveVisit *visit, void *context)
{
    for (int digit = 0; digit < ACTIVE_DIGITS; digit++) {
        for (int value = 0; value < ACTIVE_RADIX; value++)
            active_line_visit(&queue->buckets[digit][value].line, visit, context);
    }
}

static void active_queue_close(BbpThread *thread, ActiveQueue *queue)
{
    active_pool_free(thread, &queue->chunks);
}

#elif ACTIVE_CYCLIC

typedef struct {
    ActiveHeap *by_depth; /* each by guide */
    int depths, cursor;
} ActiveQueue;

static void active_queue_open(BbpThread *thread, ActiveQueue *queue)
{
    queue->depths = (int)thread->instance->length + 1;
    queue->by_depth = bbp_allocate_or_unwind(thread, (size_t)queue->depths * sizeof(ActiveHeap));
}

BBP_INLINE bool active_queue_reserve(BbpThread *thread, ActiveQueue *queue, int depth, int count)
{
    return active_heap_reserve(thread, &queue->by_depth[depth], (size_t)count);
}

BBP_INLINE void active_queue_push(BbpThread *thread, ActiveQueue *queue, const BbpNode *node,
                                  ActiveTicket ticket)
{
    ActiveKeyed entry = {node->bound, ticket};
#if MODEL_GUIDE
    if (BBP_DEPTH(node) > 0)
        entry.key = model_guide(thread, node);
#else
    (void)thread;
#endif
    active_heap_push(&queue->by_depth[BBP_DEPTH(node)], entry);
}

BBP_INLINE const ActiveTicket *active_queue_front(ActiveQueue *queue, const ActiveTicket **ahead)
{
    for (int tried = 0; tried < queue->depths; tried++) {
        const ActiveHeap *heap = &queue->by_depth[queue->cursor];
        if (heap->count > 0) {
            *ahead = &heap->at[heap->count > 1].ticket;
            return &heap->at[0].ticket;
        }
        queue->cursor = queue->cursor + 1 < queue->depths ? queue->cursor + 1 : 0;
    }
    return NULL;
}

/* The last depth is that of complete nodes, which are never queued, so the cursor stays in range.
 */
BBP_INLINE void active_queue_pop(ActiveQueue *queue, bool picked)
{
    active_heap_pop(&queue->by_depth[queue->cursor]);
    queue->cursor += picked;
}

static void active_queue_visit(const ActiveQueue *queue, ActiveVisit *visit, void *context)
{
    for (int depth = 0; depth < queue->depths; depth++) {
        for (size_t i = 0; i < queue->by_depth[depth].count; i++)
            visit(context, queue->by_depth[depth].at[i].ticket);
    }
}

static void active_queue_close(BbpThread *thread, ActiveQueue *queue)
{
    for (int depth = 0; depth < queue->depths; depth++)
        bbp_release(thread, queue->by_depth[depth].at);
    bbp_release(thread, queue->by_depth);
}

#else /* FIFO and LIFO */

typedef struct {
    ActivePool chunks;
    ActiveLine line;
} ActiveQueue;

static void active_queue_open(BbpThread *thread, ActiveQueue *queue)
{
    (void)thread;
    queue->chunks = active_pool_new(sizeof(ActiveChunk));
}

BBP_INLINE bool active_queue_reserve(BbpThread *thread, ActiveQueue *queue, int depth, int count)
{
    (void)depth;
    return active_pool_reserve(thread, &queue->chunks, count / ACTIVE_CHUNK_ENTRIES + 1);
}

BBP_INLINE void active_queue_push(BbpThread *thread, ActiveQueue *queue, const BbpNode *node,
                                  ActiveTicket ticket)
{
    (void)thread;
    (void)node;
    ActiveEntry entry = {ticket};
    active_line_join(&queue->chunks, &queue->line, entry);
}

BBP_INLINE const ActiveTicket *active_queue_front(ActiveQueue *queue, const ActiveTicket **ahead)
{
    if (!queue->line.first)
        return NULL;
    *ahead = active_line_next(&queue->line, ACTIVE_LOOK_AHEAD);
    return active_line_next(&queue->line, 0);
}

BBP_INLINE void active_queue_pop(ActiveQueue *queue, bool picked)
{
    (void)picked;
    active_line_serve(&queue->chunks, &queue->line);
}

static void active_queue_visit(const ActiveQueue *queue, ActiveVisit *visit, void *context)
{
    active_line_visit(&queue->line, visit, context);
}

static void active_queue_close(BbpThread *thread, ActiveQueue *queue)
{
    active_pool_free(thread, &queue->chunks);
}

#endif
#endif
