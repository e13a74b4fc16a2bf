/* Bounds: no completion of a node may cost less. A large instance is sampled: whole subtrees near
 * the leaves, and nearer the root completions from local search, and a climb towards the order that
 * leaves a bound the least slack at a chosen depth. */
#include "search/cost.h"
#include "tools/check/tester.h"

enum {
    MOST_LEFT_TO_EXPLORE = 6,
    DEPTHS_PER_ORDER = 24,
    TRIES_PER_ITEM = 40
};

BbpCost bounds_evaluate(Tester *tester, int bound, const Trail *trail, int depth)
{
    tester->building = trail;
    tester->building_depth = depth;
    work_spend(tester, tester->estimates.bounds[bound][tester->n - depth]);
    return tester->model->bound(tester->thread, bound, trail_node(tester, trail, depth));
}

static void raise_node(const Tester *tester, BbpNode *node, int bound, BbpCost claim)
{
    const Check *check = tester->check;
    if (check->dominance_reads_bound && claim > node->bound &&
        sextuple_includes(check->in_force, (Routines){&check->bounds.at[bound], 1, 0}))
        node->bound = claim;
}

bool bounds_exceed(Tester *tester, Trail *trail, int depth, BbpCost target)
{
    for (int i = 0; i < tester->model->bounds.count; i++) {
        if (fault_is_known(tester, FAULT_BOUND, i))
            continue;
        BbpCost claim = bounds_evaluate(tester, i, trail, depth);
        if (claim > target)
            return true;
        raise_node(tester, trail_node(tester, trail, depth), i, claim);
    }
    return false;
}

void bounds_inherit(Tester *tester, Trail *trail, int depth)
{
    for (int d = 0; tester->check->dominance_reads_bound && d <= depth && d < tester->n; d++) {
        trail_node(tester, trail, d)->bound =
            d ? trail_node(tester, trail, d - 1)->bound : BBP_UNBOUNDED;
        bounds_exceed(tester, trail, d, BBP_INFINITE);
    }
}

static bool refutes(const Tester *tester, int bound, int depth, BbpCost claim, BbpCost cost)
{
    return claim > cost && tester_clearly_below(tester, cost, claim) &&
           fault_is_wanted(tester, FAULT_BOUND, bound, depth);
}

static void report(Tester *tester, int bound, const BbpMove *moves, int depth, BbpCost claim,
                   BbpCost cost)
{
    Fault *fault = fault_new(tester, FAULT_BOUND, bound, depth);
    const char *where = depth ? "a node that" : "the root, which";
    if (claim == BBP_INFINITE) {
        fault->message = SAY(tester, "bound '%s' finds no assignment at %s can be completed for %s",
                             fault->name, where, fault_cost_text(tester, cost));
    } else {
        fault->claimed = fault_cost_text(tester, claim);
        fault->message =
            SAY(tester, "bound '%s' is too %s: it gives %s at %s can be completed for %s",
                fault->name, tester->model->maximises ? "low" : "high", fault->claimed, where,
                fault_cost_text(tester, cost));
    }
    fault_add_witness(tester, fault, "node", moves, depth, true);
}

static void note_tightness(Tester *tester, int bound, int depth, BbpCost claim, BbpCost cost)
{
    BbpCostUnit unit = bbp_cost_unit(tester->thread), alone;
    double value = bbp_cost_value(bbp_cost_term(cost, unit, 0, &alone), unit.real);
    double shortfall = value - bbp_cost_value(bbp_cost_term(claim, unit, 0, &alone), unit.real);
    if (tester->variant || !isfinite(shortfall))
        return;
    Tightness *tightness = &tester->trial->bounds[bound].depths[depth];
    tightness->nodes++;
    tightness->shortfall += shortfall;
    tightness->scale += fabs(value);
}

/* The cost is that of the trail's complete node. It measures tightness if it is nearly the best. */
static void test_node(Tester *tester, Trail *trail, int depth, BbpCost cost, bool measures)
{
    if (trail_has_stopped(trail, depth))
        return;
    tester->trial->nodes++;
    for (int i = 0; i < tester->model->bounds.count; i++) {
        BbpCost claim = bounds_evaluate(tester, i, trail, depth);
        if (measures)
            note_tightness(tester, i, depth, claim, cost);
        if (refutes(tester, i, depth, claim, cost))
            report(tester, i, trail->moves, depth, claim, cost);
    }
}

void bounds_test_along(Tester *tester, Trail *trail, BbpCost cost)
{
    for (int depth = 0; depth < tester->n; depth++)
        test_node(tester, trail, depth, cost, false);
}

