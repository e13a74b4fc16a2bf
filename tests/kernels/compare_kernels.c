/* Links with a generated model. On random nodes and cutoffs of each data file, every fast kernel
 * must give what the checked one gives, and so must replay in lanes. Prints the lane width and node
 * count of each comparison. */
#include <stdio.h>
#include <stdlib.h>

#include "core/guard.h"
#include "solve/solve.h"

extern const BbpModel bbp_model;

enum {
    DIVES = 6,
    LONG_DIVES = 2,
    RUNNERS = 21,
    KERNELS = 2 /* the checked one, then the fast one */
};

typedef struct {
    BbpThread *thread;
    BbpNode *node, *stepped;
    BbpChildren children;
} Side;

typedef struct {
    const char *path;
    int lanes;
    Side sides[KERNELS];
    uint64_t random;
    long compared, replayed;
} Comparison;

static uint64_t next_random(Comparison *comparison, uint64_t below)
{
    comparison->random = comparison->random * 6364136223846793005U + 1442695040888963407U;
    return (comparison->random >> 33) % below;
}

static void expect(const Comparison *comparison, bool holds, const char *what)
{
    if (holds)
        return;
    printf("%s: at %d bits and depth %d the kernels differ in %s\n", comparison->path,
           comparison->lanes, BBP_DEPTH(comparison->sides[0].node), what);
    exit(1);
}

static BbpNode *child_of(const Side *side, int index)
{
    return (BbpNode *)(side->children.nodes + (size_t)index * side->thread->node_size);
}

static void expand_both(Comparison *comparison, BbpCost cutoff)
{
    Side *checked = &comparison->sides[0];
    Side *fast = &comparison->sides[1];
    for (Side *side = checked; side <= fast; side++)
        bbp_model.expand(side->thread, side->node, cutoff, &side->children);
    expect(comparison, checked->children.generated == fast->children.generated,
           "the children generated");
    expect(comparison, checked->children.count == fast->children.count, "the survivors");
    for (int i = 0; i < checked->children.count; i++) {
        expect(comparison, checked->children.moves[i] == fast->children.moves[i], "a move");
        expect(comparison, child_of(checked, i)->bound == child_of(fast, i)->bound, "a bound");
        expect(comparison,
               bbp_model.guide(checked->thread, child_of(checked, i)) ==
                   bbp_model.guide(fast->thread, child_of(fast, i)),
               "a guide");
    }
    comparison->compared++;
}

static void descend(Comparison *comparison, int child)
{
    for (Side *side = comparison->sides; side < comparison->sides + KERNELS; side++) {
        memcpy(side->node, child_of(side, child), side->thread->node_size);
        expect(
            comparison,
            bbp_model.step(side->thread, side->stepped, side->children.moves[child], side->stepped),
            "what a heuristic's step allows");
        if (BBP_DEPTH(side->stepped) == side->thread->instance->length)
            expect(comparison, bbp_model.cost(side->thread, side->stepped) == side->node->bound,
                   "the cost after steps");
    }
}

static void dive(Comparison *comparison)
{
    Side *checked = &comparison->sides[0];
    bool pruning = next_random(comparison, 2);
    for (Side *side = checked; side < checked + KERNELS; side++) {
        side->thread->pruning = pruning;
        bbp_model.root(side->thread, side->node);
        bbp_model.root(side->thread, side->stepped);
    }
    expect(comparison, checked->node->bound == checked[1].node->bound, "the root's bound");
    for (bool open = checked->thread->instance->length > 0; open;) {
        /* An inherited L would hide the children's own. */
        if (next_random(comparison, 4))
            checked[0].node->bound = checked[1].node->bound = BBP_UNBOUNDED;
        expand_both(comparison, BBP_INFINITE);
        if (checked->children.count == 0)
            return;
        BbpCost some_bound =
            child_of(checked, (int)next_random(comparison, (uint64_t)checked->children.count))
                ->bound;
        expand_both(comparison, some_bound + (BbpCost)next_random(comparison, 2));
        if (checked->children.count == 0)
            expand_both(comparison, BBP_INFINITE);
        int child = (int)next_random(comparison, (uint64_t)checked->children.count);
        if (checked->children.moves[child] == BBP_MOVE_STOP)
            return;
        open = !checked->children.complete;
        descend(comparison, child);
    }
}

static void shuffle(Comparison *comparison, BbpItem *picks, int count)
{
    for (; count > 1; count--) {
        BbpItem *other = &picks[next_random(comparison, (uint64_t)count)], pick = *other;
        *other = picks[count - 1];
        picks[count - 1] = pick;
    }
}

/* Returns the position that it stops at. */
static int step_through(BbpThread *thread, BbpNode *node, const BbpItem *picks, int at, int end)
{
    while (at < end && bbp_model.step(thread, node, BBP_MOVE(picks[at], BBP_APPEND), node))
        at++;
    return at;
}

