/* Tabu search on the longest path. Only a change within a block of it, whose items follow each
 * other on one resource, can shorten it. Moves go to or from a block's ends, and are priced from
 * the heads and tails of the items that they touch, after Balas and Vazacopoulos. */
#include "heuristic/priced/priced.h"

#include "heuristic/common/probe.h"

enum {
    TABU_SLOTS = 1 << 14,
    SHORTEST_TENURE = 4, /* in moves */
    TENURES = 6,
    PATIENCE = 20, /* moves for each item without a gain, before it first goes back to the best */
    NONE = -1
};

/* One use of a resource, in the order in hand. */
typedef struct {
    int item;
    int previous, next; /* uses of that resource, or NONE */
    int before, after;  /* their items; where there is none, one that holds up nothing */
    double lag, lag_before;
} Slot;

/* Of the uses of a block from `from` to `to`, the first goes to the end or the last to the front.
 */
typedef struct {
    int from, to; /* on the path */
    bool goes_later;
    double estimate;
} Move;

typedef struct {
    BbpMethod method;
    BbpTurn *turn;
    const BbpResources *shape;
    BbpItem *order, *best, *moved;
    int *position, *last_use;
    Slot *slots;
    double *heads, *tails, *new_heads; /* when an item starts, and how long the rest then takes */
    int *path;                         /* the uses by which a longest path leaves its items */
    bool *is_marked;
    double length, best_length;
    bool has_news;
    BbpCost known;
    int64_t iteration, gained_at, patience;
    int64_t *tabu; /* until when one item may not be put before another, by a hash of the two */
    Move chosen, any;
    int ties, moves;
} Critical;

static double later(double a, double b)
{
    return a > b ? a : b;
}

static void join(Critical *critical, int first, int second)
{
    Slot *slots = critical->slots;
    if (first != NONE) {
        slots[first].next = second;
        slots[first].after = second == NONE ? critical->turn->n : slots[second].item;
    }
    if (second != NONE) {
        slots[second].previous = first;
        slots[second].before = first == NONE ? critical->turn->n : slots[first].item;
        slots[second].lag_before = first == NONE ? 0 : slots[first].lag;
    }
}

/* Leaves out the use `except`. */
static inline double head_of(const Critical *critical, int item, int except)
{
    double head = critical->shape->releases[item];
    for (int use = critical->shape->starts[item]; use < critical->shape->starts[item + 1]; use++) {
        const Slot *slot = &critical->slots[use];
        if (use != except)
            head = later(head, critical->heads[slot->before] + slot->lag_before);
    }
    return head;
}

static inline double tail_of(const Critical *critical, int item, int except)
{
    double tail = critical->shape->tails[item];
    for (int use = critical->shape->starts[item]; use < critical->shape->starts[item + 1]; use++) {
        const Slot *slot = &critical->slots[use];
        if (use != except)
            tail = later(tail, critical->tails[slot->after] + slot->lag);
    }
    return tail;
}

/* After a change at the positions from `first` to `last`. */
static void measure(Critical *critical, int first, int last)
{
    int n = critical->turn->n;
    for (int i = first; i < n; i++)
        critical->heads[critical->order[i]] = head_of(critical, critical->order[i], NONE);
    for (int i = last; i >= 0; i--)
        critical->tails[critical->order[i]] = tail_of(critical, critical->order[i], NONE);
    critical->length = -INFINITY;
    for (int item = 0; item < n; item++)
        critical->length =
            later(critical->length, critical->shape->releases[item] + critical->tails[item]);
    critical->turn->work += 4 * (int64_t)critical->shape->starts[n];
    if (critical->length < critical->best_length) {
        critical->best_length = critical->length;
        critical->gained_at = critical->iteration;
        critical->has_news = true;
        bbp_turn_copy_order(critical->turn, critical->best, critical->order);
    }
}

static void go_to(Critical *critical, const BbpItem *order)
{
    const BbpResources *shape = critical->shape;
    bbp_turn_copy_order(critical->turn, critical->order, order);
    for (int r = 0; r < shape->resource_count; r++)
        critical->last_use[r] = NONE;
    for (int i = 0; i < critical->turn->n; i++) {
        critical->position[order[i]] = i;
        for (int use = shape->starts[order[i]]; use < shape->starts[order[i] + 1]; use++) {
            int *last = &critical->last_use[shape->uses[use].resource];
            join(critical, *last, use);
            join(critical, use, NONE);
            *last = use;
        }
    }
    measure(critical, 0, critical->turn->n - 1);
}

static int64_t *tabu_of(const Critical *critical, int first, int second)
{
    return &critical->tabu[((unsigned)first * 32771U + (unsigned)second) * 2654435761U >> 18];
}

/* The k-th use of the move's stretch, as it will be. */
static int use_after(const Critical *critical, Move move, int k)
{
    int count = move.to - move.from + 1;
    k += move.goes_later ? 1 : -1;
    return critical->path[move.from + (k == count ? 0 : k < 0 ? count - 1 : k)];
}

