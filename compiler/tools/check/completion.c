/* Completing a node: exactly, depth first, or well, by local search. */
#include "search/cost.h"
#include "tools/check/tester.h"

enum {
    NEARBY = 3,
    FIXED_POLICIES = 4
};

BbpEnd completion_end(const Tester *tester, int policy, const BbpNode *node)
{
    int depth = BBP_DEPTH(node);
    if (!tester->both_ends || policy == 0)
        return tester->end;
    if (policy < FIXED_POLICIES)
        return policy == 1 || (depth + policy) % 2 ? BBP_PREPEND : BBP_APPEND;
    uint64_t place = policy % 2 ? trail_hash_remaining(tester, node) : (uint64_t)depth;
    return tester_hash(tester_hash((uint64_t)policy) + place) & 1 ? BBP_PREPEND : BBP_APPEND;
}

typedef struct {
    Tester *tester;
    Trail *trail;
    Descent *descent;
    int item_count; /* in tester->items */
    int64_t until;
} Diver;

static bool is_dominated(const Diver *diver, int depth)
{
    Tester *tester = diver->tester;
    Descent *descent = diver->descent;
    for (size_t i = 0; i < descent->branched->count; i++) {
        Record *record = records_at(tester, descent->branched, i);
        for (int rule = 0; record->depth >= depth && rule < tester->model->dominances.count;
             rule++) {
            if (!fault_is_known(tester, FAULT_DOMINANCE, rule) &&
                dominance_holds(tester, rule, records_node(record),
                                trail_node(tester, diver->trail, depth))) {
                descent->dropped_by = rule;
                return true;
            }
        }
    }
    records_add(tester, descent->branched, diver->trail, depth);
    return false;
}

/* Returns whether to go on. */
static bool dive(Diver *diver, int depth)
{
    Tester *tester = diver->tester;
    Descent *descent = diver->descent;
    if (trail_is_leaf(tester, diver->trail, depth)) {
        BbpCost cost = trail_cost(tester, diver->trail);
        if (cost > descent->target || cost == BBP_INFINITE)
            return true;
        descent->cost = cost;
        descent->target = cost - (cost > BBP_UNBOUNDED);
        memcpy(tester->found, diver->trail->moves, (size_t)tester->n * sizeof *tester->found);
        return !descent->any;
    }
    if (tester->work > diver->until)
        return descent->is_certain = false;
    if (descent->bounding && bounds_exceed(tester, diver->trail, depth, descent->target))
        return true;
    if (descent->branched && is_dominated(diver, depth))
        return true;
    const BbpNode *node = trail_node(tester, diver->trail, depth);
    BbpEnd end = completion_end(tester, descent->policy, node);
    work_spend(tester, diver->item_count);
    for (int i = 0; i < diver->item_count; i++)
        for (int way = 0; trail_next_way(tester, diver->trail, depth, end, tester->items[i], &way);)
            if (!dive(diver, depth + 1))
                return false;
    return !tester->model->stops ||
           trail_extend(tester, diver->trail, depth, BBP_MOVE_STOP) != BBP_ALIVE ||
           dive(diver, depth + 1);
}

/* Once each, and at random where there is no guide. */
static void add_item(Diver *diver, const BbpNode *node, int item)
{
    Tester *tester = diver->tester;
    if (!bbp_is_remaining(node, item) || tester->counts[item]++)
        return;
    int slot =
        diver->descent->guide ? diver->item_count : tester_random(tester, diver->item_count + 1);
    tester->items[diver->item_count++] = tester->items[slot];
    tester->items[slot] = (BbpItem)item;
}

void completion_search(Tester *tester, Trail *trail, int depth, Descent *descent)
{
    Diver diver = {tester, trail, descent, 0, tester->work + descent->allowance};
    const BbpNode *node = trail_node(tester, trail, depth);
    const BbpMove *guide = descent->guide;
    memset(tester->counts, 0, (size_t)tester->item_count * sizeof *tester->counts);
    for (int i = 0; guide && i < tester->n && guide[i] != BBP_MOVE_STOP; i++)
        add_item(&diver, node, (int)(BBP_MOVE_ITEM(guide[i]) / tester->thread->instance->ways));
    for (int item = 0; item < tester->item_count; item++)
        add_item(&diver, node, item);
    descent->cost = BBP_INFINITE;
    descent->is_certain = true;
    tester->thread->pruning = descent->pruning;
    dive(&diver, depth);
    tester->thread->pruning = false;
}

/* Places the item in another way, or stops there, or puts any item there. */
static BbpMove mutate_pick(Tester *tester, BbpMove move)
{
    enum {
        LIKELY_WAYS = 8 /* where there is room for many, the first are those that exist */
    };
    int ways = (int)tester->thread->instance->ways, item = BBP_MOVE_ITEM(move) / ways;
    int change = tester->model->stops ? tester_random(tester, ways > 1 ? 3 : 2) : 2;
    if (change == 0 && move != BBP_MOVE_STOP)
        return BBP_MOVE_STOP;
    if (change == 1 || move == BBP_MOVE_STOP)
        item = tester_random(tester, tester->item_count);
    int way =
        tester_random(tester, ways > LIKELY_WAYS && tester_random(tester, 2) ? LIKELY_WAYS : ways);
    return BBP_MOVE(item * ways + way, BBP_APPEND);
}