/* Feasible for as far as it is easily made so. */
static void draw_order(Comparison *comparison, BbpThread *thread, BbpItem *picks)
{
    const BbpInstance *instance = thread->instance;
    BbpNode *node = comparison->sides[0].node, *child = comparison->sides[0].stepped;
    int n = 0;
    for (int item = 0; item < instance->items.count; item++)
        for (int copy = 0; copy < (instance->copies ? instance->copies[item] : 1); copy++)
            picks[n++] = (BbpItem)(item * instance->ways);
    bbp_model.root_state(thread, node);
    for (int at = 0, tries = 0; at < n && tries < 20 * n; tries++) {
        shuffle(comparison, picks + at, n - at);
        picks[at] = (BbpItem)(picks[at] - picks[at] % instance->ways +
                              (int)next_random(comparison, (uint64_t)instance->ways));
        if (!bbp_model.step(thread, node, BBP_MOVE(picks[at], BBP_APPEND), child))
            continue;
        memcpy(node, child, thread->node_size);
        at++;
    }
}

/* Each runner comes to the order's tail by a prefix of its own, and goes some way along it. */
static void replay(Comparison *comparison, BbpThread *thread)
{
    int n = (int)thread->instance->length, count = 0, stops[RUNNERS], starts[RUNNERS];
    BbpItem *picks = bbp_allocate_or_unwind(thread, 2 * (size_t)n * sizeof *picks),
            *own = picks + n;
    BbpRunner runners[RUNNERS], *listed[RUNNERS];
    BbpCost costs[RUNNERS];
    draw_order(comparison, thread, picks);
    for (int tries = 0; count < RUNNERS && tries < 4 * RUNNERS; tries++) {
        BbpNode *node = bbp_allocate_or_unwind(thread, thread->node_size);
        BbpNode *alone = comparison->sides[0].node;
        int at = 1 + (int)next_random(comparison, (uint64_t)n - 1), from = at > 5 ? at - 5 : 0;
        memcpy(own, picks, (size_t)n * sizeof *own);
        shuffle(comparison, own + from, at - 1 - from);
        bbp_model.root_state(thread, node);
        if (step_through(thread, node, own, 0, at) < at)
            continue;
        stops[count] = step_through(thread, memcpy(alone, node, thread->node_size), picks, at, n);
        costs[count] = stops[count] == n ? bbp_model.cost(thread, alone) : BBP_INFINITE;
        int end = at + 1 + (int)next_random(comparison, (uint64_t)(n - at));
        runners[count] = (BbpRunner){node, starts[count] = at, end, false};
        listed[count] = &runners[count];
        count++;
    }
    bbp_model.replay(thread, picks, listed, count,
                     bbp_allocate_or_unwind(thread, BBP_REPLAY_ROOM * thread->node_size));
    for (int i = 0; i < count; i++) {
        const BbpRunner *runner = &runners[i];
        int stop = runner->has_failed ? runner->at
                                      : step_through(thread, runner->node, picks, runner->at, n);
        expect(comparison, stop == stops[i], "where a replay fails");
        expect(comparison, stop < n || bbp_model.cost(thread, runner->node) == costs[i],
               "the cost of a replay");
        comparison->replayed += runner->at - starts[i];
    }
}

static void set_up(Side *side, BbpThread *thread, bool fast)
{
    bbp_thread_use_kernel(thread, fast);
    size_t items = (size_t)thread->instance->room;
    side->thread = thread;
    side->node = bbp_allocate_or_unwind(thread, thread->node_size);
    side->stepped = bbp_allocate_or_unwind(thread, thread->node_size);
    side->children.nodes = bbp_allocate_or_unwind(thread, (2 * items + 2) * thread->node_size + 64);
    side->children.moves = bbp_allocate_or_unwind(thread, (items + 1) * sizeof(BbpMove));
}

static void dive_often(BbpThread *thread, void *comparison)
{
    for (int i = 0; i < (thread->instance->items.count > 32 ? LONG_DIVES : DIVES); i++)
        dive(comparison);
}

static void compare(BbpThread *thread, void *argument)
{
    Comparison *comparison = argument;
    bbp_solve_load(thread, bbp_input_open(thread, &(BbpInputOptions){.path = comparison->path}), 0,
                   comparison->lanes);
    BbpThread *fast = bbp_thread_fork(thread);
    set_up(&comparison->sides[0], thread, false);
    set_up(&comparison->sides[1], fast, true);
    if (bbp_guard(fast, dive_often, comparison) != BBP_OK)
        expect(comparison, false, bbp_fault_message(fast));
    if (bbp_model.replay && thread->instance->length > 1)
        replay(comparison, thread);
    printf("%d %d %ld %ld\n", thread->instance->fast_kernel, thread->instance->lane_bits,
           comparison->compared, comparison->replayed);
}

int main(int argc, char **argv)
{
    for (int i = 1; i < argc; i++) {
        for (int lanes = 16; lanes <= 64; lanes *= 2) {
            Comparison comparison = {.path = argv[i], .lanes = lanes, .random = (uint64_t)i};
            BbpPool *pool = bbp_pool_new(SIZE_MAX);
            BbpThread *thread = bbp_thread_new(&bbp_model, pool);
            if (bbp_guard(thread, compare, &comparison) != BBP_OK) {
                printf("%s\n", bbp_fault_message(thread));
                exit(1);
            }
            bbp_pool_free(pool);
        }
    }
    return 0;
}
