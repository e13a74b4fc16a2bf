/* States are expanded in the order of their clock, which is a topological order. So a state's
 * depths, and the best values in its buckets, are final when its turn comes. */
#include "relaxation/explorer.h"

#include <float.h>

enum {
    MOST_STATES = 1 << 21,
    STEP_WORK = 20,
    ARC_WORK = 30,
    ERROR_WORK = 1000,
    MIDDLE_DEPTH = 2, /* stands for any but 0, unless the depth is counted */
    SEVERAL = -1,     /* items lead to the state */
    /* While the clock stands still a state counts the steps, so that there is no cycle, and holds
     * the items of the first few, which keeps paths from going round them. */
    STALL_BITS = 16,
    STALL_ITEMS = 3,
};

#define LAST_NODE UINT32_MAX

typedef struct {
    int64_t depth;
    uint64_t stall;
    int64_t buckets[BBP_MOST_RELAXED_FIELDS];
} Key;

typedef struct {
    int least_depth, most_depth;
    int last_item;
    uint32_t node;   /* its place in the graph, once it is expanded */
    int64_t words[]; /* the used part of its Key, then its vector */
} State;

typedef struct {
    int64_t time; /* the clock's bucket, complemented if the clock falls */
    uint32_t stalls, state;
} Pending;

/* A sum is limited by its terms, and a complete order has every one of them. */
typedef struct {
    bool is_known;
    int64_t least, most, final;
    double longest; /* of the terms */
} SumRange;

/* The items that are worth trying after some item. What a `require` refuses from one state, it
 * refuses from every worse one. */
typedef struct {
    int depth; /* of the state that they were last tried from, whose vector this is; 0: none */
    int64_t vector[BBP_MOST_RELAXED_FIELDS];
    int count;
    BbpItem items[];
} Menu;

struct BbpExplorer {
    BbpWorkspace *space;
    const BbpStateLayout *layout;
    BbpGrain grain;
    size_t most_arcs;
    int width;     /* of a vector */
    int key_words; /* that are used */
    bool counts_depth, is_rounded;
    double tick;                          /* what divides every move of an int clock */
    double shortest_move, shortest_moves; /* of the clock: from the state in hand, and their sum */
    int direction;                        /* of the clock; 0 until it has moved */
    BbpExploration outcome;
    SumRange sums[BBP_MOST_RELAXED_FIELDS];

    char *states;
    size_t state_size, state_count, state_capacity;
    uint32_t *slots; /* a state's number plus 1 */
    size_t slot_count;
    Pending *heap;
    size_t heap_count, heap_capacity;

    uint32_t *first;
    BbpArc *arcs; /* their heads are states */
    double *costs;
    size_t node_count, arc_count, first_capacity, arc_capacity, cost_capacity;

    const bool *successors;
    char *menus; /* by last item, and then one for any other use */
    size_t menu_size;
    int arrivals; /* no fewer than the items that lead to a state which has been expanded */

    /* The expansion in hand. */
    uint32_t tail;
    Menu *menu;
    int tried, kept; /* of its items */
    int item;
    bool is_last_step;
    BbpNode *parent, *child;
};

static State *state_at(const BbpExplorer *explorer, size_t state)
{
    return (State *)(explorer->states + state * explorer->state_size);
}

static int64_t *vector_of(const BbpExplorer *explorer, State *state)
{
    return state->words + explorer->key_words;
}

static uint32_t stalls_of(uint64_t stall)
{
    return (uint16_t)stall;
}

static bool stall_holds(uint64_t stall, int item)
{
    for (stall >>= STALL_BITS; stall; stall >>= STALL_BITS)
        if ((uint16_t)stall == item + 1)
            return true;
    return false;
}

