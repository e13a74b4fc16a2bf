/* Links with a generated model. For each data file it measures the shape, and holds every fast way
 * of pricing a move against plain replay. Prints a line of what it found and compared. */
#include <stdio.h>
#include <stdlib.h>

#include "core/guard.h"
#include "heuristic/priced/path.h"
#include "heuristic/priced/priced.h"
#include "heuristic/replayed/draft.h"
#include "heuristic/replayed/replayed.h"
#include "solve/solve.h"

extern const BbpModel bbp_model;

enum {
    LOOKS = 400
};

static void ignore(BbpThread *thread, const BbpItem *order, BbpCost cost)
{
    (void)thread, (void)order, (void)cost;
}

static bool never(BbpThread *thread)
{
    (void)thread;
    return false;
}

static void expect_near(double found, double expected, double scale, const char *what)
{
    if (found == expected || fabs(found - expected) <= 2e-5 * (1 + fabs(scale)))
        return;
    printf("%s: %.12g, not %.12g\n", what, found, expected);
    exit(1);
}

static double replay(BbpTurn *turn, const BbpItem *order)
{
    return bbp_turn_value(turn, bbp_turn_replay(turn, order));
}

/* The method keeps its value up by the prices of its moves, so any wrong one shows. */
static void follow(BbpTurn *turn, BbpMethod *method)
{
    BbpItem *order = BBP_TURN_NEW(turn, BbpItem, turn->n);
    double offset = NAN;
    int feasible = 0, unforeseen = 0;
    for (int look = 0; look < LOOKS; look++) {
        turn->until = turn->work + 1 + bbp_random_below(&turn->random, 20000);
        method->run(method, turn);
        double price = method->price(method, order), cost = replay(turn, order);
        if (isinf(cost)) {
            unforeseen += isfinite(price);
            continue;
        }
        if (isinf(price)) /* it may have fixed the first item of a closed tour */
            continue;
        offset = isnan(offset) ? cost - price : offset;
        expect_near(price + offset, cost, fabs(cost) + fabs(price),
                    "the price of the order in hand");
        feasible++;
    }
    printf(" feasible=%d unforeseen=%d", feasible, unforeseen);
}

static bool is_on_time(const BbpPricedPath *path)
{
    for (int c = 0; c < path->shape->clocks.count; c++)
        if (bbp_priced_is_late(path, c))
            return false;
    return true;
}

/* Descents from random orders, by way of late ones. */
static void descend(BbpTurn *turn, const BbpNeighbours *shape)
{
    BbpPricedPath path;
    bbp_priced_open(turn, &path, shape);
    int changes = 0, needlessly_late = 0;
    for (int round = 0; round < 20; round++) {
        BbpItem *order = bbp_probe_new_order(turn);
        bbp_precedences_enforce(turn, shape->precedences, order);
        for (int c = 0; c < shape->clocks.count; c++)
            path.warp_prices[c] = 0.5 + round;
        bbp_priced_set(&path, order);
        for (int look = 0; look < 8 * turn->n; look++) {
            BbpPathChange change =
                bbp_priced_find_change(&path, bbp_random_below(&turn->random, turn->n + 1));
            if (!change.end)
                continue;
            double before = bbp_priced_value(&path);
            bbp_priced_apply(&path, change);
            expect_near(change.gain, before - bbp_priced_value(&path), 1e-6 * before, "a gain");
            needlessly_late += !is_on_time(&path) && isfinite(replay(turn, path.stops + 1));
            changes++;
        }
    }
    printf(" changes=%d needlessly_late=%d", changes, needlessly_late);
}