/* The longest path through the stretch, if the rest keep their heads and tails. */
static double estimate(const Critical *critical, Move move)
{
    const Slot *slots = critical->slots;
    const Slot *first = &slots[critical->path[move.from]], *last = &slots[critical->path[move.to]];
    int count = move.to - move.from + 1;
    double free_at = critical->heads[first->before] + first->lag_before;
    for (int k = 0; k < count; k++) {
        int use = use_after(critical, move, k);
        critical->new_heads[k] = later(free_at, head_of(critical, slots[use].item, use));
        free_at = critical->new_heads[k] + slots[use].lag;
    }
    double tail = critical->tails[last->after], longest = -INFINITY;
    for (int k = count - 1; k >= 0; k--) {
        int use = use_after(critical, move, k);
        tail = later(tail + slots[use].lag, tail_of(critical, slots[use].item, use));
        longest = later(longest, critical->new_heads[k] + tail);
    }
    critical->turn->work += 12 * (int64_t)count;
    return longest;
}

/* Whether no other resource seems to lead from the stretch's first item to its last. */
static bool seems_free(const Critical *critical, Move move)
{
    int own = critical->path[move.goes_later ? move.from : move.to],
        item = critical->slots[own].item;
    int far = critical->slots[critical->path[move.goes_later ? move.to : move.from]].item;
    for (int use = critical->shape->starts[item]; use < critical->shape->starts[item + 1]; use++) {
        int other = move.goes_later ? critical->slots[use].after : critical->slots[use].before;
        const double *times = move.goes_later ? critical->tails : critical->heads;
        if (use != own && (other == far || (move.to > move.from + 1 && times[other] > times[far])))
            return false;
    }
    return true;
}

static void consider(Critical *critical, int from, int to, bool goes_later)
{
    Move move = {from, to, goes_later, 0};
    const BbpPrecedences *precedences = critical->shape->precedences;
    int item = critical->slots[critical->path[goes_later ? from : to]].item;
    bool is_tabu = false;
    for (int k = from + goes_later; k < to + goes_later; k++) {
        int other = critical->slots[critical->path[k]].item;
        int first = goes_later ? item : other, second = goes_later ? other : item;
        if (precedences && bbp_precedences_hold(precedences, first, second))
            return;
        is_tabu |= *tabu_of(critical, second, first) > critical->iteration;
    }
    critical->turn->work += 25;
    if (!seems_free(critical, move))
        return;
    move.estimate = estimate(critical, move);
    if (!bbp_random_below(&critical->turn->random, ++critical->moves))
        critical->any = move;
    if ((is_tabu && move.estimate >= critical->best_length) ||
        move.estimate > critical->chosen.estimate)
        return;
    critical->ties = move.estimate < critical->chosen.estimate ? 1 : critical->ties + 1;
    if (!bbp_random_below(&critical->turn->random, critical->ties))
        critical->chosen = move;
}

/* The block is path[first..last]. */
static void consider_block(Critical *critical, int first, int last)
{
    for (int k = first; k < last; k++) {
        consider(critical, k, last, true);
        if (k > first)
            consider(critical, first, k, true);
        if (k > first)
            consider(critical, first, k + 1, false);
        if (k > first && k + 1 < last)
            consider(critical, k, last, false);
    }
}

static bool is_as_long(const Critical *critical, double a, double b)
{
    return bbp_probe_agree(a, b, critical->length) && a > -INFINITY;
}

/* One of the uses by which a longest path goes on from the item, or NONE. */
static int way_on(const Critical *critical, int item)
{
    int chosen = NONE, count = 0;
    for (int use = critical->shape->starts[item]; use < critical->shape->starts[item + 1]; use++) {
        const Slot *slot = &critical->slots[use];
        if (is_as_long(critical, critical->tails[slot->after] + slot->lag, critical->tails[item]) &&
            (!count++ || !bbp_random_below(&critical->turn->random, count)))
            chosen = use;
    }
    return chosen;
}

static void consider_path(Critical *critical)
{
    int item = 0, count = 0;
    for (int other = 0; other < critical->turn->n; other++)
        if (critical->shape->releases[other] + critical->tails[other] == critical->length &&
            !bbp_random_below(&critical->turn->random, ++count))
            item = other;
    critical->chosen.estimate = INFINITY;
    critical->ties = critical->moves = count = 0;
    for (int use = way_on(critical, item), first = 0; use != NONE; first = count) {
        int next = use;
        do {
            critical->path[count++] = next;
            next = critical->slots[next].next;
            use = way_on(critical, critical->slots[next].item);
        } while (use == next);
        critical->path[count++] = next;
        consider_block(critical, first, count - 1);
    }
    critical->turn->work += critical->turn->n + 15 * count;
}

/* Marks what must go along with the moving item, between it and the far one. False if the far one
 * must, which would be a cycle. */