static uint64_t stall_after(uint64_t stall, int item)
{
    uint64_t longer = stalls_of(stall) + 1, carried = (uint64_t)item + 1;
    if (stall >> STALL_BITS * STALL_ITEMS)
        return longer;
    /* In descending order, so that equal sets are equal words. */
    for (int i = 1; i <= STALL_ITEMS; i++) {
        uint64_t held = (uint16_t)(stall >> STALL_BITS * i);
        longer |= (held > carried ? held : carried) << STALL_BITS * i;
        carried = held > carried ? carried : held;
    }
    return longer;
}

static bool is_sooner(Pending a, Pending b)
{
    return a.time != b.time ? a.time < b.time : a.stalls < b.stalls;
}

static void push(BbpExplorer *explorer, Pending pending)
{
    BBP_RESERVE(explorer->space, explorer->heap, explorer->heap_capacity, explorer->heap_count + 1);
    Pending *heap = explorer->heap;
    size_t at = explorer->heap_count++;
    for (; at && is_sooner(pending, heap[(at - 1) / 2]); at = (at - 1) / 2)
        heap[at] = heap[(at - 1) / 2];
    heap[at] = pending;
}

static uint32_t pop(BbpExplorer *explorer)
{
    Pending *heap = explorer->heap, last = heap[--explorer->heap_count];
    uint32_t state = heap[0].state;
    size_t at = 0;
    for (size_t child; (child = 2 * at + 1) < explorer->heap_count; at = child) {
        child += child + 1 < explorer->heap_count && is_sooner(heap[child + 1], heap[child]);
        if (!is_sooner(heap[child], last))
            break;
        heap[at] = heap[child];
    }
    heap[at] = last;
    return state;
}

static uint32_t *slot_of(const BbpExplorer *explorer, const int64_t *key)
{
    uint64_t hash = 0;
    for (int i = 0; i < explorer->key_words; i++)
        hash = bbp_mix(hash, (uint64_t)key[i]);
    for (;; hash++) {
        uint32_t *slot = &explorer->slots[hash & (explorer->slot_count - 1)];
        if (!*slot)
            return slot;
        const int64_t *held = state_at(explorer, *slot - 1)->words;
        int64_t difference = 0;
        for (int i = 0; i < explorer->key_words; i++)
            difference |= held[i] ^ key[i];
        if (!difference)
            return slot;
    }
}

static void make_room_for_state(BbpExplorer *explorer)
{
    BbpWorkspace *space = explorer->space;
    BBP_RESERVE(space, explorer->states, explorer->state_capacity,
                (explorer->state_count + 1) * explorer->state_size);
    if (2 * explorer->state_count < explorer->slot_count)
        return;
    uint32_t *slots = bbp_workspace_take(space, 4 * explorer->slot_count, sizeof *slots);
    bbp_workspace_release(space, explorer->slots);
    explorer->slots = bbp_workspace_keep(space, slots);
    explorer->slot_count *= 4;
    for (size_t state = 0; state < explorer->state_count; state++)
        *slot_of(explorer, state_at(explorer, state)->words) = (uint32_t)state + 1;
}

static void fill_buckets(const BbpExplorer *explorer, const int64_t *vector, Key *key)
{
    for (int i = 0; i < explorer->width; i++) {
        double width = explorer->grain.widths[i];
        key->buckets[i] = vector[i];
        if (width > 0) {
            double value = bbp_field_value(&explorer->layout->fields[i], vector[i]);
            key->buckets[i] = bbp_cost_of_real(floor(value / width));
        }
    }
}

