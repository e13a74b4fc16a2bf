/* Bounds: no completion of a node may cost less. */
#include "check/hunt.h"
#include "search/cost.h"

enum {
    MOST_LEFT_TO_EXPLORE = 6,
    DEPTHS_PER_ORDER = 24,
    TRIES_PER_ITEM = 40
};

BbpCost bound_at(Hunt *hunt, int bound, const Trail *trail, int depth)
{
    hunt->building = trail;
    hunt->building_depth = depth;
    spend(hunt, hunt->prices.bounds[bound][hunt->n - depth]);
    return hunt->model->bound(hunt->thread, bound, node_at(hunt, trail, depth));
}

BbpCost raise_bound(Hunt *hunt, Trail *trail, int depth, BbpCost enough)
{
    BbpNode *node = node_at(hunt, trail, depth);
    for (int i = 0; i < hunt->model->bounds.count && node->bound <= enough; i++) {
        BbpCost value =
            is_refuted(hunt, FAULT_BOUND, i) ? BBP_UNBOUNDED : bound_at(hunt, i, trail, depth);
        node->bound = value > node->bound ? value : node->bound;
    }
    return node->bound;
}

static bool refutes(const Hunt *hunt, int bound, int depth, BbpCost claim, BbpCost cost)
{
    return claim > cost && clearly_below(hunt, cost, claim) &&
           is_wanted(hunt, FAULT_BOUND, bound, depth);
}

static void report(Hunt *hunt, int bound, const BbpMove *moves, int depth, BbpCost claim,
                   BbpCost cost)
{
    Fault *fault = new_fault(hunt, FAULT_BOUND, bound, depth);
    const char *where = depth ? "a node that" : "the root, which";
    if (claim == BBP_INFINITE) {
        fault->message = SAY(hunt, "bound '%s' finds no assignment at %s can be completed for %s",
                             fault->name, where, cost_text(hunt, cost));
    } else {
        fault->claimed = cost_text(hunt, claim);
        fault->message =
            SAY(hunt, "bound '%s' is too high: it gives %s at %s can be completed for %s",
                fault->name, fault->claimed, where, cost_text(hunt, cost));
    }
    add_witness(hunt, fault, "node", moves, depth, true);
}

static void note_tightness(Hunt *hunt, int bound, int depth, BbpCost claim, BbpCost cost)
{
    bool real = hunt->model->real_cost;
    double value = bbp_cost_value(cost, real), shortfall = value - bbp_cost_value(claim, real);
    if (hunt->is_part || !isfinite(shortfall))
        return;
    Tightness *tightness = &hunt->trial->bounds[bound].depths[depth];
    tightness->nodes++;
    tightness->shortfall += shortfall;
    tightness->scale += fabs(value);
}

/* The cost is that of the trail's complete node. It measures tightness if it is nearly the best. */
static void test_node(Hunt *hunt, Trail *trail, int depth, BbpCost cost, bool measures)
{
    hunt->trial->nodes++;
    for (int i = 0; i < hunt->model->bounds.count; i++) {
        BbpCost claim = bound_at(hunt, i, trail, depth);
        if (measures)
            note_tightness(hunt, i, depth, claim, cost);
        if (refutes(hunt, i, depth, claim, cost))
            report(hunt, i, trail->moves, depth, claim, cost);
    }
}

void test_bounds_along(Hunt *hunt, Trail *trail, BbpCost cost)
{
    for (int depth = 0; depth < hunt->n; depth++)
        test_node(hunt, trail, depth, cost, false);
}

static void test_some_bounds_along(Hunt *hunt, Trail *trail, BbpCost cost)
{
    int stride = hunt->n / DEPTHS_PER_ORDER + 1;
    int64_t until = hunt->work + hunt->stint;
    for (int depth = hunt->n - 1 - random_below(hunt, stride); depth >= 0 && hunt->work < until;
         depth -= stride)
        test_node(hunt, trail, depth, cost, false);
}

typedef struct {
    Hunt *hunt;
    Trail *trail;
    Records *census;
    int64_t until;
} Explorer;

