/* A `prune` may drop good orders, even optimal ones, so long as one survives. That can only be
 * judged on a whole instance: search it with `prune` on for an order as good as the best known. */
#include "check/hunt.h"
#include "search/cost.h"

enum {
    ROUNDS = 6,         /* ways to break ties between nodes that dominate each other */
    ROUNDS_AT_BOTH = 48 /* and to choose ends */
};

typedef struct {
    Hunt *hunt;
    int64_t until;
    BbpMove *best; /* the best order known, built as the policy would */
    BbpCost cost;
    Descent descent;
    Layering layering;
} Test;

static bool has_dominance(const Hunt *hunt)
{
    for (int rule = 0; rule < hunt->model->dominances.count; rule++)
        if (!is_refuted(hunt, FAULT_DOMINANCE, rule))
            return true;
    return false;
}

/* Also tests the bounds on the way, so that none that cuts this order off is relied on. */
static bool route_best(Test *test, int policy)
{
    Hunt *hunt = test->hunt;
    Trail *trail = &hunt->trail;
    for (int depth = 0; depth < hunt->n; depth++) {
        const BbpNode *node = node_at(hunt, trail, depth);
        BbpEnd end = end_by_policy(hunt, policy, node);
        int position = end == BBP_APPEND ? node->appended : hunt->n - 1 - node->prepended;
        if (extend(hunt, trail, depth, BBP_MOVE(hunt->best_order[position], end)) != BBP_ALIVE)
            return false;
    }
    test->cost = cost_of(hunt, trail);
    memcpy(test->best, trail->moves, (size_t)hunt->n * sizeof *test->best);
    test_bounds_along(hunt, trail, test->cost);
    test->descent = (Descent){.bounding = true, .policy = policy, .guide = test->best};
    return test->cost != BBP_INFINITE;
}

/* Whether it is certain that no order as good as the best survives. */
static bool loses_best(Test *test, bool pruning, bool with_dominance)
{
    Hunt *hunt = test->hunt;
    Descent *descent = &test->descent;
    descent->target = bbp_cost_with_slack(test->cost, hunt->model->real_cost);
    descent->any = descent->pruning = pruning;
    descent->allowance = (test->until - hunt->work) / 2;
    if (with_dominance)
        search_layers(hunt, test->best, 0, descent, &test->layering);
    else
        descend(hunt, &hunt->trail, 0, descent);
    return descent->is_certain && descent->cost == BBP_INFINITE;
}

/* The depth of the first node that is pruned on the way, or 0. */
static int pruned_at(Hunt *hunt, const BbpMove *moves)
{
    memmove(hunt->other.moves, moves, (size_t)hunt->n * sizeof *moves);
    hunt->thread->pruning = true;
    int built = replay(hunt, &hunt->other, 0, hunt->n);
    hunt->thread->pruning = false;
    return built < hunt->n ? built + 1 : 0;
}

/* The dominating node, with the rest of the best order after it, in hunt->trail. */
static BbpCost complete_dominator(Test *test)
{
    Hunt *hunt = test->hunt;
    memcpy(hunt->trail.moves, test->best, (size_t)hunt->n * sizeof *test->best);
    memcpy(hunt->trail.moves, test->layering.dominator,
           (size_t)test->layering.dropped_depth * sizeof *test->best);
    return finish(hunt, &hunt->trail, 0);
}

static const char *what_is_lost(Test *test)
{
    Hunt *hunt = test->hunt;
    const char *cost = cost_text(hunt, test->cost);
    const char *ends = hunt->both_ends ? ", for one choice of ends" : "";
    if (hunt->best_is_optimal)
        return SAY(hunt, "the optimum is %s, but no order of that cost survives%s", cost, ends);
    return SAY(hunt, "an order costs %s, but none as good survives%s", cost, ends);
}

/* The rule that dropped the best order may be sound, and another have dropped what replaced it. So
 * the blame goes to a rule that loses the order by itself, if there is one. */
static void blame_one_rule(Test *test)
{
    Hunt *hunt = test->hunt;
    Layering together = test->layering;
    BbpMove *dominator = HUNT_ARRAY(hunt, BbpMove, hunt->n);
    for (int rule = 0; rule < hunt->model->dominances.count; rule++) {
        test->layering = (Layering){rule, .dominator = dominator};
        if (!is_refuted(hunt, FAULT_DOMINANCE, rule) && loses_best(test, false, true))
            return;
    }
    test->layering = together;
}

