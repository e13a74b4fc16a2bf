/* Dives take at each position the first item of a list that fits. The first list is the nearest
 * that `local` came to an order, and each later one brings forward the items that were left over.
 */
#include "solve/diagnose.h"

#include "core/order.h"
#include "heuristic/common/random.h"
#include "heuristic/effort.h"
#include "search/heuristics.h"
#include "search/state.h"

enum {
    REQUIREMENTS = BBP_NO_ARC_REQUIREMENT + 1,
    MOST_DIVES = 100,
    MOST_WAYS = 16
};

static const double most_work = 2e7; /* in nanoseconds, beyond the first dive */

typedef struct {
    int last_fit;           /* the depth, in the latest dive; or the length of an order */
    bool is_placed;         /* by some prefix */
    uint64_t always_missed; /* by every try that failed */
} Item;

typedef struct {
    BbpThread *thread;
    BbpNode *node, *child;
    BbpItem *list, *prefix;
    Item *items;
    int64_t failures[REQUIREMENTS], tries;
} Trials;

typedef struct {
    const BbpNode *node;
    BbpItem pick;
    BbpNode *room;
    BbpMisses misses;
} Question;

static void ask(BbpThread *thread, void *argument)
{
    Question *question = argument;
    thread->model->lenient_step(thread, question->node, question->pick, question->room,
                                &question->misses);
}

/* An overflow past the first miss is no error of the spec's. */
static uint64_t misses_of(BbpThread *thread, const BbpNode *node, BbpItem pick, BbpNode *room)
{
    Question question = {node, pick, room, {.watched = UINT64_MAX}};
    BbpFault fault = bbp_guard(thread, ask, &question);
    bbp_rethrow(thread, fault == BBP_SPEC_ERROR ? BBP_OK : fault);
    return question.misses.missed;
}

/* Whatever else fails after an arc that does not exist, that is the cause. */
static int first_of(uint64_t missed)
{
    return missed >> BBP_NO_ARC_REQUIREMENT ? BBP_NO_ARC_REQUIREMENT
           : missed                         ? __builtin_ctzll(missed)
                                            : -1;
}

int bbp_diagnose_pick(BbpThread *thread, const BbpNode *node, BbpItem pick, BbpNode *room)
{
    return first_of(misses_of(thread, node, pick, room));
}

/* The first way in which the item fits, or -1. */
static int try_item(Trials *trials, int64_t item)
{
    BbpThread *thread = trials->thread;
    int64_t ways = thread->instance->ways;
    for (int way = 0; way < ways && way < MOST_WAYS; way++) {
        BbpItem pick = (BbpItem)(item * ways + way);
        trials->tries++;
        if (thread->model->step(thread, trials->node, BBP_MOVE(pick, BBP_APPEND), trials->child)) {
            trials->items[item].is_placed = true;
            return way;
        }
        uint64_t missed = misses_of(thread, trials->node, pick, trials->child);
        if (missed) {
            trials->failures[first_of(missed)]++;
            trials->items[item].always_missed &= missed;
        }
    }
    return -1;
}

/* Returns its length. The list ends up as the prefix's items and then the rest. */
static int dive(Trials *trials)
{
    BbpThread *thread = trials->thread;
    const BbpInstance *instance = thread->instance;
    BbpItem *list = trials->list;
    memcpy(trials->node, bbp_search_of(thread)->root, thread->node_size);
    for (int item = 0; item < instance->items.count; item++)
        trials->items[item].last_fit = (int)instance->length;
    for (int depth = 0;; depth++) {
        int chosen = -1, way = -1;
        for (int at = depth; at < instance->length; at++) {
            int fits = try_item(trials, list[at]);
            if (fits >= 0)
                trials->items[list[at]].last_fit = depth;
            if (chosen < 0 && fits >= 0) {
                chosen = at;
                way = fits;
            }
        }
        if (chosen < 0 || *thread->abort)
            return depth;
        BbpItem item = list[chosen];
        memmove(list + depth + 1, list + depth, (size_t)(chosen - depth) * sizeof *list);
        list[depth] = item;
        trials->prefix[depth] = (BbpItem)(item * instance->ways + way);
        thread->model->step(thread, trials->node, BBP_MOVE(trials->prefix[depth], BBP_APPEND),
                            trials->node);
    }
}

