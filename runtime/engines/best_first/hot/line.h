/* A line of tickets in the order that they came, which can be served from either end. */
#ifndef BBP_BEST_FIRST_LINE_H
#define BBP_BEST_FIRST_LINE_H

#include "engines/best_first/hot/rules.h"
#include "engines/best_first/hot/store.h"

#if ACTIVE_LLB
typedef ActiveKeyed ActiveEntry;
#else
typedef struct {
    ActiveTicket ticket;
} ActiveEntry;
#endif

enum {
    ACTIVE_CHUNK_ENTRIES = 480 / sizeof(ActiveEntry),
    ACTIVE_LOOK_AHEAD = 6,
};

typedef struct ActiveChunk {
    struct ActiveChunk *before, *after;
    int start, end;
    uint32_t number; /* in the pool */
    ActiveEntry entries[ACTIVE_CHUNK_ENTRIES];
} ActiveChunk;

/* It holds no empty chunk. */
typedef struct {
    ActiveChunk *first, *last;
} ActiveLine;

BBP_STATIC void active_line_lengthen(ActivePool *chunks, ActiveLine *line)
{
    uint32_t number = active_pool_take(chunks);
    ActiveChunk *chunk = (ActiveChunk *)ACTIVE_AT(chunks, number);
    chunk->before = line->last;
    chunk->after = NULL;
    chunk->start = chunk->end = 0;
    chunk->number = number;
    *(line->last ? &line->last->after : &line->first) = chunk;
    line->last = chunk;
}

BBP_STATIC void active_line_remove(ActivePool *chunks, ActiveLine *line, const ActiveChunk *chunk)
{
    *(chunk->before ? &chunk->before->after : &line->first) = chunk->after;
    *(chunk->after ? &chunk->after->before : &line->last) = chunk->before;
    active_pool_give(chunks, chunk->number);
}

BBP_INLINE void active_line_join(ActivePool *chunks, ActiveLine *line, ActiveEntry entry)
{
    if (!line->last || line->last->end == ACTIVE_CHUNK_ENTRIES)
        active_line_lengthen(chunks, line);
    line->last->entries[line->last->end++] = entry;
}

/* The ticket that is served after `skipped` others, or the farthest in the same chunk. */
BBP_INLINE const ActiveTicket *active_line_next(const ActiveLine *line, int skipped)
{
    const ActiveChunk *chunk = ACTIVE_LATEST_FIRST ? line->last : line->first;
    if (skipped >= chunk->end - chunk->start)
        skipped = chunk->end - chunk->start - 1;
    int index = ACTIVE_LATEST_FIRST ? chunk->end - 1 - skipped : chunk->start + skipped;
    return &chunk->entries[index].ticket;
}

BBP_INLINE void active_line_serve(ActivePool *chunks, ActiveLine *line)
{
    ActiveChunk *chunk = ACTIVE_LATEST_FIRST ? line->last : line->first;
    if (ACTIVE_LATEST_FIRST)
        chunk->end--;
    else
        chunk->start++;
    if (chunk->start == chunk->end)
        active_line_remove(chunks, line, chunk);
}

typedef void ActiveVisit(void *context, ActiveTicket ticket);

BBP_STATIC void active_line_visit(const ActiveLine *line, ActiveVisit *visit, void *context)
{
    for (const ActiveChunk *chunk = line->first; chunk; chunk = chunk->after) {
        for (int i = chunk->start; i < chunk->end; i++)
            visit(context, chunk->entries[i].ticket);
    }
}

#endif
