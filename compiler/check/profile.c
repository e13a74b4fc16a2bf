/* What each bound does for a search: random dives through the nodes that no bound eliminates, with
 * the best order known as U. */
#include "check/hunt.h"
#include "core/machine.h"

enum {
    MOST_NODES = 20000
};

/* Returns whether the node survives. */
static bool profile_node(Hunt *hunt, int depth, double clock_seconds)
{
    BoundProfile *profiles = hunt->trial->bounds, *eliminator = NULL;
    int eliminators = 0;
    for (int i = 0; i < hunt->model->bounds.count; i++) {
        double started = bbp_clock();
        BbpCost claim = bound_at(hunt, i, &hunt->trail, depth);
        profiles[i].seconds += bbp_clock() - started - clock_seconds;
        if (claim >= hunt->best_cost) {
            eliminator = &profiles[i];
            eliminator->eliminates++;
            eliminators++;
        }
    }
    if (eliminators == 1)
        eliminator->alone++;
    hunt->trial->profiled++;
    return eliminators == 0;
}

/* Builds a surviving child, if there is one. */
static bool profile_children(Hunt *hunt, int depth, int64_t until, double clock_seconds)
{
    Trail *trail = &hunt->trail;
    const BbpNode *node = node_at(hunt, trail, depth);
    BbpEnd end = end_by_policy(hunt, random_below(hunt, 2), node);
    int survivors = 0, offset = random_below(hunt, hunt->n);
    BbpMove chosen = 0;
    for (int i = 0; i < hunt->n && hunt->work < until; i++) {
        BbpMove move = BBP_MOVE((i + offset) % hunt->n, end);
        if (is_left(node, BBP_MOVE_ITEM(move)) && extend(hunt, trail, depth, move) == BBP_ALIVE &&
            profile_node(hunt, depth + 1, clock_seconds) && random_below(hunt, ++survivors) == 0)
            chosen = move;
    }
    return survivors && extend(hunt, trail, depth, chosen) == BBP_ALIVE;
}

static double seconds_to_read_clock(void)
{
    double least = INFINITY;
    for (int i = 0; i < 100; i++) {
        double started = bbp_clock();
        least = fmin(least, bbp_clock() - started);
    }
    return least;
}

void profile_bounds(Hunt *hunt, int64_t allowance)
{
    int64_t until = hunt->work + allowance;
    double clock_seconds = seconds_to_read_clock();
    for (int dives = 0;
         dives < MOST_NODES && hunt->trial->profiled < MOST_NODES && hunt->work < until; dives++)
        for (int depth = 0; depth < hunt->n - 1; depth++)
            if (!profile_children(hunt, depth, until, clock_seconds))
                break;
}
