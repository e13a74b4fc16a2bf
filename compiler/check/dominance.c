/* Judging a dominance on given nodes. census.c and family.c find the nodes. */
#include "check/hunt.h"
#include "search/cost.h"

enum {
    MOST_LEFT_TO_ENUMERATE = 7,
    STINTS_PER_PROOF = 20
};

bool dominates(Hunt *hunt, int rule, const BbpNode *a, const BbpNode *b)
{
    hunt->building = NULL;
    spend(hunt, hunt->prices.dominances[rule][hunt->n - BBP_DEPTH(a)]);
    return hunt->model->dominates(hunt->thread, rule, a, b);
}

static const char *describe_best(Hunt *hunt, const Descent *best, BbpCost other)
{
    if (!best->is_certain)
        return SAY(hunt, "has no completion for %s or less", cost_text(hunt, other));
    if (best->cost == BBP_INFINITE)
        return "has no feasible completion";
    return SAY(hunt, "costs %s at best", cost_text(hunt, best->cost));
}

/* Too many completions to enumerate are searched with the bounds and with the rule itself. If that
 * misses a good one the rule is false deeper down, so a verdict against it stands either way. */
static void solve(Hunt *hunt, int rule, const BbpMove *moves, int depth, Descent *descent)
{
    if (descent->bounding) {
        search_layers(hunt, moves, depth, descent, &(Layering){.rule = rule});
        return;
    }
    memcpy(hunt->other.moves, moves, (size_t)depth * sizeof *moves);
    replay(hunt, &hunt->other, 0, depth);
    descend(hunt, &hunt->other, depth, descent);
}

void judge_pair(Hunt *hunt, int rule, const BbpMove *a, int a_depth, const BbpMove *b, int b_depth,
                BbpCost cost)
{
    int left = hunt->n - b_depth;
    if (!is_wanted(hunt, FAULT_DOMINANCE, rule, left))
        return;
    bool is_large = hunt->n - a_depth > MOST_LEFT_TO_ENUMERATE && !hunt->trial->every_node;
    Descent as_good = {bbp_cost_with_slack(cost, hunt->model->real_cost), .any = true,
                       .bounding = is_large, .guide = b,
                       .allowance = is_large ? STINTS_PER_PROOF * hunt->stint : INT64_MAX / 2};
    Descent best = as_good;
    solve(hunt, rule, a, a_depth, &as_good);
    hunt->trial->undecided_pairs += !as_good.is_certain;
    if (!as_good.is_certain || as_good.cost != BBP_INFINITE)
        return;
    best.target = BBP_INFINITE;
    best.any = false;
    solve(hunt, rule, a, a_depth, &best);

    Fault *fault = new_fault(hunt, FAULT_DOMINANCE, rule, left);
    fault->message =
        SAY(hunt,
            "dominance '%s' is false: the dominating node %s, but the dominated one can "
            "be completed for %s%s",
            fault->name, describe_best(hunt, &best, cost), cost_text(hunt, cost),
            is_large ? " (by a search that trusts the bounds, and the rule below that node)" : "");
    bool completes = best.is_certain && best.cost != BBP_INFINITE;
    add_witness(hunt, fault, "dominating", completes ? hunt->found : a, a_depth, completes);
    add_witness(hunt, fault, "dominated", b, b_depth, true);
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
void test_for_cycle(Hunt *hunt, int rule, Record *const *records, int count)
{
    int64_t size = hunt->n + 1; /* after any counterexample that shows the rule false */
    if (count < 3 || !is_wanted(hunt, FAULT_DOMINANCE, rule, size))
        return;
    uint32_t beats[MOST_IN_CYCLE_TEST] = {0};
    for (int i = 0; i < count; i++) {
        for (int j = 0; j < i; j++) {
            if (records[i]->key != records[j]->key || records[i]->depth != records[j]->depth)
                continue;
            BbpNode *a = record_node(records[i]), *b = record_node(records[j]);
            bool forth = dominates(hunt, rule, a, b), back = dominates(hunt, rule, b, a);
            beats[i] |= (uint32_t)(forth && !back) << j;
            beats[j] |= (uint32_t)(back && !forth) << i;
        }
    }
    int cycle[MOST_IN_CYCLE_TEST], length = 0;
    for (int start = 0; start < count && !length; start++)
        length = find_cycle(beats, count, start, cycle);
    if (!length)
        return;
    Fault *fault = new_fault(hunt, FAULT_DOMINANCE, rule, size);
    fault->message = SAY(hunt,
                         "dominance '%s' is cyclic: each of these %d nodes dominates the next, one "
                         "way only, and the last dominates the first",
                         fault->name, length);
    while (length--) {
        Record *record = records[cycle[length]];
        add_witness(hunt, fault, "node", record_moves(hunt, record), record->depth, false);
    }
}
