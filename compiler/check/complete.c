/* Completing a node: exactly, depth first, or well, by local search. */
#include "check/hunt.h"
#include "search/cost.h"

enum {
    NEARBY = 3,
    FIXED_POLICIES = 4
};

BbpEnd end_by_policy(const Hunt *hunt, int policy, const BbpNode *node)
{
    int depth = BBP_DEPTH(node);
    if (!hunt->both_ends || policy == 0)
        return hunt->end;
    if (policy < FIXED_POLICIES)
        return policy == 1 || (depth + policy) % 2 ? BBP_PREPEND : BBP_APPEND;
    uint64_t place = policy % 2 ? hash_of_remaining(hunt, node) : (uint64_t)depth;
    return mixed(mixed((uint64_t)policy) + place) & 1 ? BBP_PREPEND : BBP_APPEND;
}

typedef struct {
    Hunt *hunt;
    Trail *trail;
    Descent *descent;
    int item_count; /* in hunt->items */
    int64_t until;
} Diver;

/* Returns whether to go on. */
static bool dive(Diver *diver, int depth)
{
    Hunt *hunt = diver->hunt;
    Descent *descent = diver->descent;
    if (depth == hunt->n) {
        BbpCost cost = cost_of(hunt, diver->trail);
        if (cost > descent->target || cost == BBP_INFINITE)
            return true;
        descent->cost = cost;
        descent->target = cost - (cost > BBP_UNBOUNDED);
        memcpy(hunt->found, diver->trail->moves, (size_t)hunt->n * sizeof *hunt->found);
        return !descent->any;
    }
    if (hunt->work > diver->until)
        return descent->is_certain = false;
    if (descent->bounding &&
        raise_bound(hunt, diver->trail, depth, descent->target) > descent->target)
        return true;
    const BbpNode *node = node_at(hunt, diver->trail, depth);
    BbpEnd end = end_by_policy(hunt, descent->policy, node);
    spend(hunt, diver->item_count);
    for (int i = 0; i < diver->item_count; i++)
        if (is_left(node, hunt->items[i]) &&
            extend(hunt, diver->trail, depth, BBP_MOVE(hunt->items[i], end)) == BBP_ALIVE &&
            !dive(diver, depth + 1))
            return false;
    return true;
}

void descend(Hunt *hunt, Trail *trail, int depth, Descent *descent)
{
    Diver diver = {hunt, trail, descent, 0, hunt->work + descent->allowance};
    for (int i = 0; i < hunt->n; i++) {
        BbpItem item = descent->guide ? BBP_MOVE_ITEM(descent->guide[i]) : (BbpItem)i;
        if (!is_left(node_at(hunt, trail, depth), item))
            continue;
        int slot = descent->guide ? diver.item_count : random_below(hunt, diver.item_count + 1);
        hunt->items[diver.item_count++] = hunt->items[slot];
        hunt->items[slot] = item;
    }
    descent->cost = BBP_INFINITE;
    descent->is_certain = true;
    BbpNode *start = node_at(hunt, trail, depth);
    BbpCost bound = start->bound;
    start->bound = BBP_UNBOUNDED; /* it may hold a bound that has been refuted since */
    hunt->thread->pruning = descent->pruning;
    dive(&diver, depth);
    hunt->thread->pruning = false;
    start->bound = bound;
}

int mutate(Hunt *hunt, BbpMove *moves, int from, int to)
{
    int count = to - from;
    if (count < 1)
        return to;
    int i = random_below(hunt, count), j = random_below(hunt, count);
    if (random_below(hunt, 2))
        j = (i + 1 + random_below(hunt, NEARBY)) % count;
    int first = from + (i < j ? i : j), last = from + (i < j ? j : i);
    BbpMove head = moves[first], tail = moves[last];
    size_t between = (size_t)(last - first) * sizeof *moves;
    switch (random_below(hunt, hunt->both_ends ? 5 : 4)) {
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

static void copy_nodes(Hunt *hunt, Trail *to, const Trail *from, int first, int last)
{
    size_t bytes = (size_t)(last - first + 1) * hunt->thread->node_size;
    memcpy(node_at(hunt, to, first), node_at(hunt, from, first), bytes);
    spend(hunt, (int64_t)bytes / 32);
}

static double value_of_bound(Hunt *hunt, int bound, const Trail *trail, int depth)
{
    return bound < 0 ? 0
                     : bbp_cost_value(bound_at(hunt, bound, trail, depth), hunt->model->real_cost);
}

BbpCost improve(Hunt *hunt, Trail *trail, int from, int tries, int bound, int depth)
{
    Trail *trial = &hunt->scratch;
    bool real = hunt->model->real_cost;
    size_t move_bytes = (size_t)hunt->n * sizeof *trail->moves;
    BbpCost cost = cost_of(hunt, trail);
    double claim = value_of_bound(hunt, bound, trail, depth);
    for (int64_t until = hunt->work + hunt->stint; tries > 0 && hunt->work < until; tries--) {
        memcpy(trial->moves, trail->moves, move_bytes);
        int changed = mutate(hunt, trial->moves, from, hunt->n);
        copy_nodes(hunt, trial, trail, changed, changed);
        BbpCost new_cost = finish(hunt, trial, changed);
        if (new_cost == BBP_INFINITE)
            continue;
        double new_claim = changed < depth ? value_of_bound(hunt, bound, trial, depth) : claim;
        if (bbp_cost_value(new_cost, real) - new_claim > bbp_cost_value(cost, real) - claim)
            continue;
        memcpy(trail->moves, trial->moves, move_bytes);
        copy_nodes(hunt, trail, trial, changed, hunt->n);
        cost = new_cost;
        claim = new_claim;
    }
    return cost;
}

BbpCost sample_order(Hunt *hunt)
{
    Trail *walker = &hunt->walker;
    int source = random_below(hunt, 8), n = hunt->n;
    if (source < 3 || !hunt->has_walked) {
        route(hunt, hunt->best_order, random_prepends(hunt), walker->moves);
        hunt->has_walked = true;
    } else if (source < 5) {
        Descent descent = {BBP_INFINITE, .any = true, .policy = random_below(hunt, 1000),
                           .allowance = 8 * (n + 1) * (hunt->prices.place[n] + n)};
        descend(hunt, &hunt->trail, 0, &descent);
        if (descent.cost != BBP_INFINITE)
            memcpy(walker->moves, hunt->found, (size_t)n * sizeof *hunt->found);
    }
    for (int steps = random_below(hunt, 6); steps > 0; steps--) {
        memcpy(hunt->trail.moves, walker->moves, (size_t)n * sizeof *walker->moves);
        mutate(hunt, hunt->trail.moves, 0, n);
        if (!hunt->model->has_require || finish(hunt, &hunt->trail, 0) != BBP_INFINITE)
            memcpy(walker->moves, hunt->trail.moves, (size_t)n * sizeof *walker->moves);
    }
    return follow(hunt, &hunt->trail, walker->moves);
}
