#include "heuristic/dive.h"

#include "core/order.h"

/* How many nodes a dive may expand, where `require` leads it into dead ends. */
enum {
    EXPANSIONS_PER_ITEM = 4,
    SPARE_EXPANSIONS = 200
};

/* A child's place among its siblings. */
typedef struct {
    BbpCost guide;
    int index;
} Rank;

typedef struct {
    BbpThread *thread;
    int n;
    char *nodes;    /* the path, by depth */
    BbpMove *moves; /* the move from each of its nodes */
    int *left;      /* room for a count of each item */
    Rank *tried;    /* the last child taken from each */
    BbpChildren children;
    BbpItem *order;
    BbpCost stopped_cost; /* of that order, once it is one that stops early */
} Dive;

static const Rank before_all = {BBP_UNBOUNDED, -1};

static BbpNode *node_at(const Dive *dive, char *nodes, int index)
{
    return (BbpNode *)(nodes + (size_t)index * dive->thread->node_size);
}

static bool precedes(Rank a, Rank b)
{
    return a.guide < b.guide || (a.guide == b.guide && a.index < b.index);
}

/* The dive goes on past a node that is a solution, and keeps the best of those. */
static void consider_stopping(Dive *dive, int depth, BbpCost cost)
{
    if (cost >= dive->stopped_cost)
        return;
    dive->stopped_cost = cost;
    dive->moves[depth] = BBP_MOVE_STOP;
    for (int i = 0; i < dive->n; i++)
        dive->order[i] = BBP_MOVE_ITEM(dive->moves[i < depth ? i : depth]);
}

/* Expanding again on the way back keeps the memory linear. The index is -1 if no child is left. */
static Rank next_child(Dive *dive, int depth)
{
    BbpThread *thread = dive->thread;
    BbpChildren *children = &dive->children;
    thread->model->expand(thread, node_at(dive, dive->nodes, depth), BBP_INFINITE, children);
    if (children->stops)
        consider_stopping(dive, depth, node_at(dive, children->nodes, --children->count)->bound);
    Rank best = before_all;
    for (int i = 0; i < children->count; i++) {
        const BbpNode *child = node_at(dive, children->nodes, i);
        if (child->bound == BBP_INFINITE)
            continue;
        Rank rank = {children->complete ? child->bound : thread->model->guide(thread, child), i};
        if (precedes(dive->tried[depth], rank) && (best.index < 0 || precedes(rank, best)))
            best = rank;
    }
    return best;
}

/* What the dive has not placed goes between its two ends. Under `finish = early` a complete node
 * has one such item. */
static void write_order(const Dive *dive, int depth)
{
    const BbpInstance *instance = dive->thread->instance;
    BbpItem *order = dive->order;
    for (int item = 0; item < instance->items.count; item++)
        dive->left[item] = (int)bbp_order_copies(instance, item);
    for (int i = 0; i < depth; i++)
        dive->left[BBP_MOVE_ITEM(dive->moves[i]) / instance->ways]--;
    int front = 0, back = dive->n;
    for (int i = 0; i < depth; i++)
        order[BBP_MOVE_END(dive->moves[i]) == BBP_APPEND ? front++ : --back] =
            BBP_MOVE_ITEM(dive->moves[i]);
    for (int item = 0; item < instance->items.count; item++)
        while (dive->left[item]-- > 0)
            order[front++] = (BbpItem)(item * instance->ways);
}

static BbpCost descend(Dive *dive, const BbpHeuristicHooks *hooks)
{
    BbpThread *thread = dive->thread;
    thread->model->root(thread, node_at(dive, dive->nodes, 0));
    BbpCost root_bound = node_at(dive, dive->nodes, 0)->bound;
    if (dive->n == 0 || root_bound == BBP_INFINITE)
        return root_bound;
    dive->tried[0] = before_all;
    int depth = 0, deepest = 0, expansions = EXPANSIONS_PER_ITEM * dive->n + SPARE_EXPANSIONS;
    while (depth >= 0 && expansions-- > 0 && !hooks->stopping(thread)) {
        Rank rank = dive->tried[depth] = next_child(dive, depth);
        if (rank.index < 0) {
            depth--;
            continue;
        }
        dive->moves[depth++] = dive->children.moves[rank.index];
        dive->tried[depth] = before_all;
        memcpy(node_at(dive, dive->nodes, depth), node_at(dive, dive->children.nodes, rank.index),
               thread->node_size);
        if (dive->children.complete ? rank.guide < dive->stopped_cost
                                    : depth > deepest && dive->stopped_cost == BBP_INFINITE)
            write_order(dive, deepest = depth);
        if (dive->children.complete)
            return rank.guide < dive->stopped_cost ? rank.guide : dive->stopped_cost;
    }
    return dive->stopped_cost;
}

BbpCost bbp_dive(BbpThread *thread, const BbpHeuristicHooks *hooks, BbpItem *order)
{
    const BbpInstance *instance = thread->instance;
    size_t n = (size_t)instance->length, children = 2 * (size_t)instance->most_children + 2;
    Dive dive = {
        .thread = thread,
        .n = (int)n,
        .nodes = bbp_allocate(thread, (n + 1) * thread->node_size),
        .moves = bbp_allocate(thread, (n + 1) * sizeof(BbpMove)),
        .order = order,
        .stopped_cost = BBP_INFINITE,
        .left = bbp_allocate_or_unwind(thread, ((size_t)instance->items.count + 1) * sizeof(int)),
        .tried = bbp_allocate(thread, (n + 1) * sizeof(Rank)),
        .children.nodes = bbp_allocate(thread, children * thread->node_size + 64),
        .children.moves = bbp_allocate(thread, children * sizeof(BbpMove))};
    write_order(&dive, 0);
    BbpCost cost = BBP_INFINITE;
    if (dive.nodes && dive.moves && dive.tried && dive.children.nodes && dive.children.moves) {
        bool pruning = thread->pruning;
        thread->pruning = false;
        cost = descend(&dive, hooks);
        thread->pruning = pruning;
    }
    bbp_release(thread, dive.nodes);
    bbp_release(thread, dive.moves);
    bbp_release(thread, dive.tried);
    bbp_release(thread, dive.left);
    bbp_release(thread, dive.children.nodes);
    bbp_release(thread, dive.children.moves);
    return cost;
}

void bbp_heuristic_greedy(BbpThread *thread, const BbpHeuristicHooks *hooks)
{
    BbpItem *order =
        bbp_allocate_or_unwind(thread, ((size_t)thread->instance->length + 1) * sizeof *order);
    BbpCost cost = bbp_dive(thread, hooks, order);
    if (cost != BBP_INFINITE)
        hooks->found(thread, order, cost);
    bbp_release(thread, order);
}