/* Finds or adds the state, and merges one more way to reach it. */
static uint32_t arrive(BbpExplorer *explorer, const Key *key, const int64_t *vector,
                       const State *way)
{
    make_room_for_state(explorer);
    int64_t words[sizeof *key / sizeof(int64_t)];
    memcpy(words, key, sizeof words);
    uint32_t *slot = slot_of(explorer, words);
    State *state = state_at(explorer, *slot ? *slot - 1 : explorer->state_count);
    int64_t *best = vector_of(explorer, state);
    if (!*slot) {
        int clock = explorer->grain.clock;
        int64_t time = clock < 0 ? key->depth : key->buckets[clock];
        push(explorer, (Pending){explorer->direction < 0 ? ~time : time, stalls_of(key->stall),
                                 (uint32_t)explorer->state_count});
        *state = *way;
        memcpy(state->words, words, (size_t)explorer->key_words * sizeof *words);
        memcpy(best, vector, (size_t)explorer->width * sizeof *best);
        *slot = (uint32_t)++explorer->state_count;
    }
    if (way->least_depth < state->least_depth)
        state->least_depth = way->least_depth;
    if (way->most_depth > state->most_depth)
        state->most_depth = way->most_depth;
    if (way->last_item != state->last_item)
        state->last_item = SEVERAL;
    for (int i = 0; explorer->is_rounded && i < explorer->width; i++)
        if (bbp_field_covers(&explorer->layout->fields[i], vector[i], best[i]))
            best[i] = vector[i];
    return *slot - 1;
}

static void add_arc(BbpExplorer *explorer, uint32_t head, BbpCost cost)
{
    BbpWorkspace *space = explorer->space;
    BBP_RESERVE(space, explorer->arcs, explorer->arc_capacity, explorer->arc_count + 1);
    BBP_RESERVE(space, explorer->costs, explorer->cost_capacity, explorer->arc_count + 1);
    double value = space->thread->model->real_cost ? bbp_real_of_cost(cost) : (double)cost;
    if (fabs(value) >= 0x1p53) /* it may have been rounded up */
        value -= fabs(value) * DBL_EPSILON;
    explorer->costs[explorer->arc_count] = value;
    explorer->arcs[explorer->arc_count++] = (BbpArc){.head = head, .item = (BbpItem)explorer->item};
    space->work += ARC_WORK;
}

/* Whether a true prefix, or with `is_final` a true order, could have such sums or worse ones. */
static bool sums_allow(const BbpExplorer *explorer, const int64_t *vector, bool is_final)
{
    for (int i = 0; i < explorer->width; i++) {
        const SumRange *sum = &explorer->sums[i];
        if (!sum->is_known)
            continue;
        int64_t least = is_final ? sum->final : sum->least;
        int64_t most = is_final ? sum->final : sum->most;
        /* A step through merged values loses less than a bucket. */
        double lost = explorer->grain.widths[i] * explorer->space->items;
        int sense = explorer->layout->fields[i].sense;
        if (vector[i] < least && (sense <= 0 || (double)least - (double)vector[i] > lost))
            return false;
        if (vector[i] > most && (sense >= 0 || (double)vector[i] - (double)most > lost))
            return false;
    }
    return true;
}

static void note_move(BbpExplorer *explorer, const BbpField *clock, int64_t from, int64_t to)
{
    double move = fabs(bbp_field_value(clock, to) - bbp_field_value(clock, from));
    if (explorer->shortest_move == 0 || move < explorer->shortest_move)
        explorer->shortest_move = move;
    while (clock->kind == BBP_FIELD_INT && move > 0 && explorer->tick != 1) { /* Euclid */
        double rest = fmod(explorer->tick, move);
        explorer->tick = move;
        move = rest;
    }
}

/* False if the step cannot be part of an order, or shows that the clock is none. */
static bool keep_time(BbpExplorer *explorer, const State *tail, const int64_t *vector, Key *key)
{
    int clock = explorer->grain.clock;
    if (clock < 0)
        return true;
    Key before = {0};
    memcpy(&before, tail->words, (size_t)explorer->key_words * sizeof(int64_t));
    int64_t now = key->buckets[clock], then = before.buckets[clock];
    if (now == then) {
        /* Too many sets of items fit in one bucket to hold those that take some time. */
        bool has_moved = vector[clock] != tail->words[explorer->key_words + clock];
        key->stall =
            has_moved ? stalls_of(before.stall) + 1 : stall_after(before.stall, explorer->item);
        return !stall_holds(before.stall, explorer->item);
    }
    if (!explorer->is_rounded)
        note_move(explorer, &explorer->layout->fields[clock], then, now);
    int direction = now > then ? 1 : -1;
    if (!explorer->direction && direction < 0) /* all that wait are at the root's time */
        for (size_t i = 0; i < explorer->heap_count; i++)
            explorer->heap[i].time = ~explorer->heap[i].time;
    if (explorer->direction == -direction) {
        explorer->outcome = BBP_CLOCK_TURNED;
        return false;
    }
    explorer->direction = direction;
    return true;
}

