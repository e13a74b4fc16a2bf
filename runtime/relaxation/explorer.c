#include "relaxation/explorer.h"
#include "relaxation/objective.h"

#include "relaxation/frontier.h"
#include "relaxation/stall.h"
#include "relaxation/sums.h"

#include <float.h>

enum {
    MOST_STATES = 1 << 21,
    STEP_WORK = 20,
    ARC_WORK = 30,
    ERROR_WORK = 1000,
    MIDDLE_DEPTH = 2, /* stands for any but 0, unless the depth is counted */
    ROOM = 256,
};

#define LAST_NODE UINT32_MAX

typedef struct {
    BbpItem item;
    uint16_t way;
} Pick;

/* What is worth trying after some item. What a `require` refuses from one state, it refuses from
 * every worse one. */
typedef struct {
    int depth; /* of the state that they were last tried from, whose vector this is; 0: none */
    int64_t vector[BBP_MOST_RELAXED_FIELDS];
    int count;
    Pick picks[];
} Menu;

struct BbpExplorer {
    BbpWorkspace *space;
    const BbpStateLayout *layout;
    BbpFrontier frontier;
    BbpSums sums;
    size_t most_arcs;
    bool is_rounded;
    double tick;                          /* what divides every move of the clock */
    double shortest_move, shortest_moves; /* of the clock: from the state in hand, and their sum */
    BbpExploration outcome;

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
    int tried, kept; /* of its picks */
    bool is_last_step, may_stop;
    BbpNode *parent, *child;
};

static void add_arc(BbpExplorer *explorer, Pick pick, uint32_t head, BbpCost cost)
{
    BbpWorkspace *space = explorer->space;
    BBP_RESERVE(space, explorer->arcs, explorer->arc_capacity, explorer->arc_count + 1);
    BBP_RESERVE(space, explorer->costs, explorer->cost_capacity, explorer->arc_count + 1);
    double value = space->thread->model->real_cost ? bbp_real_of_cost(cost) : (double)cost;
    if (fabs(value) >= 0x1p53) /* it may have been rounded up */
        value -= fabs(value) * DBL_EPSILON;
    explorer->costs[explorer->arc_count] = value;
    explorer->arcs[explorer->arc_count++] =
        (BbpArc){.head = head, .item = pick.item, .way = (uint8_t)pick.way};
    space->work += ARC_WORK;
}

static void add_last_arc(BbpExplorer *explorer, Pick pick, BbpCost cost)
{
    if (cost != BBP_INFINITE)
        add_arc(explorer, pick, LAST_NODE, cost);
}

static void note_move(BbpExplorer *explorer, const BbpField *clock, int64_t from, int64_t to)
{
    double move = fabs(bbp_field_value(clock, to) - bbp_field_value(clock, from));
    if (explorer->shortest_move == 0 || move < explorer->shortest_move)
        explorer->shortest_move = move;
    bool is_finest = clock->kind == BBP_FIELD_INT
                         ? explorer->tick == 1
                         : explorer->tick > 0 && explorer->tick < move / MOST_STATES;
    while (!is_finest && move > 0 && isfinite(move)) { /* Euclid */
        double rest = fmod(explorer->tick, move);
        explorer->tick = move;
        move = rest;
    }
}

/* False if the step cannot be part of an order, or shows that the clock is none. */
static bool keep_time(BbpExplorer *explorer, int item, const int64_t *vector, BbpStateKey *key)
{
    BbpFrontier *frontier = &explorer->frontier;
    int clock = frontier->grain.clock;
    if (clock < 0)
        return true;
    const int64_t *before = bbp_frontier_state(frontier, explorer->tail)->words;
    uint64_t stall = (uint64_t)before[offsetof(BbpStateKey, stall) / sizeof *before];
    int64_t now = key->buckets[clock],
            then = before[offsetof(BbpStateKey, buckets) / sizeof *before + clock];
    if (now == then) {
        /* Too many sets of items fit in one bucket to hold those that take some time. */
        bool is_held = vector[clock] == bbp_frontier_vector(frontier, explorer->tail)[clock] &&
                       bbp_workspace_copies(explorer->space, item) == 1;
        key->stall = is_held ? bbp_stall_after(stall, item) : bbp_stall_steps(stall) + 1;
        return !bbp_stall_holds(stall, item);
    }
    if (!explorer->is_rounded)
        note_move(explorer, &explorer->layout->fields[clock], then, now);
    if (!bbp_frontier_set_direction(frontier, now > then ? 1 : -1))
        explorer->outcome = BBP_CLOCK_TURNED;
    return explorer->outcome != BBP_CLOCK_TURNED;
}

