/* An order must cost the same, and be feasible or not, whichever ends it is built from. */
#include "search/cost.h"
#include "search/replay.h"
#include "tools/check/tester.h"

enum {
    MIXED_ROUTES = 2
};

static int count_prepends(const Tester *tester, const BbpMove *moves)
{
    int count = 0;
    for (int i = 0; i < tester->n; i++)
        count += BBP_MOVE_END(moves[i]) == BBP_PREPEND;
    return count;
}

static const char *outcome_text(Tester *tester, BbpCost cost)
{
    return cost == BBP_INFINITE ? "is infeasible"
                                : SAY(tester, "%s %s", bbp_cost_verb(bbp_cost_unit(tester->thread)),
                                      fault_cost_text(tester, cost));
}

/* The appended route is in tester->trail. */
static void test_route(Tester *tester, const BbpItem *order, int prepends, BbpCost appended)
{
    Trail *trail = &tester->other;
    trail_route(tester, order, prepends, trail->moves);
    BbpCost best = tester->best_cost;
    tester->best_cost = BBP_UNBOUNDED; /* a cost by this route is not yet to be believed */
    BbpCost cost = trail_finish(tester, trail, 0);
    tester->best_cost = best;
    int size = count_prepends(tester, trail->moves);
    if ((!tester_clearly_below(tester, cost, appended) &&
         !tester_clearly_below(tester, appended, cost)) ||
        !fault_is_wanted(tester, FAULT_PREPEND, BBP_PREPEND, size))
        return;
    Fault *fault = fault_new(tester, FAULT_PREPEND, BBP_PREPEND, size);
    fault->message = SAY(tester,
                         "'prepend' disagrees with 'append': an order %s when it is appended, "
                         "but %s when %s prepended",
                         outcome_text(tester, appended), outcome_text(tester, cost),
                         size == tester->n ? "it is"
                         : size == 1       ? "its last item is"
                                           : SAY(tester, "its last %d items are", size));
    fault_add_witness(tester, fault, "appended", tester->trail.moves, tester->n, true);
    fault_add_witness(tester, fault, "prepended", trail->moves, tester->n, true);
}

static void test_order(Tester *tester, const BbpItem *order)
{
    tester->trial->orders++;
    trail_route(tester, order, 0, tester->trail.moves);
    BbpCost appended = trail_finish(tester, &tester->trail, 0);
    test_route(tester, order, tester->n, appended);
    for (int i = 0; tester->both_ends && i < MIXED_ROUTES; i++)
        test_route(tester, order, 1 + tester_random(tester, tester->n), appended);
}

static bool test_orders_from(Tester *tester, BbpItem *order, int position, int64_t until)
{
    if (position == tester->n)
        test_order(tester, order);
    for (int i = position; i < tester->n; i++) {
        BbpItem item = order[i];
        order[i] = order[position];
        order[position] = item;
        if (tester->work > until || !test_orders_from(tester, order, position + 1, until))
            return false;
        order[position] = order[i];
        order[i] = item;
    }
    return true;
}

bool ends_test_every_order(Tester *tester, int64_t allowance)
{
    for (int item = 0, position = 0; item < tester->item_count; item++)
        for (int64_t copy = bbp_order_copies(tester->thread->instance, item); copy > 0; copy--)
            tester->items[position++] = (BbpItem)item;
    return test_orders_from(tester, tester->items, 0, tester->work + allowance);
}

/* Orders just outside the feasible ones show a `require` that one end lacks. */
void ends_sample(Tester *tester)
{
    completion_sample(tester);
    if (tester_random(tester, 2))
        completion_mutate(tester, tester->trail.moves, 0, tester->n);
    bbp_path_to_order((BbpPath){tester->trail.moves, tester->n}, tester->thread->instance,
                      tester->items);
    test_order(tester, tester->items);
}
