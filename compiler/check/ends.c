/* An order must cost the same, and be feasible or not, whichever ends it is built from. */
#include "check/hunt.h"
#include "search/replay.h"

enum {
    MIXED_ROUTES = 2
};

static int count_prepends(const Hunt *hunt, const BbpMove *moves)
{
    int count = 0;
    for (int i = 0; i < hunt->n; i++)
        count += BBP_MOVE_END(moves[i]) == BBP_PREPEND;
    return count;
}

static const char *outcome_text(Hunt *hunt, BbpCost cost)
{
    return cost == BBP_INFINITE ? "is infeasible" : SAY(hunt, "costs %s", cost_text(hunt, cost));
}

/* The appended route is in hunt->trail. */
static void test_route(Hunt *hunt, const BbpItem *order, int prepends, BbpCost appended)
{
    Trail *trail = &hunt->other;
    route(hunt, order, prepends, trail->moves);
    BbpCost best = hunt->best_cost;
    hunt->best_cost = BBP_UNBOUNDED; /* a cost by this route is not yet to be believed */
    BbpCost cost = finish(hunt, trail, 0);
    hunt->best_cost = best;
    int size = count_prepends(hunt, trail->moves);
    if ((!clearly_below(hunt, cost, appended) && !clearly_below(hunt, appended, cost)) ||
        !is_wanted(hunt, FAULT_PREPEND, BBP_PREPEND, size))
        return;
    Fault *fault = new_fault(hunt, FAULT_PREPEND, BBP_PREPEND, size);
    fault->message = SAY(hunt,
                         "'prepend' disagrees with 'append': an order %s when it is appended, "
                         "but %s when %s prepended",
                         outcome_text(hunt, appended), outcome_text(hunt, cost),
                         size == hunt->n ? "it is"
                         : size == 1     ? "its last item is"
                                         : SAY(hunt, "its last %d items are", size));
    add_witness(hunt, fault, "appended", hunt->trail.moves, hunt->n, true);
    add_witness(hunt, fault, "prepended", trail->moves, hunt->n, true);
}

static void test_order(Hunt *hunt, const BbpItem *order)
{
    hunt->trial->orders++;
    route(hunt, order, 0, hunt->trail.moves);
    BbpCost appended = finish(hunt, &hunt->trail, 0);
    test_route(hunt, order, hunt->n, appended);
    for (int i = 0; hunt->both_ends && i < MIXED_ROUTES; i++)
        test_route(hunt, order, 1 + random_below(hunt, hunt->n), appended);
}

static bool test_orders_from(Hunt *hunt, BbpItem *order, int position, int64_t until)
{
    if (position == hunt->n)
        test_order(hunt, order);
    for (int i = position; i < hunt->n; i++) {
        BbpItem item = order[i];
        order[i] = order[position];
        order[position] = item;
        if (hunt->work > until || !test_orders_from(hunt, order, position + 1, until))
            return false;
        order[position] = order[i];
        order[i] = item;
    }
    return true;
}

bool test_every_order_at_both_ends(Hunt *hunt, int64_t allowance)
{
    for (int i = 0; i < hunt->n; i++)
        hunt->items[i] = (BbpItem)i;
    return test_orders_from(hunt, hunt->items, 0, hunt->work + allowance);
}

/* Orders just outside the feasible ones show a `require` that one end lacks. */
void sample_ends(Hunt *hunt)
{
    sample_order(hunt);
    if (random_below(hunt, 2))
        mutate(hunt, hunt->trail.moves, 0, hunt->n);
    bbp_path_to_order((BbpPath){hunt->trail.moves, hunt->n}, hunt->n, hunt->items);
    test_order(hunt, hunt->items);
}
