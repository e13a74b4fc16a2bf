/* Which tests run on an instance, and what share of the work each gets. */
#include "check/hunt.h"
#include "front/find.h"

/* In hundredths of the instance's allowance. */
enum {
    SHARE_ENUMERATING = 70,
    SHARE_TRYING_TO_ENUMERATE = 8, /* where `require` may keep the tree small */
    SHARE_CENSUS = 30,
    SHARE_EVERY_ORDER = 25,
    SHARE_HEURISTIC = 10,
    SHARE_PROFILE = 2,
    SHARE_FIRST_SAMPLES = 15,
    SHARE_OPTIMUM = 25,
    SHARE_OPTIMUM_WITH_PRUNE = 60,
    SHARE_LAST_SAMPLES = 40,
    SHARE_AFTER_ENUMERATING = 10
};

enum {
    STINTS =
        200, /* in an allowance, unless the instance is so large that one would achieve nothing */
    STINTS_PER_PART = 10,
    FEWEST_IN_PART = 5,
    MOST_IN_PART = 7,
    MOST_IN_SOLVED_PART = 20,
    MOST_TO_PERMUTE = 9,
    PART_PRICE = 200000,
    SAMPLE_PRICE = 500
};

static void set_up(Hunt *hunt, int64_t allowance)
{
    const BbpModel *model = hunt->model;
    int n = hunt->n = (int)hunt->thread->instance->items.count;
    bbp_thread_use_kernel(hunt->thread, false);
    hunt->thread->pruning = false;
    hunt->both_ends = model->branch == BBP_BRANCH_BOTH;
    hunt->end = model->branch == BBP_BRANCH_PREPEND ? BBP_PREPEND : BBP_APPEND;
    hunt->best_cost = BBP_INFINITE;
    hunt->best_order = HUNT_ARRAY(hunt, BbpItem, n);
    hunt->items = HUNT_ARRAY(hunt, BbpItem, n);
    hunt->found = HUNT_ARRAY(hunt, BbpMove, n);
    hunt->claims = HUNT_ARRAY(hunt, BbpCost, (size_t)n * (size_t)model->bounds.count);
    hunt->walker.moves = HUNT_ARRAY(hunt, BbpMove, n);
    hunt->trail = trail_new(hunt);
    hunt->other = trail_new(hunt);
    hunt->scratch = trail_new(hunt);
    take_measures(hunt);
    set_prices(hunt);
    hunt->stint = allowance / STINTS + 4 * n * hunt->prices.place[n];

    for (int i = 0; i < hunt->findings->dominances.count; i++)
        hunt->dominance_reads_bound |=
            block_has_expr(&hunt->findings->dominances.at[i]->body, EXPR_BOUND);
}

/* If no `require` cuts the tree. Under `both`, a prefix and suffix of d items split in d + 1 ways.
 */
static double price_of_enumerating(const Hunt *hunt)
{
    double price = 0, orders = 1;
    for (int depth = 1; depth <= hunt->n && price < 1e18; depth++) {
        int left = hunt->n - depth;
        double node = (double)(hunt->prices.place[left] + (left ? hunt->n : hunt->prices.cost[0]));
        for (int i = 0; left && i < hunt->model->bounds.count; i++)
            node += (double)hunt->prices.bounds[i][left];
        node += left && hunt->model->dominances.count ? 100 : 0;
        orders *= left + 1;
        price += orders * node * (hunt->both_ends ? depth + 1 : 1);
    }
    return price;
}

/* Under `both`, every prefix with every suffix. */
static bool explore_suffixes(Hunt *hunt, int depth, Records *census, int64_t until)
{
    if (!explore(hunt, &hunt->trail, depth, census, until))
        return false;
    for (int item = 0; hunt->both_ends && depth < hunt->n - 1 && item < hunt->n; item++)
        if (is_left(node_at(hunt, &hunt->trail, depth), item) &&
            extend(hunt, &hunt->trail, depth, BBP_MOVE(item, BBP_PREPEND)) == BBP_ALIVE &&
            !explore_suffixes(hunt, depth + 1, census, until))
            return false;
    return true;
}

static void enumerate(Hunt *hunt, int64_t hundredth)
{
    Trial *trial = hunt->trial;
    if (hunt->findings->tests_prepend && hunt->n <= MOST_TO_PERMUTE)
        trial->every_order = test_every_order_at_both_ends(hunt, SHARE_EVERY_ORDER * hundredth);
    bool fits = price_of_enumerating(hunt) <= (double)(SHARE_ENUMERATING * hundredth);
    if (!fits && !hunt->model->has_require)
        return;
    Records census = {0};
    int64_t until =
        hunt->work + (fits ? 2 * SHARE_ENUMERATING : SHARE_TRYING_TO_ENUMERATE) * hundredth;
    trial->every_node = hunt->best_is_optimal =
        explore_suffixes(hunt, 0, hunt->model->dominances.count ? &census : NULL, until);
    if (trial->every_node)
        trial->every_pair = test_census(hunt, &census, SHARE_CENSUS * hundredth);
    records_free(hunt, &census);
}

typedef struct {
    Hunt *whole;
    Hunt part;
    int items;
} Cutting;

static bool doubts_prune(const Hunt *hunt)
{
    return hunt->findings->tests_prune && hunt->trial->optimum == OPTIMUM_UNDECIDED &&
           !is_refuted(hunt, FAULT_PRUNE, 0);
}

