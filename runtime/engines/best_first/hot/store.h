/* The two containers of the active set. Room is reserved before a step, so that a step never fails
 * halfway for want of memory. */
#ifndef BBP_BEST_FIRST_STORE_H
#define BBP_BEST_FIRST_STORE_H

#include "bbp.h"

enum {
    ACTIVE_PAGE_BYTES = 1 << 16,
    ACTIVE_SLAB_HEADER = 64,
    ACTIVE_HUGE_BYTES = 8 << 20, /* a block this large gets huge pages, which spare the TLB */
    ACTIVE_HEAP_WAYS = 4,        /* siblings share a cache line */
};

/* Grows an array of `count` elements to hold `wanted`. Returns NULL if there is no memory. */
static void *active_grow(BbpThread *thread, void *array, size_t size, size_t count, size_t wanted,
                         size_t *capacity)
{
    void *grown = bbp_allocate(thread, (wanted + wanted / 2 + 16) * size);
    if (!grown)
        return NULL;
    if (count)
        memcpy(grown, array, count * size);
    bbp_release(thread, array);
    *capacity = wanted + wanted / 2 + 16;
    return grown;
}

/* Elements of one size that never move, numbered from 1. A free element keeps its contents, but for
 * the last four bytes, which hold the next free number. */
typedef struct {
    char **pages;
    size_t size, page_count, page_capacity;
    int shift; /* a page holds 1 << shift elements */
    uint32_t mask, last_used, first_free;
    int64_t spare;
    void *slabs; /* the blocks that pages are cut from, each starting with the one before */
} ActivePool;

#define ACTIVE_AT(pool, number)                                                                    \
    ((pool)->pages[(number) >> (pool)->shift] + ((number) & (pool)->mask) * (pool)->size)

static ActivePool active_pool_new(size_t size)
{
    ActivePool pool = {.size = size, .spare = -1}; /* number 0 is never handed out */
    while (size << (pool.shift + 1) <= ACTIVE_PAGE_BYTES)
        pool.shift++;
    pool.mask = (1U << pool.shift) - 1;
    return pool;
}

static void active_pool_free(BbpThread *thread, ActivePool *pool)
{
    while (pool->slabs) {
        void *slab = pool->slabs;
        pool->slabs = *(void **)slab;
        bbp_release(thread, slab);
    }
    bbp_release(thread, pool->pages);
}

/* Slabs grow with the pool, and shrink again as the memory limit comes near. */
BBP_NOINLINE bool active_pool_extend(BbpThread *thread, ActivePool *pool)
{
    size_t page_bytes = pool->size << pool->shift;
    size_t pages = pool->page_count / 4, affordable = bbp_memory_left(thread) / 8 / page_bytes;
    if (pool->page_count * page_bytes >= ACTIVE_HUGE_BYTES / 8 &&
        pages * page_bytes < ACTIVE_HUGE_BYTES)
        pages = ACTIVE_HUGE_BYTES / page_bytes;
    pages = 1 + (pages < affordable ? pages : affordable);
    size_t total = pool->page_count + pages;
    if (total << pool->shift > UINT32_MAX)
        return false;
    if (total > pool->page_capacity) {
        char **grown = active_grow(thread, pool->pages, sizeof *grown, pool->page_count, total,
                                   &pool->page_capacity);
        if (!grown)
            return false;
        pool->pages = grown;
    }
    char *slab = bbp_allocate(thread, ACTIVE_SLAB_HEADER + pages * page_bytes);
    if (!slab)
        return false;
    *(void **)slab = pool->slabs;
    pool->slabs = slab;
    for (size_t i = 0; i < pages; i++)
        pool->pages[pool->page_count++] = slab + ACTIVE_SLAB_HEADER + i * page_bytes;
    pool->spare += (int64_t)(pages << pool->shift);
    return true;
}

BBP_INLINE bool active_pool_reserve(BbpThread *thread, ActivePool *pool, int64_t count)
{
    while (BBP_UNLIKELY(pool->spare < count)) {
        if (!active_pool_extend(thread, pool))
            return false;
    }
    return true;
}

BBP_INLINE uint32_t active_pool_take(ActivePool *pool)
{
    uint32_t number = pool->first_free;
    pool->spare--;
    if (!number)
        return ++pool->last_used;
    memcpy(&pool->first_free, ACTIVE_AT(pool, number) + pool->size - sizeof number, sizeof number);
    return number;
}

BBP_INLINE void active_pool_give(ActivePool *pool, uint32_t number)
{
    memcpy(ACTIVE_AT(pool, number) + pool->size - sizeof number, &pool->first_free, sizeof number);
    pool->first_free = number;
    pool->spare++;
}

/* Names a node for as long as it is active: its record's stamp moves on when it leaves. So a node
 * is eliminated without a search for its tickets, which are thrown away when they come up. */
typedef struct {
    uint32_t record, stamp;
} ActiveTicket;

typedef struct {
    BbpCost key;
    ActiveTicket ticket;
} ActiveKeyed;

/* Least key first. */
typedef struct {
    ActiveKeyed *at;
    size_t count, capacity;
} ActiveHeap;

BBP_STATIC bool active_heap_reserve(BbpThread *thread, ActiveHeap *heap, size_t more)
{
    if (heap->count + more <= heap->capacity)
        return true;
    ActiveKeyed *grown = active_grow(thread, heap->at, sizeof *grown, heap->count,
                                     heap->count + more, &heap->capacity);
    if (grown)
        heap->at = grown;
    return grown != NULL;
}

static void active_heap_push(ActiveHeap *heap, ActiveKeyed entry)
{
    size_t hole = heap->count++;
    while (hole > 0 && heap->at[(hole - 1) / ACTIVE_HEAP_WAYS].key > entry.key) {
        heap->at[hole] = heap->at[(hole - 1) / ACTIVE_HEAP_WAYS];
        hole = (hole - 1) / ACTIVE_HEAP_WAYS;
    }
    heap->at[hole] = entry;
}

static void active_heap_pop(ActiveHeap *heap)
{
    ActiveKeyed last = heap->at[--heap->count];
    size_t hole = 0;
    for (size_t first = 1; first < heap->count; first = hole * ACTIVE_HEAP_WAYS + 1) {
        size_t least = first;
        for (size_t i = first + 1; i < first + ACTIVE_HEAP_WAYS && i < heap->count; i++)
            least = heap->at[i].key < heap->at[least].key ? i : least;
        if (heap->at[least].key >= last.key)
            break;
        heap->at[hole] = heap->at[least];
        hole = least;
    }
    heap->at[hole] = last;
}

#endif
