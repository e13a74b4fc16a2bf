/* The set of orders that --all collects. The caller locks. */
#ifndef BBP_SEARCH_TIES_H
#define BBP_SEARCH_TIES_H

#include "core/guard.h"

typedef struct BbpTies {
    BbpPool *pool;
    size_t length; /* of an order */
    size_t count, capacity;
    BbpItem *orders;
    BbpCost *costs;  /* reals that tie may differ by rounding */
    uint32_t *slots; /* twice the capacity; an order's index plus 1, or 0 */
    bool overflowed; /* an order was turned away for want of memory */
} BbpTies;

static inline BbpItem *bbp_ties_order(const BbpTies *ties, size_t index)
{
    return ties->orders + index * ties->length;
}

BbpTies *bbp_ties_new(BbpThread *thread, int item_count);
/* Ignores an order that it holds. False if there is no room. */
bool bbp_ties_add(BbpTies *ties, const BbpItem *order, BbpCost cost);
void bbp_ties_drop_above(BbpTies *ties, BbpCost cost);
/* Lexicographically, in place. Nothing may be added or dropped afterwards. */
void bbp_ties_sort(BbpTies *ties);

#endif
