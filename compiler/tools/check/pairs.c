/* Dominance on a small instance, where every node's best completion is known. Only nodes that share
 * a key can be related, and only a pair whose first node is the worse can refute the rule. */
#include "tools/check/tester.h"

enum {
    PAIR_WORK = 12
};

typedef struct {
    Tester *tester;
    int rule;
    Record **sorted;
    size_t count;
} Pairing;

static void test_pair(const Pairing *pairing, Record *a, Record *b)
{
    Tester *tester = pairing->tester;
    if (a->best < b->best) {
        Record *worse = b;
        b = a;
        a = worse;
    }
    work_spend(tester, PAIR_WORK);
    if (a->best == b->best || (a->depth < b->depth && !tester->model->stops) ||
        !tester_clearly_below(tester, b->best, a->best))
        return;
    tester->trial->pairs++;
    if (!dominance_holds(tester, pairing->rule, records_node(a), records_node(b)) ||
        !fault_is_wanted(tester, FAULT_DOMINANCE, pairing->rule, tester->n - b->depth))
        return;
    Trail *trail = &tester->trail;
    memcpy(trail->moves, records_moves(tester, b), (size_t)b->depth * sizeof(BbpMove));
    trail_replay(tester, trail, 0, b->depth);
    Descent descent = {b->best, .any = true, .allowance = INT64_MAX / 2};
    completion_search(tester, trail, b->depth, &descent);
    memcpy(trail->moves, tester->found, (size_t)tester->n * sizeof(BbpMove));
    dominance_judge(tester, pairing->rule, records_moves(tester, a), a->depth, trail->moves,
                    b->depth, b->best);
}

/* Many prefixes lead to the very same node, and the ranks have put those side by side. */
static void drop_twins(Pairing *pairing)
{
    size_t kept = 0, bytes = pairing->tester->thread->node_size;
    for (size_t i = 0; i < pairing->count; i++)
        if (!kept || memcmp(records_node(pairing->sorted[i]),
                            records_node(pairing->sorted[kept - 1]), bytes) != 0)
            pairing->sorted[kept++] = pairing->sorted[i];
    pairing->count = kept;
}

static size_t end_of_group(const Pairing *pairing, size_t first, bool same_set)
{
    Record *const *sorted = pairing->sorted;
    size_t end = first + 1;
    while (end < pairing->count && sorted[end]->key == sorted[first]->key &&
           (!same_set || sorted[end]->set_hash == sorted[first]->set_hash))
        end++;
    return end;
}

/* Pairs each node of the group with the `reach` nodes after it, round the group. The ranks are in
 * no order that matters, so that is a fair sample. Returns whether it was every pair. */
static bool test_group(const Pairing *pairing, Record *const *group, size_t size, size_t reach,
                       bool skips_same_set)
{
    for (size_t step = 1; step <= size / 2 && step <= reach; step++) {
        size_t stride =
            reach >= size / 2 ? step : 1 + (size_t)tester_random(pairing->tester, (int)size - 1);
        for (size_t i = 0; i < (2 * stride == size ? size / 2 : size); i++)
            if (!skips_same_set || group[i]->set_hash != group[(i + stride) % size]->set_hash)
                test_pair(pairing, group[i], group[(i + stride) % size]);
    }
    return reach >= size / 2;
}

static double pairs_within_reach(const Pairing *pairing, bool same_set, size_t reach)
{
    double pairs = 0;
    for (size_t first = 0, end; first < pairing->count; first = end) {
        end = end_of_group(pairing, first, same_set);
        size_t size = end - first;
        pairs += (double)size * (double)(size / 2 < reach ? size / 2 : reach);
    }
    return pairs;
}

/* First the nodes that placed the same items, then the rest of those with a key. */
static bool test_groups(const Pairing *pairing, bool same_set, double affordable_pairs)
{
    size_t reach = pairing->count;
    while (reach > 1 && pairs_within_reach(pairing, same_set, reach) > affordable_pairs)
        reach = reach * 2 / 3;
    bool is_whole = true;
    for (size_t first = 0, end; first < pairing->count; first = end) {
        end = end_of_group(pairing, first, same_set);
        size_t size = end - first;
        Record *const *group = pairing->sorted + first;
        if (same_set)
            dominance_test_for_cycle(pairing->tester, pairing->rule, group,
                                     size < MOST_IN_CYCLE_TEST ? (int)size : MOST_IN_CYCLE_TEST);
        if (same_set || group[0]->set_hash != group[size - 1]->set_hash)
            is_whole &= test_group(pairing, group, size, reach, !same_set);
    }
    return is_whole;
}

bool pairs_test(Tester *tester, Records *records, int64_t allowance)
{
    for (size_t i = 0; i < records->count; i++) {
        Record *record = records_at(tester, records, i);
        const uint64_t *words = (const uint64_t *)records_node(record);
        record->rank = 0;
        for (size_t word = 0; word < tester->thread->node_size / sizeof *words; word++)
            record->rank = tester_hash(record->rank + words[word]);
    }
    bool is_whole = !records->overflowed;
    int rules = tester->model->dominances.count;
    for (int rule = 0; rule < rules; rule++) {
        Pairing pairing = {tester, .rule = rule};
        pairing.sorted = records_sorted(tester, records, rule, &pairing.count);
        drop_twins(&pairing);
        int64_t work = PAIR_WORK + tester->estimates.dominances[rule][tester->n / 2];
        double pairs = (double)allowance / rules / (double)work;
        is_whole &= test_groups(&pairing, true, pairs);
        is_whole &= test_groups(&pairing, false, pairs / 2);
        bbp_release(tester->thread, pairing.sorted);
    }
    return is_whole;
}