static void take_step(BbpExplorer *explorer)
{
    BbpThread *thread = explorer->space->thread;
    const State *tail = state_at(explorer, explorer->tail);
    int64_t vector[BBP_MOST_RELAXED_FIELDS];
    explorer->menu->items[explorer->kept++] = (BbpItem)explorer->item;
    if (!bbp_state_step(explorer->space, explorer->parent, explorer->item, explorer->child)) {
        explorer->kept--;
        return;
    }
    bbp_state_read(explorer->layout, explorer->child, explorer->width, vector);
    if (!sums_allow(explorer, vector, explorer->is_last_step))
        return;
    if (explorer->is_last_step) {
        BbpCost cost = thread->model->cost(thread, explorer->child);
        if (cost != BBP_INFINITE)
            add_arc(explorer, LAST_NODE, cost);
        return;
    }
    BbpCost cost = thread->model->derived->total(thread, explorer->child);
    Key key = {.depth = explorer->counts_depth ? explorer->child->appended : MIDDLE_DEPTH};
    fill_buckets(explorer, vector, &key);
    if (!keep_time(explorer, tail, vector, &key))
        return;
    State way = {tail->least_depth + 1, tail->most_depth + 1, explorer->item, 0};
    add_arc(explorer, arrive(explorer, &key, vector, &way), cost);
}

static void take_steps(BbpThread *thread, void *argument)
{
    (void)thread;
    BbpExplorer *explorer = argument;
    while (explorer->tried < explorer->menu->count) {
        explorer->item = explorer->menu->items[explorer->tried++];
        take_step(explorer);
    }
}

/* An order that met the same error would stop the run, so it is no solution. But an overflow may
 * come of the totals, or of state that the graph leaves out. */
static bool error_is_true(const BbpExplorer *explorer)
{
    const BbpThread *thread = explorer->space->thread;
    return thread->model->derived->errors_are_true && !explorer->is_rounded &&
           !strstr(bbp_fault_message(thread), "error: overflow");
}

static Menu *menu_for(BbpExplorer *explorer, State *tail, int depth)
{
    int items = explorer->space->items, last = tail->last_item;
    int index = last == SEVERAL || depth == items - 1 ? items : last;
    Menu *menu = (Menu *)(explorer->menus + (size_t)index * explorer->menu_size);
    const int64_t *vector = vector_of(explorer, tail);
    bool still_holds = index < items && menu->depth == depth;
    for (int i = 0; i < explorer->width; i++) {
        still_holds &= bbp_field_covers(&explorer->layout->fields[i], menu->vector[i], vector[i]);
        menu->vector[i] = vector[i];
    }
    explorer->arrivals += index < items && !menu->depth;
    menu->depth = depth;
    if (still_holds)
        return menu;
    menu->count = 0;
    for (int item = 0; item < items; item++) {
        menu->items[menu->count] = (BbpItem)item;
        menu->count +=
            last == SEVERAL ||
            (item != last && (!explorer->successors || explorer->successors[last * items + item]));
    }
    return menu;
}

