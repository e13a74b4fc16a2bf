/* An order as the runtime holds it: BbpInstance.length picks, the last of which may be stops. */
#ifndef BBP_CORE_ORDER_H
#define BBP_CORE_ORDER_H

#include "bbp.h"

/* How many items it places, of at most `length`. */
static inline int64_t bbp_order_length(const BbpItem *order, int64_t length)
{
    int64_t placed = 0;
    while (placed < length && order[placed] != BBP_STOP)
        placed++;
    return placed;
}

static inline int64_t bbp_order_copies(const BbpInstance *instance, int64_t item)
{
    return instance->copies ? instance->copies[item] : 1;
}

/* The sum of the items of a whole order, from which its last can be told. */
static inline int64_t bbp_order_sum(const BbpInstance *instance)
{
    int64_t sum = 0;
    for (int64_t item = 0; item < instance->items.count; item++)
        sum += item * bbp_order_copies(instance, item);
    return sum;
}

static inline bool bbp_is_remaining(const BbpNode *node, int64_t item)
{
    return BBP_REMAINING(node)[item / 64] >> item % 64 & 1;
}

static inline void bbp_order_swap(BbpItem *order, int i, int j)
{
    BbpItem item = order[i];
    order[i] = order[j];
    order[j] = item;
}

#endif
