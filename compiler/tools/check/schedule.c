/* Which tests run on an instance, and what share of the work each gets. */
#include "tools/check/tester.h"

/* In hundredths of the instance's allowance. */
enum {
    SHARE_ENUMERATING = 70,
    SHARE_TRYING_TO_ENUMERATE = 8, /* where `require` may keep the tree small */
    SHARE_PAIRS = 30,
    SHARE_EVERY_ORDER = 25,
    SHARE_HEURISTIC = 10,
    SHARE_PROFILE = 2,
    SHARE_FIRST_SAMPLES = 15,
    SHARE_VARIANTS = 40,
    SHARE_VARIANTS_WITH_PRUNE = 80,
    SHARE_OPTIMUM = 25,
    SHARE_OPTIMUM_WITH_PRUNE = 60,
    SHARE_LAST_SAMPLES = 30,
    SHARE_AFTER_ENUMERATING = 10
};

enum {
    SAMPLES =
        200, /* in an allowance, unless the instance is so large that one would achieve nothing */
    MOST_SOLVED_UNSAMPLED = 8, /* items of a variant: smaller ones are enumerated too */
    STEPS_PER_PAIR = 20,       /* of its items, to find a first order */
    MOST_TO_PERMUTE = 9,
    SAMPLE_WORK = 500
};

static void set_up(Tester *tester, int64_t allowance)
{
    const BbpModel *model = tester->model;
    int n = tester->n = (int)tester->thread->instance->length;
    tester->item_count = (int)tester->thread->instance->items.count;
    bbp_thread_use_kernel(tester->thread, false);
    tester->thread->pruning = false;
    tester->both_ends = model->branch == BBP_BRANCH_BOTH;
    tester->end = model->branch == BBP_BRANCH_PREPEND ? BBP_PREPEND : BBP_APPEND;
    tester->best_cost = BBP_INFINITE;
    tester->best_order = TESTER_ARRAY(tester, BbpItem, n);
    tester->items = TESTER_ARRAY(tester, BbpItem, tester->thread->instance->room);
    tester->counts = TESTER_ARRAY(tester, int, tester->item_count);
    tester->found = TESTER_ARRAY(tester, BbpMove, n);
    tester->claims = TESTER_ARRAY(tester, BbpCost, (size_t)n * (size_t)model->bounds.count);
    tester->walker.moves = TESTER_ARRAY(tester, BbpMove, n);
    tester->trail = trail_new(tester);
    tester->other = trail_new(tester);
    tester->scratch = trail_new(tester);
    sizes_read(tester);
    work_estimate(tester);
    tester->sample_work = allowance / SAMPLES + 4 * n * tester->estimates.place[n];
}

/* If no `require` cuts the tree. Under `both`, a prefix and suffix of d items split in d + 1 ways.
 */
static double work_of_enumerating(const Tester *tester)
{
    double work = 0, orders = 1;
    for (int depth = 1; depth <= tester->n && work < 1e18; depth++) {
        int left = tester->n - depth;
        double node = (double)(tester->estimates.place[left] +
                               (left ? tester->n : tester->estimates.cost[0]));
        for (int i = 0; left && i < tester->model->bounds.count; i++)
            node += (double)tester->estimates.bounds[i][left];
        node += left && tester->model->dominances.count ? 100 : 0;
        orders *= fmin(left + 1, tester->item_count) * (double)tester->thread->instance->ways;
        work += orders * node * (tester->both_ends ? depth + 1 : 1);
    }
    return work;
}

/* Under `both`, every prefix with every suffix. */
static bool explore_suffixes(Tester *tester, int depth, Records *kept, int64_t until)
{
    if (!bounds_enumerate(tester, &tester->trail, depth, kept, until))
        return false;
    for (int cursor = 0; tester->both_ends && depth < tester->n - 1 &&
                         trail_next_child(tester, &tester->trail, depth, BBP_PREPEND, &cursor);)
        if (!explore_suffixes(tester, depth + 1, kept, until))
            return false;
    return true;
}

static void enumerate(Tester *tester, int64_t hundredth)
{
    Trial *trial = tester->trial;
    if (tester->findings->tests_prepend && tester->n <= MOST_TO_PERMUTE)
        trial->every_order = ends_test_every_order(tester, SHARE_EVERY_ORDER * hundredth);
    bool fits = work_of_enumerating(tester) <= (double)(SHARE_ENUMERATING * hundredth);
    if (!fits && !bbp_steps_may_fail(tester->thread) && !tester->model->repeats)
        return;
    Records kept = {0};
    int64_t until =
        tester->work + (fits ? 2 * SHARE_ENUMERATING : SHARE_TRYING_TO_ENUMERATE) * hundredth;
    trial->every_node = tester->best_is_optimal =
        explore_suffixes(tester, 0, tester->model->dominances.count ? &kept : NULL, until);
    if (trial->every_node)
        trial->every_pair = pairs_test(tester, &kept, SHARE_PAIRS * hundredth);
    records_free(tester, &kept);
}