int completion_mutate(Tester *tester, BbpMove *moves, int from, int to)
{
    int count = to - from;
    while (count > 1 && moves[from + count - 2] == BBP_MOVE_STOP)
        count--;
    if (count < 1)
        return to;
    if ((tester->model->stops || tester->model->choices.count) && tester_random(tester, 3) == 0) {
        int at = from + tester_random(tester, count);
        moves[at] = mutate_pick(tester, moves[at]);
        return at;
    }
    int i = tester_random(tester, count), j = tester_random(tester, count);
    if (tester_random(tester, 2))
        j = (i + 1 + tester_random(tester, NEARBY)) % count;
    int first = from + (i < j ? i : j), last = from + (i < j ? j : i);
    BbpMove head = moves[first], tail = moves[last];
    size_t between = (size_t)(last - first) * sizeof *moves;
    switch (tester_random(tester, tester->both_ends ? 5 : 4)) {
    case 0:
        memmove(moves + first, moves + first + 1, between);
        moves[last] = head;
        break;
    case 1:
        memmove(moves + first + 1, moves + first, between);
        moves[first] = tail;
        break;
    case 2:
        moves[first] = BBP_MOVE(BBP_MOVE_ITEM(tail), BBP_MOVE_END(head));
        moves[last] = BBP_MOVE(BBP_MOVE_ITEM(head), BBP_MOVE_END(tail));
        break;
    case 3:
        for (int low = first, high = last; low < high; low++, high--) {
            BbpMove swapped = moves[low];
            moves[low] = moves[high];
            moves[high] = swapped;
        }
        break;
    default:
        moves[first] = BBP_MOVE(BBP_MOVE_ITEM(head), !BBP_MOVE_END(head));
    }
    return first;
}

static void copy_nodes(Tester *tester, Trail *to, const Trail *from, int first, int last)
{
    size_t bytes = (size_t)(last - first + 1) * tester->thread->node_size;
    memcpy(trail_node(tester, to, first), trail_node(tester, from, first), bytes);
    work_spend(tester, (int64_t)bytes / 32);
}

static double value_of_bound(Tester *tester, int bound, const Trail *trail, int depth)
{
    return bound < 0 ? 0
                     : bbp_cost_value(bounds_evaluate(tester, bound, trail, depth),
                                      tester->model->real_cost);
}

BbpCost completion_improve(Tester *tester, Trail *trail, int from, int tries, int bound, int depth)
{
    Trail *trial = &tester->scratch;
    bool real = tester->model->real_cost;
    size_t move_bytes = (size_t)tester->n * sizeof *trail->moves;
    BbpCost cost = trail_cost(tester, trail);
    double claim = value_of_bound(tester, bound, trail, depth);
    for (int64_t until = tester->work + tester->sample_work; tries > 0 && tester->work < until;
         tries--) {
        memcpy(trial->moves, trail->moves, move_bytes);
        int changed = completion_mutate(tester, trial->moves, from, tester->n);
        copy_nodes(tester, trial, trail, changed, changed);
        BbpCost new_cost = trail_finish(tester, trial, changed);
        if (new_cost == BBP_INFINITE)
            continue;
        double new_claim = changed < depth ? value_of_bound(tester, bound, trial, depth) : claim;
        if (bbp_cost_value(new_cost, real) - new_claim > bbp_cost_value(cost, real) - claim)
            continue;
        memcpy(trail->moves, trial->moves, move_bytes);
        copy_nodes(tester, trail, trial, changed, tester->n);
        cost = new_cost;
        claim = new_claim;
    }
    return cost;
}

BbpCost completion_sample(Tester *tester)
{
    Trail *walker = &tester->walker;
    int source = tester_random(tester, 8), n = tester->n;
    if (source < 3 || !tester->has_walked) {
        trail_route(tester, tester->best_order, trail_random_prepends(tester), walker->moves);
        tester->has_walked = true;
    } else if (source < 5) {
        Descent descent = {BBP_INFINITE, .any = true, .policy = tester_random(tester, 1000),
                           .allowance = 8 * (n + 1) * (tester->estimates.place[n] + n)};
        completion_search(tester, &tester->trail, 0, &descent);
        if (descent.cost != BBP_INFINITE)
            memcpy(walker->moves, tester->found, (size_t)n * sizeof *tester->found);
    }
    for (int steps = tester_random(tester, 6); steps > 0; steps--) {
        memcpy(tester->trail.moves, walker->moves, (size_t)n * sizeof *walker->moves);
        completion_mutate(tester, tester->trail.moves, 0, n);
        if ((!bbp_steps_may_fail(tester->thread) && !tester->model->stops) ||
            trail_finish(tester, &tester->trail, 0) != BBP_INFINITE)
            memcpy(walker->moves, tester->trail.moves, (size_t)n * sizeof *walker->moves);
    }
    return trail_follow(tester, &tester->trail, walker->moves);
}
