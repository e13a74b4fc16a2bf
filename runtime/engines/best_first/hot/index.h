/* The dominance index: an open-addressed table from a key to the list of records that have it.
 * Under AS/DB and DB/AS together, the active nodes of a list are its Pareto front. Two keys may
 * share a list, since model_dominates tests everything. */
#ifndef BBP_BEST_FIRST_INDEX_H
#define BBP_BEST_FIRST_INDEX_H

#include "engines/best_first/hot/record.h"

#if ACTIVE_INDEXED

enum {
    ACTIVE_LEAST_CELLS = 1 << 8
};

typedef struct {
    uint32_t key;
    uint32_t first; /* 0 in an empty cell */
} ActiveCell;

typedef struct {
    ActiveCell *cells;
    size_t capacity, count;
} ActiveIndex;

/* Homes rise with keys, so growing the table walks both copies in order. */
#define ACTIVE_HOME(index, key) ((size_t)((uint64_t)(key) * (index)->capacity >> 32))

/* The key's cell, or the empty one where it belongs. */
BBP_INLINE ActiveCell *active_index_cell(const ActiveIndex *index, uint32_t key)
{
    size_t at = ACTIVE_HOME(index, key);
    while (index->cells[at].first && index->cells[at].key != key)
        at = (at + 1) & (index->capacity - 1);
    return &index->cells[at];
}

BBP_NOINLINE bool active_index_grow(BbpThread *thread, ActiveIndex *index, size_t wanted)
{
    ActiveIndex grown = {NULL, ACTIVE_LEAST_CELLS, index->count};
    while (grown.capacity < 2 * wanted)
        grown.capacity *= 2;
    size_t bytes = grown.capacity * sizeof(ActiveCell);
    if (bytes > ACTIVE_HUGE_BYTES / 8 && bytes < ACTIVE_HUGE_BYTES &&
        bbp_memory_left(thread) / 16 > ACTIVE_HUGE_BYTES)
        grown.capacity = ACTIVE_HUGE_BYTES / sizeof(ActiveCell);
    if (grown.capacity <= UINT32_MAX)
        grown.cells = bbp_allocate(thread, grown.capacity * sizeof(ActiveCell));
    if (!grown.cells)
        return wanted < index->capacity / 8 * 7; /* slower is better than stopped */
    for (size_t at = 0; at < index->capacity; at++) {
        if (index->cells[at].first)
            *active_index_cell(&grown, index->cells[at].key) = index->cells[at];
    }
    bbp_release(thread, index->cells);
    *index = grown;
    return true;
}

BBP_INLINE bool active_index_reserve(BbpThread *thread, ActiveIndex *index, int count)
{
    size_t wanted = index->count + (size_t)count;
    return 2 * wanted <= index->capacity || active_index_grow(thread, index, wanted);
}

BBP_INLINE void active_index_add(ActiveIndex *index, ActiveRecord *record, uint32_t number)
{
    ActiveCell *cell = active_index_cell(index, record->key);
    index->count += !cell->first;
    record->next = cell->first;
    record->indexed = true;
    cell->key = record->key;
    cell->first = number;
}

/* Call it once a cell's list is empty. Later cells move back, so no tombstone is needed. */
static void active_index_vacate(ActiveIndex *index, const ActiveCell *cell)
{
    size_t mask = index->capacity - 1, hole = (size_t)(cell - index->cells);
    for (size_t at = (hole + 1) & mask; index->cells[at].first; at = (at + 1) & mask) {
        if (((at - ACTIVE_HOME(index, index->cells[at].key)) & mask) >= ((at - hole) & mask)) {
            index->cells[hole] = index->cells[at];
            hole = at;
        }
    }
    index->cells[hole].first = 0;
    index->count--;
}

BBP_INLINE void active_index_remove(ActiveIndex *index, const ActivePool *records, uint32_t number)
{
    ActiveRecord *record = ACTIVE_RECORD(records, number);
    ActiveCell *cell = active_index_cell(index, record->key);
    uint32_t *from = &cell->first;
    while (*from != number)
        from = &ACTIVE_RECORD(records, *from)->next;
    *from = record->next;
    record->indexed = false;
    if (!cell->first)
        active_index_vacate(index, cell);
}

#endif
#endif
