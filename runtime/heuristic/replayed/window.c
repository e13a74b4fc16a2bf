/* Large-neighbourhood beam search, after Kuroiwa and Beck. In a window of the best order, all the
 * items or a related few are set free, and the rest keep their order. A beam with the search's own
 * dominance then orders the window anew. */
#include "heuristic/replayed/related.h"
#include "heuristic/replayed/replayed.h"

#include <stdlib.h>

enum {
    LONGEST_WINDOW = 64,
    NARROWEST = 8,
    WIDEST = 256,
    CHILDREN_PER_NODE = 16, /* on average, at most */
    MOST_WAYS = 8,
    FINISHED = 16, /* of the last layer, the best so many are followed to the end of the order */
    LARGEST_NODE = 4096
};

typedef struct {
    uint64_t used, key; /* a bit for each position of the window whose item it has placed */
    double promise;     /* what those items cost here, less what they cost in the best order */
    int node, same_bucket;
    bool is_dominated;
    BbpItem picks[LONGEST_WINDOW];
} Label;

typedef struct {
    Label *labels;
    BbpNode *nodes;
    int count;
} Layer;

typedef struct {
    BbpMethod method;
    BbpTurn *turn;
    BbpTotals totals;
    BbpRelated *related;
    Layer parents, children;
    int *buckets, *ranking;
    BbpNode *start, *spare;
    BbpItem *order;
    int64_t place_work;
    int widest, width, failures;
    /* The neighbourhood in hand. */
    int first, length;
    uint64_t free;
    double shares[LONGEST_WINDOW];
} Window;

static bool place(const Window *window, const BbpNode *parent, int pick, BbpNode *child)
{
    BbpTurn *turn = window->turn;
    turn->work += window->place_work;
    return turn->model->place(turn->thread, parent, BBP_MOVE(pick, BBP_APPEND), child) == BBP_ALIVE;
}

static double added_cost(const Window *window, BbpNode *parent, BbpNode *child)
{
    BbpTurn *turn = window->turn;
    if (window->totals.count)
        return bbp_totals_excess(&window->totals, child, parent);
    double added = bbp_turn_excess(turn, bbp_probe_partial_cost(turn, child),
                                   bbp_probe_partial_cost(turn, parent));
    return isfinite(added) ? added : 0;
}

static void free_related(Window *window, int count)
{
    BbpTurn *turn = window->turn;
    int ways = (int)turn->thread->instance->ways,
        at = bbp_random_below(&turn->random, window->length);
    int seed = turn->best[window->first + at] / ways;
    const BbpRelated *related = &window->related[seed];
    bbp_related_find(turn, &window->totals, seed, &window->related[seed], window->spare);
    window->free = UINT64_C(1) << at;
    for (int k = 0; k < related->count && __builtin_popcountll(window->free) < count; k++)
        for (int i = 0; i < window->length; i++)
            window->free |= (uint64_t)(turn->best[window->first + i] / ways == related->items[k])
                            << i;
    while (__builtin_popcountll(window->free) < count)
        window->free |= UINT64_C(1) << bbp_random_below(&turn->random, window->length);
}

static void draw_neighbourhood(Window *window)
{
    BbpTurn *turn = window->turn;
    int count = 6 + bbp_random_below(&turn->random, 2 * __builtin_ctz((unsigned)window->width) + 2);
    int length = bbp_random_below(&turn->random, 2)
                     ? count
                     : count + bbp_random_below(&turn->random, LONGEST_WINDOW - count + 1);
    window->length = length < turn->n ? length : turn->n;
    int first = bbp_random_below(&turn->random, turn->n) - window->length / 2;
    window->first = first < 0                          ? 0
                    : first + window->length > turn->n ? turn->n - window->length
                                                       : first;
    window->free = UINT64_MAX >> (64 - window->length);
    if (length > count && window->length > count)
        free_related(window, 2 * count / 3);
}

