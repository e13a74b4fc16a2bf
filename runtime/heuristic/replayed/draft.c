#include "heuristic/replayed/draft.h"

#include "heuristic/replayed/rejoin.h"

enum {
    BLINKS = 64,   /* one place in so many is overlooked */
    MOST_WAYS = 32 /* that are tried at one place */
};

/* One or two picks take the place of those from `first` up to `end`. */
typedef struct {
    int first, end;
    int count;
    BbpItem picks[2];
    double excess;    /* over the draft's cost; 0 for any cost where it has none */
    double extra_use; /* just after the edit, which breaks ties */
} Edit;

static BbpNode *node_at(const BbpDraft *draft, int length)
{
    return bbp_turn_node_at(draft->turn, draft->nodes, length);
}

/* A pick that fails is left out. */
static void replay_from(BbpDraft *draft, int first)
{
    BbpTurn *turn = draft->turn;
    for (int i = first; i < draft->length;) {
        BbpItem pick = draft->picks[i];
        if (bbp_turn_step(turn, node_at(draft, i), pick, node_at(draft, i + 1))) {
            i++;
            draft->totals_rise &=
                bbp_totals_excess(&draft->totals, node_at(draft, i), node_at(draft, i - 1)) >= 0;
            continue;
        }
        memmove(draft->picks + i, draft->picks + i + 1,
                (size_t)(--draft->length - i) * sizeof pick);
        draft->picks[draft->length] = pick;
    }
    draft->cost = bbp_probe_partial_cost(turn, node_at(draft, draft->length));
    if (draft->is_weighed || draft->cost == BBP_INFINITE)
        return;
    draft->totals = bbp_totals_weigh(turn, node_at(draft, draft->length));
    draft->is_weighed = true;
    draft->rejoins = draft->totals_rise = draft->totals.count > 0;
    replay_from(draft, 0);
}

void bbp_draft_open(BbpTurn *turn, BbpDraft *draft)
{
    *draft = (BbpDraft){.turn = turn, .ways = (int)turn->thread->instance->ways};
    draft->picks = BBP_TURN_NEW(turn, BbpItem, turn->n);
    draft->nodes = bbp_turn_new_nodes(turn, turn->n + 1);
    draft->trial = bbp_turn_new_nodes(turn, 1);
    for (int k = 0; k < turn->model->choices.count; k++)
        draft->has_cuts |= turn->model->choice_meanings[k] == BBP_CHOICE_CUTS;
}

void bbp_draft_set(BbpDraft *draft, const BbpItem *order)
{
    draft->length = bbp_turn_fill_order(draft->turn, draft->picks, order);
    replay_from(draft, 0);
}

void bbp_draft_restore(BbpDraft *draft, const BbpItem *picks, int length)
{
    int first = 0;
    while (first < length && first < draft->length && picks[first] == draft->picks[first])
        first++;
    bbp_turn_copy_order(draft->turn, draft->picks, picks);
    draft->length = length;
    replay_from(draft, first);
}

static double excess_of(const BbpDraft *draft, BbpCost cost)
{
    if (draft->cost == BBP_INFINITE) /* any cost is a gain, and none is no loss */
        return cost == BBP_INFINITE ? 0 : -1;
    return bbp_turn_excess(draft->turn, cost, draft->cost);
}

/* The trial node stands for the first `at` picks. INFINITY if the rest fail, or seem sure to end
 * above `most`. */
static double finish(BbpDraft *draft, int at, double most)
{
    BbpTurn *turn = draft->turn;
    BbpNode *node = draft->trial;
    double guess = NAN;
    for (bool guesses = draft->rejoins && draft->cost != BBP_INFINITE; at < draft->length; at++) {
        BbpFuture future =
            guesses ? bbp_totals_compare_rest(turn, node, node_at(draft, at)) : BBP_FUTURE_OTHER;
        double excess = bbp_totals_excess(&draft->totals, node, node_at(draft, at));
        if (future == BBP_FUTURE_WORSE && excess > most)
            return INFINITY;
        if (future == BBP_FUTURE_SAME && !bbp_rejoin_audits(&draft->guesses))
            return excess;
        guess = future == BBP_FUTURE_SAME ? excess : guess;
        guesses &= future != BBP_FUTURE_SAME;
        if (!bbp_turn_step(turn, node, draft->picks[at], node))
            return INFINITY;
    }
    double excess = excess_of(draft, bbp_probe_partial_cost(turn, node));
    if (isfinite(guess) && isfinite(excess) &&
        fabs(excess - guess) > 1e-6 * (fabs(excess) + fabs(guess)) + 1e-9)
        draft->rejoins = draft->totals_rise = false;
    return excess;
}