static void report_dominance(Test *test)
{
    Hunt *hunt = test->hunt;
    Layering *layering = &test->layering;
    if (hunt->model->dominances.count > 1)
        blame_one_rule(test);
    if (layering->dropped_by < 0)
        return;
    int rule = layering->dropped_by, depth = layering->dropped_depth;
    judge_pair(hunt, rule, layering->dominator, depth, test->best, depth, test->cost);
    if (is_refuted(hunt, FAULT_DOMINANCE, rule))
        return;
    Fault *fault = new_fault(hunt, FAULT_DOMINANCE, rule, hunt->n);
    fault->message = SAY(hunt, "dominance '%s' is false: %s", fault->name, what_is_lost(test));
    add_witness(hunt, fault, "dominating", layering->dominator, depth, false);
    add_witness(hunt, fault, "dominated", test->best, depth, true);
}

static void report_prune(Test *test, bool with_dominance)
{
    Hunt *hunt = test->hunt;
    Layering *layering = &test->layering;
    bool is_alone = !with_dominance || loses_best(test, true, false);
    bool is_joint = !is_alone && test->descent.is_certain;
    bool is_dominated = !is_alone && layering->dropped_by >= 0;
    const BbpMove *lost = test->best;
    if (is_dominated)
        lost = clearly_below(hunt, test->cost, complete_dominator(test)) ? NULL : hunt->trail.moves;
    int depth = lost ? pruned_at(hunt, lost) : 0;
    BbpEnd end = depth ? BBP_MOVE_END(lost[depth - 1]) : hunt->end;

    Fault *fault = new_fault(hunt, FAULT_PRUNE, (int)end, 0);
    if (is_joint || is_dominated)
        fault->with = hunt->findings->dominances.at[is_dominated ? layering->dropped_by : 0]->name;
    const char *culprit =
        is_alone ? "'prune' loses" : "'prune', with the dominance in force, loses";
    if (fault->with)
        culprit = SAY(hunt, "'prune' and dominance '%s' together lose", fault->with);
    fault->message = SAY(hunt, "%s every optimum: %s", culprit, what_is_lost(test));
    if (is_dominated) {
        add_witness(hunt, fault, "dominated", test->best, layering->dropped_depth, true);
        add_witness(hunt, fault, "dominating", layering->dominator, layering->dropped_depth, false);
    }
    if (depth)
        add_witness(hunt, fault, "pruned", lost, depth, true);
}

static OptimumVerdict test_prune(Test *test, bool with_dominance)
{
    Hunt *hunt = test->hunt;
    int rounds = hunt->both_ends ? ROUNDS_AT_BOTH : with_dominance ? ROUNDS : 1;
    OptimumVerdict verdict = OPTIMUM_UNDECIDED;
    for (int round = 0; round < rounds && hunt->work < test->until; round++) {
        test->layering.ties = round;
        if (!route_best(test, round))
            break;
        bool plainly_survives = !with_dominance && !pruned_at(hunt, test->best);
        if (!plainly_survives && loses_best(test, true, with_dominance)) {
            report_prune(test, with_dominance);
            return OPTIMUM_LOST;
        }
        if (!plainly_survives && !test->descent.is_certain)
            break;
        if (hunt->best_is_optimal)
            verdict = OPTIMUM_KEPT;
    }
    return verdict;
}

OptimumVerdict test_optimum(Hunt *hunt, int64_t allowance)
{
    bool tests_prune = hunt->findings->tests_prune;
    if (hunt->best_cost == BBP_INFINITE || hunt->n == 0 || !(tests_prune || has_dominance(hunt)) ||
        is_refuted(hunt, FAULT_PREPEND, BBP_PREPEND))
        return OPTIMUM_UNTESTED;
    Test test = {hunt, hunt->work + allowance, HUNT_ARRAY(hunt, BbpMove, hunt->n),
                 .layering = {.rule = -1, .dominator = HUNT_ARRAY(hunt, BbpMove, hunt->n)}};
    if (!route_best(&test, 0))
        return OPTIMUM_UNTESTED;
    /* Without `prune` first: that finds the optimum, and tries the dominances near the root. */
    bool with_dominance = has_dominance(hunt);
    if (with_dominance || !hunt->best_is_optimal) {
        if (loses_best(&test, false, with_dominance)) {
            report_dominance(&test);
            with_dominance = false;
        } else {
            hunt->best_is_optimal |= test.descent.is_certain;
        }
    }
    if (!tests_prune || is_refuted(hunt, FAULT_PRUNE, 0))
        return OPTIMUM_UNTESTED;
    return test_prune(&test, with_dominance);
}
