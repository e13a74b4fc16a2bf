/* A good order of the whole instance, from the solver's own `local`. It runs on a copy of the
 * model's table that charges each call to the hunt. */
#include "check/hunt.h"
#include "heuristic/heuristic.h"

enum {
    MOST_TURNS = 30
};

typedef struct {
    BbpModel model;
    Hunt *hunt;
    int64_t until;
} Metered;

static const Metered *metered(const BbpThread *thread)
{
    return (const Metered *)thread->model;
}

static bool step(BbpThread *thread, const BbpNode *parent, BbpMove move, BbpNode *child)
{
    Hunt *hunt = metered(thread)->hunt;
    spend(hunt, hunt->prices.place[hunt->n - BBP_DEPTH(parent)]);
    return hunt->model->step(thread, parent, move, child);
}

static BbpCost join(BbpThread *thread, const BbpNode *prefix, const BbpNode *suffix)
{
    Hunt *hunt = metered(thread)->hunt;
    spend(hunt, hunt->prices.cost[0]);
    return hunt->model->join(thread, prefix, suffix);
}

static BbpCost cost(BbpThread *thread, const BbpNode *node)
{
    Hunt *hunt = metered(thread)->hunt;
    spend(hunt, hunt->prices.cost[0]);
    return hunt->model->cost(thread, node);
}

/* A dive that could not reach a leaf in time finds no children, and so ends at once. */
static void expand(BbpThread *thread, const BbpNode *parent, BbpCost cutoff, BbpChildren *children)
{
    Hunt *hunt = metered(thread)->hunt;
    int left = hunt->n - BBP_DEPTH(parent);
    double price = (double)hunt->prices.place[left];
    for (int i = 0; i < hunt->model->bounds.count; i++)
        price += (double)hunt->prices.bounds[i][left];
    price *= left * (hunt->both_ends ? 2 : 1);
    children->count = 0;
    children->complete = false;
    if (price * left / 2 > (double)(metered(thread)->until - hunt->work))
        return;
    spend(hunt, (int64_t)price);
    hunt->model->expand(thread, parent, cutoff, children);
}

static void take_order(BbpThread *thread, const BbpItem *order, BbpCost order_cost)
{
    Hunt *hunt = metered(thread)->hunt;
    if (order_cost < hunt->best_cost) {
        hunt->best_cost = order_cost;
        memcpy(hunt->best_order, order, (size_t)hunt->n * sizeof *order);
    }
}

static bool is_spent(BbpThread *thread)
{
    return metered(thread)->hunt->work > metered(thread)->until;
}

/* Its turns are earned by a search, so this tells it of one. */
static void run_local(BbpThread *thread, void *argument)
{
    static const BbpHeuristicHooks hooks = {take_order, is_spent};
    const Hunt *hunt = argument;
    BbpLocal *local = bbp_local_new(thread, &hooks, (uint64_t)hunt->findings->seed);
    BbpCounts searched = {0};
    for (int turn = 0; turn < MOST_TURNS && !is_spent(thread); turn++) {
        searched.branched = bbp_local_run_slice(thread, local, &searched);
        if (searched.branched > INT64_MAX / (hunt->n + 1))
            return;
        searched.generated = searched.branched * hunt->n;
    }
}

void find_good_order(Hunt *hunt, int64_t allowance)
{
    Metered table = {*hunt->model, hunt, hunt->work + allowance};
    table.model.step = step;
    table.model.cost = cost;
    table.model.expand = expand;
    table.model.join = hunt->model->join ? join : NULL;
    hunt->thread->model = &table.model;
    hunt->building = NULL;
    BbpFault fault = bbp_guard(hunt->thread, run_local, hunt);
    hunt->thread->model = hunt->model;
    if (fault != BBP_OK)
        bbp_unwind(hunt->thread, fault, "%s", SAY(hunt, "%s", bbp_fault_message(hunt->thread)));
    if (hunt->best_cost == BBP_INFINITE)
        descend(hunt, &hunt->trail, 0,
                &(Descent){BBP_INFINITE, .any = true, .allowance = allowance});
}
