/* Names alone do not say which of two bounds or dominances is the stronger, so this compiles both
 * into one model and tries them on the same nodes, met in random dives. */
#include "tools/compare/compare.h"

#include "core/machine.h"
#include "core/order.h"
#include "core/pool.h"
#include "driver/jit.h"
#include "heuristic/common/random.h"

enum {
    SAMPLED_INSTANCES = 3,
    SAMPLED_NODES = 1000,
    PAIRED_NODES = 300,
    CHOICES = 5, /* a dive picks among the first few items left, so that dives meet in one set */
};

static const double SAMPLING_SECONDS = 0.1;

typedef struct {
    const Sextuple *sides[2], *both;
    const Instance *instance;
    bool ahead[2];
} Sample;

static bool has(Routines some, Routines all, int index)
{
    return sextuple_includes(some, (Routines){&all.at[index], 1, 0});
}

/* Raises each side's L from its parent's. Returns whether the node may have a completion. */
static bool compare_bounds(BbpThread *thread, Sample *sample, BbpNode *node, BbpCost lower[2])
{
    for (int k = 0; k < sample->both->bounds.count; k++) {
        BbpCost bound = thread->model->bound(thread, k, node);
        for (int side = 0; side < 2; side++)
            if (bound > lower[side] && has(sample->sides[side]->bounds, sample->both->bounds, k))
                lower[side] = bound;
    }
    sample->ahead[lower[1] > lower[0]] |= lower[0] != lower[1];
    node->bound = lower[0];
    return lower[0] != BBP_INFINITE;
}

static void compare_dominances(BbpThread *thread, Sample *sample, BbpNode *a, BbpNode *b)
{
    Routines rules = sample->both->dominances;
    bool holds[2] = {false, false};
    for (int k = 0; k < rules.count; k++)
        for (int side = 0; side < 2; side++)
            holds[side] |= has(sample->sides[side]->dominances, rules, k) &&
                           thread->model->dominates(thread, k, a, b);
    sample->ahead[holds[1]] |= holds[0] != holds[1];
}

static BbpMove random_move(uint64_t *random, const BbpThread *thread, const BbpNode *parent)
{
    int left = 0, item = 0, ways = (int)thread->instance->ways;
    for (int i = 0; i < thread->instance->items.count; i++)
        left += bbp_is_remaining(parent, i);
    int skipped = bbp_random_below(random, left < CHOICES ? left : CHOICES);
    while (!bbp_is_remaining(parent, item) || skipped-- > 0)
        item++;
    int branch = thread->model->branch;
    int way = ways > 1 ? bbp_random_below(random, ways < CHOICES ? ways : CHOICES) : 0;
    return BBP_MOVE(item * ways + way,
                    branch == BBP_BRANCH_BOTH ? bbp_random_below(random, 2) : branch);
}

static void dive(BbpThread *thread, void *argument)
{
    Sample *sample = argument;
    bbp_solve_load(thread, sample->instance->input, sample->instance->index, BBP_LANES_NONE);
    const size_t size = thread->node_size;
    const int64_t length = thread->instance->length;
    char *nodes = bbp_allocate_or_unwind(thread, SAMPLED_NODES * size);
    BbpNode *root = (BbpNode *)nodes, *parent = root;
    BbpCost at_root[2] = {BBP_UNBOUNDED, BBP_UNBOUNDED}, lower[2];
    thread->model->root(thread, root);
    if (length == 0 || !compare_bounds(thread, sample, root, at_root))
        return;
    uint64_t random = 0;
    double deadline = bbp_clock() + SAMPLING_SECONDS;
    for (size_t tries = 1, count = 1; tries < SAMPLED_NODES && bbp_clock() < deadline; tries++) {
        BbpNode *node = (BbpNode *)(nodes + count * size);
        if (parent == root)
            memcpy(lower, at_root, sizeof lower);
        bool goes_on = thread->model->place(thread, parent, random_move(&random, thread, parent),
                                            node) == BBP_ALIVE &&
                       BBP_DEPTH(node) < length && compare_bounds(thread, sample, node, lower);
        parent = goes_on ? node : root;
        for (size_t other = 1; goes_on && count < PAIRED_NODES && other < count; other++) {
            compare_dominances(thread, sample, node, (BbpNode *)(nodes + other * size));
            compare_dominances(thread, sample, (BbpNode *)(nodes + other * size), node);
        }
        count += goes_on;
    }
}

static Routines union_of(Arena *arena, Routines first, Routines second)
{
    first.capacity = first.count; /* so that it is copied before it grows */
    for (int i = 0; i < second.count; i++)
        if (!has(first, second, i))
            PUSH(arena, first, second.at[i]);
    return first;
}

int compare_sampled_strength(Experiment *experiment, const Candidate *a, const Candidate *b)
{
    Compilation both = a->compilation;
    Sample sample = {{&a->compilation.sextuple, &b->compilation.sextuple}, .both = &both.sextuple};
    both.sextuple.bounds =
        union_of(experiment->arena, both.sextuple.bounds, sample.sides[1]->bounds);
    both.sextuple.dominances =
        union_of(experiment->arena, both.sextuple.dominances, sample.sides[1]->dominances);
    Module *module = jit_load(experiment->arena, &both);
    size_t limit = experiment->options.memory_limit;
    for (int i = 0, sampled = 0;
         module && i < experiment->instances.count && sampled < SAMPLED_INSTANCES; i++) {
        /* An instance that loads too slowly to be solved within the limits is not sampled. */
        if (!a->outcomes[i].counts.branched || !b->outcomes[i].counts.branched)
            continue;
        sampled++;
        sample.instance = &experiment->instances.at[i];
        BbpPool *pool = bbp_pool_new(limit ? limit : bbp_options_default_memory());
        BbpThread *thread = pool ? bbp_thread_new(module->model, pool) : NULL;
        if (thread) {
            thread->abort = experiment->options.cancel;
            bbp_guard(thread, dive, &sample);
        }
        bbp_pool_free(pool);
    }
    module_free(module);
    return sample.ahead[0] - sample.ahead[1];
}
