/* A `prune` may drop good orders, even optimal ones, so long as one survives. That can only be
 * judged on a whole instance: search it with `prune` on for an order as good as the best known. */
#include "search/cost.h"
#include "tools/check/tester.h"

enum {
    ROUNDS = 6,         /* ways to break ties between nodes that dominate each other */
    ROUNDS_AT_BOTH = 48 /* and to choose ends */
};

typedef struct {
    Tester *tester;
    int64_t until;
    BbpMove *best; /* the best order known, built as the policy would */
    BbpCost cost;
    Descent descent;
    Layering layering;
} Test;

static bool has_dominance(const Tester *tester)
{
    for (int rule = 0; rule < tester->model->dominances.count; rule++)
        if (!fault_is_known(tester, FAULT_DOMINANCE, rule))
            return true;
    return false;
}

/* Also tests the bounds on the way, so that none that cuts this order off is relied on. */
static bool route_best(Test *test, int policy)
{
    Tester *tester = test->tester;
    Trail *trail = &tester->trail;
    for (int depth = 0; depth < tester->n; depth++) {
        const BbpNode *node = trail_node(tester, trail, depth);
        BbpEnd end = completion_end(tester, policy, node);
        int position = end == BBP_APPEND ? node->appended : tester->n - 1 - node->prepended;
        if (trail_extend(tester, trail, depth, BBP_MOVE(tester->best_order[position], end)) !=
            BBP_ALIVE)
            return false;
    }
    test->cost = trail_cost(tester, trail);
    memcpy(test->best, trail->moves, (size_t)tester->n * sizeof *test->best);
    bounds_test_along(tester, trail, test->cost);
    test->descent = (Descent){.bounding = true, .policy = policy, .guide = test->best};
    return test->cost != BBP_INFINITE;
}

/* Whether it is certain that no order as good as the best survives. */
static bool loses_best(Test *test, bool pruning, bool with_dominance)
{
    Tester *tester = test->tester;
    Descent *descent = &test->descent;
    descent->target = bbp_cost_with_slack(test->cost, tester->model->real_cost);
    descent->any = descent->pruning = pruning;
    descent->allowance = (test->until - tester->work) / 2;
    if (with_dominance)
        layers_search(tester, test->best, 0, descent, &test->layering);
    else
        completion_search(tester, &tester->trail, 0, descent);
    return descent->is_certain && descent->cost == BBP_INFINITE;
}

/* The depth of the first node that is pruned on the way, or 0. */
static int pruned_at(Tester *tester, const BbpMove *moves)
{
    memmove(tester->other.moves, moves, (size_t)tester->n * sizeof *moves);
    tester->thread->pruning = true;
    int built = trail_replay(tester, &tester->other, 0, tester->n);
    tester->thread->pruning = false;
    return built < tester->n ? built + 1 : 0;
}

/* The dominating node, with the rest of the best order after it, in tester->trail. */
static BbpCost complete_dominator(Test *test)
{
    Tester *tester = test->tester;
    memcpy(tester->trail.moves, test->best, (size_t)tester->n * sizeof *test->best);
    memcpy(tester->trail.moves, test->layering.dominator,
           (size_t)test->layering.dropped_depth * sizeof *test->best);
    return trail_finish(tester, &tester->trail, 0);
}

static const char *what_is_lost(Test *test)
{
    Tester *tester = test->tester;
    const char *cost = fault_cost_text(tester, test->cost);
    const char *ends = tester->both_ends ? ", for one choice of ends" : "";
    if (tester->best_is_optimal)
        return SAY(tester, "the optimum is %s, but no order of that %s survives%s", cost,
                   bbp_cost_name(bbp_cost_unit(tester->thread)), ends);
    return SAY(tester, "an order %s %s, but none as good survives%s",
               bbp_cost_verb(bbp_cost_unit(tester->thread)), cost, ends);
}

/* The rule that dropped the best order may be sound, and another have dropped what replaced it. So
 * the blame goes to a rule that loses the order by itself, if there is one. */
static void blame_one_rule(Test *test)
{
    Tester *tester = test->tester;
    Layering together = test->layering;
    BbpMove *dominator = TESTER_ARRAY(tester, BbpMove, tester->n);
    for (int rule = 0; rule < tester->model->dominances.count; rule++) {
        test->layering = (Layering){rule, .dominator = dominator};
        if (!fault_is_known(tester, FAULT_DOMINANCE, rule) && loses_best(test, false, true))
            return;
    }
    test->layering = together;
}

static void report_dominance(Test *test)
{
    Tester *tester = test->tester;
    Layering *layering = &test->layering;
    if (tester->model->dominances.count > 1)
        blame_one_rule(test);
    if (layering->dropped_by < 0)
        return;
    int rule = layering->dropped_by, depth = layering->dropped_depth;
    dominance_judge(tester, rule, layering->dominator, depth, test->best, depth, test->cost);
    if (fault_is_known(tester, FAULT_DOMINANCE, rule))
        return;
    Fault *fault = fault_new(tester, FAULT_DOMINANCE, rule, tester->n);
    fault->message = SAY(tester, "dominance '%s' is false: %s", fault->name, what_is_lost(test));
    fault_add_witness(tester, fault, "dominating", layering->dominator, depth, false);
    fault_add_witness(tester, fault, "dominated", test->best, depth, true);
}

