/* Building nodes, and paying for it. */
#include "check/hunt.h"
#include "heuristic/random.h"
#include "search/cost.h"
#include "search/replay.h"

void spend(Hunt *hunt, int64_t work)
{
    hunt->work += work;
    if (__atomic_load_n(hunt->thread->abort, __ATOMIC_RELAXED))
        bbp_abort(hunt->thread);
}

uint64_t mixed(uint64_t bits)
{
    return bbp_random_bits(&bits);
}

int random_below(Hunt *hunt, int limit)
{
    return bbp_random_below(&hunt->random, limit);
}

Trail trail_new(Hunt *hunt)
{
    Trail trail = {HUNT_ARRAY(hunt, BbpMove, hunt->n),
                   HUNT_ARRAY(hunt, char, ((size_t)hunt->n + 1) * hunt->thread->node_size)};
    hunt->model->root(hunt->thread, node_at(hunt, &trail, 0));
    node_at(hunt, &trail, 0)->bound = BBP_UNBOUNDED; /* the bounds are yet to be trusted */
    return trail;
}

BbpNode *node_at(const Hunt *hunt, const Trail *trail, int depth)
{
    return (BbpNode *)(trail->nodes + (size_t)depth * hunt->thread->node_size);
}

bool is_left(const BbpNode *node, int item)
{
    return BBP_REMAINING(node)[item / 64] >> item % 64 & 1;
}

uint64_t hash_of_remaining(const Hunt *hunt, const BbpNode *node)
{
    uint64_t hash = 0;
    for (int i = 0; i < BBP_WORDS(hunt->n); i++)
        hash = mixed(hash + BBP_REMAINING(node)[i]);
    return hash;
}

BbpFate extend(Hunt *hunt, Trail *trail, int depth, BbpMove move)
{
    trail->moves[depth] = move;
    hunt->building = trail;
    hunt->building_depth = depth + 1;
    const int64_t *prices =
        hunt->thread->pruning ? hunt->prices.place_and_prune : hunt->prices.place;
    spend(hunt, prices[hunt->n - depth - 1]);
    return hunt->model->place(hunt->thread, node_at(hunt, trail, depth), move,
                              node_at(hunt, trail, depth + 1));
}

int replay(Hunt *hunt, Trail *trail, int from, int to)
{
    while (from < to && extend(hunt, trail, from, trail->moves[from]) == BBP_ALIVE)
        from++;
    return from;
}

BbpCost cost_of(Hunt *hunt, const Trail *trail)
{
    hunt->building = trail;
    hunt->building_depth = hunt->n;
    spend(hunt, hunt->prices.cost[0]);
    BbpCost cost = hunt->model->cost(hunt->thread, node_at(hunt, trail, hunt->n));
    if (cost < hunt->best_cost) {
        hunt->best_cost = cost;
        bbp_path_to_order((BbpPath){trail->moves, hunt->n}, hunt->n, hunt->best_order);
    }
    return cost;
}

BbpCost finish(Hunt *hunt, Trail *trail, int from)
{
    return replay(hunt, trail, from, hunt->n) == hunt->n ? cost_of(hunt, trail) : BBP_INFINITE;
}

BbpCost follow(Hunt *hunt, Trail *trail, const BbpMove *moves)
{
    memmove(trail->moves, moves, (size_t)hunt->n * sizeof *moves);
    return finish(hunt, trail, 0);
}

void route(Hunt *hunt, const BbpItem *order, int prepends, BbpMove *moves)
{
    int front = 0, back = hunt->n;
    for (int depth = 0; depth < hunt->n; depth++)
        moves[depth] = random_below(hunt, hunt->n) < prepends
                           ? BBP_MOVE(order[--back], BBP_PREPEND)
                           : BBP_MOVE(order[front++], BBP_APPEND);
}

int random_prepends(Hunt *hunt)
{
    if (hunt->both_ends)
        return random_below(hunt, hunt->n + 1);
    return hunt->end == BBP_PREPEND ? hunt->n : 0;
}

void transplant(Hunt *hunt, Trail *trail, int depth, const BbpMove *guide)
{
    const BbpNode *node = node_at(hunt, trail, depth);
    for (int i = 0; i < hunt->n; i++)
        if (is_left(node, BBP_MOVE_ITEM(guide[i])))
            trail->moves[depth++] = guide[i];
    spend(hunt, hunt->n);
}

bool clearly_below(const Hunt *hunt, BbpCost cost, BbpCost other)
{
    return bbp_cost_clearly_below(cost, other, hunt->model->real_cost);
}
