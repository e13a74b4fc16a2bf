/* What each bound does for a search: random dives through the nodes that no bound eliminates, with
 * the best order known as U. */
#include "core/machine.h"
#include "tools/check/tester.h"

enum {
    MOST_NODES = 20000
};

/* Returns whether the node survives. */
static bool profile_node(Tester *tester, int depth, double clock_seconds)
{
    BoundProfile *profiles = tester->trial->bounds, *eliminator = NULL;
    int eliminators = 0;
    for (int i = 0; i < tester->model->bounds.count; i++) {
        double started = bbp_clock();
        BbpCost claim = bounds_evaluate(tester, i, &tester->trail, depth);
        profiles[i].seconds += bbp_clock() - started - clock_seconds;
        if (claim >= tester->best_cost) {
            eliminator = &profiles[i];
            eliminator->eliminates++;
            eliminators++;
        }
    }
    if (eliminators == 1)
        eliminator->alone++;
    tester->trial->profiled++;
    return eliminators == 0;
}

/* Builds a surviving child, if there is one. */
static bool profile_children(Tester *tester, int depth, int64_t until, double clock_seconds)
{
    Trail *trail = &tester->trail;
    const BbpNode *node = trail_node(tester, trail, depth);
    BbpEnd end = completion_end(tester, tester_random(tester, 2), node);
    int survivors = 0, offset = tester_random(tester, tester->item_count);
    BbpMove chosen = 0;
    for (int i = 0; i < tester->item_count && tester->work < until; i++) {
        int item = (i + offset) % tester->item_count;
        for (int way = 0; trail_next_way(tester, trail, depth, end, item, &way);)
            if (profile_node(tester, depth + 1, clock_seconds) &&
                tester_random(tester, ++survivors) == 0)
                chosen = trail->moves[depth];
    }
    return survivors && trail_extend(tester, trail, depth, chosen) == BBP_ALIVE;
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

void profile_bounds(Tester *tester, int64_t allowance)
{
    int64_t until = tester->work + allowance;
    double clock_seconds = seconds_to_read_clock();
    for (int dives = 0;
         dives < MOST_NODES && tester->trial->profiled < MOST_NODES && tester->work < until;
         dives++)
        for (int depth = 0; depth < tester->n - 1; depth++)
            if (!profile_children(tester, depth, until, clock_seconds))
                break;
}