static bool mark_followers(Critical *critical, int own, int from, int to)
{
    const int *starts = critical->shape->starts;
    int step = from < to ? 1 : -1;
    critical->is_marked[critical->order[from]] = true;
    for (int i = from; i != to; i += step) {
        int item = critical->order[i];
        for (int use = starts[item]; critical->is_marked[item] && use < starts[item + 1]; use++) {
            int other = step > 0 ? critical->slots[use].after : critical->slots[use].before;
            if (use != own && other < critical->turn->n &&
                (critical->position[other] - to) * step <= 0)
                critical->is_marked[other] = true;
        }
    }
    return !critical->is_marked[critical->order[to]];
}

static void relink(Critical *critical, int own, int far, bool goes_later)
{
    const Slot *slots = critical->slots;
    join(critical, slots[own].previous, slots[own].next);
    int previous = goes_later ? far : slots[far].previous;
    int next = goes_later ? slots[far].next : far;
    join(critical, previous, own);
    join(critical, own, next);
}

static void make(Critical *critical, Move move)
{
    int own = critical->path[move.goes_later ? move.from : move.to];
    int far = critical->path[move.goes_later ? move.to : move.from];
    int item = critical->slots[own].item;
    int from = critical->position[item], to = critical->position[critical->slots[far].item];
    int first = from < to ? from : to, last = from < to ? to : from, count = 0;
    bool is_possible = mark_followers(critical, own, from, to);
    int64_t until =
        critical->iteration + SHORTEST_TENURE + bbp_random_below(&critical->turn->random, TENURES);
    for (int k = move.from + move.goes_later; k < move.to + move.goes_later; k++) {
        int other = critical->slots[critical->path[k]].item;
        bool keeps_first = move.goes_later == is_possible;
        *tabu_of(critical, keeps_first ? item : other, keeps_first ? other : item) = until;
    }
    for (int part = 0; part < 2; part++)
        for (int i = first; i <= last; i++)
            if ((critical->is_marked[critical->order[i]] == move.goes_later) == part)
                critical->moved[count++] = critical->order[i];
    for (int i = first; i <= last; i++) {
        critical->is_marked[critical->moved[i - first]] = false;
        critical->order[i] = is_possible ? critical->moved[i - first] : critical->order[i];
        critical->position[critical->order[i]] = i;
    }
    critical->turn->work += 50 + 8 * count;
    if (is_possible) {
        relink(critical, own, far, move.goes_later);
        measure(critical, first, last);
    }
}

static bool run(BbpMethod *method, BbpTurn *turn)
{
    Critical *critical = (Critical *)method;
    if (turn->best_cost < critical->known) {
        bbp_turn_copy_order(turn, critical->moved, turn->best);
        bbp_precedences_enforce(turn, critical->shape->precedences, critical->moved);
        go_to(critical, critical->moved);
    }
    do {
        if (++critical->iteration > critical->gained_at + critical->patience) {
            go_to(critical, critical->best);
            critical->gained_at = critical->iteration;
            critical->patience += critical->patience / 8;
        }
        consider_path(critical);
        if (critical->moves)
            make(critical, critical->ties ? critical->chosen : critical->any);
    } while (critical->moves && bbp_turn_goes_on(turn));
    bool is_heard = !critical->has_news || bbp_turn_offer(turn, critical->best) != BBP_INFINITE;
    critical->has_news = false;
    critical->known = turn->best_cost;
    if (!is_heard) {
        critical->best_length = INFINITY;
        critical->known = BBP_INFINITE;
    }
    return is_heard && critical->moves;
}

static double price(const BbpMethod *method, BbpItem *order)
{
    const Critical *critical = (const Critical *)method;
    bbp_turn_copy_order(critical->turn, order, critical->order);
    return critical->length;
}

BbpMethod *bbp_critical_new(BbpTurn *turn, const BbpResources *shape)
{
    int n = turn->n;
    Critical *critical = BBP_TURN_NEW(turn, Critical, 1);
    *critical = (Critical){{run, price},
                           turn,
                           shape,
                           .best_length = INFINITY,
                           .known = BBP_INFINITE,
                           .patience = PATIENCE * (int64_t)n};
    critical->order = BBP_TURN_NEW(turn, BbpItem, n);
    critical->best = BBP_TURN_NEW(turn, BbpItem, n);
    critical->moved = BBP_TURN_NEW(turn, BbpItem, n);
    critical->position = BBP_TURN_NEW(turn, int, n);
    critical->last_use = BBP_TURN_NEW(turn, int, shape->resource_count);
    critical->slots = BBP_TURN_NEW(turn, Slot, shape->starts[n]);
    critical->heads = BBP_TURN_NEW(turn, double, n + 1);
    critical->tails = BBP_TURN_NEW(turn, double, n + 1);
    critical->new_heads = BBP_TURN_NEW(turn, double, n);
    critical->path = BBP_TURN_NEW(turn, int, 2 * n);
    critical->is_marked = BBP_TURN_NEW(turn, bool, n);
    critical->tabu = BBP_TURN_NEW(turn, int64_t, TABU_SLOTS);
    critical->heads[n] = critical->tails[n] = -INFINITY;
    for (int use = 0; use < shape->starts[n]; use++)
        critical->slots[use] = (Slot){shape->uses[use].item, .lag = shape->uses[use].lag};
    return &critical->method;
}