static void take_step(BbpExplorer *explorer, Pick pick)
{
    BbpThread *thread = explorer->space->thread;
    BbpFrontier *frontier = &explorer->frontier;
    int64_t vector[BBP_MOST_RELAXED_FIELDS];
    explorer->menu->picks[explorer->kept++] = pick;
    if (!bbp_state_step(explorer->space, explorer->parent, pick.item, pick.way, explorer->child)) {
        explorer->kept--;
        return;
    }
    bbp_state_read(explorer->layout, explorer->child, explorer->layout->relaxed_count, vector);
    if (!bbp_sums_allow(&explorer->sums, vector, explorer->is_last_step))
        return;
    if (explorer->is_last_step) {
        add_last_arc(explorer, pick,
                     bbp_objective(explorer->space)->relaxed_cost(thread, explorer->child));
        return;
    }
    BbpCost cost = bbp_objective(explorer->space)->relaxed_total(thread, explorer->child);
    BbpStateKey key = {.depth =
                           frontier->grain.clock < 0 ? explorer->child->appended : MIDDLE_DEPTH};
    bbp_grain_fill_buckets(&frontier->grain, explorer->layout, vector, key.buckets);
    if (!keep_time(explorer, pick.item, vector, &key))
        return;
    const BbpReached *tail = bbp_frontier_state(frontier, explorer->tail);
    BbpReached way = {tail->least_depth + 1, tail->most_depth + 1, pick.item, 0};
    add_arc(explorer, pick, bbp_frontier_arrive(frontier, &key, vector, &way), cost);
}

static void take_steps(BbpThread *thread, void *argument)
{
    (void)thread;
    BbpExplorer *explorer = argument;
    while (explorer->tried < explorer->menu->count)
        take_step(explorer, explorer->menu->picks[explorer->tried++]);
}

static void stop(BbpThread *thread, void *argument)
{
    BbpExplorer *explorer = argument;
    const BbpWorkspace *space = explorer->space;
    bbp_state_fill_set(space, explorer->parent);
    add_last_arc(explorer, (Pick){(BbpItem)space->items, 0},
                 bbp_objective(space)->relaxed_cost(thread, explorer->parent));
}

/* An order that met the same error would stop the run, so it is no solution. But an overflow may
 * come of the totals, or of state that the graph leaves out. */
static bool error_is_true(const BbpExplorer *explorer)
{
    const BbpThread *thread = explorer->space->thread;
    return thread->model->derived->errors_are_true && !explorer->is_rounded &&
           !strstr(bbp_fault_message(thread), "error: overflow");
}

static void run_from_tail(BbpExplorer *explorer, int depth, void (*work)(BbpThread *, void *))
{
    BbpWorkspace *space = explorer->space;
    bbp_state_invent(space, explorer->layout,
                     bbp_frontier_vector(&explorer->frontier, explorer->tail), depth,
                     explorer->parent);
    BbpFault fault = bbp_guard(space->thread, work, explorer);
    if (fault != BBP_SPEC_ERROR)
        bbp_rethrow(space->thread, fault);
    else if (error_is_true(explorer))
        bbp_workspace_spend(space, ERROR_WORK);
    else
        explorer->outcome = BBP_STEP_FAILED;
}

static bool may_follow(const BbpExplorer *explorer, int last, int item)
{
    return bbp_workspace_copies(explorer->space, item) > (item == last) &&
           (last == BBP_SEVERAL_ITEMS || !explorer->successors ||
            explorer->successors[last * explorer->space->items + item]);
}

static Menu *menu_for(BbpExplorer *explorer, int depth)
{
    const BbpWorkspace *space = explorer->space;
    int items = space->items,
        last = bbp_frontier_state(&explorer->frontier, explorer->tail)->last_item;
    int index = last == BBP_SEVERAL_ITEMS || explorer->is_last_step ? items : last;
    Menu *menu = (Menu *)(explorer->menus + (size_t)index * explorer->menu_size);
    const int64_t *vector = bbp_frontier_vector(&explorer->frontier, explorer->tail);
    bool still_holds = index < items && menu->depth == depth;
    for (int i = 0; i < explorer->layout->relaxed_count; i++) {
        still_holds &= bbp_field_covers(&explorer->layout->fields[i], menu->vector[i], vector[i]);
        menu->vector[i] = vector[i];
    }
    explorer->arrivals += index < items && !menu->depth;
    menu->depth = depth;
    if (still_holds)
        return menu;
    menu->count = 0;
    for (int item = 0; item < items; item++)
        for (int way = 0; way < space->ways && may_follow(explorer, last, item); way++)
            menu->picks[menu->count++] = (Pick){(BbpItem)item, (uint16_t)way};
    return menu;
}

