/* A search, a depth at a time, that drops dominated nodes. */
#include "tools/check/tester.h"

typedef struct {
    Tester *tester;
    Descent *descent;
    Layering *layering;
    int64_t until;
} Sweep;

static bool has_work_left(Sweep *sweep)
{
    sweep->descent->is_certain &= sweep->tester->work <= sweep->until;
    return sweep->descent->is_certain;
}

static void drop(Sweep *sweep, int rule, Record *loser, Record *winner)
{
    Tester *tester = sweep->tester;
    size_t bytes = (size_t)loser->depth * sizeof(BbpMove);
    loser->is_dropped = true;
    if (!sweep->layering->dominator ||
        memcmp(records_moves(tester, loser), sweep->descent->guide, bytes) != 0)
        return;
    sweep->layering->dropped_by = rule;
    sweep->layering->dropped_depth = loser->depth;
    memcpy(sweep->layering->dominator, records_moves(tester, winner), bytes);
}

/* `front` holds the undominated nodes so far. Returns how many there are with the newcomer. */
static size_t add_to_front(Sweep *sweep, int rule, Record **front, size_t count, Record *newcomer)
{
    for (size_t i = 0; i < count; i++) {
        if (dominance_holds(sweep->tester, rule, records_node(front[i]), records_node(newcomer))) {
            drop(sweep, rule, newcomer, front[i]);
            return count;
        }
    }
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        if (dominance_holds(sweep->tester, rule, records_node(newcomer), records_node(front[i])))
            drop(sweep, rule, front[i], newcomer);
        else
            front[kept++] = front[i];
    }
    front[kept] = newcomer;
    return kept + 1;
}

static void drop_dominated(Sweep *sweep, Records *layer, int rule)
{
    size_t count, first = 0, undominated = 0;
    Record **sorted = records_sorted(sweep->tester, layer, rule, &count);
    for (size_t i = 0; i < count && has_work_left(sweep); i++) {
        if (sorted[i]->key != sorted[first]->key ||
            sorted[i]->set_hash != sorted[first]->set_hash) {
            first = i;
            undominated = 0;
        }
        undominated = add_to_front(sweep, rule, sorted + first, undominated, sorted[i]);
    }
    bbp_release(sweep->tester->thread, sorted);
}

static void keep_child(Sweep *sweep, Records *layer, int depth)
{
    Tester *tester = sweep->tester;
    Descent *descent = sweep->descent;
    if (trail_is_leaf(tester, &tester->trail, depth)) {
        BbpCost cost = trail_cost(tester, &tester->trail);
        if (cost <= descent->target && cost < descent->cost) {
            descent->cost = cost;
            memcpy(tester->found, tester->trail.moves, (size_t)tester->n * sizeof *tester->found);
        }
        return;
    }
    if (bounds_exceed(tester, &tester->trail, depth, descent->target))
        return;
    Record *child = records_add(tester, layer, &tester->trail, depth);
    int ties = sweep->layering->ties;
    if (!child)
        descent->is_certain = false;
    else if (ties)
        child->rank =
            ties == 1 ? ~child->rank : tester_hash(child->rank ^ tester_hash((uint64_t)ties));
}

static void branch(Sweep *sweep, Record *parent, Records *layer)
{
    Tester *tester = sweep->tester;
    Trail *trail = &tester->trail;
    const BbpNode *node = records_node(parent);
    memcpy(trail->moves, records_moves(tester, parent), (size_t)parent->depth * sizeof(BbpMove));
    memcpy(trail_node(tester, trail, parent->depth), node, tester->thread->node_size);
    BbpEnd end = completion_end(tester, sweep->descent->policy, node);
    for (int cursor = 0;
         has_work_left(sweep) && trail_next_child(tester, trail, parent->depth, end, &cursor);)
        keep_child(sweep, layer, parent->depth + 1);
}

void layers_search(Tester *tester, const BbpMove *moves, int depth, Descent *descent,
                   Layering *layering)
{
    Sweep sweep = {tester, descent, layering, tester->work + descent->allowance};
    descent->cost = BBP_INFINITE;
    descent->is_certain = true;
    layering->dropped_by = -1;
    memcpy(tester->trail.moves, moves, (size_t)depth * sizeof *moves);
    trail_replay(tester, &tester->trail, 0, depth);
    bounds_inherit(tester, &tester->trail, depth);
    tester->thread->pruning = descent->pruning;
    Records layer = {0};
    keep_child(&sweep, &layer, depth);
    while (layer.count && has_work_left(&sweep)) {
        Records next = {0};
        for (size_t i = 0; i < layer.count && has_work_left(&sweep); i++)
            if (!records_at(tester, &layer, i)->is_dropped)
                branch(&sweep, records_at(tester, &layer, i), &next);
        records_free(tester, &layer);
        layer = next;
        for (int rule = 0; rule < tester->model->dominances.count && has_work_left(&sweep); rule++)
            if (layering->rule < 0 ? !fault_is_known(tester, FAULT_DOMINANCE, rule)
                                   : layering->rule == rule)
                drop_dominated(&sweep, &layer, rule);
    }
    records_free(tester, &layer);
    tester->thread->pruning = false;
}
