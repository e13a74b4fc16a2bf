/* Judging a dominance on given nodes. pairs.c and relatives.c find the nodes. A pair that looks
 * wrong is solved: by enumeration up to 7 items left, and beyond that with the bounds and the rule
 * itself, which convicts the rule either way. */
#include "search/cost.h"
#include "tools/check/tester.h"

enum {
    MOST_LEFT_TO_ENUMERATE = 7,
    SAMPLES_PER_PROOF = 20
};

bool dominance_holds(Tester *tester, int rule, const BbpNode *a, const BbpNode *b)
{
    tester->building = NULL;
    work_spend(tester, tester->estimates.dominances[rule][tester->n - BBP_DEPTH(a)]);
    return tester->model->dominates(tester->thread, rule, a, b);
}

static const char *describe_best(Tester *tester, const Descent *best, BbpCost other)
{
    if (!best->is_certain)
        return SAY(tester, "has no completion for %s or %s", fault_cost_text(tester, other),
                   tester->model->maximises ? "more" : "less");
    if (best->cost == BBP_INFINITE)
        return "has no feasible completion";
    return SAY(tester, "%s %s at best", bbp_cost_verb(bbp_cost_unit(tester->thread)),
               fault_cost_text(tester, best->cost));
}

/* Too many completions to enumerate are searched with the bounds and with the rule itself. If that
 * misses a good one the rule is false deeper down, so a verdict against it stands either way. */
static void solve(Tester *tester, int rule, const BbpMove *moves, int depth, Descent *descent)
{
    if (descent->bounding) {
        layers_search(tester, moves, depth, descent, &(Layering){.rule = rule});
        return;
    }
    memcpy(tester->other.moves, moves, (size_t)depth * sizeof *moves);
    trail_replay(tester, &tester->other, 0, depth);
    completion_search(tester, &tester->other, depth, descent);
}

void dominance_judge(Tester *tester, int rule, const BbpMove *a, int a_depth, const BbpMove *b,
                     int b_depth, BbpCost cost)
{
    int left = tester->n - b_depth;
    if (!fault_is_wanted(tester, FAULT_DOMINANCE, rule, left))
        return;
    bool is_large = tester->n - a_depth > MOST_LEFT_TO_ENUMERATE && !tester->trial->every_node;
    Descent as_good = {bbp_cost_with_slack(cost, tester->model->real_cost), .any = true,
                       .bounding = is_large, .guide = b,
                       .allowance =
                           is_large ? SAMPLES_PER_PROOF * tester->sample_work : INT64_MAX / 2};
    Descent best = as_good;
    solve(tester, rule, a, a_depth, &as_good);
    tester->trial->undecided_pairs += !as_good.is_certain;
    if (!as_good.is_certain || as_good.cost != BBP_INFINITE)
        return;
    best.target = BBP_INFINITE;
    best.any = false;
    solve(tester, rule, a, a_depth, &best);

    Fault *fault = fault_new(tester, FAULT_DOMINANCE, rule, left);
    fault->message =
        SAY(tester,
            "dominance '%s' is false: the dominating node %s, but the dominated one can "
            "be completed for %s%s",
            fault->name, describe_best(tester, &best, cost), fault_cost_text(tester, cost),
            is_large ? " (by a search that trusts the bounds, and the rule below that node)" : "");
    bool completes = best.is_certain && best.cost != BBP_INFINITE;
    fault_add_witness(tester, fault, "dominating", completes ? tester->found : a, a_depth,
                      completes);
    fault_add_witness(tester, fault, "dominated", b, b_depth, true);
}

/* The shortest cycle through `start`, by breadth-first search. Returns its length, or 0. */
static int find_cycle(const uint32_t *beats, int count, int start, int *cycle)
{
    int queue[MOST_IN_CYCLE_TEST] = {start}, before[MOST_IN_CYCLE_TEST], queued = 1;
    uint32_t seen = 1U << start;
    for (int next = 0; next < queued; next++) {
        int node = queue[next];
        if (beats[node] >> start & 1) {
            int length = 0;
            for (; node != start; node = before[node])
                cycle[length++] = node;
            cycle[length] = start;
            return length + 1;
        }
        for (int other = 0; other < count; other++) {
            if ((beats[node] & ~seen) >> other & 1) {
                seen |= 1U << other;
                before[other] = node;
                queue[queued++] = other;
            }
        }
    }
    return 0;
}

/* Two nodes that dominate each other are a tie, which every search copes with. A cycle of nodes
 * that each dominate the next one way only is no ordering at all. */
void dominance_test_for_cycle(Tester *tester, int rule, Record *const *records, int count)
{
    int64_t size = tester->n + 1; /* after any counterexample that shows the rule false */
    if (count < 3 || !fault_is_wanted(tester, FAULT_DOMINANCE, rule, size))
        return;
    uint32_t beats[MOST_IN_CYCLE_TEST] = {0};
    for (int i = 0; i < count; i++) {
        for (int j = 0; j < i; j++) {
            if (records[i]->key != records[j]->key || records[i]->depth != records[j]->depth)
                continue;
            BbpNode *a = records_node(records[i]), *b = records_node(records[j]);
            bool forth = dominance_holds(tester, rule, a, b),
                 back = dominance_holds(tester, rule, b, a);
            beats[i] |= (uint32_t)(forth && !back) << j;
            beats[j] |= (uint32_t)(back && !forth) << i;
        }
    }
    int cycle[MOST_IN_CYCLE_TEST], length = 0;
    for (int start = 0; start < count && !length; start++)
        length = find_cycle(beats, count, start, cycle);
    if (!length)
        return;
    Fault *fault = fault_new(tester, FAULT_DOMINANCE, rule, size);
    fault->message = SAY(tester,
                         "dominance '%s' is cyclic: each of these %d nodes dominates the next, one "
                         "way only, and the last dominates the first",
                         fault->name, length);
    while (length--) {
        Record *record = records[cycle[length]];
        fault_add_witness(tester, fault, "node", records_moves(tester, record), record->depth,
                          false);
    }
}