static void expand_at(BbpExplorer *explorer, int depth, bool is_last_step)
{
    BbpWorkspace *space = explorer->space;
    int degree = space->thread->model->step_degree;
    explorer->is_last_step = is_last_step;
    explorer->menu = menu_for(explorer, depth);
    explorer->tried = explorer->kept = 0;
    bbp_workspace_spend(space, 100 + explorer->menu->count * STEP_WORK * (degree ? 4 * degree : 1));
    while (explorer->tried < explorer->menu->count && explorer->outcome == BBP_EXPLORING)
        run_from_tail(explorer, depth, take_steps);
    explorer->menu->count = explorer->kept;
}

static void expand(BbpExplorer *explorer)
{
    BbpWorkspace *space = explorer->space;
    BBP_RESERVE(space, explorer->first, explorer->first_capacity, explorer->node_count + 3);
    explorer->tail = bbp_frontier_pop(&explorer->frontier);
    BbpReached *tail = bbp_frontier_state(&explorer->frontier, explorer->tail);
    tail->node = (uint32_t)explorer->node_count;
    explorer->first[explorer->node_count++] = (uint32_t)explorer->arc_count;
    int depth = (int)tail->words[0], last = space->length - !space->stops;
    if (tail->last_item == BBP_SEVERAL_ITEMS && depth > 0)
        explorer->arrivals = space->items;
    bool may_end = tail->most_depth >= last &&
                   bbp_sums_are_one_term_from_the_end(
                       &explorer->sums, bbp_frontier_vector(&explorer->frontier, explorer->tail));
    if (tail->least_depth < last)
        expand_at(explorer, depth, false);
    else
        explorer->arrivals++;
    if (space->stops)
        run_from_tail(explorer, depth, stop);
    else if (may_end && (space->copies || explorer->arrivals >= last))
        expand_at(explorer, last, true);
    explorer->shortest_moves += explorer->shortest_move;
    explorer->shortest_move = 0;
}

static void measure_sums(BbpThread *thread, void *argument)
{
    (void)thread;
    BbpExplorer *explorer = argument;
    explorer->sums = bbp_sums_measure(explorer->space, explorer->layout, &explorer->frontier.grain,
                                      explorer->parent, explorer->child);
}

BbpExplorer *bbp_explorer_new(BbpWorkspace *space, const BbpStateLayout *layout, BbpGrain grain,
                              const bool *successors, size_t most_arcs)
{
    BbpExplorer *explorer = bbp_workspace_take_kept(space, 1, sizeof *explorer);
    size_t items = (size_t)space->items;
    size_t menu_size = sizeof(Menu) + (items * (size_t)space->ways / 2 + 1) * 2 * sizeof(Pick);
    *explorer = (BbpExplorer){
        .space = space,
        .layout = layout,
        .frontier = bbp_frontier_new(space, layout, grain),
        .most_arcs = most_arcs,
        .is_rounded = bbp_grain_is_rounded(&grain),
        .successors = successors,
        .menus = bbp_workspace_take_kept(space, items + 1, menu_size),
        .menu_size = menu_size,
        .first = bbp_workspace_take_kept(space, ROOM, sizeof(uint32_t)),
        .arcs = bbp_workspace_take_kept(space, ROOM, sizeof(BbpArc)),
        .costs = bbp_workspace_take_kept(space, ROOM, sizeof(double)),
        .parent = bbp_workspace_take_kept(space, 1, space->thread->node_size),
        .child = bbp_workspace_take_kept(space, 1, space->thread->node_size),
    };
    explorer->first_capacity = explorer->arc_capacity = explorer->cost_capacity = ROOM;

    int64_t vector[BBP_MOST_RELAXED_FIELDS];
    BbpStateKey key = {0};
    bbp_state_read(layout, layout->blank, layout->relaxed_count, vector);
    bbp_grain_fill_buckets(&grain, layout, vector, key.buckets);
    bbp_frontier_arrive(&explorer->frontier, &key, vector,
                        &(BbpReached){.last_item = BBP_SEVERAL_ITEMS});
    (void)bbp_guard(space->thread, measure_sums, explorer); /* an error will come again */
    return explorer;
}

void bbp_explorer_free(BbpWorkspace *space, BbpExplorer *explorer)
{
    bbp_frontier_free(&explorer->frontier);
    void *blocks[] = {explorer->first, explorer->arcs,  explorer->costs, explorer->parent,
                      explorer->child, explorer->menus, explorer};
    for (size_t i = 0; i < sizeof blocks / sizeof *blocks; i++)
        bbp_workspace_release(space, blocks[i]);
}

