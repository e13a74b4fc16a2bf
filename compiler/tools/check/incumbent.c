/* A good order of the whole instance, from the solver's own `local`. It runs on a copy of the
 * model's table that charges each call to the tester. */
#include "heuristic/heuristic.h"
#include "tools/check/tester.h"

enum {
    MOST_TURNS = 30
};

typedef struct {
    BbpModel model;
    Tester *tester;
    int64_t until;
} Metered;

static const Metered *metered(const BbpThread *thread)
{
    return (const Metered *)thread->model;
}

static bool step(BbpThread *thread, const BbpNode *parent, BbpMove move, BbpNode *child)
{
    Tester *tester = metered(thread)->tester;
    work_spend(tester, tester->estimates.place[tester->n - BBP_DEPTH(parent)]);
    return tester->model->step(thread, parent, move, child);
}

static bool lenient_step(BbpThread *thread, const BbpNode *parent, BbpItem item, BbpNode *child,
                         BbpMisses *misses)
{
    Tester *tester = metered(thread)->tester;
    work_spend(tester, tester->estimates.place[tester->n - BBP_DEPTH(parent)]);
    return tester->model->lenient_step(thread, parent, item, child, misses);
}

static BbpCost join(BbpThread *thread, const BbpNode *prefix, const BbpNode *suffix)
{
    Tester *tester = metered(thread)->tester;
    work_spend(tester, tester->estimates.cost[0]);
    return tester->model->join(thread, prefix, suffix);
}

static BbpCost cost(BbpThread *thread, const BbpNode *node)
{
    Tester *tester = metered(thread)->tester;
    work_spend(tester, tester->estimates.cost[0]);
    return tester->model->cost(thread, node);
}

/* A dive that could not reach a leaf in time finds no children, and so ends at once. */
static void expand(BbpThread *thread, const BbpNode *parent, BbpCost cutoff, BbpChildren *children)
{
    Tester *tester = metered(thread)->tester;
    int left = tester->n - BBP_DEPTH(parent);
    double work = (double)tester->estimates.place[left];
    for (int i = 0; i < tester->model->bounds.count; i++)
        work += (double)tester->estimates.bounds[i][left];
    work *= left * (tester->both_ends ? 2 : 1);
    children->count = 0;
    children->complete = children->stops = false;
    if (work * left / 2 > (double)(metered(thread)->until - tester->work))
        return;
    work_spend(tester, (int64_t)work);
    tester->model->expand(thread, parent, cutoff, children);
}

static void take_order(BbpThread *thread, const BbpItem *order, BbpCost order_cost)
{
    Tester *tester = metered(thread)->tester;
    if (order_cost < tester->best_cost) {
        tester->best_cost = order_cost;
        memcpy(tester->best_order, order, (size_t)tester->n * sizeof *order);
    }
}

static bool is_spent(BbpThread *thread)
{
    return metered(thread)->tester->work > metered(thread)->until;
}

/* Its turns are earned by a search, so this tells it of one. */
static void run_local(BbpThread *thread, void *argument)
{
    static const BbpHeuristicHooks hooks = {take_order, is_spent};
    const Tester *tester = argument;
    BbpLocal *local = bbp_local_new(thread, &hooks, (uint64_t)tester->findings->seed);
    BbpCounts searched = {0};
    for (int turn = 0; turn < MOST_TURNS && !is_spent(thread); turn++) {
        searched.branched = bbp_local_run_slice(thread, local, &searched, 0);
        if (searched.branched > INT64_MAX / (tester->n + 1))
            return;
        searched.generated = searched.branched * tester->n;
    }
}

void incumbent_find(Tester *tester, int64_t allowance)
{
    Metered table = {*tester->model, tester, tester->work + allowance};
    table.model.step = step;
    table.model.lenient_step = lenient_step;
    table.model.cost = cost;
    table.model.expand = expand;
    table.model.join = tester->model->join ? join : NULL;
    tester->thread->model = &table.model;
    tester->building = NULL;
    BbpFault fault = bbp_guard(tester->thread, run_local, tester);
    tester->thread->model = tester->model;
    if (fault != BBP_OK)
        bbp_unwind(tester->thread, fault, "%s",
                   SAY(tester, "%s", bbp_fault_message(tester->thread)));
    if (tester->best_cost == BBP_INFINITE)
        completion_search(tester, &tester->trail, 0,
                          &(Descent){BBP_INFINITE, .any = true, .allowance = allowance});
}
