#include "heuristic/descent.h"

#include "heuristic/random.h"

enum {
    /* How far a change of quadratic cost usually reaches. */
    USUAL_REACH = 40,
    /* Records fade by half once they hold this many gains. */
    REMEMBERED_GAINS = 400,
    KICK_ATTEMPTS = 12
};

/* Every kind of change keeps this share of the work, so that it can prove itself later. */
static const double least_share = 0.01;

bool bbp_descent_open(BbpThread *thread, BbpDescent *descent, uint64_t seed)
{
    if (!bbp_sequence_open(thread, &descent->sequence))
        return false;
    size_t n = (size_t)descent->sequence.n;
    descent->random = seed;
    descent->awake = bbp_allocate_or_unwind(thread, n * sizeof *descent->awake);
    descent->is_awake = bbp_allocate_or_unwind(thread, n * sizeof *descent->is_awake);
    return true;
}

static void wake(BbpDescent *descent, int first, int end)
{
    for (int i = first > 0 ? first : 0; i < end && i < descent->sequence.n; i++) {
        BbpItem item = descent->sequence.order[i];
        if (!descent->is_awake[item])
            descent->awake[descent->awake_count++] = item;
        descent->is_awake[item] = true;
    }
}

void bbp_descent_wake_all(BbpDescent *descent)
{
    wake(descent, 0, descent->sequence.n);
}

/* Wakes the items on both sides of each seam that the change has made. */
static void wake_seams(BbpDescent *descent, BbpChange change)
{
    int r = 1;
    int seams[] = {change.first, change.end, bbp_change_inverse(change).middle};
    for (int i = 0; i < (change.kind <= BBP_INSERT_RUN ? 3 : 2); i++)
        wake(descent, seams[i] - r, seams[i] + r);
}

static double yield_of(const BbpRecord *record)
{
    return (record->gains + 1) / (record->steps + 1);
}

/* Which changes pay depends on the problem: insertions in scheduling, swaps in assignment,
 * reversals in routing. This is the chance that a kind is tried, from its gains per step. */
static double merit_of(const BbpDescent *descent, BbpChangeKind kind)
{
    double best = 0;
    for (int other = 0; other < BBP_CHANGE_KINDS; other++)
        best = fmax(best, yield_of(&descent->records[other]));
    double ratio = (descent->sequence.suffixes ? 1 : 2) * yield_of(&descent->records[kind]) / best;
    return fmin(1, ratio * ratio);
}

static bool is_due(BbpDescent *descent, BbpChangeKind kind)
{
    double steps = 0;
    for (int other = 0; other < BBP_CHANGE_KINDS; other++)
        steps += descent->records[other].steps;
    return descent->records[kind].steps < least_share * steps ||
           bbp_random_fraction(&descent->random) <= merit_of(descent, kind);
}

static void record(BbpDescent *descent, BbpChangeKind kind, int64_t steps, bool gained)
{
    BbpRecord *records = descent->records;
    records[kind].steps += (double)steps;
    records[kind].gains += gained;
    if (records[kind].gains < REMEMBERED_GAINS)
        return;
    for (int other = 0; other < BBP_CHANGE_KINDS; other++)
        records[other] = (BbpRecord){records[other].steps / 2, records[other].gains / 2};
}

/* Linear scans go all the way. Quadratic ones mostly stay near, with a heavy tail. */
static BbpScan plan_scan(BbpDescent *descent, BbpChangeKind kind, int position)
{
    const BbpSequence *sequence = &descent->sequence;
    int n = sequence->n;
    double drawn = USUAL_REACH / sqrt(fmax(bbp_random_fraction(&descent->random), 1e-3));
    int reach = drawn < n ? (int)drawn : n;
    bool inserts = kind <= BBP_INSERT_RUN;
    int before = inserts && sequence->suffixes ? n : reach;
    int after = inserts && (sequence->suffixes || sequence->rejoin.field_count) ? n : reach;
    return (BbpScan){kind, position, position > before ? position - before : 0,
                     position + after < n ? position + after + 1 : n, &descent->random};
}