static void expand_at(BbpExplorer *explorer, int depth)
{
    BbpWorkspace *space = explorer->space;
    State *tail = state_at(explorer, explorer->tail);
    int degree = space->thread->model->step_degree;
    explorer->is_last_step = depth == space->items - 1;
    explorer->menu = menu_for(explorer, tail, depth);
    explorer->tried = explorer->kept = 0;
    bbp_workspace_spend(space, 100 + explorer->menu->count * STEP_WORK * (degree ? 4 * degree : 1));
    while (explorer->tried < explorer->menu->count && explorer->outcome == BBP_EXPLORING) {
        const int64_t *vector = vector_of(explorer, state_at(explorer, explorer->tail));
        bbp_state_invent(space, explorer->layout, vector, depth, explorer->parent);
        BbpFault fault = bbp_guard(space->thread, take_steps, explorer);
        if (fault != BBP_SPEC_ERROR)
            bbp_rethrow(space->thread, fault);
        else if (error_is_true(explorer))
            bbp_workspace_spend(space, ERROR_WORK);
        else
            explorer->outcome = BBP_STEP_FAILED;
    }
    explorer->menu->count = explorer->kept;
}

static bool is_one_term_from_the_end(const BbpExplorer *explorer, const int64_t *vector)
{
    for (int i = 0; i < explorer->width; i++) {
        const SumRange *sum = &explorer->sums[i];
        double lost = explorer->grain.widths[i] * explorer->space->items;
        if (sum->is_known && fabs((double)sum->final - (double)vector[i]) > sum->longest + lost)
            return false;
    }
    return true;
}

static void expand(BbpExplorer *explorer)
{
    const int last = explorer->space->items - 1;
    BBP_RESERVE(explorer->space, explorer->first, explorer->first_capacity,
                explorer->node_count + 3);
    explorer->tail = pop(explorer);
    State *tail = state_at(explorer, explorer->tail);
    tail->node = (uint32_t)explorer->node_count;
    explorer->first[explorer->node_count++] = (uint32_t)explorer->arc_count;
    int depth = (int)tail->words[0];
    bool may_go_on = tail->least_depth < last;
    if (tail->last_item == SEVERAL && depth > 0)
        explorer->arrivals = last;
    bool may_end =
        tail->most_depth >= last && is_one_term_from_the_end(explorer, vector_of(explorer, tail));
    if (may_go_on)
        expand_at(explorer, depth);
    else
        explorer->arrivals++;
    if (may_end && explorer->arrivals >= last)
        expand_at(explorer, last);
    explorer->shortest_moves += explorer->shortest_move;
    explorer->shortest_move = 0;
}

/* Leaves the sums unknown if some item cannot come first. */
static void measure_sums(BbpThread *thread, void *argument)
{
    (void)thread;
    BbpExplorer *explorer = argument;
    const int64_t *root = vector_of(explorer, state_at(explorer, 0));
    int64_t vector[BBP_MOST_RELAXED_FIELDS];
    SumRange sums[BBP_MOST_RELAXED_FIELDS] = {0};
    for (int i = 0; i < explorer->width; i++)
        sums[i] = (SumRange){explorer->layout->fields[i].is_sum, root[i], root[i], root[i], 0};
    bbp_state_invent(explorer->space, explorer->layout, root, 0, explorer->parent);
    for (int item = 0; item < explorer->space->items; item++) {
        if (!bbp_state_step(explorer->space, explorer->parent, item, explorer->child))
            return;
        bbp_state_read(explorer->layout, explorer->child, explorer->width, vector);
        for (int i = 0; i < explorer->width; i++) {
            SumRange *sum = &sums[i];
            /* Small enough that no sum overflows, and that a double holds each. */
            sum->is_known &= fabs((double)root[i]) < 0x1p50 &&
                             fabs((double)vector[i] - (double)root[i]) < 0x1p36;
            int64_t term = sum->is_known ? vector[i] - root[i] : 0;
            *(term < 0 ? &sum->least : &sum->most) += term;
            sum->final += term;
            sum->longest = fmax(sum->longest, fabs((double)term));
        }
    }
    memcpy(explorer->sums, sums, sizeof sums);
}

