/* Building nodes, and paying for it. */
#include "heuristic/random.h"
#include "search/cost.h"
#include "search/replay.h"
#include "tools/check/tester.h"

void work_spend(Tester *tester, int64_t work)
{
    tester->work += work;
    if (__atomic_load_n(tester->thread->abort, __ATOMIC_RELAXED))
        bbp_abort(tester->thread);
}

uint64_t tester_hash(uint64_t bits)
{
    return bbp_random_bits(&bits);
}

int tester_random(Tester *tester, int limit)
{
    return bbp_random_below(&tester->random, limit);
}

Trail trail_new(Tester *tester)
{
    Trail trail = {TESTER_ARRAY(tester, BbpMove, tester->n),
                   TESTER_ARRAY(tester, char, ((size_t)tester->n + 1) * tester->thread->node_size)};
    tester->model->root(tester->thread, trail_node(tester, &trail, 0));
    trail_node(tester, &trail, 0)->bound = BBP_UNBOUNDED; /* the bounds are yet to be trusted */
    return trail;
}

BbpNode *trail_node(const Tester *tester, const Trail *trail, int depth)
{
    return (BbpNode *)(trail->nodes + (size_t)depth * tester->thread->node_size);
}

bool trail_is_left(const BbpNode *node, int item)
{
    return BBP_REMAINING(node)[item / 64] >> item % 64 & 1;
}

uint64_t trail_hash_remaining(const Tester *tester, const BbpNode *node)
{
    uint64_t hash = 0;
    for (int i = 0; i < BBP_WORDS(tester->n); i++)
        hash = tester_hash(hash + BBP_REMAINING(node)[i]);
    return hash;
}

BbpFate trail_extend(Tester *tester, Trail *trail, int depth, BbpMove move)
{
    trail->moves[depth] = move;
    tester->building = trail;
    tester->building_depth = depth + 1;
    const int64_t *estimates =
        tester->thread->pruning ? tester->estimates.place_and_prune : tester->estimates.place;
    work_spend(tester, estimates[tester->n - depth - 1]);
    return tester->model->place(tester->thread, trail_node(tester, trail, depth), move,
                                trail_node(tester, trail, depth + 1));
}

int trail_replay(Tester *tester, Trail *trail, int from, int to)
{
    while (from < to && trail_extend(tester, trail, from, trail->moves[from]) == BBP_ALIVE)
        from++;
    return from;
}

BbpCost trail_cost(Tester *tester, const Trail *trail)
{
    tester->building = trail;
    tester->building_depth = tester->n;
    work_spend(tester, tester->estimates.cost[0]);
    BbpCost cost = tester->model->cost(tester->thread, trail_node(tester, trail, tester->n));
    if (cost < tester->best_cost) {
        tester->best_cost = cost;
        bbp_path_to_order((BbpPath){trail->moves, tester->n}, tester->n, tester->best_order);
    }
    return cost;
}

BbpCost trail_finish(Tester *tester, Trail *trail, int from)
{
    return trail_replay(tester, trail, from, tester->n) == tester->n ? trail_cost(tester, trail)
                                                                     : BBP_INFINITE;
}

BbpCost trail_follow(Tester *tester, Trail *trail, const BbpMove *moves)
{
    memmove(trail->moves, moves, (size_t)tester->n * sizeof *moves);
    return trail_finish(tester, trail, 0);
}

void trail_route(Tester *tester, const BbpItem *order, int prepends, BbpMove *moves)
{
    int front = 0, back = tester->n;
    for (int depth = 0; depth < tester->n; depth++)
        moves[depth] = tester_random(tester, tester->n) < prepends
                           ? BBP_MOVE(order[--back], BBP_PREPEND)
                           : BBP_MOVE(order[front++], BBP_APPEND);
}

int trail_random_prepends(Tester *tester)
{
    if (tester->both_ends)
        return tester_random(tester, tester->n + 1);
    return tester->end == BBP_PREPEND ? tester->n : 0;
}

void trail_transplant(Tester *tester, Trail *trail, int depth, const BbpMove *guide)
{
    const BbpNode *node = trail_node(tester, trail, depth);
    for (int i = 0; i < tester->n; i++)
        if (trail_is_left(node, BBP_MOVE_ITEM(guide[i])))
            trail->moves[depth++] = guide[i];
    work_spend(tester, tester->n);
}

bool tester_clearly_below(const Tester *tester, BbpCost cost, BbpCost other)
{
    return bbp_cost_clearly_below(cost, other, tester->model->real_cost);
}