static void hunt_part(BbpThread *thread, void *argument)
{
    Cutting *cutting = argument;
    Hunt *whole = cutting->whole, *part = &cutting->part;
    part->params = cut_part(whole, thread, cutting->items);
    BbpInput *input = bbp_input_open(thread, &(BbpInputOptions){.values = part->params});
    part->model->load(thread, bbp_input_data(thread, input, 0));
    if (thread->instance->items.count != cutting->items)
        return;
    int64_t allowance = STINTS_PER_PART * whole->stint;
    set_up(part, allowance);
    if (part->n <= MOST_IN_PART)
        enumerate(part, allowance / 100);
    else
        find_good_order(part, whole->stint / 4);
    if (doubts_prune(whole))
        test_optimum(part, allowance);
    whole->trial->parts++;
}

/* Small ones are enumerated. A larger one can only be solved, which is all that a prune needs. */
static int part_size(Hunt *hunt)
{
    int most = doubts_prune(hunt) && random_below(hunt, 2) ? MOST_IN_SOLVED_PART : MOST_IN_PART;
    if (most >= hunt->n)
        most = hunt->n - 1;
    return FEWEST_IN_PART + random_below(hunt, 1 + random_below(hunt, most - FEWEST_IN_PART + 1));
}

/* A part that the spec refuses, or fails on, was not a fair one: it is passed over. */
static void sample_part(Hunt *hunt)
{
    int items = part_size(hunt);
    BbpPool *pool = bbp_pool_new(bbp_memory_left(hunt->thread));
    BbpThread *thread = pool ? bbp_thread_new(hunt->model, pool) : NULL;
    Trial trial = {.name = hunt->trial->name};
    Cutting cutting = {hunt,
                       {hunt->check, hunt->findings, hunt->model, thread, .trial = &trial,
                        .is_part = true, .random = mixed(hunt->random)},
                       items};
    if (thread) {
        thread->abort = hunt->thread->abort;
        bbp_guard(thread, hunt_part, &cutting);
    }
    bbp_pool_free(pool);
    spend(hunt, PART_PRICE + cutting.part.work);
}

typedef struct {
    void (*sample)(Hunt *hunt);
    int weight; /* 0 if it has nothing to test */
    int64_t work;
} Sampler;

static void sample(Hunt *hunt, int64_t allowance)
{
    const Trial *trial = hunt->trial;
    bool has_order = hunt->best_cost != BBP_INFINITE && hunt->n > 0;
    /* Enumerating tries one sequence of moves for each prefix and suffix; sampling tries others. */
    bool has_more_nodes = has_order && (!trial->every_node || hunt->both_ends);
    bool has_rules = hunt->model->bounds.count || hunt->model->dominances.count ||
                     hunt->findings->tests_prune || hunt->findings->tests_prepend;
    Sampler samplers[] = {
        {sample_bounds, .weight = 5 * (has_more_nodes && hunt->model->bounds.count)},
        {sample_dominance, .weight = 5 * (has_order && hunt->model->dominances.count &&
                                          (has_more_nodes || !trial->every_pair))},
        {sample_ends, .weight = has_order && hunt->findings->tests_prepend &&
                                (hunt->both_ends || !trial->every_order)},
        {sample_part, .weight = (doubts_prune(hunt) ? 10 : 3) * (has_rules && hunt->params)},
    };
    for (int64_t until = hunt->work + allowance; hunt->work < until;) {
        Sampler *next = NULL;
        for (Sampler *sampler = samplers; sampler < samplers + sizeof samplers / sizeof *samplers;
             sampler++)
            if (sampler->weight &&
                (!next || sampler->work / sampler->weight < next->work / next->weight))
                next = sampler;
        if (!next)
            return;
        int64_t before = hunt->work;
        next->sample(hunt);
        spend(hunt, SAMPLE_PRICE);
        next->work += hunt->work - before;
    }
}

static void start_trial(Hunt *hunt)
{
    Arena *arena = hunt->check->arena;
    hunt->trial->items = hunt->n;
    hunt->trial->bounds = NEW_ARRAY(arena, BoundProfile, hunt->model->bounds.count + 1);
    for (int i = 0; i < hunt->model->bounds.count; i++)
        hunt->trial->bounds[i].depths = NEW_ARRAY(arena, Tightness, hunt->n + 1);
}

void hunt_instance(Hunt *hunt, int64_t allowance)
{
    Trial *trial = hunt->trial;
    int64_t hundredth = allowance / 100;
    set_up(hunt, allowance);
    start_trial(hunt);
    enumerate(hunt, hundredth);
    if (!trial->every_node) {
        find_good_order(hunt, SHARE_HEURISTIC * hundredth);
        if (hunt->n > FEWEST_IN_PART && !hunt->check->as_given && can_cut_parts(hunt))
            fetch_params(hunt);
        if (hunt->best_cost != BBP_INFINITE)
            test_best_order(hunt);
        sample(hunt, SHARE_FIRST_SAMPLES * hundredth);
    }
    if (hunt->model->bounds.count)
        profile_bounds(hunt, SHARE_PROFILE * hundredth);
    trial->optimum = test_optimum(
        hunt, (hunt->findings->tests_prune ? SHARE_OPTIMUM_WITH_PRUNE : SHARE_OPTIMUM) * hundredth);
    if (!trial->every_node && hunt->best_cost != BBP_INFINITE)
        test_best_order(hunt);
    int64_t last = SHARE_LAST_SAMPLES * hundredth;
    if (trial->every_node)
        last = hunt->work < SHARE_AFTER_ENUMERATING * hundredth
                   ? hunt->work
                   : SHARE_AFTER_ENUMERATING * hundredth;
    sample(hunt, last);
}
