/* A search, a depth at a time, that drops dominated nodes. */
#include "check/hunt.h"

typedef struct {
    Hunt *hunt;
    Descent *descent;
    Layering *layering;
    int64_t until;
} Sweep;

static bool has_work_left(Sweep *sweep)
{
    sweep->descent->is_certain &= sweep->hunt->work <= sweep->until;
    return sweep->descent->is_certain;
}

static void drop(Sweep *sweep, int rule, Record *loser, Record *winner)
{
    Hunt *hunt = sweep->hunt;
    size_t bytes = (size_t)loser->depth * sizeof(BbpMove);
    loser->is_dropped = true;
    if (!sweep->layering->dominator ||
        memcmp(record_moves(hunt, loser), sweep->descent->guide, bytes) != 0)
        return;
    sweep->layering->dropped_by = rule;
    sweep->layering->dropped_depth = loser->depth;
    memcpy(sweep->layering->dominator, record_moves(hunt, winner), bytes);
}

/* `front` holds the undominated nodes so far. Returns how many there are with the newcomer. */
static size_t add_to_front(Sweep *sweep, int rule, Record **front, size_t count, Record *newcomer)
{
    for (size_t i = 0; i < count; i++) {
        if (dominates(sweep->hunt, rule, record_node(front[i]), record_node(newcomer))) {
            drop(sweep, rule, newcomer, front[i]);
            return count;
        }
    }
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        if (dominates(sweep->hunt, rule, record_node(newcomer), record_node(front[i])))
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
    Record **sorted = records_sorted(sweep->hunt, layer, rule, &count);
    for (size_t i = 0; i < count && has_work_left(sweep); i++) {
        if (sorted[i]->key != sorted[first]->key ||
            sorted[i]->set_hash != sorted[first]->set_hash) {
            first = i;
            undominated = 0;
        }
        undominated = add_to_front(sweep, rule, sorted + first, undominated, sorted[i]);
    }
    bbp_release(sweep->hunt->thread, sorted);
}

static void keep_child(Sweep *sweep, Records *layer, int depth)
{
    Hunt *hunt = sweep->hunt;
    Descent *descent = sweep->descent;
    if (depth == hunt->n) {
        BbpCost cost = cost_of(hunt, &hunt->trail);
        if (cost <= descent->target && cost < descent->cost) {
            descent->cost = cost;
            memcpy(hunt->found, hunt->trail.moves, (size_t)hunt->n * sizeof *hunt->found);
        }
        return;
    }
    if (raise_bound(hunt, &hunt->trail, depth, descent->target) > descent->target)
        return;
    Record *child = records_add(hunt, layer, &hunt->trail, depth);
    int ties = sweep->layering->ties;
    if (!child)
        descent->is_certain = false;
    else if (ties)
        child->rank = ties == 1 ? ~child->rank : mixed(child->rank ^ mixed((uint64_t)ties));
}

static void branch(Sweep *sweep, Record *parent, Records *layer)
{
    Hunt *hunt = sweep->hunt;
    Trail *trail = &hunt->trail;
    const BbpNode *node = record_node(parent);
    memcpy(trail->moves, record_moves(hunt, parent), (size_t)parent->depth * sizeof(BbpMove));
    memcpy(node_at(hunt, trail, parent->depth), node, hunt->thread->node_size);
    BbpEnd end = end_by_policy(hunt, sweep->descent->policy, node);
    for (int item = 0; item < hunt->n && has_work_left(sweep); item++)
        if (is_left(node, item) &&
            extend(hunt, trail, parent->depth, BBP_MOVE(item, end)) == BBP_ALIVE)
            keep_child(sweep, layer, parent->depth + 1);
}

void search_layers(Hunt *hunt, const BbpMove *moves, int depth, Descent *descent,
                   Layering *layering)
{
    Sweep sweep = {hunt, descent, layering, hunt->work + descent->allowance};
    descent->cost = BBP_INFINITE;
    descent->is_certain = true;
    layering->dropped_by = -1;
    node_at(hunt, &hunt->trail, 0)->bound = BBP_UNBOUNDED;
    memcpy(hunt->trail.moves, moves, (size_t)depth * sizeof *moves);
    replay(hunt, &hunt->trail, 0, depth);
    hunt->thread->pruning = descent->pruning;
    Records layer = {0};
    keep_child(&sweep, &layer, depth);
    while (layer.count && has_work_left(&sweep)) {
        Records next = {0};
        for (size_t i = 0; i < layer.count && has_work_left(&sweep); i++)
            if (!record_at(hunt, &layer, i)->is_dropped)
                branch(&sweep, record_at(hunt, &layer, i), &next);
        records_free(hunt, &layer);
        layer = next;
        for (int rule = 0; rule < hunt->model->dominances.count && has_work_left(&sweep); rule++)
            if (layering->rule < 0 ? !is_refuted(hunt, FAULT_DOMINANCE, rule)
                                   : layering->rule == rule)
                drop_dominated(&sweep, &layer, rule);
    }
    records_free(hunt, &layer);
    hunt->thread->pruning = false;
}