static void report_prune(Test *test, bool with_dominance)
{
    Tester *tester = test->tester;
    Layering *layering = &test->layering;
    bool is_alone = !with_dominance || loses_best(test, true, false);
    bool is_joint = !is_alone && test->descent.is_certain;
    bool is_dominated = !is_alone && layering->dropped_by >= 0;
    const BbpMove *lost = test->best;
    if (is_dominated)
        lost = tester_clearly_below(tester, test->cost, complete_dominator(test))
                   ? NULL
                   : tester->trail.moves;
    int depth = lost ? pruned_at(tester, lost) : 0;
    BbpEnd end = depth ? BBP_MOVE_END(lost[depth - 1]) : tester->end;

    Fault *fault = fault_new(tester, FAULT_PRUNE, (int)end, 0);
    if (is_joint || is_dominated)
        fault->with = tester->check->dominances.at[is_dominated ? layering->dropped_by : 0]->name;
    const char *culprit =
        is_alone ? "'prune' loses" : "'prune', with the dominance in force, loses";
    if (fault->with)
        culprit = SAY(tester, "'prune' and dominance '%s' together lose", fault->with);
    fault->message = SAY(tester, "%s every optimum: %s", culprit, what_is_lost(test));
    if (is_dominated) {
        fault_add_witness(tester, fault, "dominated", test->best, layering->dropped_depth, true);
        fault_add_witness(tester, fault, "dominating", layering->dominator, layering->dropped_depth,
                          false);
    }
    if (depth)
        fault_add_witness(tester, fault, "pruned", lost, depth, true);
}

/* A search by layers compares only nodes of one set. Depth first, a node also meets deeper ones. */
static bool loses_best_depth_first(Test *test)
{
    Tester *tester = test->tester;
    Records branched = {0};
    Descent descent = test->descent;
    descent.guide = NULL;
    descent.branched = &branched;
    completion_search(tester, &tester->trail, 0, &descent);
    records_free(tester, &branched);
    if (!descent.is_certain || descent.cost != BBP_INFINITE)
        return false;
    Fault *fault = fault_new(tester, FAULT_PRUNE, (int)tester->end, 0);
    fault->with = tester->check->dominances.at[descent.dropped_by]->name;
    fault->message =
        SAY(tester, "'prune' and dominance '%s' together lose every optimum, depth first: %s",
            fault->with, what_is_lost(test));
    fault_add_witness(tester, fault, "lost", test->best, tester->n, true);
    return true;
}

static OptimumVerdict test_prune(Test *test, bool with_dominance)
{
    Tester *tester = test->tester;
    int rounds = tester->both_ends ? ROUNDS_AT_BOTH : with_dominance ? ROUNDS : 1;
    OptimumVerdict verdict = OPTIMUM_UNDECIDED;
    for (int round = 0; round < rounds && tester->work < test->until; round++) {
        test->layering.ties = round;
        if (!route_best(test, round))
            break;
        bool plainly_survives = !with_dominance && !pruned_at(tester, test->best);
        if (!plainly_survives && loses_best(test, true, with_dominance)) {
            report_prune(test, with_dominance);
            return OPTIMUM_LOST;
        }
        if (!plainly_survives && !test->descent.is_certain)
            break;
        if (with_dominance && tester->trial->every_pair && loses_best_depth_first(test))
            return OPTIMUM_LOST;
        if (tester->best_is_optimal)
            verdict = OPTIMUM_KEPT;
    }
    return verdict;
}

OptimumVerdict optimum_test(Tester *tester, int64_t allowance)
{
    bool tests_prune = tester->findings->tests_prune;
    if (tester->best_cost == BBP_INFINITE || tester->n == 0 ||
        !(tests_prune || has_dominance(tester)) ||
        fault_is_known(tester, FAULT_PREPEND, BBP_PREPEND))
        return OPTIMUM_UNTESTED;
    Test test = {tester, tester->work + allowance, TESTER_ARRAY(tester, BbpMove, tester->n),
                 .layering = {.rule = -1, .dominator = TESTER_ARRAY(tester, BbpMove, tester->n)}};
    if (!route_best(&test, 0))
        return OPTIMUM_UNTESTED;
    /* Without `prune` first: that finds the optimum, and tries the dominances near the root. */
    bool with_dominance = has_dominance(tester);
    if (with_dominance || !tester->best_is_optimal) {
        if (loses_best(&test, false, with_dominance)) {
            report_dominance(&test);
            with_dominance = false;
        } else {
            tester->best_is_optimal |= test.descent.is_certain;
        }
    }
    if (!tests_prune || !fault_is_wanted(tester, FAULT_PRUNE, 0, 0))
        return OPTIMUM_UNTESTED;
    return test_prune(&test, with_dominance);
}