typedef struct {
    void (*sample)(Tester *tester);
    int weight; /* 0 if it has nothing to test */
    int64_t work;
} Sampler;

static void sample(Tester *tester, int64_t allowance)
{
    const Trial *trial = tester->trial;
    bool has_order = tester->best_cost != BBP_INFINITE && tester->n > 0;
    /* Enumerating tries one sequence of moves for each prefix and suffix; sampling tries others. */
    bool has_more_nodes = has_order && (!trial->every_node || tester->both_ends);
    Sampler samplers[] = {
        {bounds_sample, .weight = 5 * (has_more_nodes && tester->model->bounds.count)},
        {relatives_sample, .weight = 5 * (has_order && tester->model->dominances.count &&
                                          (has_more_nodes || !trial->every_pair))},
        {ends_sample, .weight = has_order && tester->findings->tests_prepend &&
                                (tester->both_ends || !trial->every_order)},
    };
    for (int64_t until = tester->work + allowance; tester->work < until;) {
        Sampler *next = NULL;
        for (Sampler *sampler = samplers; sampler < samplers + sizeof samplers / sizeof *samplers;
             sampler++)
            if (sampler->weight &&
                (!next || sampler->work / sampler->weight < next->work / next->weight))
                next = sampler;
        if (!next)
            return;
        int64_t before = tester->work;
        next->sample(tester);
        work_spend(tester, SAMPLE_WORK);
        next->work += tester->work - before;
    }
}

static void start_trial(Tester *tester)
{
    Arena *arena = tester->check->arena;
    tester->trial->items = tester->n;
    tester->trial->bounds = NEW_ARRAY(arena, BoundProfile, tester->model->bounds.count + 1);
    for (int i = 0; i < tester->model->bounds.count; i++)
        tester->trial->bounds[i].depths = NEW_ARRAY(arena, Tightness, tester->n + 1);
}

void schedule_tests(Tester *tester, int64_t allowance)
{
    Trial *trial = tester->trial;
    int64_t hundredth = allowance / 100;
    set_up(tester, allowance);
    start_trial(tester);
    enumerate(tester, hundredth);
    if (!trial->every_node) {
        incumbent_find(tester, SHARE_HEURISTIC * hundredth);
        if (tester->best_cost != BBP_INFINITE)
            bounds_test_best_order(tester);
        sample(tester, SHARE_FIRST_SAMPLES * hundredth);
    }
    if (tester->model->bounds.count)
        profile_bounds(tester, SHARE_PROFILE * hundredth);
    bool tests_prune = tester->findings->tests_prune;
    int64_t own_work = tester->work;
    if (!tester->check->options.as_given && findings_have_rules(tester->findings))
        variants_test(tester,
                      (tests_prune ? SHARE_VARIANTS_WITH_PRUNE : SHARE_VARIANTS) * hundredth);
    trial->optimum =
        optimum_test(tester, (tests_prune ? SHARE_OPTIMUM_WITH_PRUNE : SHARE_OPTIMUM) * hundredth);
    if (!trial->every_node && tester->best_cost != BBP_INFINITE)
        bounds_test_best_order(tester);
    int64_t last = SHARE_LAST_SAMPLES * hundredth;
    if (trial->every_node)
        last = own_work < SHARE_AFTER_ENUMERATING * hundredth ? own_work
                                                              : SHARE_AFTER_ENUMERATING * hundredth;
    sample(tester, last);
}

void schedule_variant(Tester *tester, int64_t allowance, bool enumerates)
{
    Trial *trial = tester->trial;
    set_up(tester, allowance);
    int64_t n = tester->n, step = tester->estimates.place[n];
    work_spend(tester, tester->estimates.load < allowance ? tester->estimates.load : allowance);
    if (enumerates)
        enumerate(tester, allowance / 100);
    if (!trial->every_node) {
        int64_t before = tester->work;
        incumbent_find(tester, (int64_t)fmin((double)allowance / 10,
                                             (double)(STEPS_PER_PAIR * n * n) * (double)step));
        if (enumerates || n > MOST_SOLVED_UNSAMPLED) {
            tester->sample_work = tester->work - before;
            sample(tester, 2 * tester->sample_work);
        }
    }
    if (tester->findings->tests_prune || !trial->every_pair)
        trial->optimum = optimum_test(tester, allowance);
}
