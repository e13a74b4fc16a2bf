/* Threads' contexts and the memory that they reach. */
#include "core/context.h"

enum {
    FIRST_CHUNK_BYTES = 16 << 10
};

static const int never_abort = 0;

static BbpChunk *new_chunk(BbpPool *pool, size_t bytes)
{
    BbpChunk *chunk =
        bytes < SIZE_MAX / 2 ? bbp_pool_allocate(pool, sizeof *chunk + bytes + BBP_OVERRUN) : NULL;
    if (chunk)
        chunk->end = (char *)(chunk + 1) + bytes;
    return chunk;
}

static size_t chunk_bytes(const BbpChunk *chunk)
{
    return (size_t)(chunk->end - (const char *)(chunk + 1));
}

static void use_chunk(BbpThread *thread, BbpChunk *chunk)
{
    thread->scratch = (char *)(chunk + 1);
    thread->scratch_end = chunk->end;
}

static BbpThread *new_context(BbpPool *pool, const BbpThread *like)
{
    BbpContext *context = bbp_pool_allocate(pool, sizeof *context);
    BbpChunk *chunk = context ? new_chunk(pool, FIRST_CHUNK_BYTES) : NULL;
    if (!chunk) {
        bbp_pool_release(pool, context);
        return NULL;
    }
    context->thread = *like;
    context->pool = pool;
    context->chunks = chunk;
    use_chunk(&context->thread, chunk);
    return &context->thread;
}

BbpThread *bbp_thread_new(const BbpModel *model, BbpPool *pool)
{
    BbpThread first = {.pruning = true, .abort = &never_abort, .model = model};
    return pool ? new_context(pool, &first) : NULL;
}

BbpThread *bbp_thread_fork(const BbpThread *thread)
{
    return new_context(bbp_thread_pool(thread), thread);
}

void bbp_thread_free(BbpThread *thread)
{
    if (!thread)
        return;
    BbpContext *context = (BbpContext *)thread;
    for (BbpChunk *chunk = context->chunks, *next; chunk; chunk = next) {
        next = chunk->next;
        bbp_pool_release(context->pool, chunk);
    }
    for (int i = 0; i < BBP_MOST_MEMOS; i++)
        bbp_memo_free(&context->memos[i], context->pool);
    bbp_pool_release(context->pool, context->prices);
    bbp_pool_release(context->pool, context);
}

BbpPool *bbp_thread_pool(const BbpThread *thread)
{
    return ((const BbpContext *)thread)->pool;
}

int64_t *bbp_thread_prices(BbpThread *thread)
{
    BbpContext *context = (BbpContext *)thread;
    if (!context->prices)
        context->prices = bbp_allocate(thread, BBP_KEPT_PRICES * sizeof *context->prices);
    return context->prices;
}

BBP_NORETURN static void out_of_memory(BbpThread *thread, size_t bytes)
{
    bbp_unwind(thread, BBP_OUT_OF_MEMORY, "error: out of memory: no room for %zu more bytes",
               bytes);
}

void *bbp_allocate(BbpThread *thread, size_t bytes)
{
    return bbp_pool_allocate(bbp_thread_pool(thread), bytes);
}

void *bbp_allocate_or_unwind(BbpThread *thread, size_t bytes)
{
    void *block = bbp_allocate(thread, bytes);
    if (!block)
        out_of_memory(thread, bytes);
    return block;
}

void bbp_release(BbpThread *thread, void *block)
{
    bbp_pool_release(bbp_thread_pool(thread), block);
}

size_t bbp_memory_left(const BbpThread *thread)
{
    return bbp_pool_left(bbp_thread_pool(thread));
}

BbpList bbp_list_keep(BbpThread *thread, BbpList list)
{
    if (!bbp_pool_keep_list(bbp_thread_pool(thread), &list))
        out_of_memory(thread, (size_t)list.count * sizeof *list.at);
    return list;
}

void bbp_scratch_extend(BbpThread *thread, size_t bytes)
{
    BbpContext *context = (BbpContext *)thread;
    BbpChunk *chunk = context->chunks;
    while (chunk->end != thread->scratch_end)
        chunk = chunk->next;
    while (chunk->next && chunk_bytes(chunk->next) < bytes)
        chunk = chunk->next;
    if (!chunk->next) {
        /* Doubling keeps the chain short; near the memory limit, take only what is asked. */
        size_t doubled = 2 * chunk_bytes(chunk);
        if (doubled > bytes)
            chunk->next = new_chunk(context->pool, doubled);
        if (!chunk->next)
            chunk->next = new_chunk(context->pool, bytes);
        if (!chunk->next)
            out_of_memory(thread, bytes);
    }
    use_chunk(thread, chunk->next);
}