/* Keeps the edit if it is the best. Returns false if its first pick is at fault. */
static bool try_edit(BbpDraft *draft, Edit edit, Edit *best)
{
    BbpTurn *turn = draft->turn;
    const BbpNode *node = node_at(draft, edit.first), *old = node_at(draft, edit.end);
    for (int k = 0; k < edit.count; k++, node = draft->trial)
        if (!bbp_turn_step(turn, node, edit.picks[k], draft->trial) ||
            (draft->totals_rise && draft->cost != BBP_INFINITE && edit.end < draft->length &&
             bbp_totals_excess(&draft->totals, draft->trial, old) > best->excess))
            return k > 0;
    if (!edit.count)
        memcpy(draft->trial, node, turn->node_size);
    edit.extra_use = bbp_totals_extra_use(turn, draft->trial, old);
    edit.excess = finish(draft, edit.end, best->excess);
    turn->work += turn->step_work;
    if (edit.excess < best->excess ||
        (edit.excess == best->excess && edit.excess < INFINITY && edit.extra_use < best->extra_use))
        *best = edit;
    return true;
}

bool bbp_draft_remove(BbpDraft *draft, int first, int end)
{
    BbpItem *picks = draft->picks;
    bool has_next = end < draft->length;
    int own = has_next ? picks[end] % draft->ways : 0, inherited = own;
    for (int i = first; draft->has_cuts && i < end; i++)
        inherited = picks[i] % draft->ways > inherited ? picks[i] % draft->ways : inherited;
    Edit best = {.count = -1, .excess = INFINITY};
    for (int k = 0; k < 2 + (draft->ways < MOST_WAYS ? draft->ways : 0) && best.count < 0; k++) {
        int way = k == 0 ? inherited : k == 1 ? own : k - 2;
        BbpItem next = (BbpItem)(has_next ? picks[end] - own + way : 0);
        if (k == 0 || (has_next && way != inherited))
            try_edit(draft, (Edit){first, end + has_next, has_next, {next}, 0, 0}, &best);
    }
    if (best.count < 0)
        return false;
    if (has_next)
        picks[end] = best.picks[0];
    for (int i = end - 1; i >= first; i--) {
        BbpItem pick = picks[i];
        memmove(picks + i, picks + i + 1, (size_t)(--draft->length - i) * sizeof pick);
        picks[draft->length] = pick;
    }
    replay_from(draft, first);
    return true;
}

/* With cuts, the item may also take the cut over from the one that it goes before. */
static void try_place(BbpDraft *draft, int item, int at, Edit *best)
{
    int ways = draft->ways, count = ways < MOST_WAYS ? ways : MOST_WAYS;
    bool has_next = at < draft->length;
    BbpItem next = has_next ? draft->picks[at] : 0;
    int next_way = ways > 1 ? next % ways : 0;
    for (int k = 0; k < count; k++) {
        int way =
            k < MOST_WAYS / 2 || count == ways ? k : bbp_random_below(&draft->turn->random, ways);
        Edit edit = {at, at + has_next, 1 + has_next, {(BbpItem)(item * ways + way), next}, 0, 0};
        if (!try_edit(draft, edit, best) || !has_next || !draft->has_cuts || way != next_way)
            continue;
        for (int other = 0; other < count; other++) {
            edit.picks[1] = (BbpItem)(next - next_way + other);
            if (other != next_way)
                try_edit(draft, edit, best);
        }
    }
}

bool bbp_draft_insert(BbpDraft *draft, int index, double most)
{
    uint64_t *random = &draft->turn->random;
    BbpItem *picks = draft->picks;
    Edit best = {.excess = most, .extra_use = INFINITY};
    int at = bbp_random_below(random, draft->length + 1), blink = bbp_random_below(random, BLINKS);
    for (int k = 0; k <= draft->length; k++, at = at < draft->length ? at + 1 : 0)
        if (k % BLINKS != blink || draft->length < 2)
            try_place(draft, picks[index] / draft->ways, at, &best);
    if (!best.count)
        return false;
    picks[index] = picks[draft->length];
    memmove(picks + best.first + 1, picks + best.first,
            (size_t)(draft->length++ - best.first) * sizeof *picks);
    memcpy(picks + best.first, best.picks, (size_t)best.count * sizeof *picks);
    replay_from(draft, best.first);
    return true;
}