static void judge_claims(Explorer *explorer, int depth, const BbpCost *claims, BbpCost best)
{
    Hunt *hunt = explorer->hunt;
    hunt->trial->nodes++;
    for (int i = 0; i < hunt->model->bounds.count; i++) {
        note_tightness(hunt, i, depth, claims[i], best);
        if (!refutes(hunt, i, depth, claims[i], best))
            continue;
        Descent descent = {best, .any = true, .allowance = INT64_MAX / 2};
        descend(hunt, explorer->trail, depth, &descent);
        if (descent.cost != BBP_INFINITE)
            report(hunt, i, hunt->found, depth, claims[i], descent.cost);
    }
}

/* Gives the node's best completion; out of work, only some completion. */
static BbpCost explore_node(Explorer *explorer, int depth)
{
    Hunt *hunt = explorer->hunt;
    Trail *trail = explorer->trail;
    if (depth == hunt->n)
        return cost_of(hunt, trail);
    BbpNode *node = node_at(hunt, trail, depth);
    BbpCost *claims = hunt->claims + (size_t)depth * (size_t)hunt->model->bounds.count;
    for (int i = 0; i < hunt->model->bounds.count; i++) {
        claims[i] = bound_at(hunt, i, trail, depth);
        if (hunt->dominance_reads_bound && claims[i] > node->bound)
            node->bound = claims[i];
    }
    BbpCost best = BBP_INFINITE;
    spend(hunt, hunt->n);
    for (int item = 0; item < hunt->n && hunt->work <= explorer->until; item++) {
        if (is_left(node, item) &&
            extend(hunt, trail, depth, BBP_MOVE(item, hunt->end)) == BBP_ALIVE) {
            BbpCost cost = explore_node(explorer, depth + 1);
            best = cost < best ? cost : best;
        }
    }
    if (hunt->work > explorer->until)
        return best;
    Record *record =
        explorer->census && depth ? records_add(hunt, explorer->census, trail, depth) : NULL;
    if (record)
        record->best = best;
    judge_claims(explorer, depth, claims, best);
    return best;
}

bool explore(Hunt *hunt, Trail *trail, int depth, Records *census, int64_t until)
{
    Explorer explorer = {hunt, trail, census, until};
    explore_node(&explorer, depth);
    return hunt->work <= until;
}

/* A node chosen at random seldom has a tight bound, and only there does a small error show. So
 * this climbs towards an order whose cost the bound comes closest to at one depth. */
static BbpCost climb(Hunt *hunt, int depth)
{
    int bound = random_below(hunt, hunt->model->bounds.count);
    return improve(hunt, &hunt->trail, 0, TRIES_PER_ITEM * hunt->n, bound, depth);
}

void sample_bounds(Hunt *hunt)
{
    Trail *trail = &hunt->trail;
    int n = hunt->n, way = random_below(hunt, 4), depth = random_below(hunt, n);
    BbpCost cost = sample_order(hunt);
    if (cost == BBP_INFINITE)
        return;
    if (random_below(hunt, 4) == 0) /* the depths that matter most to a search */
        depth = random_below(hunt, n < 4 ? n : 4);
    if (way == 0) {
        int left = 1 + random_below(hunt, n < MOST_LEFT_TO_EXPLORE ? n : MOST_LEFT_TO_EXPLORE);
        test_some_bounds_along(hunt, trail, cost);
        explore(hunt, trail, n - left, NULL, hunt->work + hunt->stint);
        return;
    }
    if (way == 1)
        cost = improve(hunt, trail, depth, TRIES_PER_ITEM * (n - depth), -1, 0);
    else
        cost = climb(hunt, depth);
    test_node(hunt, trail, depth, cost, way == 1 && depth > 0);
    test_some_bounds_along(hunt, trail, cost);
}

void test_best_order(Hunt *hunt)
{
    route(hunt, hunt->best_order, random_prepends(hunt), hunt->trail.moves);
    BbpCost cost = finish(hunt, &hunt->trail, 0);
    if (cost == BBP_INFINITE || hunt->n == 0)
        return;
    test_node(hunt, &hunt->trail, 0, cost, true);
    test_some_bounds_along(hunt, &hunt->trail, cost);
}