/* Builds the node before the window, and notes what each item in it costs now. */
static bool walk_to_window(Window *window)
{
    BbpTurn *turn = window->turn;
    BbpNode *node = window->spare, *child = bbp_turn_node_at(turn, node, 1);
    memcpy(node, turn->root, turn->node_size);
    for (int i = 0; i < window->first + window->length; i++) {
        if (i == window->first)
            memcpy(window->start, node, turn->node_size);
        if (!place(window, node, turn->best[i], child))
            return false;
        if (i >= window->first)
            window->shares[i - window->first] = added_cost(window, node, child);
        BbpNode *parent = node;
        node = child;
        child = parent;
    }
    return true;
}

static BbpNode *node_of(const Window *window, const Layer *layer, const Label *label)
{
    return bbp_turn_node_at(window->turn, layer->nodes, label->node);
}

static bool dominates(const Window *window, const Label *a, const Label *b)
{
    BbpTurn *turn = window->turn;
    turn->work += window->place_work;
    for (int rule = 0; rule < turn->model->dominances.count; rule++)
        if (turn->model->dominates(turn->thread, rule, node_of(window, &window->children, a),
                                   node_of(window, &window->children, b)))
            return true;
    return false;
}

/* The child is the next label of its layer. */
static void admit(Window *window, Label *child)
{
    BbpTurn *turn = window->turn;
    Layer *layer = &window->children;
    child->key = turn->model->dominance_key(turn->thread, 0, node_of(window, layer, child));
    int *bucket = &window->buckets[child->key & (uint64_t)(window->width * CHILDREN_PER_NODE - 1)];
    turn->work += 40;
    for (int other = *bucket; other; other = layer->labels[other - 1].same_bucket) {
        Label *rival = &layer->labels[other - 1];
        if (rival->key != child->key || rival->is_dominated)
            continue;
        if (dominates(window, rival, child))
            return;
        rival->is_dominated = dominates(window, child, rival);
    }
    child->same_bucket = *bucket;
    *bucket = ++layer->count;
}

static void branch(Window *window, const Label *parent, int depth)
{
    BbpTurn *turn = window->turn;
    Layer *layer = &window->children;
    int ways = (int)turn->thread->instance->ways;
    uint64_t left = ~parent->used & UINT64_MAX >> (64 - window->length),
             bound = left & ~window->free;
    BbpNode *from = node_of(window, &window->parents, parent);
    for (uint64_t rest = (left & window->free) | (bound & -bound); rest; rest &= rest - 1) {
        int at = __builtin_ctzll(rest), pick = turn->best[window->first + at];
        for (int k = 0;
             k < ways && k < MOST_WAYS && layer->count < window->width * CHILDREN_PER_NODE; k++) {
            int tried = pick - pick % ways + (pick + k) % ways;
            BbpNode *node = bbp_turn_node_at(turn, layer->nodes, layer->count);
            if (!place(window, from, tried, node))
                continue;
            Label *child = &layer->labels[layer->count];
            *child = *parent;
            child->node = layer->count;
            child->used |= UINT64_C(1) << at;
            child->promise += added_cost(window, from, node) - window->shares[at];
            child->picks[depth] = (BbpItem)tried;
            admit(window, child);
        }
    }
}

static int most_promising_first(const void *left, const void *right, void *labels)
{
    int a = *(const int *)left, b = *(const int *)right;
    double x = ((const Label *)labels)[a].promise, y = ((const Label *)labels)[b].promise;
    return x == y ? a - b : x < y ? -1 : 1;
}

/* The children become the parents. Returns how many of them are ranked. */
static int advance(Window *window)
{
    Layer layer = window->children;
    window->children = window->parents;
    window->parents = layer;
    int count = 0;
    for (int i = 0; i < layer.count; i++)
        if (!layer.labels[i].is_dominated)
            window->ranking[count++] = i;
    qsort_r(window->ranking, (size_t)count, sizeof(int), most_promising_first, layer.labels);
    window->turn->work += 80 * (int64_t)count;
    return count < window->width ? count : window->width;
}

