#include "heuristic/replayed/descent.h"

#include "heuristic/common/random.h"

enum {
    /* How far a change of quadratic cost usually reaches. */
    USUAL_REACH = 24,
    MOST_WAYS = 16, /* that are tried for an item at one look */
    /* Yields fade by half once they hold this many gains. */
    REMEMBERED_GAINS = 400
};

/* Every kind of change keeps this share of the work, so that it can prove itself later. */
static const double least_share = 0.01;

bool bbp_descent_open(BbpTurn *turn, BbpDescent *descent, BbpSequenceMode mode)
{
    BbpThread *thread = turn->thread;
    *descent = (BbpDescent){.random = &turn->random};
    if (!bbp_sequence_open(turn, &descent->sequence, mode))
        return false;
    size_t n = (size_t)descent->sequence.n;
    descent->awake.items = bbp_allocate_or_unwind(thread, n * sizeof(BbpItem));
    descent->awake.holds = bbp_allocate_or_unwind(thread, n * sizeof(bool));
    return true;
}

void bbp_descent_close(BbpDescent *descent)
{
    bbp_release(descent->sequence.turn->thread, descent->awake.items);
    bbp_release(descent->sequence.turn->thread, descent->awake.holds);
    bbp_sequence_close(&descent->sequence);
}

void bbp_descent_wake(BbpDescent *descent, int first, int end)
{
    for (int i = first > 0 ? first : 0; i < end && i < descent->sequence.n; i++)
        bbp_agenda_add(&descent->awake, descent->sequence.order[i]);
}

void bbp_descent_wake_seams(BbpDescent *descent, BbpChange change)
{
    int seams[] = {change.first, change.end, bbp_change_inverse(change).middle};
    for (int i = 0; i < (change.kind <= BBP_INSERT_RUN ? 3 : 2); i++)
        bbp_descent_wake(descent, seams[i] - 1, seams[i] + 1);
}

static double rate_of(const BbpYield *yield)
{
    return (yield->gains + 1) / (yield->steps + 1);
}

/* Which changes pay depends on the problem: insertions in scheduling, swaps in assignment,
 * reversals in routing. This is the chance that a kind is tried, from its gains per step. */
static double merit_of(const BbpDescent *descent, BbpChangeKind kind)
{
    double best = 0;
    for (int other = 0; other < BBP_CHANGE_KINDS; other++)
        best = fmax(best, rate_of(&descent->yields[other]));
    /* Without `join` all kinds cost much the same, and a variety of them finds more. */
    double ratio = (descent->sequence.suffixes ? 1 : 2) * rate_of(&descent->yields[kind]) / best;
    return fmin(1, ratio * ratio);
}

static bool is_due(BbpDescent *descent, BbpChangeKind kind)
{
    double steps = 0;
    for (int other = 0; other < BBP_CHANGE_KINDS; other++)
        steps += descent->yields[other].steps;
    return descent->yields[kind].steps < least_share * steps ||
           bbp_random_fraction(descent->random) <= merit_of(descent, kind);
}

static void record(BbpDescent *descent, BbpChangeKind kind, int64_t steps, bool gained)
{
    BbpYield *yields = descent->yields;
    yields[kind].steps += (double)steps;
    yields[kind].gains += gained;
    if (yields[kind].gains < REMEMBERED_GAINS)
        return;
    for (int other = 0; other < BBP_CHANGE_KINDS; other++)
        yields[other] = (BbpYield){yields[other].steps / 2, yields[other].gains / 2};
}

/* Linear scans go all the way. Quadratic ones mostly stay near, with a heavy tail. */
static BbpScan plan_scan(BbpDescent *descent, BbpChangeKind kind, int position)
{
    const BbpSequence *sequence = &descent->sequence;
    int n = sequence->n;
    double drawn = USUAL_REACH / sqrt(fmax(bbp_random_fraction(descent->random), 1e-3));
    int reach = drawn < n ? (int)drawn : n;
    bool inserts = kind <= BBP_INSERT_RUN;
    int before = inserts && sequence->suffixes ? n : reach;
    int after = inserts && (sequence->suffixes || sequence->rejoins) ? n : reach;
    return (BbpScan){kind, position, position > before ? position - before : 0,
                     position + after < n ? position + after + 1 : n, descent->random};
}

/* Returns whether that has gained. */
static bool try_other_ways(BbpDescent *descent, int position)
{
    BbpSequence *sequence = &descent->sequence;
    int ways = (int)sequence->turn->thread->instance->ways;
    BbpItem *pick = &sequence->picks[sequence->order[position]], own = *pick, best = own;
    const BbpNode *prefix = bbp_sequence_prefix(sequence, position);
    BbpScore before = sequence->score, least = before;
    for (int k = 1; prefix && k < ways && k <= MOST_WAYS; k++) {
        int way = ways > MOST_WAYS ? bbp_random_below(descent->random, ways) : (own + k) % ways;
        *pick = (BbpItem)(own - own % ways + way);
        if (!bbp_sequence_step(sequence, prefix, position, BBP_APPEND, sequence->trial))
            continue;
        BbpScore score = bbp_sequence_finish(sequence, sequence->trial, position + 1);
        if (!bbp_score_beats(least, score)) {
            least = score;
            best = *pick;
        }
    }
    *pick = best;
    if (best != own)
        bbp_sequence_changed(sequence, position, position + 1, least);
    return bbp_score_beats(sequence->score, before);
}

void bbp_descent_step(BbpDescent *descent)
{
    BbpSequence *sequence = &descent->sequence;
    BbpItem item = bbp_agenda_take(&descent->awake, descent->random);
    sequence->turn->work += sequence->turn->step_work;
    if (sequence->turn->model->choices.count && try_other_ways(descent, sequence->position[item]))
        bbp_descent_wake(descent, sequence->position[item] - 1, sequence->position[item] + 2);
    for (BbpChangeKind kind = 0; kind < BBP_CHANGE_KINDS; kind++) {
        if (!is_due(descent, kind))
            continue;
        int64_t steps = sequence->turn->work;
        BbpScore before = sequence->score;
        BbpChange change =
            bbp_change_scan(sequence, plan_scan(descent, kind, sequence->position[item]));
        /* Drifting along a plateau finds ways down that standing still would not. */
        if (!bbp_score_beats(before, change.score))
            bbp_change_apply(sequence, change);
        bool gained = bbp_score_beats(sequence->score, before) &&
                      (before.unplaced ||
                       !bbp_sequence_costs_agree(sequence, sequence->score.cost, before.cost));
        record(descent, kind, sequence->turn->work - steps, gained);
        if (gained) {
            bbp_descent_wake_seams(descent, change);
            return;
        }
    }
}

BbpChangeKind bbp_descent_draw_kind(BbpDescent *descent)
{
    for (;;) {
        BbpChangeKind kind = (BbpChangeKind)bbp_random_below(descent->random, BBP_CHANGE_KINDS);
        if (bbp_random_fraction(descent->random) <= merit_of(descent, kind))
            return kind;
    }
}
