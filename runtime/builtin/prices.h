/* The prices of columns, from which a square `assignment` starts. Any prices give the same total,
 * and those of a like matrix leave little to do. So a thread keeps the last that each `assignment`
 * of the spec reached for each size: a sibling's, mostly, which is as near as the parent's and
 * takes no room in a node. They share one table without keys, as a collision costs only time. */
#ifndef BBP_BUILTIN_PRICES_H
#define BBP_BUILTIN_PRICES_H

#include "core/guard.h"

enum {
    PRICES_PER_SIZE = 136, /* not a power of two, so that sizes use different sets of the cache */
    PRICES_PER_SITE = 2897
};

typedef struct {
    BbpNumber *of_column;
    bool have_moved; /* set by a solver that leaves others than it was given */
    int64_t *table, *slots;
    int64_t count;
} Prices;

static inline void find_slots(Prices *prices, const BbpColumnLabels *columns)
{
    const BbpList labels = columns->labels;
    const uint64_t first =
        (uint64_t)(PRICES_PER_SIZE * prices->count) + (uint64_t)(PRICES_PER_SITE * columns->site);
    int64_t *slot = prices->slots;
    for (int64_t word = 0; columns->is_set && word < labels.count; word++)
        for (uint64_t left = (uint64_t)labels.at[word].integer; left; left &= left - 1)
            *slot++ = (int64_t)((first + (uint64_t)(64 * word + __builtin_ctzll(left))) %
                                BBP_KEPT_PRICES);
    for (int64_t c = 0; !columns->is_set && c < prices->count; c++)
        *slot++ = (int64_t)((first + (uint64_t)(labels.count ? labels.at[c].integer : c)) %
                            BBP_KEPT_PRICES);
}

/* Takes 2 * count numbers of `work`. Without a table, all are 0 and stay so. */
static inline Prices prices_recall(int64_t *table, const BbpColumnLabels *columns, int64_t count,
                                   BbpNumber *work)
{
    Prices prices = {work, false, table, &work[count].integer, count};
    if (!table) {
        memset(work, 0, (size_t)count * sizeof *work);
        return prices;
    }
    find_slots(&prices, columns);
    for (int64_t c = 0; c < count; c++)
        prices.of_column[c].integer = table[prices.slots[c]];
    return prices;
}

/* Only their differences matter. Their mean stays, so that they fit those of absent columns. */
static inline void prices_keep(const Prices *prices)
{
    if (!prices->table || !prices->have_moved)
        return;
    uint64_t rise = 0;
    for (int64_t c = 0; c < prices->count; c++)
        rise += (uint64_t)prices->of_column[c].integer - (uint64_t)prices->table[prices->slots[c]];
    const uint64_t mean = (uint64_t)((int64_t)rise / prices->count);
    for (int64_t c = 0; c < prices->count; c++)
        prices->table[prices->slots[c]] = (int64_t)((uint64_t)prices->of_column[c].integer - mean);
}

#endif
