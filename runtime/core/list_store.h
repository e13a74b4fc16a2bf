/* One lasting copy of each distinct list. The caller locks. */
#ifndef BBP_CORE_LIST_STORE_H
#define BBP_CORE_LIST_STORE_H

#include "core/pool.h"

/* Starts as {0}. */
typedef struct {
    BbpList *slots; /* open addressing; an empty slot has no elements */
    size_t capacity, count;
    BbpNumber *spare; /* what is left of the latest slab */
    size_t spare_count;
} BbpListStore;

/* Points the list at the store's copy; false if the pool has no room for it. */
bool bbp_list_store_keep(BbpListStore *store, BbpPool *pool, BbpList *list);

static inline uint64_t bbp_list_hash(BbpList list)
{
    uint64_t hash = (uint64_t)list.count;
    for (int64_t i = 0; i < list.count; i++) {
        hash = (hash ^ (uint64_t)list.at[i].integer) * 0x9E3779B97F4A7C15U;
        hash ^= hash >> 32;
    }
    return hash;
}

#endif
