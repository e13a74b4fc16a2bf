#include "solve/given.h"

#include "core/order.h"
#include "search/state.h"
#include "solve/diagnose.h"

enum {
    MOST_RETREATS = 100000 /* in looking for choices that were not given */
};

static void explain_count(BbpText *why, const BbpInstance *instance, int64_t item, int64_t count)
{
    long long number = instance->items.first + item;
    if (instance->copies)
        bbp_text_add(why, "%lld has %lld %s, and is there %lld %s", number,
                     (long long)instance->copies[item],
                     instance->copies[item] == 1 ? "copy" : "copies", (long long)count,
                     count == 1 ? "time" : "times");
    else
        bbp_text_add(why, count ? "%lld appears twice" : "%lld is missing", number);
}

/* Fills `order`, each item in its first way, or says why the numbers are no order of the items. */
static bool to_picks(BbpThread *thread, BbpList numbers, BbpItem *order, BbpText *why)
{
    const BbpInstance *instance = thread->instance;
    BbpRange items = instance->items;
    int64_t *seen = bbp_allocate_or_unwind(thread, (size_t)items.count * sizeof *seen);
    for (int64_t i = 0; i < instance->length; i++)
        order[i] = BBP_STOP;
    for (int64_t i = 0; i < numbers.count && !why->length; i++) {
        long long number = numbers.at[i].integer;
        uint64_t item = (uint64_t)number - (uint64_t)items.first;
        if (item >= (uint64_t)items.count)
            bbp_text_add(why, "%lld is not among them", number);
        else if (++seen[item] > 1 && !instance->copies)
            explain_count(why, instance, (int64_t)item, seen[item]);
        else if (i < instance->length)
            order[i] = (BbpItem)((int64_t)item * instance->ways);
    }
    for (int64_t item = 0; item < items.count && !why->length; item++) {
        int64_t copies = bbp_order_copies(instance, item);
        if (seen[item] > copies || (seen[item] < copies && !thread->model->stops))
            explain_count(why, instance, item, seen[item]);
    }
    bbp_release(thread, seen);
    return why->length == 0;
}

static bool has_given_choices(const BbpThread *thread, BbpGivenOrder given, int64_t position)
{
    for (int i = 0; i < thread->model->choices.count; i++)
        if (given.choices[i] && given.choices[i][position].integer != thread->chosen[i])
            return false;
    return true;
}

/* Moves the pick on to the first way, from its own, that fits. Sets `requirement`, unless that is
 * NULL, to one that stood in the way. */
static bool place_somehow(BbpThread *thread, BbpGivenOrder given, char *nodes, int64_t position,
                          int64_t *pick, int *requirement)
{
    const BbpInstance *instance = thread->instance;
    char *parent = nodes + (size_t)position * thread->node_size;
    int64_t end = (given.items.at[position].integer - instance->items.first + 1) * instance->ways;
    while (*pick < end) {
        BbpFate fate = thread->model->place(thread, (BbpNode *)parent, BBP_MOVE(*pick, BBP_APPEND),
                                            (BbpNode *)(parent + thread->node_size));
        if (fate == BBP_ALIVE && has_given_choices(thread, given, position))
            return true;
        if (requirement && fate == BBP_INFEASIBLE && has_given_choices(thread, given, position))
            *requirement = bbp_diagnose_pick(thread, (BbpNode *)parent, (BbpItem)*pick,
                                             (BbpNode *)(parent + thread->node_size));
        *pick = bbp_next_pick(instance, *pick, fate);
    }
    return false;
}

/* Finds the first ways that make the order a solution. Returns -1, or else the position that it
 * could not get past, with a requirement that failed there or -1. The thread is on kernel 0. */
static int64_t choose_ways(BbpThread *thread, BbpGivenOrder given, BbpItem *order, int *requirement)
{
    const int64_t count = given.items.count, ways = thread->instance->ways;
    const size_t size = thread->node_size;
    const bool pruning = thread->pruning;
    char *nodes = bbp_allocate_or_unwind(thread, (size_t)(count + 1) * size);
    memcpy(nodes, bbp_search_of(thread)->root, size);
    thread->pruning = false;
    int64_t position = 0, deepest = 0, pick = count ? order[0] : 0;
    for (int retreats = 0; deepest >= 0 && retreats < MOST_RETREATS;) {
        if (position < count && place_somehow(thread, given, nodes, position, &pick,
                                              position == deepest ? requirement : NULL)) {
            order[position++] = (BbpItem)pick;
            pick = position < count ? order[position] / ways * ways : 0;
            *requirement = position > deepest ? -1 : *requirement;
            deepest = position > deepest ? position : deepest;
        } else if (position == count &&
                   thread->model->cost(thread, (BbpNode *)(nodes + (size_t)count * size)) !=
                       BBP_INFINITE) {
            deepest = -1;
        } else if (position == 0) {
            break;
        } else {
            pick = order[--position] + 1;
            retreats++;
        }
    }
    thread->pruning = pruning;
    bbp_release(thread, nodes);
    return deepest;
}

void bbp_given_adopt(BbpThread *thread, BbpReplay *replay, const char *subject, BbpGivenOrder order)
{
    const BbpModel *model = thread->model;
    BbpRange items = thread->instance->items;
    char bytes[128];
    BbpText why = bbp_text_in(bytes, sizeof bytes);
    if (!to_picks(thread, order.items, replay->order, &why))
        bbp_unwind(thread, BBP_DATA_ERROR, "%s is not %s of %s, which are %lld..%lld%s: %s",
                   subject, model->stops || model->repeats ? "an order" : "a permutation",
                   model->permuted, (long long)items.first,
                   (long long)(items.first + items.count - 1),
                   model->stops || model->repeats ? "" : ", each once", bytes);

    int requirement = -1;
    int failed_at =
        model->choices.count ? (int)choose_ways(thread, order, replay->order, &requirement) : -1;
    BbpCost cost = failed_at >= 0
                       ? BBP_INFINITE
                       : bbp_replay_order(thread, replay, replay->order, &failed_at, NULL, NULL);
    if (failed_at < order.items.count && !model->choices.count)
        requirement =
            bbp_diagnose_pick(thread, replay->node, replay->order[failed_at], replay->child);
    char cause_bytes[BBP_MESSAGE_SIZE / 2];
    BbpText cause = bbp_text_in(cause_bytes, sizeof cause_bytes);
    if (model->choices.count && !order.choices[0])
        bbp_text_add(&cause, "could not be placed by any of the choices tried%s",
                     requirement < 0 ? "" : ", and ");
    else if (requirement < 0)
        bbp_text_add(&cause, model->choices.count ? "has no such choice" : "cannot be placed");
    if (requirement >= 0) {
        bbp_text_add(&cause, "fails ");
        bbp_result_add_requirement(&cause, model, requirement);
    }
    if (failed_at < order.items.count)
        bbp_unwind(thread, BBP_DATA_ERROR,
                   "%s is infeasible: %lld, at position %d, %s; give a feasible "
                   "order, or `local` to search for one",
                   subject, (long long)order.items.at[failed_at].integer, failed_at + 1,
                   cause_bytes);
    if (cost == BBP_INFINITE)
        bbp_unwind(thread, BBP_DATA_ERROR, "%s is infeasible: %s", subject,
                   model->stops ? "it ends where `complete if` does not hold" : "it has no cost");
    bbp_search_adopt(thread, replay->order, cost);
}