/* Each item that was left over goes where it last fitted; one of them, anywhere before. */
static void bring_forward(Trials *trials, int length, uint64_t *random)
{
    int n = (int)trials->thread->instance->length, count = 0;
    BbpItem *list = trials->list, *old = memcpy(trials->prefix, list, (size_t)n * sizeof *list);
    Item *drawn = &trials->items[old[length + bbp_random_below(random, n - length)]];
    if (drawn->last_fit < n)
        drawn->last_fit = bbp_random_below(random, drawn->last_fit + 1);
    for (int depth = 0; depth <= length; depth++) {
        for (int at = length; at < n; at++)
            if (trials->items[old[at]].last_fit == (depth < length ? depth : n))
                list[count++] = old[at];
        if (depth < length)
            list[count++] = old[depth];
    }
}

static void start_list(Trials *trials)
{
    const BbpInstance *instance = trials->thread->instance;
    const BbpItem *nearest = bbp_heuristics_nearest(trials->thread);
    if (nearest && bbp_order_length(nearest, instance->length) == instance->length) {
        for (int i = 0; i < instance->length; i++)
            trials->list[i] = (BbpItem)(nearest[i] / instance->ways);
        return;
    }
    for (int item = 0, count = 0; item < instance->items.count; item++)
        for (int copy = 0; copy < bbp_order_copies(instance, item); copy++)
            trials->list[count++] = (BbpItem)item;
}

static bool is_unplaced(const Item *item)
{
    return !item->is_placed && item->always_missed != UINT64_MAX;
}

/* A `require` that looks ahead stops every item for the sake of one. So the culprit is the item
 * that always fails what the fewest others do. */
static void find_culprit(const Trials *trials, BbpDiagnosis *diagnosis)
{
    int count = (int)trials->thread->instance->items.count, fewest = INT32_MAX;
    int stopped[REQUIREMENTS] = {0};
    for (int item = 0; item < count; item++)
        for (int r = 0; r < REQUIREMENTS && is_unplaced(&trials->items[item]); r++)
            stopped[r] += (int)(trials->items[item].always_missed >> r & 1);
    diagnosis->item_requirement = -1;
    for (int item = 0; item < count; item++) {
        if (!is_unplaced(&trials->items[item]))
            continue;
        if (!diagnosis->unplaced_count++)
            diagnosis->item = item;
        for (int r = 0; r < REQUIREMENTS; r++)
            if (trials->items[item].always_missed >> r & 1 && stopped[r] < fewest) {
                fewest = stopped[r];
                diagnosis->item = item;
                diagnosis->item_requirement = r;
            }
    }
}

static void *reserve(BbpThread *thread, int64_t count, size_t size)
{
    return bbp_allocate_or_unwind(thread, (size_t)count * size + 64);
}

void bbp_diagnose(BbpThread *thread, BbpResult *result)
{
    const BbpInstance *instance = thread->instance;
    int n = (int)instance->length;
    bbp_thread_use_kernel(thread, false);
    Trials trials = {.thread = thread, .node = reserve(thread, 1, thread->node_size)};
    trials.child = reserve(thread, 1, thread->node_size);
    trials.list = reserve(thread, n, sizeof(BbpItem));
    trials.prefix = reserve(thread, n, sizeof(BbpItem));
    trials.items = reserve(thread, instance->items.count, sizeof(Item));
    BbpItem *longest = reserve(thread, n, sizeof(BbpItem));
    for (int item = 0; item < instance->items.count; item++)
        trials.items[item].always_missed = UINT64_MAX;
    start_list(&trials);

    BbpDiagnosis diagnosis = {.prefix = longest};
    uint64_t random = 0;
    double try_work = 3 * BBP_EFFORT_CHEAP_STEP * bbp_effort_new(thread, false).step_weight;
    for (int k = 0; k < MOST_DIVES && (double)trials.tries * try_work < most_work; k++) {
        int length = dive(&trials);
        if (length > diagnosis.length)
            memcpy(longest, trials.prefix, (size_t)(diagnosis.length = length) * sizeof *longest);
        if (length == n || *thread->abort)
            break;
        bring_forward(&trials, length, &random);
    }
    for (int r = 0; r < REQUIREMENTS; r++) {
        diagnosis.failures += trials.failures[r];
        if (trials.failures[r] > diagnosis.its_failures) {
            diagnosis.requirement = r;
            diagnosis.its_failures = trials.failures[r];
        }
    }
    find_culprit(&trials, &diagnosis);
    bbp_pool_move(bbp_thread_pool(thread), result->pool, longest);
    result->diagnosis = diagnosis;
}