BbpExplorer *bbp_explorer_new(BbpWorkspace *space, const BbpStateLayout *layout, BbpGrain grain,
                              const bool *successors, size_t most_arcs)
{
    enum {
        ROOM = 256
    };
    BbpExplorer *explorer = bbp_workspace_take_kept(space, 1, sizeof *explorer);
    int width = layout->relaxed_count;
    size_t items = (size_t)space->items,
           menu_size = sizeof(Menu) + (items / 4 + 1) * 4 * sizeof(BbpItem);
    *explorer = (BbpExplorer){
        .space = space,
        .layout = layout,
        .grain = grain,
        .most_arcs = most_arcs,
        .width = width,
        .key_words = 2 + width,
        .counts_depth = grain.clock < 0,
        .is_rounded = bbp_state_grain_is_rounded(&grain),
        .successors = successors,
        .menus = bbp_workspace_take_kept(space, items + 1, menu_size),
        .menu_size = menu_size,
        .state_size = sizeof(State) + (size_t)(2 + 2 * width) * sizeof(int64_t),
        .states = bbp_workspace_take_kept(space, ROOM, 1),
        .slots = bbp_workspace_take_kept(space, ROOM, sizeof(uint32_t)),
        .heap = bbp_workspace_take_kept(space, ROOM, sizeof(Pending)),
        .first = bbp_workspace_take_kept(space, ROOM, sizeof(uint32_t)),
        .arcs = bbp_workspace_take_kept(space, ROOM, sizeof(BbpArc)),
        .costs = bbp_workspace_take_kept(space, ROOM, sizeof(double)),
        .parent = bbp_workspace_take_kept(space, 1, space->thread->node_size),
        .child = bbp_workspace_take_kept(space, 1, space->thread->node_size),
    };
    explorer->state_capacity = explorer->slot_count = explorer->heap_capacity = ROOM;
    explorer->first_capacity = explorer->arc_capacity = explorer->cost_capacity = ROOM;

    int64_t vector[BBP_MOST_RELAXED_FIELDS];
    Key key = {0};
    bbp_state_read(layout, layout->blank, width, vector);
    fill_buckets(explorer, vector, &key);
    arrive(explorer, &key, vector, &(State){.last_item = SEVERAL});
    (void)bbp_guard(space->thread, measure_sums, explorer); /* an error will come again */
    return explorer;
}

void bbp_explorer_free(BbpWorkspace *space, BbpExplorer *explorer)
{
    if (!explorer)
        return;
    void *blocks[] = {explorer->states, explorer->slots, explorer->heap,   explorer->first,
                      explorer->arcs,   explorer->costs, explorer->parent, explorer->child,
                      explorer->menus,  explorer};
    for (size_t i = 0; i < sizeof blocks / sizeof *blocks; i++)
        bbp_workspace_release(space, blocks[i]);
}

static double arcs_per_node(const BbpExplorer *explorer)
{
    return fmax(1, (double)explorer->arc_count / (double)explorer->node_count);
}

BbpExploration bbp_explorer_run(BbpExplorer *explorer, int64_t until)
{
    while (explorer->outcome == BBP_EXPLORING && explorer->space->work < until) {
        expand(explorer);
        /* Later states tend to have fewer arcs than those so far. */
        double expected = (double)explorer->arc_count +
                          arcs_per_node(explorer) * (double)explorer->heap_count / 2;
        if (explorer->outcome != BBP_EXPLORING)
            break;
        if (expected > (double)explorer->most_arcs || explorer->state_count > MOST_STATES)
            explorer->outcome = BBP_TOO_MANY_STATES;
        else if (!explorer->heap_count)
            explorer->outcome = BBP_EXPLORED;
    }
    return explorer->outcome;
}

void bbp_explorer_allow(BbpExplorer *explorer, size_t most_arcs)
{
    explorer->most_arcs = most_arcs;
    explorer->outcome = explorer->heap_count ? BBP_EXPLORING : BBP_EXPLORED;
}