void bbp_descent_step(BbpDescent *descent)
{
    BbpSequence *sequence = &descent->sequence;
    BbpItem *chosen = &descent->awake[bbp_random_below(&descent->random, descent->awake_count)];
    BbpItem item = *chosen;
    *chosen = descent->awake[--descent->awake_count];
    descent->is_awake[item] = false;
    sequence->steps++;
    for (BbpChangeKind kind = 0; kind < BBP_CHANGE_KINDS; kind++) {
        if (!is_due(descent, kind))
            continue;
        int64_t steps = sequence->steps;
        BbpScore before = sequence->score;
        BbpChange change = bbp_scan(sequence, plan_scan(descent, kind, sequence->position[item]));
        /* Drifting along a plateau finds ways down that standing still would not. */
        if (!bbp_score_beats(before, change.score))
            bbp_change_apply(sequence, change);
        bool gained = bbp_score_beats(sequence->score, before) &&
                      (before.unplaced ||
                       !bbp_costs_agree(sequence->model, sequence->score.cost, before.cost));
        record(descent, kind, sequence->steps - steps, gained);
        if (gained) {
            wake_seams(descent, change);
            return;
        }
    }
}

static BbpChangeKind draw_kind(BbpDescent *descent)
{
    for (;;) {
        BbpChangeKind kind = (BbpChangeKind)bbp_random_below(&descent->random, BBP_CHANGE_KINDS);
        if (bbp_random_fraction(&descent->random) <= merit_of(descent, kind))
            return kind;
    }
}

/* A change of up to `span` positions, somewhere near `centre`. */
static BbpChange draw_change(BbpDescent *descent, int centre, int span)
{
    uint64_t *random = &descent->random;
    int n = descent->sequence.n, length = 2 + bbp_random_below(random, (span < n ? span : n) - 1);
    int first = centre - bbp_random_below(random, length);
    first = first < 0 ? 0 : first + length > n ? n - length : first;
    BbpChange change = {draw_kind(descent), first, first + 1, first + length, BBP_NO_SCORE};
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
    bool was_feasible = sequence->score.cost != BBP_INFINITE;
    int span = USUAL_REACH;
    for (int attempt = 0; attempt < KICK_ATTEMPTS; attempt++) {
        BbpChange change = draw_change(descent, centre, span);
        bbp_change_apply(sequence, change);
        if (!was_feasible || sequence->score.cost != BBP_INFINITE) {
            wake_seams(descent, change);
            return;
        }
        bbp_change_apply(sequence, bbp_change_inverse(change));
        span = span * 3 / 4 + 1;
        centre = bbp_random_below(&descent->random, sequence->n);
    }
}

/* Iterated greedy: takes out a few items and puts each back where it then does best. Only whole
 * orders have a cost, so those that are out wait at the end. */
static void rebuild(BbpDescent *descent, int count)
{
    BbpSequence *sequence = &descent->sequence;
    int n = sequence->n;
    for (int i = 0; i < count; i++) {
        int from = bbp_random_below(&descent->random, n - i);
        BbpChange change = {BBP_INSERT, from, from + 1, n, BBP_NO_SCORE};
        wake(descent, from - 1, from + 2);
        bbp_change_apply(sequence, change);
    }
    for (int position = n - count; position < n; position++) {
        BbpChange change =
            bbp_scan(sequence, (BbpScan){BBP_INSERT, position, 0, position + 1, &descent->random});
        if (!bbp_score_beats(sequence->score, change.score)) {
            bbp_change_apply(sequence, change);
            wake_seams(descent, change);
        }
    }
}

void bbp_descent_kick(BbpDescent *descent)
{
    BbpSequence *sequence = &descent->sequence;
    int count = 2 + bbp_random_below(&descent->random, 3);
    if (sequence->suffixes && count < sequence->n) {
        rebuild(descent, count);
        return;
    }
    int unplaced = sequence->score.unplaced;
    int centre =
        unplaced ? sequence->n - unplaced : bbp_random_below(&descent->random, sequence->n);
    for (int i = 0; i < count; i++)
        shake(descent, centre);
    if (unplaced)
        bbp_descent_wake_all(descent);
}
