/* Dominance on a small instance, where every node's best completion is known. Only nodes that share
 * a key can be related, and only a pair whose first node is the worse can refute the rule. */
#include "check/hunt.h"

enum {
    PAIR_PRICE = 12
};

typedef struct {
    Hunt *hunt;
    int rule;
    Record **sorted;
    size_t count;
} Census;

static void test_pair(const Census *census, Record *a, Record *b)
{
    Hunt *hunt = census->hunt;
    if (a->best < b->best) {
        Record *worse = b;
        b = a;
        a = worse;
    }
    spend(hunt, PAIR_PRICE);
    if (a->best == b->best || a->depth < b->depth || !clearly_below(hunt, b->best, a->best))
        return;
    hunt->trial->pairs++;
    if (!dominates(hunt, census->rule, record_node(a), record_node(b)) ||
        !is_wanted(hunt, FAULT_DOMINANCE, census->rule, hunt->n - b->depth))
        return;
    Trail *trail = &hunt->trail;
    memcpy(trail->moves, record_moves(hunt, b), (size_t)b->depth * sizeof(BbpMove));
    replay(hunt, trail, 0, b->depth);
    Descent descent = {b->best, .any = true, .allowance = INT64_MAX / 2};
    descend(hunt, trail, b->depth, &descent);
    memcpy(trail->moves, hunt->found, (size_t)hunt->n * sizeof(BbpMove));
    judge_pair(hunt, census->rule, record_moves(hunt, a), a->depth, trail->moves, b->depth,
               b->best);
}

/* Many prefixes lead to the very same node, and the ranks have put those side by side. */
static void drop_twins(Census *census)
{
    size_t kept = 0, bytes = census->hunt->thread->node_size;
    for (size_t i = 0; i < census->count; i++)
        if (!kept || memcmp(record_node(census->sorted[i]), record_node(census->sorted[kept - 1]),
                            bytes) != 0)
            census->sorted[kept++] = census->sorted[i];
    census->count = kept;
}

static size_t end_of_group(const Census *census, size_t first, bool same_set)
{
    Record *const *sorted = census->sorted;
    size_t end = first + 1;
    while (end < census->count && sorted[end]->key == sorted[first]->key &&
           (!same_set || sorted[end]->set_hash == sorted[first]->set_hash))
        end++;
    return end;
}

/* Pairs each node of the group with the `reach` nodes after it, round the group. The ranks are in
 * no order that matters, so that is a fair sample. Returns whether it was every pair. */
static bool test_group(const Census *census, Record *const *group, size_t size, size_t reach,
                       bool skips_same_set)
{
    for (size_t step = 1; step <= size / 2 && step <= reach; step++) {
        size_t stride =
            reach >= size / 2 ? step : 1 + (size_t)random_below(census->hunt, (int)size - 1);
        for (size_t i = 0; i < (2 * stride == size ? size / 2 : size); i++)
            if (!skips_same_set || group[i]->set_hash != group[(i + stride) % size]->set_hash)
                test_pair(census, group[i], group[(i + stride) % size]);
    }
    return reach >= size / 2;
}

static double pairs_within_reach(const Census *census, bool same_set, size_t reach)
{
    double pairs = 0;
    for (size_t first = 0, end; first < census->count; first = end) {
        end = end_of_group(census, first, same_set);
        size_t size = end - first;
        pairs += (double)size * (double)(size / 2 < reach ? size / 2 : reach);
    }
    return pairs;
}

/* First the nodes that placed the same items, then the rest of those with a key. */
static bool test_groups(const Census *census, bool same_set, double affordable_pairs)
{
    size_t reach = census->count;
    while (reach > 1 && pairs_within_reach(census, same_set, reach) > affordable_pairs)
        reach = reach * 2 / 3;
    bool is_whole = true;
    for (size_t first = 0, end; first < census->count; first = end) {
        end = end_of_group(census, first, same_set);
        size_t size = end - first;
        Record *const *group = census->sorted + first;
        if (same_set)
            test_for_cycle(census->hunt, census->rule, group,
                           size < MOST_IN_CYCLE_TEST ? (int)size : MOST_IN_CYCLE_TEST);
        if (same_set || group[0]->set_hash != group[size - 1]->set_hash)
            is_whole &= test_group(census, group, size, reach, !same_set);
    }
    return is_whole;
}

bool test_census(Hunt *hunt, Records *records, int64_t allowance)
{
    for (size_t i = 0; i < records->count; i++) {
        Record *record = record_at(hunt, records, i);
        const uint64_t *words = (const uint64_t *)record_node(record);
        record->rank = 0;
        for (size_t word = 0; word < hunt->thread->node_size / sizeof *words; word++)
            record->rank = mixed(record->rank + words[word]);
    }
    bool is_whole = !records->overflowed;
    int rules = hunt->model->dominances.count;
    for (int rule = 0; rule < rules; rule++) {
        Census census = {hunt, .rule = rule};
        census.sorted = records_sorted(hunt, records, rule, &census.count);
        drop_twins(&census);
        int64_t price = PAIR_PRICE + hunt->prices.dominances[rule][hunt->n / 2];
        double pairs = (double)allowance / rules / (double)price;
        is_whole &= test_groups(&census, true, pairs);
        is_whole &= test_groups(&census, false, pairs / 2);
        bbp_release(hunt->thread, census.sorted);
    }
    return is_whole;
}
