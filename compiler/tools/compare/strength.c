/* Names alone do not say which of two bounds or dominances is the stronger, so this tries both on
 * the same nodes, met in random dives. */
#include "tools/compare/compare.h"

#include "core/machine.h"
#include "core/pool.h"

enum {
    SAMPLED_INSTANCES = 3,
    SAMPLED_NODES = 1000,
    PAIRED_NODES = 300,
    CHOICES = 5, /* a dive picks among the first few items left, so that dives meet in one set */
};

static const double SAMPLING_SECONDS = 0.1;

/* One search's view of the sample: its build lays nodes out in its own way. */
typedef struct {
    const Instance *instance;
    BbpThread *thread;
    char *nodes;
} Side;

typedef struct {
    Side sides[2];
    int side, count;
    int parents[SAMPLED_NODES];
    BbpMove moves[SAMPLED_NODES];
    bool dominates[2][PAIRED_NODES][PAIRED_NODES];
    SearchLine line;
    uint64_t random;
} Sample;

static BbpNode *node_at(const Side *side, int number)
{
    return (BbpNode *)(side->nodes + (size_t)number * side->thread->node_size);
}

/* Builds a node with its L. Returns false if it is never generated or is complete. */
static bool build_node(Sample *sample, int number)
{
    const Side *side = &sample->sides[sample->side];
    BbpThread *thread = side->thread;
    const BbpModel *model = thread->model;
    BbpNode *node = node_at(side, number);
    const BbpNode *parent = node_at(side, sample->parents[number]);
    if (model->place(thread, parent, sample->moves[number], node) != BBP_ALIVE ||
        BBP_DEPTH(node) == thread->instance->items.count)
        return false;
    for (int k = 0; k < model->bounds.count && node->bound != BBP_INFINITE; k++) {
        BbpCost bound = model->bound(thread, k, node);
        node->bound = bound > node->bound ? bound : node->bound;
    }
    return true;
}

static BbpMove random_move(Sample *sample, const BbpThread *thread, const BbpNode *parent)
{
    sample->random = sample->random * 6364136223846793005U + 1442695040888963407U;
    int64_t left = thread->instance->items.count - BBP_DEPTH(parent);
    int64_t skipped = (int64_t)(sample->random >> 40) % (left < CHOICES ? left : CHOICES);
    int item = 0;
    while (!(BBP_REMAINING(parent)[item / 64] >> item % 64 & 1) || skipped-- > 0)
        item++;
    int branch = thread->model->branch;
    bool prepend =
        branch == BBP_BRANCH_BOTH ? sample->random >> 39 & 1 : branch != BBP_BRANCH_APPEND;
    return BBP_MOVE(item, prepend ? BBP_PREPEND : BBP_APPEND);
}

static void dive(Sample *sample, const BbpThread *thread)
{
    double deadline = bbp_clock() + SAMPLING_SECONDS;
    int parent = 0;
    sample->count = 1;
    for (int tries = 0; tries < SAMPLED_NODES - 1 && bbp_clock() < deadline; tries++) {
        const BbpNode *from = node_at(&sample->sides[0], parent);
        if (thread->instance->items.count == 0 ||
            node_at(&sample->sides[0], 0)->bound == BBP_INFINITE)
            return;
        sample->parents[sample->count] = parent;
        sample->moves[sample->count] = random_move(sample, thread, from);
        bool built = build_node(sample, sample->count);
        parent = built && node_at(&sample->sides[0], sample->count)->bound != BBP_INFINITE
                     ? sample->count
                     : 0;
        sample->count += built;
    }
}

static void try_dominances(Sample *sample, BbpThread *thread)
{
    const Side *side = &sample->sides[sample->side];
    for (int a = 0; a < sample->count && a < PAIRED_NODES; a++) {
        for (int b = 0; b < sample->count && b < PAIRED_NODES; b++) {
            bool dominates = false;
            for (int k = 0; k < thread->model->dominances.count && !dominates; k++)
                dominates = thread->model->dominates(thread, k, node_at(side, a), node_at(side, b));
            sample->dominates[sample->side][a][b] = dominates;
        }
    }
}

/* The first side chooses the nodes, and the second builds the same. */
static void sample_side(BbpThread *thread, void *argument)
{
    Sample *sample = argument;
    Side *side = &sample->sides[sample->side];
    bbp_solve_load(thread, side->instance->input, side->instance->index, BBP_LANES_NONE);
    side->nodes = bbp_allocate_or_unwind(thread, SAMPLED_NODES * thread->node_size);
    thread->model->root(thread, node_at(side, 0));
    if (sample->side == 0)
        dive(sample, thread);
    for (int number = 1; sample->side == 1 && number < sample->count; number++)
        build_node(sample, number);
    if (sample->line == LINE_DOMINANCE)
        try_dominances(sample, thread);
}

static void find_leads(const Sample *sample, bool ahead[2])
{
    for (int side = 0; side < 2; side++) {
        for (int a = 0; sample->line == LINE_BOUND && a < sample->count; a++)
            ahead[side] |= node_at(&sample->sides[side], a)->bound >
                           node_at(&sample->sides[1 - side], a)->bound;
        int paired = sample->line == LINE_BOUND ? 0 : (int)fmin(sample->count, PAIRED_NODES);
        for (int a = 0; a < paired; a++) {
            for (int b = 0; b < paired; b++)
                ahead[side] |= sample->dominates[side][a][b] && !sample->dominates[1 - side][a][b];
        }
    }
}

/* An instance that loads too slowly to be solved within the limits is not sampled. */
static bool is_worth_sampling(const Candidate *a, const Candidate *b, int instance)
{
    return a->outcomes[instance].counts.branched > 0 && b->outcomes[instance].counts.branched > 0;
}

int compare_sampled_strength(Experiment *experiment, Candidate *a, Candidate *b, SearchLine line)
{
    const BbpModel *models[2] = {candidate_jit(experiment, a), candidate_jit(experiment, b)};
    size_t limit = experiment->options.memory_limit;
    Arena scratch = {0};
    Sample *sample = NEW(&scratch, Sample);
    sample->line = line;
    bool ahead[2] = {false, false};
    for (int i = 0, sampled = 0; i < experiment->instances.count && sampled < SAMPLED_INSTANCES;
         i++) {
        if (!is_worth_sampling(a, b, i))
            continue;
        sampled++;
        BbpPool *pool = bbp_pool_new(limit ? limit : bbp_options_default_memory());
        bool whole = pool && models[0] && models[1];
        for (sample->side = 0; whole && sample->side < 2; sample->side++) {
            BbpThread *thread = bbp_thread_new(models[sample->side], pool);
            sample->sides[sample->side] = (Side){&experiment->instances.at[i], thread, NULL};
            if (thread)
                thread->abort = experiment->options.cancel;
            whole = thread && bbp_guard(thread, sample_side, sample) == BBP_OK;
        }
        if (whole)
            find_leads(sample, ahead);
        bbp_pool_free(pool);
    }
    arena_free(&scratch);
    return ahead[0] - ahead[1];
}
