#include "front/order_literal.h"

#include <inttypes.h>
#include <stdlib.h>

static int compare_items(const void *a, const void *b)
{
    int64_t x = *(const int64_t *)a, y = *(const int64_t *)b;
    return (x > y) - (x < y);
}

static int64_t *ascending(Arena *arena, Items items)
{
    int64_t *sorted = NEW_ARRAY(arena, int64_t, items.count + 1);
    for (int i = 0; i < items.count; i++)
        sorted[i] = items.at[i];
    qsort(sorted, (size_t)items.count, sizeof *sorted, compare_items);
    return sorted;
}

const char *order_literal_problem(Arena *arena, const Model *model, Items items,
                                  bool must_be_complete)
{
    const int64_t *sorted = ascending(arena, items);
    const Symbol *range = model->permuted;
    for (int i = 1; i < items.count && !model->times; i++)
        if (sorted[i] == sorted[i - 1])
            return arena_format(arena, "it holds %" PRId64 " twice", sorted[i]);
    if (!range || range->first->kind != EXPR_INT || range->last->kind != EXPR_INT)
        return NULL;
    int64_t first = range->first->integer, last = range->last->integer;
    for (int i = 0; i < items.count; i++)
        if (sorted[i] < first || sorted[i] > last)
            return arena_format(arena, "%" PRId64 " is not in %s, which is %" PRId64 "..%" PRId64,
                                sorted[i], range->name, first, last);
    if (!must_be_complete || model->times || model->complete || first > last)
        return NULL;
    for (int64_t item = first, i = 0; i < items.count && sorted[i] == item; i++, item++) {
        if (item == last)
            return NULL;
        first = item + 1;
    }
    return arena_format(arena, "it lacks %" PRId64, first);
}

const int64_t *order_literal_missing(Arena *arena, Items items, Items wanted)
{
    const int64_t *sorted = ascending(arena, items);
    for (int i = 0; i < wanted.count; i++)
        if (!bsearch(&wanted.at[i], sorted, (size_t)items.count, sizeof *sorted, compare_items))
            return &wanted.at[i];
    return NULL;
}
