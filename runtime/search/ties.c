#include "search/ties.h"

enum {
    FIRST_CAPACITY = 16,
    MOST_ORDERS = 1 << 30
};

static size_t order_bytes(const BbpTies *ties)
{
    return ties->length * sizeof(BbpItem);
}

static uint32_t *find_slot(const BbpTies *ties, const BbpItem *order)
{
    uint64_t hash = 0;
    for (size_t i = 0; i < ties->length; i++)
        hash = (hash ^ hash >> 29 ^ order[i]) * 0x9E3779B97F4A7C15U;
    for (size_t index = hash >> 32;; index++) {
        uint32_t *slot = &ties->slots[index & (2 * ties->capacity - 1)];
        if (!*slot || memcmp(bbp_ties_order(ties, *slot - 1), order, order_bytes(ties)) == 0)
            return slot;
    }
}

static void index_orders(BbpTies *ties)
{
    for (size_t i = 0; i < ties->count; i++)
        *find_slot(ties, bbp_ties_order(ties, i)) = (uint32_t)i + 1;
}

static void release_arrays(const BbpTies *ties)
{
    bbp_pool_release(ties->pool, ties->orders);
    bbp_pool_release(ties->pool, ties->costs);
    bbp_pool_release(ties->pool, ties->slots);
}

static bool resize(BbpTies *ties, size_t capacity)
{
    BbpTies next = *ties;
    next.capacity = capacity;
    next.orders = bbp_pool_allocate(ties->pool, capacity * order_bytes(ties));
    next.costs = bbp_pool_allocate(ties->pool, capacity * sizeof *next.costs);
    next.slots = bbp_pool_allocate(ties->pool, 2 * capacity * sizeof *next.slots);
    if (!next.orders || !next.costs || !next.slots) {
        release_arrays(&next);
        return false;
    }
    if (ties->count) {
        memcpy(next.orders, ties->orders, ties->count * order_bytes(ties));
        memcpy(next.costs, ties->costs, ties->count * sizeof *next.costs);
    }
    release_arrays(ties);
    *ties = next;
    index_orders(ties);
    return true;
}

BbpTies *bbp_ties_new(BbpThread *thread, int item_count)
{
    BbpTies *ties = bbp_allocate_or_unwind(thread, sizeof *ties);
    *ties = (BbpTies){.pool = bbp_thread_pool(thread), .length = (size_t)item_count};
    if (!resize(ties, FIRST_CAPACITY))
        bbp_unwind(thread, BBP_OUT_OF_MEMORY, "error: out of memory");
    return ties;
}

bool bbp_ties_add(BbpTies *ties, const BbpItem *order, BbpCost cost)
{
    uint32_t *slot = find_slot(ties, order);
    if (*slot)
        return true;
    if (ties->count == ties->capacity) {
        if (ties->capacity == MOST_ORDERS || !resize(ties, 2 * ties->capacity)) {
            ties->overflowed = true;
            return false;
        }
        slot = find_slot(ties, order);
    }
    memcpy(bbp_ties_order(ties, ties->count), order, order_bytes(ties));
    ties->costs[ties->count++] = cost;
    *slot = (uint32_t)ties->count;
    return true;
}

void bbp_ties_drop_above(BbpTies *ties, BbpCost cost)
{
    size_t kept = 0;
    for (size_t i = 0; i < ties->count; i++) {
        if (ties->costs[i] <= cost) {
            memmove(bbp_ties_order(ties, kept), bbp_ties_order(ties, i), order_bytes(ties));
            ties->costs[kept++] = ties->costs[i];
        }
    }
    ties->count = kept;
    if (kept == 0 && ties->capacity > FIRST_CAPACITY && resize(ties, FIRST_CAPACITY))
        return;
    memset(ties->slots, 0, 2 * ties->capacity * sizeof *ties->slots);
    index_orders(ties);
}

static void swap_orders(const BbpTies *ties, size_t first, size_t second)
{
    BbpItem *a = bbp_ties_order(ties, first), *b = bbp_ties_order(ties, second);
    for (size_t i = 0; i < ties->length; i++) {
        BbpItem item = a[i];
        a[i] = b[i];
        b[i] = item;
    }
}

/* Multikey quicksort of orders that agree before `position`. qsort would take as much memory again,
 * outside the limit. */
static void sort_from(const BbpTies *ties, size_t begin, size_t end, size_t position)
{
    for (; end - begin > 1; position++) {
        BbpItem pivot = bbp_ties_order(ties, begin + (end - begin) / 2)[position];
        size_t below = begin, above = end;
        for (size_t i = begin; i < above;) {
            BbpItem item = bbp_ties_order(ties, i)[position];
            if (item < pivot)
                swap_orders(ties, below++, i++);
            else if (item > pivot)
                swap_orders(ties, i, --above);
            else
                i++;
        }
        sort_from(ties, begin, below, position);
        sort_from(ties, above, end, position);
        begin = below;
        end = above;
    }
}

void bbp_ties_sort(BbpTies *ties)
{
    sort_from(ties, 0, ties->count, 0);
}
