#include "heuristic/replayed/kick.h"

#include "heuristic/common/random.h"

#include <stdlib.h>

enum {
    MOST_SHAKES = 3,
    SHORT_REACH = 10,
    LONG_REACH = 50,
    ATTEMPTS = 12,
    FEWEST_TAKEN_OUT = 2,
    MOST_TAKEN_OUT = 6
};

/* A change of up to `reach` positions, somewhere near `centre`. */
static BbpChange draw_change(BbpDescent *descent, int centre, int reach)
{
    uint64_t *random = descent->random;
    int n = descent->sequence.n, length = 2 + bbp_random_below(random, (reach < n ? reach : n) - 1);
    int first = centre - bbp_random_below(random, length);
    first = first < 0 ? 0 : first + length > n ? n - length : first;
    BbpChange change = {bbp_descent_draw_kind(descent), first, first + 1, first + length,
                        BBP_NO_SCORE};
    /* One reversal would just be undone. Exchanging two stretches is the "double bridge". */
    if (change.kind == BBP_REVERSE)
        change.kind = BBP_INSERT_RUN;
    if (change.kind == BBP_INSERT_RUN)
        change.middle += bbp_random_below(random, length - 1);
    else if (bbp_random_below(random, 2))
        change.middle = change.end - 1;
    return change;
}

/* Changes that break a `require` are taken back, and tried again on a smaller scale. */
static void shake(BbpDescent *descent, int centre)
{
    BbpSequence *sequence = &descent->sequence;
    if (sequence->n < 2)
        return;
    bool was_feasible = sequence->score.cost != BBP_INFINITE;
    int reach = SHORT_REACH + bbp_random_below(descent->random, LONG_REACH - SHORT_REACH);
    for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
        BbpChange change = draw_change(descent, centre, reach);
        bbp_change_apply(sequence, change);
        if (!was_feasible || sequence->score.cost != BBP_INFINITE) {
            bbp_descent_wake_seams(descent, change);
            return;
        }
        bbp_change_apply(sequence, bbp_change_inverse(change));
        reach = reach * 3 / 4 + 1;
        centre = bbp_random_below(descent->random, sequence->n);
    }
}

static bool costs_partial_orders(const BbpSequence *sequence)
{
    return sequence->suffixes && sequence->turn->model->joins_partial_orders;
}

/* Puts the item at this position where it does best among those before it. Those after it are left
 * out of the cost if they can be. */
static void reinsert(BbpDescent *descent, int position)
{
    BbpSequence *sequence = &descent->sequence;
    if (costs_partial_orders(sequence))
        bbp_sequence_resize(sequence, position + 1);
    BbpChange change = bbp_change_scan(
        sequence, (BbpScan){BBP_INSERT, position, 0, position + 1, descent->random});
    if (!bbp_score_beats(sequence->score, change.score)) {
        bbp_change_apply(sequence, change);
        bbp_descent_wake_seams(descent, change);
    }
}

/* Iterated greedy, after Ruiz and Stuetzle: a few items are taken out and put back one by one. */
static void rebuild(BbpDescent *descent, int count)
{
    BbpSequence *sequence = &descent->sequence;
    int n = sequence->n;
    for (int i = 0; i < count; i++) {
        int from = bbp_random_below(descent->random, n - i);
        bbp_descent_wake(descent, from - 1, from + 2);
        /* Only the last of these orders needs its score worked out. */
        BbpScore score = i + 1 < count ? sequence->score : BBP_NO_SCORE;
        bbp_change_apply(sequence, (BbpChange){BBP_INSERT, from, from + 1, n, score});
    }
    for (int position = n - count; position < n; position++)
        reinsert(descent, position);
}

/* A position at which a `require` is missed; the more it is, the likelier. */
static int draw_miss(BbpDescent *descent)
{
    BbpSequence *sequence = &descent->sequence;
    double drawn = bbp_random_fraction(descent->random) * (double)sequence->score.cost;
    int position = 0;
    while (position + 1 < sequence->n &&
           (double)bbp_sequence_prefix(sequence, position + 1)->bound < drawn)
        position++;
    return position;
}

void bbp_kick(BbpDescent *descent)
{
    BbpSequence *sequence = &descent->sequence;
    uint64_t *random = descent->random;
    int n = sequence->n, unplaced = sequence->score.unplaced;
    int count = FEWEST_TAKEN_OUT + bbp_random_below(random, MOST_TAKEN_OUT - FEWEST_TAKEN_OUT + 1);
    if (sequence->suffixes && count < n) {
        rebuild(descent, count);
        return;
    }
    int centre = unplaced ? n - unplaced : bbp_random_below(random, n);
    if (sequence->mode == BBP_SEQUENCE_REPAIRS && !unplaced)
        centre = draw_miss(descent);
    for (int i = bbp_random_below(random, MOST_SHAKES); i >= 0; i--)
        shake(descent, centre);
    /* Any item may be the one that gets an infeasible order further. */
    if (unplaced)
        bbp_descent_wake(descent, 0, n);
}

static int dearest_first(const void *left, const void *right, void *costs)
{
    BbpItem a = *(const BbpItem *)left, b = *(const BbpItem *)right;
    const BbpCost *cost = costs;
    return cost[a] == cost[b] ? a - b : cost[a] < cost[b] ? 1 : -1;
}

/* As Nawaz, Enscore and Ham do for the flow shop: the items that cost most alone go in first. */
void bbp_kick_construct(BbpDescent *descent)
{
    BbpSequence *sequence = &descent->sequence;
    if (!costs_partial_orders(sequence))
        return;
    int n = sequence->n;
    BbpCost *alone = bbp_allocate_or_unwind(sequence->turn->thread, (size_t)n * sizeof *alone);
    const BbpNode *root = bbp_sequence_prefix(sequence, 0);
    for (int i = 0; i < n; i++) {
        bbp_sequence_step(sequence, root, i, BBP_APPEND, sequence->trial);
        alone[sequence->order[i]] = bbp_sequence_join(sequence, sequence->trial, root).cost;
    }
    qsort_r(sequence->order, (size_t)n, sizeof(BbpItem), dearest_first, alone);
    bbp_release(sequence->turn->thread, alone);
    bbp_sequence_changed(sequence, 0, n, BBP_NO_SCORE);
    for (int position = 1;
         position < n && !sequence->misled && !bbp_turn_is_stopped(sequence->turn); position++)
        reinsert(descent, position);
    bbp_sequence_resize(sequence, n);
}