/* The least cost of the draft with the last item that it leaves out, in any place and way. */
static BbpCost best_insertion(BbpTurn *turn, const BbpDraft *draft)
{
    BbpItem *order = BBP_TURN_NEW(turn, BbpItem, turn->n);
    BbpCost least = BBP_INFINITE;
    int item = draft->picks[draft->length] / draft->ways;
    for (int at = 0; at <= draft->length; at++)
        for (int way = 0; way < draft->ways; way++) {
            for (int i = 0; i < turn->n; i++)
                order[i] = i > draft->length ? BBP_STOP
                           : i == at         ? (BbpItem)(item * draft->ways + way)
                                             : draft->picks[i - (i > at)];
            BbpCost cost = bbp_turn_replay(turn, order);
            least = cost < least ? cost : least;
        }
    return least;
}

/* An insertion stops replaying early, and overlooks a few places on purpose. */
static void reinsert(BbpTurn *turn)
{
    BbpDraft draft;
    bbp_draft_open(turn, &draft);
    bbp_draft_set(&draft, turn->best);
    int insertions = 0, worse = 0;
    for (int look = 0; look < LOOKS && draft.length > 0; look++) {
        int at = bbp_random_below(&turn->random, draft.length);
        if (!bbp_draft_remove(&draft, at, at + 1))
            continue;
        BbpCost least = best_insertion(turn, &draft);
        insertions++;
        bool is_placed = bbp_draft_insert(&draft, draft.length, INFINITY);
        worse += is_placed ? draft.cost > least : least != BBP_INFINITE;
        if (!is_placed)
            bbp_draft_set(&draft, turn->best);
    }
    printf(" insertions=%d worse=%d rejoins=%d", insertions, worse, draft.rejoins);
}

static bool try_shapes(BbpTurn *turn)
{
    const BbpNeighbours *neighbours = bbp_neighbours_measure(turn);
    if (neighbours) {
        bool is_tour = neighbours->is_symmetric && !neighbours->is_constrained;
        printf("%s clocks=%d precedences=%d", is_tour ? "tour" : "route", neighbours->clocks.count,
               neighbours->precedences ? neighbours->precedences->later.starts[turn->n] : 0);
        descend(turn, neighbours);
        follow(turn, is_tour ? bbp_tour_new(turn, neighbours) : bbp_route_new(turn, neighbours));
        return true;
    }
    const BbpPairs *pairs = bbp_pairs_measure(turn);
    const BbpResources *resources = pairs ? NULL : bbp_resources_measure(turn);
    if (pairs || resources) {
        printf("%s", pairs ? "pairs" : "resources");
        follow(turn, pairs ? bbp_anneal_new(turn, pairs) : bbp_critical_new(turn, resources));
    }
    return pairs || resources;
}

static void examine(BbpThread *thread, void *path)
{
    bbp_solve_load(thread, bbp_input_open(thread, &(BbpInputOptions){.path = path}), 0,
                   BBP_LANES_NONE);
    thread->pruning = false;
    BbpTurn turn = {thread,      &bbp_model,     {ignore, never}, (int)thread->instance->length,
                    .random = 1, .step_work = 10};
    bbp_turn_open(&turn);
    bbp_first_order(&turn);
    BbpMethod *repair = bbp_iterate_new(&turn);
    for (int look = 0; look < LOOKS && turn.best_cost == BBP_INFINITE; look++) {
        turn.until = turn.work + 10000;
        repair->run(repair, &turn);
    }
    bool may_have_shape = !bbp_model.choices.count && !bbp_model.stops;
    bbp_turn_number_copies(&turn, may_have_shape);
    if (!may_have_shape || !try_shapes(&turn)) {
        bbp_turn_number_copies(&turn, false);
        printf("none");
        reinsert(&turn);
    }
    printf("\n");
}

int main(int argc, char **argv)
{
    for (int i = 1; i < argc; i++) {
        BbpPool *pool = bbp_pool_new(SIZE_MAX);
        BbpThread *thread = bbp_thread_new(&bbp_model, pool);
        if (bbp_guard(thread, examine, argv[i]) != BBP_OK) {
            printf("%s\n", bbp_fault_message(thread));
            exit(1);
        }
        bbp_pool_free(pool);
    }
    return 0;
}
