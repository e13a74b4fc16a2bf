/* Dominance on a large instance. Nodes drawn at random share no key, so this draws a family: one
 * node, others that placed the same items a little differently, and their close ancestors. */
#include "check/hunt.h"

enum {
    FAMILY_SIZE = MOST_IN_CYCLE_TEST,
    TRIES_PER_MEMBER = 3,
    DEEP = 6,               /* items left */
    MOST_LEFT_TO_SOLVE = 4, /* beyond this a completion comes from local search */
    TRIES_PER_ITEM = 8
};

typedef struct {
    Hunt *hunt;
    Records records; /* their moves go on to a completion; `best` is its cost once it is sought */
    Record *members[FAMILY_SIZE];
    bool is_sought[FAMILY_SIZE], has_shared_cost[FAMILY_SIZE];
    BbpCost shared_costs[FAMILY_SIZE];
    int count;
    /* Far from the leaves a good completion is dear, so most families there first try any one. */
    bool is_hasty;
} Family;

static void add_member(Family *family, Trail *trail, int depth)
{
    Hunt *hunt = family->hunt;
    for (int d = 0; hunt->dominance_reads_bound && d <= depth; d++) {
        node_at(hunt, trail, d)->bound = d ? node_at(hunt, trail, d - 1)->bound : BBP_UNBOUNDED;
        raise_bound(hunt, trail, d, BBP_INFINITE);
    }
    for (size_t i = 0; i < family->records.count; i++)
        if (memcmp(record_node(record_at(hunt, &family->records, i)), node_at(hunt, trail, depth),
                   hunt->thread->node_size) == 0)
            return;
    Record *record = records_add(hunt, &family->records, trail, depth);
    if (record)
        memcpy(record_moves(hunt, record), trail->moves, (size_t)hunt->n * sizeof(BbpMove));
}

static void gather(Family *family, int depth)
{
    Hunt *hunt = family->hunt;
    Trail *trail = &hunt->trail;
    Records *records = &family->records;
    int64_t until = hunt->work + hunt->stint;
    int kept_last = random_below(hunt, 2); /* many keys hold the last item */
    add_member(family, trail, depth);
    for (int tries = TRIES_PER_MEMBER * (depth < DEEP ? depth * depth : FAMILY_SIZE);
         tries > 0 && records->count && records->count < FAMILY_SIZE && hunt->work < until;
         tries--) {
        Record *relative =
            record_at(hunt, records, (size_t)random_below(hunt, (int)records->count));
        memcpy(trail->moves, record_moves(hunt, relative), (size_t)hunt->n * sizeof(BbpMove));
        int near = depth > DEEP && random_below(hunt, 2) ? depth - DEEP : 0;
        mutate(hunt, trail->moves, near, depth - kept_last);
        int wanted = random_below(hunt, 5) ? depth : depth - 1 - random_below(hunt, 2);
        if (wanted > 0 && replay(hunt, trail, 0, wanted) == wanted)
            add_member(family, trail, wanted);
    }
    for (family->count = 0; family->count < (int)records->count; family->count++)
        family->members[family->count] = record_at(hunt, records, (size_t)family->count);
}

/* Puts the member's node in hunt->trail, with these moves after it. Returns their cost. */
static BbpCost complete_like(Hunt *hunt, Record *member, const BbpMove *guide)
{
    Trail *trail = &hunt->trail;
    memcpy(trail->moves, record_moves(hunt, member), (size_t)member->depth * sizeof(BbpMove));
    memcpy(node_at(hunt, trail, member->depth), record_node(member), hunt->thread->node_size);
    transplant(hunt, trail, member->depth, guide);
    return finish(hunt, trail, member->depth);
}

static void seek_completion(Family *family, int index)
{
    Hunt *hunt = family->hunt;
    Record *member = family->members[index];
    BbpMove *moves = record_moves(hunt, member);
    if (family->is_sought[index])
        return;
    family->is_sought[index] = true;
    int left = hunt->n - member->depth;
    const BbpMove *found = hunt->trail.moves;
    member->best = complete_like(hunt, member, moves);
    if (left <= MOST_LEFT_TO_SOLVE || member->best == BBP_INFINITE) {
        Descent descent = {BBP_INFINITE, .any = left > MOST_LEFT_TO_SOLVE, .guide = moves,
                           .allowance = hunt->stint / FAMILY_SIZE};
        descend(hunt, &hunt->trail, member->depth, &descent);
        member->best = descent.cost;
        found = hunt->found;
    } else {
        member->best = improve(hunt, &hunt->trail, member->depth, TRIES_PER_ITEM * left, -1, 0);
    }
    if (member->best != BBP_INFINITE)
        memcpy(moves, found, (size_t)hunt->n * sizeof *moves);
}

/* The member's cost when it is completed as the sampled order is. */
static BbpCost shared_cost(Family *family, int index)
{
    if (!family->has_shared_cost[index])
        family->shared_costs[index] =
            complete_like(family->hunt, family->members[index], family->hunt->walker.moves);
    family->has_shared_cost[index] = true;
    return family->shared_costs[index];
}

/* Under a sound rule the loser's own completion nearly always serves the winner too. */
static void test_pair(Family *family, int rule, int winner, int loser)
{
    Hunt *hunt = family->hunt;
    Record *a = family->members[winner], *b = family->members[loser];
    if (winner == loser || a->key != b->key || a->depth < b->depth ||
        !is_wanted(hunt, FAULT_DOMINANCE, rule, hunt->n - b->depth) ||
        !dominates(hunt, rule, record_node(a), record_node(b)))
        return;
    hunt->trial->pairs++;
    if (family->is_hasty && a->depth == b->depth &&
        !clearly_below(hunt, shared_cost(family, loser), shared_cost(family, winner)))
        return;
    seek_completion(family, loser);
    if (!clearly_below(hunt, b->best, a->best) ||
        !clearly_below(hunt, b->best, complete_like(hunt, a, record_moves(hunt, b))))
        return;
    seek_completion(family, winner);
    if (clearly_below(hunt, b->best, a->best))
        judge_pair(hunt, rule, record_moves(hunt, a), a->depth, record_moves(hunt, b), b->depth,
                   b->best);
}

static void test_family(Family *family, int rule)
{
    Hunt *hunt = family->hunt;
    for (int i = 0; i < family->count; i++)
        family->members[i]->key =
            hunt->model->dominance_key(hunt->thread, rule, record_node(family->members[i]));
    int64_t until = hunt->work + hunt->stint;
    for (int loser = 0; loser < family->count; loser++)
        for (int winner = 0; winner < family->count && hunt->work < until; winner++)
            test_pair(family, rule, winner, loser);
    test_for_cycle(hunt, rule, family->members, family->count);
}

void sample_dominance(Hunt *hunt)
{
    int n = hunt->n;
    if (sample_order(hunt) == BBP_INFINITE || n < 2)
        return;
    int left = 1 + random_below(hunt, n - 1 < DEEP || random_below(hunt, 2) ? n - 1 : DEEP);
    Family family = {hunt, .is_hasty = left > MOST_LEFT_TO_SOLVE && random_below(hunt, 4)};
    if (left > MOST_LEFT_TO_SOLVE && !family.is_hasty)
        improve(hunt, &hunt->trail, n - left, TRIES_PER_ITEM * left, -1, 0);
    gather(&family, n - left);
    for (int rule = 0; rule < hunt->model->dominances.count; rule++)
        test_family(&family, rule);
    records_free(hunt, &family.records);
}
