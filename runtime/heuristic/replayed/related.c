#include "heuristic/replayed/related.h"

enum {
    MOST_WAYS = 8
};

bool bbp_related_place(BbpTurn *turn, const BbpNode *parent, int item, BbpNode *child)
{
    int64_t ways = turn->thread->instance->ways;
    for (int way = 0; way < ways && way < MOST_WAYS && bbp_is_remaining(parent, item); way++) {
        BbpItem pick = (BbpItem)(item * ways + way);
        if (turn->model->survives_misses ? bbp_probe_step(turn, parent, pick, child, 0)
                                         : bbp_turn_step(turn, parent, pick, child))
            return true;
    }
    return false;
}

void bbp_related_find(BbpTurn *turn, const BbpTotals *totals, int item, BbpRelated *related,
                      BbpNode *nodes)
{
    BbpNode *alone = nodes, *pair = bbp_turn_node_at(turn, nodes, 1);
    if (related->is_known)
        return;
    related->is_known = true;
    if (!bbp_related_place(turn, turn->root, item, alone))
        return;
    double distances[BBP_MOST_RELATED + 1];
    int count = (int)turn->thread->instance->items.count,
        first = bbp_random_below(&turn->random, count);
    for (int k = 0; k < count; k++) {
        int other = (first + k) % count, at = related->count;
        if (other == item || !bbp_related_place(turn, alone, other, pair))
            continue;
        double distance = totals->count ? bbp_totals_excess(totals, pair, alone)
                                        : bbp_totals_extra_use(turn, pair, alone);
        for (; at > 0 && distance < distances[at - 1]; at--) {
            distances[at] = distances[at - 1];
            if (at < BBP_MOST_RELATED)
                related->items[at] = related->items[at - 1];
        }
        distances[at] = distance;
        if (at < BBP_MOST_RELATED)
            related->items[at] = (BbpItem)other;
        related->count += related->count < BBP_MOST_RELATED;
    }
}