static double arcs_per_node(const BbpExplorer *explorer)
{
    return fmax(1, (double)explorer->arc_count / (double)explorer->node_count);
}

/* Later states tend to have fewer arcs than those so far. Where the states are the same at every
 * depth, which they may be if none is a resource, one layer tells the whole. */
static double expected_arcs(const BbpExplorer *explorer)
{
    const BbpFrontier *frontier = &explorer->frontier;
    bool is_uniform = frontier->grain.clock < 0;
    for (int i = 0; i < explorer->layout->relaxed_count; i++)
        is_uniform &= !explorer->layout->fields[i].sense;
    int depth = bbp_frontier_state(frontier, explorer->tail)->least_depth;
    double layers = is_uniform ? fmax(1, (explorer->space->length - depth) / 2.0) : 1;
    return (double)explorer->arc_count +
           layers * arcs_per_node(explorer) * (double)frontier->heap_count / 2;
}

BbpExploration bbp_explorer_run(BbpExplorer *explorer, int64_t until)
{
    const BbpFrontier *frontier = &explorer->frontier;
    while (explorer->outcome == BBP_EXPLORING && explorer->space->work < until) {
        expand(explorer);
        if (explorer->outcome != BBP_EXPLORING)
            break;
        if (expected_arcs(explorer) > (double)explorer->most_arcs ||
            frontier->state_count > MOST_STATES)
            explorer->outcome = BBP_TOO_MANY_STATES;
        else if (!frontier->heap_count)
            explorer->outcome = BBP_EXPLORED;
    }
    return explorer->outcome;
}

size_t bbp_explorer_expected_bytes(const BbpExplorer *explorer)
{
    double arcs = explorer->node_count ? expected_arcs(explorer) : 0;
    return (size_t)fmin(arcs, (double)explorer->most_arcs) * (sizeof(BbpArc) + sizeof(double));
}

void bbp_explorer_allow(BbpExplorer *explorer, size_t most_arcs)
{
    explorer->most_arcs = most_arcs;
    explorer->outcome = explorer->frontier.heap_count ? BBP_EXPLORING : BBP_EXPLORED;
}

static double span_of(const BbpExplorer *explorer, int field)
{
    double least = INFINITY, most = -INFINITY;
    for (const BbpSumRange *sum = explorer->sums.at; sum < explorer->sums.at + explorer->sums.count;
         sum++)
        if (sum->field == field)
            return (double)(sum->most - sum->least);
    for (size_t state = 0; state < explorer->frontier.state_count; state++) {
        int64_t word = bbp_frontier_vector(&explorer->frontier, state)[field];
        double value = bbp_field_value(&explorer->layout->fields[field], word);
        least = fmin(least, value);
        most = fmax(most, value);
    }
    return most - least;
}

BbpSurvey bbp_explorer_survey(const BbpExplorer *explorer)
{
    BbpSurvey survey = {.arcs_per_node = arcs_per_node(explorer),
                        .short_move = explorer->shortest_moves / (double)explorer->node_count,
                        .tick = explorer->tick};
    for (int i = 0; i < explorer->layout->relaxed_count; i++)
        survey.spans[i] = span_of(explorer, i);
    return survey;
}

bool bbp_explorer_finish(BbpExplorer *explorer, BbpGraph *graph, int64_t **vectors)
{
    BbpWorkspace *space = explorer->space;
    const BbpFrontier *frontier = &explorer->frontier;
    uint32_t last = (uint32_t)explorer->node_count;
    size_t width = (size_t)explorer->layout->relaxed_count;
    uint32_t *states = bbp_workspace_take(space, last + 1, sizeof *states);
    *vectors = bbp_workspace_take(space, (last + 1) * width, sizeof **vectors);
    for (uint32_t state = 0; state < last; state++) {
        memcpy(*vectors + bbp_frontier_state(frontier, state)->node * width,
               bbp_frontier_vector(frontier, state), width * sizeof(int64_t));
        states[state + 1] = state + 1;
    }
    bbp_graph_replace(space, graph, last + 1, explorer->first, explorer->arcs, states);
    explorer->first = NULL;
    explorer->arcs = NULL;

    graph->first[last] = graph->first[last + 1] = (uint32_t)explorer->arc_count;
    for (BbpArc *arc = graph->arcs; arc < graph->arcs + explorer->arc_count; arc++)
        arc->head = arc->head == LAST_NODE ? last : bbp_frontier_state(frontier, arc->head)->node;
    return bbp_graph_set_costs(space, graph, explorer->costs);
}
