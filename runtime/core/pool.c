#include "core/pool.h"

#include "core/list_store.h"

#include <pthread.h>
#include <stdlib.h>
#include <sys/mman.h>

enum {
    ALIGNMENT = 64,
    PAGE = 4096,
    /* A block this large is mapped: it comes zeroed, and goes back to the system on release. */
    MAPPED_FROM = 128 << 10,
    /* Tables this large are read at random, where the TLB is the bottleneck. */
    HUGE_PAGES_FROM = 2 << 20
};

/* Stands just before the bytes that the caller sees. */
typedef struct Block {
    _Alignas(ALIGNMENT) struct Block *previous;
    struct Block *next;
    size_t size; /* this head included */
} Block;

struct BbpPool {
    pthread_mutex_t lock;
    Block *blocks;
    size_t limit, used, peak;
    int64_t allocations, failing_from;
    pthread_mutex_t lists_lock;
    BbpListStore lists;
};

static Block *system_allocate(size_t size)
{
    if (size < MAPPED_FROM) {
        Block *block = aligned_alloc(ALIGNMENT, size);
        return block ? memset(block, 0, size) : NULL;
    }
    void *block = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (block == MAP_FAILED)
        return NULL;
#ifdef MADV_HUGEPAGE
    if (size >= HUGE_PAGES_FROM)
        madvise(block, size, MADV_HUGEPAGE);
#endif
    return block;
}

static void system_release(Block *block)
{
    if (block->size < MAPPED_FROM)
        free(block);
    else
        munmap(block, block->size);
}

BbpPool *bbp_pool_new(size_t limit)
{
    BbpPool *pool = calloc(1, sizeof *pool);
    if (!pool)
        return NULL;
    pthread_mutex_init(&pool->lock, NULL);
    pthread_mutex_init(&pool->lists_lock, NULL);
    pool->limit = limit;
    return pool;
}

void bbp_pool_free(BbpPool *pool)
{
    if (!pool)
        return;
    for (Block *block = pool->blocks, *next; block; block = next) {
        next = block->next;
        system_release(block);
    }
    pthread_mutex_destroy(&pool->lock);
    pthread_mutex_destroy(&pool->lists_lock);
    free(pool);
}

static size_t room(const BbpPool *pool)
{
    return pool->used < pool->limit ? pool->limit - pool->used : 0;
}

static size_t block_size(size_t bytes)
{
    size_t size = sizeof(Block) + bytes;
    size_t unit = size < MAPPED_FROM ? ALIGNMENT : PAGE;
    return (size + unit - 1) / unit * unit;
}

static void add_use(BbpPool *pool, size_t size)
{
    pool->used += size;
    if (pool->used > pool->peak)
        pool->peak = pool->used;
}

static void link_block(BbpPool *pool, Block *block, size_t size)
{
    *block = (Block){.next = pool->blocks, .size = size};
    if (pool->blocks)
        pool->blocks->previous = block;
    pool->blocks = block;
    add_use(pool, size);
}

static void unlink_block(BbpPool *pool, const Block *block)
{
    *(block->previous ? &block->previous->next : &pool->blocks) = block->next;
    if (block->next)
        block->next->previous = block->previous;
    pool->used -= block->size;
}

void *bbp_pool_allocate(BbpPool *pool, size_t bytes)
{
    if (bytes > SIZE_MAX / 2)
        return NULL;
    size_t size = block_size(bytes);
    pthread_mutex_lock(&pool->lock);
    bool failing = pool->failing_from && ++pool->allocations >= pool->failing_from;
    Block *block = failing || size > room(pool) ? NULL : system_allocate(size);
    if (block)
        link_block(pool, block, size);
    pthread_mutex_unlock(&pool->lock);
    return block ? block + 1 : NULL;
}

void bbp_pool_release(BbpPool *pool, void *block)
{
    if (!block)
        return;
    Block *head = (Block *)block - 1;
    pthread_mutex_lock(&pool->lock);
    unlink_block(pool, head);
    system_release(head);
    pthread_mutex_unlock(&pool->lock);
}

void *bbp_pool_grow(BbpPool *pool, void *block, size_t bytes)
{
    Block *head = (Block *)block - 1;
    size_t old = head->size, size = block_size(bytes);
    if (old < HUGE_PAGES_FROM || bytes > SIZE_MAX / 2) {
        void *larger = bbp_pool_allocate(pool, bytes);
        if (!larger)
            return NULL;
        memcpy(larger, block, old - sizeof *head);
        bbp_pool_release(pool, block);
        return larger;
    }
    pthread_mutex_lock(&pool->lock);
    unlink_block(pool, head);
    Block *moved = size > room(pool) ? MAP_FAILED : mremap(head, old, size, MREMAP_MAYMOVE);
    bool has_grown = moved != MAP_FAILED;
    link_block(pool, has_grown ? moved : head, has_grown ? size : old);
    pthread_mutex_unlock(&pool->lock);
    return has_grown ? moved + 1 : NULL;
}

void bbp_pool_move(BbpPool *from, BbpPool *to, void *block)
{
    Block *head = (Block *)block - 1;
    pthread_mutex_lock(&from->lock);
    unlink_block(from, head);
    pthread_mutex_unlock(&from->lock);
    pthread_mutex_lock(&to->lock);
    link_block(to, head, head->size);
    pthread_mutex_unlock(&to->lock);
}

bool bbp_pool_charge(BbpPool *pool, ptrdiff_t bytes)
{
    pthread_mutex_lock(&pool->lock);
    bool fits = bytes < 0 || (size_t)bytes <= room(pool);
    if (fits)
        add_use(pool, (size_t)bytes);
    pthread_mutex_unlock(&pool->lock);
    return fits;
}

bool bbp_pool_keep_list(BbpPool *pool, BbpList *list)
{
    pthread_mutex_lock(&pool->lists_lock);
    bool kept = bbp_list_store_keep(&pool->lists, pool, list);
    pthread_mutex_unlock(&pool->lists_lock);
    return kept;
}

static size_t read_locked(BbpPool *pool, const size_t *field)
{
    pthread_mutex_lock(&pool->lock);
    size_t value = *field;
    pthread_mutex_unlock(&pool->lock);
    return value;
}

size_t bbp_pool_used(BbpPool *pool)
{
    return read_locked(pool, &pool->used);
}

size_t bbp_pool_peak(BbpPool *pool)
{
    return read_locked(pool, &pool->peak);
}

size_t bbp_pool_left(BbpPool *pool)
{
    pthread_mutex_lock(&pool->lock);
    size_t left = room(pool);
    pthread_mutex_unlock(&pool->lock);
    return left;
}

void bbp_pool_set_limit(BbpPool *pool, size_t limit)
{
    pthread_mutex_lock(&pool->lock);
    pool->limit = limit;
    pthread_mutex_unlock(&pool->lock);
}

void bbp_pool_fail_from(BbpPool *pool, int64_t first)
{
    pthread_mutex_lock(&pool->lock);
    pool->allocations = 0;
    pool->failing_from = first;
    pthread_mutex_unlock(&pool->lock);
}
