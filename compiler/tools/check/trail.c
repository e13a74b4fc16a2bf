/* Building nodes, and paying for it. */
#include "heuristic/common/random.h"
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

bool trail_has_stopped(const Trail *trail, int depth)
{
    return depth > 0 && trail->moves[depth - 1] == BBP_MOVE_STOP;
}

bool trail_is_leaf(Tester *tester, Trail *trail, int depth)
{
    if (trail_has_stopped(trail, depth))
        depth = trail_replay(tester, trail, depth, tester->n);
    return depth == tester->n;
}

uint64_t trail_hash_remaining(const Tester *tester, const BbpNode *node)
{
    uint64_t hash = 0;
    for (int i = 0; i < BBP_WORDS(tester->item_count); i++)
        hash = tester_hash(hash + BBP_REMAINING(node)[i]);
    return hash;
}

BbpFate trail_extend(Tester *tester, Trail *trail, int depth, BbpMove move)
{
    const BbpNode *parent = trail_node(tester, trail, depth);
    trail->moves[depth] = trail_has_stopped(trail, depth) ? BBP_MOVE_STOP : move;
    if (trail->moves[depth] == BBP_MOVE_STOP) {
        memcpy(trail_node(tester, trail, depth + 1), parent, tester->thread->node_size);
        work_spend(tester, 1);
        return BBP_ALIVE;
    }
    if (!bbp_is_remaining(parent, BBP_MOVE_ITEM(move) / tester->thread->instance->ways))
        return BBP_NO_WAY;
    tester->building = trail;
    tester->building_depth = depth + 1;
    const int64_t *estimates =
        tester->thread->pruning ? tester->estimates.place_and_prune : tester->estimates.place;
    work_spend(tester, estimates[tester->n - depth - 1]);
    return tester->model->place(tester->thread, parent, move, trail_node(tester, trail, depth + 1));
}

bool trail_next_way(Tester *tester, Trail *trail, int depth, BbpEnd end, int item, int *cursor)
{
    const BbpInstance *instance = tester->thread->instance;
    while (*cursor < instance->ways && bbp_is_remaining(trail_node(tester, trail, depth), item)) {
        BbpFate fate =
            trail_extend(tester, trail, depth, BBP_MOVE(item * instance->ways + *cursor, end));
        *cursor = (int)bbp_next_pick(instance, *cursor, fate);
        if (fate == BBP_ALIVE)
            return true;
    }
    return false;
}

bool trail_next_child(Tester *tester, Trail *trail, int depth, BbpEnd end, int *cursor)
{
    const int ways = (int)tester->thread->instance->ways, picks = tester->item_count * ways;
    while (*cursor < picks) {
        int item = *cursor / ways, way = *cursor % ways;
        bool is_built = trail_next_way(tester, trail, depth, end, item, &way);
        *cursor = item * ways + (is_built ? way : ways);
        if (is_built)
            return true;
    }
    return (*cursor)++ == picks && tester->model->stops &&
           trail_extend(tester, trail, depth, BBP_MOVE_STOP) == BBP_ALIVE;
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
        bbp_path_to_order((BbpPath){trail->moves, tester->n}, tester->thread->instance,
                          tester->best_order);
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
    const int64_t ways = tester->thread->instance->ways;
    int *placed = memset(tester->counts, 0, (size_t)tester->item_count * sizeof *placed);
    for (int i = 0; i < depth; i++)
        placed[BBP_MOVE_ITEM(trail->moves[i]) / ways]++;
    for (int i = 0; i < tester->n && depth < tester->n && guide[i] != BBP_MOVE_STOP; i++)
        if (placed[BBP_MOVE_ITEM(guide[i]) / ways]-- <= 0)
            trail->moves[depth++] = guide[i];
    while (depth < tester->n)
        trail->moves[depth++] = BBP_MOVE_STOP;
    work_spend(tester, tester->n);
}

bool tester_clearly_below(const Tester *tester, BbpCost cost, BbpCost other)
{
    return bbp_cost_clearly_below(cost, other, tester->model->real_cost);
}