static void test_some_bounds_along(Tester *tester, Trail *trail, BbpCost cost)
{
    int stride = tester->n / DEPTHS_PER_ORDER + 1;
    int64_t until = tester->work + tester->sample_work;
    for (int depth = tester->n - 1 - tester_random(tester, stride);
         depth >= 0 && tester->work < until; depth -= stride)
        test_node(tester, trail, depth, cost, false);
}

typedef struct {
    Tester *tester;
    Trail *trail;
    Records *kept;
    int64_t until;
} Explorer;

static void judge_claims(Explorer *explorer, int depth, const BbpCost *claims, BbpCost best)
{
    Tester *tester = explorer->tester;
    tester->trial->nodes++;
    for (int i = 0; i < tester->model->bounds.count; i++) {
        note_tightness(tester, i, depth, claims[i], best);
        if (!refutes(tester, i, depth, claims[i], best))
            continue;
        Descent descent = {best, .any = true, .allowance = INT64_MAX / 2};
        completion_search(tester, explorer->trail, depth, &descent);
        if (descent.cost != BBP_INFINITE)
            report(tester, i, tester->found, depth, claims[i], descent.cost);
    }
}

/* Gives the node's best completion; out of work, only some completion. */
static BbpCost explore_node(Explorer *explorer, int depth)
{
    Tester *tester = explorer->tester;
    Trail *trail = explorer->trail;
    if (trail_is_leaf(tester, trail, depth))
        return trail_cost(tester, trail);
    BbpNode *node = trail_node(tester, trail, depth);
    BbpCost *claims = tester->claims + (size_t)depth * (size_t)tester->model->bounds.count;
    for (int i = 0; i < tester->model->bounds.count; i++) {
        claims[i] = bounds_evaluate(tester, i, trail, depth);
        raise_node(tester, node, i, claims[i]);
    }
    BbpCost best = BBP_INFINITE;
    work_spend(tester, tester->n);
    for (int cursor = 0; tester->work <= explorer->until &&
                         trail_next_child(tester, trail, depth, tester->end, &cursor);)
        best = bbp_least(best, explore_node(explorer, depth + 1));
    if (tester->work > explorer->until)
        return best;
    Record *record =
        explorer->kept && depth ? records_add(tester, explorer->kept, trail, depth) : NULL;
    if (record)
        record->best = best;
    judge_claims(explorer, depth, claims, best);
    return best;
}

bool bounds_enumerate(Tester *tester, Trail *trail, int depth, Records *kept, int64_t until)
{
    Explorer explorer = {tester, trail, kept, until};
    explore_node(&explorer, depth);
    return tester->work <= until;
}

/* A node chosen at random seldom has a tight bound, and only there does a small error show. So
 * this climbs towards an order whose cost the bound comes closest to at one depth. */
static BbpCost climb(Tester *tester, int depth)
{
    int bound = tester_random(tester, tester->model->bounds.count);
    return completion_improve(tester, &tester->trail, 0, TRIES_PER_ITEM * tester->n, bound, depth);
}

void bounds_sample(Tester *tester)
{
    Trail *trail = &tester->trail;
    int n = tester->n, way = tester_random(tester, 4), depth = tester_random(tester, n);
    BbpCost cost = completion_sample(tester);
    if (cost == BBP_INFINITE)
        return;
    if (tester_random(tester, 4) == 0) /* the depths that matter most to a search */
        depth = tester_random(tester, n < 4 ? n : 4);
    if (way == 0) {
        int left = 1 + tester_random(tester, n < MOST_LEFT_TO_EXPLORE ? n : MOST_LEFT_TO_EXPLORE);
        test_some_bounds_along(tester, trail, cost);
        bounds_enumerate(tester, trail, n - left, NULL, tester->work + tester->sample_work);
        return;
    }
    if (way == 1)
        cost = completion_improve(tester, trail, depth, TRIES_PER_ITEM * (n - depth), -1, 0);
    else
        cost = climb(tester, depth);
    test_node(tester, trail, depth, cost, way == 1 && depth > 0);
    test_some_bounds_along(tester, trail, cost);
}

void bounds_test_best_order(Tester *tester)
{
    trail_route(tester, tester->best_order, trail_random_prepends(tester), tester->trail.moves);
    BbpCost cost = trail_finish(tester, &tester->trail, 0);
    if (cost == BBP_INFINITE || tester->n == 0)
        return;
    test_node(tester, &tester->trail, 0, cost, true);
    test_some_bounds_along(tester, &tester->trail, cost);
}
