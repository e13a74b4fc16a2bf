#include "core/list_store.h"

enum {
    FIRST_CAPACITY = 64,
    SLAB_NUMBERS = 2048
};

/* The slot that holds the list, or else the empty one where it belongs. */
static BbpList *find_slot(BbpList *slots, size_t capacity, BbpList list)
{
    for (size_t index = bbp_list_hash(list);; index++) {
        BbpList *slot = &slots[index & (capacity - 1)];
        if (!slot->at || (slot->count == list.count &&
                          memcmp(slot->at, list.at, (size_t)list.count * sizeof *list.at) == 0))
            return slot;
    }
}

static bool grow_table(BbpListStore *store, BbpPool *pool)
{
    size_t capacity = store->capacity ? 2 * store->capacity : FIRST_CAPACITY;
    BbpList *slots = bbp_pool_allocate(pool, capacity * sizeof *slots);
    if (!slots)
        return false;
    for (size_t i = 0; i < store->capacity; i++)
        if (store->slots[i].at)
            *find_slot(slots, capacity, store->slots[i]) = store->slots[i];
    bbp_pool_release(pool, store->slots);
    store->slots = slots;
    store->capacity = capacity;
    return true;
}

static BbpNumber *take_numbers(BbpListStore *store, BbpPool *pool, size_t count)
{
    if (count > SLAB_NUMBERS / 4)
        return bbp_pool_allocate(pool, count * sizeof(BbpNumber) + BBP_OVERRUN);
    if (count > store->spare_count) {
        BbpNumber *slab = bbp_pool_allocate(pool, SLAB_NUMBERS * sizeof *slab + BBP_OVERRUN);
        if (!slab)
            return NULL;
        store->spare = slab;
        store->spare_count = SLAB_NUMBERS;
    }
    store->spare_count -= count;
    return store->spare + store->spare_count;
}

bool bbp_list_store_keep(BbpListStore *store, BbpPool *pool, BbpList *list)
{
    /* The empty list is the same as zeroed state. */
    if (list->count == 0) {
        list->at = NULL;
        return true;
    }
    if (2 * store->count >= store->capacity && !grow_table(store, pool))
        return false;
    BbpList *slot = find_slot(store->slots, store->capacity, *list);
    if (!slot->at) {
        BbpNumber *copy = take_numbers(store, pool, (size_t)list->count);
        if (!copy)
            return false;
        memcpy(copy, list->at, (size_t)list->count * sizeof *copy);
        *slot = (BbpList){list->count, copy};
        store->count++;
    }
    *list = *slot;
    return true;
}