static void finish(Window *window, const Label *label)
{
    BbpTurn *turn = window->turn;
    BbpNode *node = node_of(window, &window->parents, label);
    for (int i = window->first + window->length; i < turn->n; i++)
        if (!bbp_turn_step(turn, node, window->order[i], node))
            return;
    if (bbp_probe_partial_cost(turn, node) >= turn->best_cost)
        return;
    memcpy(window->order + window->first, label->picks, (size_t)window->length * sizeof(BbpItem));
    bbp_turn_offer(turn, window->order);
}

static void search_neighbourhood(Window *window)
{
    BbpTurn *turn = window->turn;
    window->children.labels[0] = (Label){0};
    window->children.count = 1;
    memcpy(window->children.nodes, window->start, turn->node_size);
    int count = advance(window);
    for (int depth = 0; depth < window->length; depth++) {
        if (bbp_turn_is_stopped(turn))
            return;
        window->children.count = 0;
        memset(window->buckets, 0, (size_t)window->width * CHILDREN_PER_NODE * sizeof(int));
        for (int k = 0; k < count; k++)
            branch(window, &window->parents.labels[window->ranking[k]], depth);
        count = advance(window);
    }
    bbp_turn_copy_order(turn, window->order, turn->best);
    for (int k = 0; k < count && k < FINISHED; k++)
        finish(window, &window->parents.labels[window->ranking[k]]);
}

/* The beam widens, and the windows grow, once the order has been covered a few times in vain. */
static bool run(BbpMethod *method, BbpTurn *turn)
{
    Window *window = (Window *)method;
    while (turn->best_cost != BBP_INFINITE && bbp_turn_goes_on(turn)) {
        BbpCost before = turn->best_cost;
        draw_neighbourhood(window);
        if (walk_to_window(window))
            search_neighbourhood(window);
        window->failures = turn->best_cost < before ? 0 : window->failures + 1;
        if (window->failures > 8 + turn->n / 2) {
            window->failures = 0;
            window->width = window->width < window->widest ? 2 * window->width : NARROWEST;
        }
    }
    return turn->best_cost != BBP_INFINITE;
}

BbpMethod *bbp_window_new(BbpTurn *turn)
{
    if (!turn->model->dominances.count || turn->model->stops || turn->node_size > LARGEST_NODE)
        return NULL;
    Window *window = BBP_TURN_NEW(turn, Window, 1);
    *window = (Window){{.run = run},
                       turn,
                       .widest = WIDEST,
                       .width = NARROWEST,
                       .place_work = 2 * turn->step_work + (int64_t)turn->node_size / 16};
    while (window->widest > NARROWEST &&
           (size_t)window->widest * CHILDREN_PER_NODE * (turn->node_size + sizeof(Label)) > 1 << 20)
        window->widest /= 2;
    int room = window->widest * CHILDREN_PER_NODE;
    for (Layer *layer = &window->parents; layer;
         layer = layer == &window->parents ? &window->children : NULL) {
        layer->labels = BBP_TURN_NEW(turn, Label, room);
        layer->nodes = bbp_turn_allocate(turn, (size_t)room + 1, turn->node_size);
    }
    window->buckets = BBP_TURN_NEW(turn, int, room);
    window->ranking = BBP_TURN_NEW(turn, int, room);
    window->related = BBP_TURN_NEW(turn, BbpRelated, turn->thread->instance->items.count);
    window->order = BBP_TURN_NEW(turn, BbpItem, turn->n);
    window->spare = bbp_turn_new_nodes(turn, 2);
    window->start = bbp_turn_new_nodes(turn, 1);
    window->totals = bbp_totals_weigh(turn, window->start);
    return &window->method;
}