static double span_of(const BbpExplorer *explorer, int field)
{
    const SumRange *sum = &explorer->sums[field];
    double least = sum->is_known ? (double)sum->least : INFINITY;
    double most = sum->is_known ? (double)sum->most : -INFINITY;
    for (size_t state = 0; state < explorer->state_count; state++) {
        int64_t word = vector_of(explorer, state_at(explorer, state))[field];
        double value = bbp_field_value(&explorer->layout->fields[field], word);
        least = fmin(least, value);
        most = fmax(most, value);
    }
    return most - least;
}

bool bbp_explorer_coarsen(const BbpExplorer *explorer, double arcs, BbpGrain *grain)
{
    const BbpField *fields = explorer->layout->fields;
    double items = explorer->space->items;
    /* The other fields are taken to tell the last item. */
    double buckets = arcs / arcs_per_node(explorer);
    int resources = 0;
    for (int i = 0; i < explorer->width; i++)
        resources += fields[i].sense != 0;
    buckets /= resources < explorer->width ? items : 1;
    buckets /= explorer->counts_depth ? items : 1;
    for (int i = 1; i < resources; i *= 2)
        buckets = sqrt(buckets);

    bool is_coarser = false;
    for (int i = 0; i < explorer->width; i++) {
        double span = fields[i].sense ? span_of(explorer, i) : 0;
        if (span > grain->widths[i] && isfinite(span)) {
            /* In a bucket that is wider than a step the clock stalls, which takes states too. */
            double width = span / fmax(1, buckets);
            double step = explorer->shortest_moves / (double)explorer->node_count;
            if (i == grain->clock && step > 0 && resources < explorer->width)
                width = fmin(width, step);
            grain->widths[i] = explorer->is_rounded
                                   ? fmax(2 * grain->widths[i], i == grain->clock ? 0 : width)
                                   : width;
            is_coarser = true;
        }
    }
    return is_coarser;
}

bool bbp_explorer_is_nearly_exact(const BbpExplorer *explorer, const BbpGrain *grain)
{
    /* Rounding a state that is only a clock would give up the swaps, which need the true step. */
    double ticks = explorer->width > 1 ? 1.5 : 16;
    for (int i = 0; i < explorer->width; i++)
        if (grain->widths[i] > (i == grain->clock ? ticks * explorer->tick : 0))
            return false;
    return true;
}

bool bbp_explorer_finish(BbpExplorer *explorer, BbpGraph *graph, int64_t **vectors)
{
    BbpWorkspace *space = explorer->space;
    uint32_t last = (uint32_t)explorer->node_count;
    size_t width = (size_t)explorer->width;
    uint32_t *states = bbp_workspace_take(space, last + 1, sizeof *states);
    *vectors = bbp_workspace_take(space, (last + 1) * width, sizeof **vectors);
    for (uint32_t state = 0; state < last; state++) {
        State *record = state_at(explorer, state);
        memcpy(*vectors + record->node * width, vector_of(explorer, record),
               width * sizeof(int64_t));
        states[state + 1] = state + 1;
    }
    bbp_graph_replace(space, graph, last + 1, explorer->first, explorer->arcs, states);
    explorer->first = NULL;
    explorer->arcs = NULL;

    graph->first[last] = graph->first[last + 1] = (uint32_t)explorer->arc_count;
    graph->is_real = space->thread->model->real_cost;
    graph->scale = bbp_graph_choose_scale(explorer->costs, explorer->arc_count, graph->is_real);
    for (size_t i = 0; i < explorer->arc_count; i++) {
        BbpArc *arc = &graph->arcs[i];
        double units = explorer->costs[i] * graph->scale;
        arc->head = arc->head == LAST_NODE ? last : state_at(explorer, arc->head)->node;
        arc->cost = units < INT32_MAX ? (int32_t)units - ((int32_t)units > units) : INT32_MAX;
    }
    space->work += 5 * (int64_t)explorer->arc_count;
    return !graph->is_real && graph->scale >= 1;
}
