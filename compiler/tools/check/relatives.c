/* Dominance on a large instance. Nodes drawn at random share no key, so this draws a family: one
 * node, others that placed the same items a little differently, and their close ancestors. */
#include "tools/check/tester.h"

enum {
    FAMILY_SIZE = MOST_IN_CYCLE_TEST,
    TRIES_PER_MEMBER = 3,
    DEEP = 6,               /* items left */
    MOST_LEFT_TO_SOLVE = 4, /* beyond this a completion comes from local search */
    TRIES_PER_ITEM = 8
};

typedef struct {
    Tester *tester;
    Records records; /* their moves go on to a completion; `best` is its cost once it is sought */
    Record *members[FAMILY_SIZE];
    bool is_sought[FAMILY_SIZE], has_shared_cost[FAMILY_SIZE];
    BbpCost shared_costs[FAMILY_SIZE];
    int count;
    /* Far from the leaves a good completion is expensive, so most families there first try any one.
     */
    bool is_hasty;
} Relatives;

static void add_member(Relatives *family, Trail *trail, int depth)
{
    Tester *tester = family->tester;
    if (trail_has_stopped(trail, depth))
        return;
    bounds_inherit(tester, trail, depth);
    for (size_t i = 0; i < family->records.count; i++)
        if (memcmp(records_node(records_at(tester, &family->records, i)),
                   trail_node(tester, trail, depth), tester->thread->node_size) == 0)
            return;
    Record *record = records_add(tester, &family->records, trail, depth);
    if (record)
        memcpy(records_moves(tester, record), trail->moves, (size_t)tester->n * sizeof(BbpMove));
}

static void gather(Relatives *family, int depth)
{
    Tester *tester = family->tester;
    Trail *trail = &tester->trail;
    Records *records = &family->records;
    int64_t until = tester->work + tester->sample_work;
    int kept_last = tester_random(tester, 2); /* many keys hold the last item */
    add_member(family, trail, depth);
    for (int tries = TRIES_PER_MEMBER * (depth < DEEP ? depth * depth : FAMILY_SIZE);
         tries > 0 && records->count && records->count < FAMILY_SIZE && tester->work < until;
         tries--) {
        Record *relative =
            records_at(tester, records, (size_t)tester_random(tester, (int)records->count));
        memcpy(trail->moves, records_moves(tester, relative), (size_t)tester->n * sizeof(BbpMove));
        int near = depth > DEEP && tester_random(tester, 2) ? depth - DEEP : 0;
        completion_mutate(tester, trail->moves, near, depth - kept_last);
        int wanted = tester_random(tester, 5) ? depth : depth - 1 - tester_random(tester, 2);
        if (wanted > 0 && trail_replay(tester, trail, 0, wanted) == wanted)
            add_member(family, trail, wanted);
    }
    for (family->count = 0; family->count < (int)records->count; family->count++)
        family->members[family->count] = records_at(tester, records, (size_t)family->count);
}

/* Puts the member's node in tester->trail, with these moves after it. Returns their cost. */
static BbpCost complete_like(Tester *tester, Record *member, const BbpMove *guide)
{
    Trail *trail = &tester->trail;
    memcpy(trail->moves, records_moves(tester, member), (size_t)member->depth * sizeof(BbpMove));
    memcpy(trail_node(tester, trail, member->depth), records_node(member),
           tester->thread->node_size);
    trail_transplant(tester, trail, member->depth, guide);
    return trail_finish(tester, trail, member->depth);
}

static void seek_completion(Relatives *family, int index)
{
    Tester *tester = family->tester;
    Record *member = family->members[index];
    BbpMove *moves = records_moves(tester, member);
    if (family->is_sought[index])
        return;
    family->is_sought[index] = true;
    int left = tester->n - member->depth;
    const BbpMove *found = tester->trail.moves;
    member->best = complete_like(tester, member, moves);
    if (left <= MOST_LEFT_TO_SOLVE || member->best == BBP_INFINITE) {
        Descent descent = {BBP_INFINITE, .any = left > MOST_LEFT_TO_SOLVE, .guide = moves,
                           .allowance = tester->sample_work / FAMILY_SIZE};
        completion_search(tester, &tester->trail, member->depth, &descent);
        member->best = descent.cost;
        found = tester->found;
    } else {
        member->best =
            completion_improve(tester, &tester->trail, member->depth, TRIES_PER_ITEM * left, -1, 0);
    }
    if (member->best != BBP_INFINITE)
        memcpy(moves, found, (size_t)tester->n * sizeof *moves);
}

/* The member's cost when it is completed as the sampled order is. */
static BbpCost shared_cost(Relatives *family, int index)
{
    if (!family->has_shared_cost[index])
        family->shared_costs[index] =
            complete_like(family->tester, family->members[index], family->tester->walker.moves);
    family->has_shared_cost[index] = true;
    return family->shared_costs[index];
}

/* Under a sound rule the loser's own completion nearly always serves the winner too. */
static void test_pair(Relatives *family, int rule, int winner, int loser)
{
    Tester *tester = family->tester;
    Record *a = family->members[winner], *b = family->members[loser];
    if (winner == loser || a->key != b->key || (a->depth < b->depth && !tester->model->stops) ||
        !fault_is_wanted(tester, FAULT_DOMINANCE, rule, tester->n - b->depth) ||
        !dominance_holds(tester, rule, records_node(a), records_node(b)))
        return;
    tester->trial->pairs++;
    if (family->is_hasty && a->depth == b->depth &&
        !tester_clearly_below(tester, shared_cost(family, loser), shared_cost(family, winner)))
        return;
    seek_completion(family, loser);
    if (!tester_clearly_below(tester, b->best, a->best) ||
        !tester_clearly_below(tester, b->best, complete_like(tester, a, records_moves(tester, b))))
        return;
    seek_completion(family, winner);
    if (tester_clearly_below(tester, b->best, a->best))
        dominance_judge(tester, rule, records_moves(tester, a), a->depth, records_moves(tester, b),
                        b->depth, b->best);
}

static void test_family(Relatives *family, int rule)
{
    Tester *tester = family->tester;
    for (int i = 0; i < family->count; i++)
        family->members[i]->key =
            tester->model->dominance_key(tester->thread, rule, records_node(family->members[i]));
    int64_t until = tester->work + tester->sample_work;
    for (int loser = 0; loser < family->count; loser++)
        for (int winner = 0; winner < family->count && tester->work < until; winner++)
            test_pair(family, rule, winner, loser);
    dominance_test_for_cycle(tester, rule, family->members, family->count);
}

void relatives_sample(Tester *tester)
{
    int n = tester->n;
    if (completion_sample(tester) == BBP_INFINITE || n < 2)
        return;
    int left = 1 + tester_random(tester, n - 1 < DEEP || tester_random(tester, 2) ? n - 1 : DEEP);
    Relatives family = {tester, .is_hasty = left > MOST_LEFT_TO_SOLVE && tester_random(tester, 4)};
    if (left > MOST_LEFT_TO_SOLVE && !family.is_hasty)
        completion_improve(tester, &tester->trail, n - left, TRIES_PER_ITEM * left, -1, 0);
    int placed = BBP_DEPTH(trail_node(tester, &tester->trail, n));
    if (n - left > placed) /* the order stops early */
        left = n - placed + tester_random(tester, placed + 1) / 2;
    if (left == n)
        return;
    gather(&family, n - left);
    for (int rule = 0; rule < tester->model->dominances.count; rule++)
        test_family(&family, rule);
    records_free(tester, &family.records);
}
