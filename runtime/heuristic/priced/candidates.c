#include "heuristic/priced/candidates.h"

enum {
    NEAREST_BOTH_WAYS = 6
};

static bool has_item_between(const BbpNeighbours *shape, int from, int to)
{
    const BbpPrecedences *precedences = shape->precedences;
    if (from == shape->start || to == shape->end) {
        const int *starts =
            to == shape->end ? precedences->later.starts + from : precedences->earlier.starts + to;
        return starts[1] > starts[0];
    }
    for (int k = precedences->later.starts[from]; k < precedences->later.starts[from + 1]; k++)
        if (bbp_precedences_hold(precedences, precedences->later.at[k], to))
            return true;
    return bbp_precedences_hold(precedences, to, from);
}

static bool is_possible(const BbpNeighbours *shape, int from, int to, bool both_ways)
{
    if (from == to || (from >= shape->start && to >= shape->start) ||
        bbp_neighbours_cost(shape, from, to) > shape->forbidden / 2)
        return false;
    return both_ways || (from != shape->end && to != shape->start &&
                         !(shape->precedences && has_item_between(shape, from, to)));
}

/* Keeps the `most` with the least keys. */
static void insert(BbpCandidates *list, int most, int stop, float key)
{
    if (list->count == most && key >= list->costs[most - 1])
        return;
    int at = list->count < most ? list->count++ : most - 1;
    for (; at > 0 && key < list->costs[at - 1]; at--) {
        list->stops[at] = list->stops[at - 1];
        list->costs[at] = list->costs[at - 1];
    }
    list->stops[at] = (BbpItem)stop;
    list->costs[at] = key;
}

/* In a cluster the nearest all lie within it. So each further candidate is the nearest stop that is
 * no nearer to any candidate so far. `keys` is spoilt. */
static void add_other_directions(const BbpNeighbours *shape, BbpCandidates *list, float *keys)
{
    for (int shadowed = 0; list->count < BBP_MOST_CANDIDATES;) {
        for (; shadowed < list->count; shadowed++) {
            int stop = list->stops[shadowed];
            const float *row = shape->costs + bbp_neighbours_arc(shape, stop, 0);
            keys[stop] = INFINITY;
            for (int to = 0; stop < shape->start && to < shape->start; to++)
                keys[to] = row[to] < keys[to] ? INFINITY : keys[to];
        }
        int nearest = 0;
        float least = INFINITY;
        for (int to = 0; to < shape->size; to++)
            if (keys[to] < least)
                least = keys[nearest = to];
        if (isinf(least))
            return;
        insert(list, BBP_MOST_CANDIDATES, nearest, least);
    }
}

/* The cost, with the share of it that comes through a clock. */
static float effort_of(const BbpNeighbours *shape, int from, int to)
{
    size_t arc = bbp_neighbours_arc(shape, from, to);
    double effort = shape->costs[arc];
    for (int c = 0; c < shape->clocks.count; c++)
        effort += shape->clocks.at[c].price * shape->clocks.at[c].legs[arc].duration;
    return (float)effort;
}

static void fill_keys(const BbpNeighbours *shape, int from, bool both_ways, float *keys)
{
    for (int to = 0; to < shape->size; to++)
        keys[to] = is_possible(shape, from, to, both_ways) ? effort_of(shape, from, to) : INFINITY;
}

/* What every way into each stop costs beyond the cheapest way out of the stop before. */
static void find_entry_tolls(const BbpNeighbours *shape, float *tolls, float *keys)
{
    for (int to = 0; to < shape->size; to++)
        tolls[to] = shape->forbidden;
    for (int from = 0; from <= shape->start; from++) {
        fill_keys(shape, from, false, keys);
        float least = shape->forbidden;
        for (int to = 0; to < shape->start; to++)
            least = keys[to] < least ? keys[to] : least;
        for (int to = 0; to < shape->size; to++)
            tolls[to] = keys[to] - least < tolls[to] ? keys[to] - least : tolls[to];
    }
}

BbpCandidates *bbp_candidates_list(BbpTurn *turn, const BbpNeighbours *shape, bool both_ways)
{
    BbpCandidates *lists = BBP_TURN_NEW(turn, BbpCandidates, shape->size);
    float *keys = BBP_TURN_NEW(turn, float, shape->size);
    float *tolls = BBP_TURN_NEW(turn, float, shape->size);
    if (!both_ways)
        find_entry_tolls(shape, tolls, keys);
    for (int from = 0; from < shape->size; from++) {
        BbpCandidates chosen = {0};
        fill_keys(shape, from, both_ways, keys);
        /* From anywhere, so that ties do not favour the same few. */
        int to = bbp_random_below(&turn->random, shape->size);
        for (int k = 0; k < shape->size; k++, to = to + 1 < shape->size ? to + 1 : 0)
            if (!isinf(keys[to]))
                insert(&chosen, both_ways ? NEAREST_BOTH_WAYS : BBP_MOST_CANDIDATES, to,
                       keys[to] - tolls[to]);
        if (both_ways)
            add_other_directions(shape, &chosen, keys);
        for (int k = 0; k < chosen.count; k++)
            insert(&lists[from], BBP_MOST_CANDIDATES, chosen.stops[k],
                   (float)bbp_neighbours_cost(shape, from, chosen.stops[k]));
        turn->work += 12 * (int64_t)shape->size;
        bbp_turn_poll(turn);
    }
    return lists;
}

void bbp_candidates_follow_nearest(BbpTurn *turn, const BbpNeighbours *shape, BbpItem *order)
{
    for (int i = 0; i < turn->n; i++)
        order[i] = (BbpItem)i;
    for (int i = 0; i < turn->n; i++) {
        int from = i ? order[i - 1] : shape->start, nearest = i;
        float least = INFINITY;
        for (int k = i; k < turn->n; k++)
            if (effort_of(shape, from, order[k]) < least)
                least = effort_of(shape, from, order[nearest = k]);
        bbp_order_swap(order, i, nearest);
    }
    turn->work += (int64_t)turn->n * turn->n;
}
