#include "heuristic/replayed/sequence.h"

#include "heuristic/common/probe.h"
#include "heuristic/replayed/batch.h"
#include "heuristic/replayed/rejoin.h"

/* The search needs the memory more. */
enum {
    MEMORY_SHARE = 4
};

/* Misses are counted in such parts of a unit, and none counts for more than so many. */
static const double parts_of_a_miss = 1024, greatest_miss = 0x1p40;

static BbpNode *node_at(const BbpSequence *sequence, char *nodes, int index)
{
    return (BbpNode *)(nodes + (size_t)index * sequence->node_size);
}

/* Only kernel 0 is lenient, and tells where the state lies in a node. */
bool bbp_sequence_is_fast(const BbpTurn *turn, BbpSequenceMode mode)
{
    return turn->is_set_up &&
           (mode == BBP_SEQUENCE_JOINS || (mode == BBP_SEQUENCE_REPLAYS && !turn->field_count));
}

bool bbp_sequence_open(BbpTurn *turn, BbpSequence *sequence, BbpSequenceMode mode)
{
    BbpThread *thread = turn->thread;
    int n = turn->n;
    bool joins = mode == BBP_SEQUENCE_JOINS, fast = bbp_sequence_is_fast(turn, mode);
    bbp_thread_use_kernel(thread, fast);
    int node_count = (joins ? 2 : 1) * (n + 1) + 2;
    size_t bytes = (size_t)node_count * thread->node_size;
    bool batches = mode == BBP_SEQUENCE_REPLAYS && turn->model->replays_side_by_side && !fast;
    if (bytes + (batches ? bbp_batch_size(turn) : 0) + (size_t)n * 64 >
        bbp_memory_left(thread) / MEMORY_SHARE) {
        bbp_thread_use_kernel(thread, false);
        return false;
    }
    *sequence = (BbpSequence){
        .turn = turn,
        .mode = mode,
        .n = n,
        .order = bbp_allocate_or_unwind(thread, 2 * (size_t)n * sizeof(BbpItem)),
        .position = bbp_allocate_or_unwind(thread, (size_t)n * sizeof(int)),
        .fast = fast,
        .rejoins = !joins && turn->field_count > 0,
        .node_size = thread->node_size,
        .prefixes = bbp_allocate_or_unwind(thread, bytes + 64),
        .suffix_known = n,
        .batch = batches ? bbp_batch_new(turn) : NULL,
    };
    sequence->picks = sequence->order + n;
    BbpNode *root = node_at(sequence, sequence->prefixes, 0);
    turn->model->root_state(thread, root);
    root->bound = mode == BBP_SEQUENCE_REPAIRS ? 0 : root->bound;
    for (int i = 1; i < node_count; i++)
        memcpy(node_at(sequence, sequence->prefixes, i), root, sequence->node_size);
    sequence->base = node_at(sequence, sequence->prefixes, n + 1);
    sequence->trial = node_at(sequence, sequence->prefixes, n + 2);
    if (joins)
        sequence->suffixes = (char *)node_at(sequence, sequence->prefixes, n + 3);
    return true;
}

void bbp_sequence_close(BbpSequence *sequence)
{
    bbp_release(sequence->turn->thread, sequence->order);
    bbp_release(sequence->turn->thread, sequence->position);
    bbp_release(sequence->turn->thread, sequence->prefixes);
    bbp_release(sequence->turn->thread, sequence->batch);
}

bool bbp_sequence_step_leniently(BbpSequence *sequence, const BbpNode *parent, int position,
                                 BbpNode *child)
{
    BbpTurn *turn = sequence->turn;
    if (!bbp_probe_step(turn, parent, sequence->picks[sequence->order[position]], child,
                        BBP_ALL_REQUIREMENTS))
        return false;
    for (uint64_t rest = turn->misses.missed; rest; rest &= rest - 1) {
        double amount = turn->misses.amounts[__builtin_ctzll(rest)];
        child->bound += 1 + (int64_t)fmin(fmax(amount, 0) * parts_of_a_miss, greatest_miss);
    }
    return true;
}

const BbpNode *bbp_sequence_prefix(BbpSequence *sequence, int length)
{
    for (int i = sequence->prefix_known; i < length; sequence->prefix_known = ++i)
        if (!bbp_sequence_step(sequence, node_at(sequence, sequence->prefixes, i), i, BBP_APPEND,
                               node_at(sequence, sequence->prefixes, i + 1)))
            return NULL;
    return node_at(sequence, sequence->prefixes, length);
}

const BbpNode *bbp_sequence_suffix(BbpSequence *sequence, int first)
{
    for (int i = sequence->suffix_known; i > first; sequence->suffix_known = --i)
        bbp_sequence_step(sequence, node_at(sequence, sequence->suffixes, i), i - 1, BBP_PREPEND,
                          node_at(sequence, sequence->suffixes, i - 1));
    return node_at(sequence, sequence->suffixes, first);
}

static BbpScore score_complete(BbpSequence *sequence, const BbpNode *node)
{
    BbpTurn *turn = sequence->turn;
    bool repairs = sequence->mode == BBP_SEQUENCE_REPAIRS;
    if (repairs && node->bound > 0)
        return (BbpScore){0, node->bound};
    turn->work += turn->cost_work;
    BbpCost cost = turn->model->cost(turn->thread, node);
    return (BbpScore){0, repairs ? cost == BBP_INFINITE : cost};
}

static BbpScore replay(BbpSequence *sequence)
{
    const BbpNode *complete = bbp_sequence_prefix(sequence, sequence->n);
    if (sequence->misled)
        return BBP_NO_SCORE;
    return complete ? score_complete(sequence, complete)
                    : (BbpScore){sequence->n - sequence->prefix_known, BBP_INFINITE};
}

void bbp_sequence_changed(BbpSequence *sequence, int first, int end, BbpScore score)
{
    for (int i = first; i < end; i++)
        sequence->position[sequence->order[i]] = i;
    if (sequence->prefix_known > first)
        sequence->prefix_known = first;
    if (sequence->suffix_known < end)
        sequence->suffix_known = end;
    if (!sequence->suffixes)
        score = replay(sequence);
    else if (score.unplaced)
        score = bbp_sequence_join(sequence, bbp_sequence_prefix(sequence, end),
                                  bbp_sequence_suffix(sequence, end));
    sequence->score = score;
}

void bbp_sequence_set(BbpSequence *sequence, const BbpItem *picks)
{
    bool is_plain = bbp_is_plain(sequence->turn->model);
    for (int i = 0; i < sequence->n; i++) {
        sequence->order[i] = is_plain ? picks[i] : (BbpItem)i;
        sequence->picks[sequence->order[i]] = picks[i];
    }
    bbp_sequence_changed(sequence, 0, sequence->n, BBP_NO_SCORE);
}

void bbp_sequence_get(const BbpSequence *sequence, BbpItem *picks)
{
    for (int i = 0; i < sequence->n; i++)
        picks[i] = sequence->picks[sequence->order[i]];
}

void bbp_sequence_resize(BbpSequence *sequence, int n)
{
    memcpy(node_at(sequence, sequence->suffixes, n), sequence->prefixes, sequence->node_size);
    sequence->n = sequence->suffix_known = n;
    bbp_sequence_changed(sequence, n, n, BBP_NO_SCORE);
}

bool bbp_sequence_costs_agree(const BbpSequence *sequence, BbpCost a, BbpCost b)
{
    bool is_real = sequence->turn->model->real_cost && sequence->mode != BBP_SEQUENCE_REPAIRS;
    if (a == b || !is_real || a == BBP_INFINITE || b == BBP_INFINITE)
        return a == b;
    double x = bbp_real_of_cost(a), y = bbp_real_of_cost(b);
    return fabs(x - y) <= 1e-12 * fmax(fabs(x), fabs(y));
}

BbpScore bbp_sequence_verify(BbpSequence *sequence)
{
    if (!sequence->suffixes)
        return sequence->score;
    BbpCost joined = sequence->score.cost;
    sequence->score = replay(sequence);
    sequence->misled |= !bbp_sequence_costs_agree(sequence, sequence->score.cost, joined);
    return sequence->score;
}

bool bbp_sequence_gives_up(BbpSequence *sequence, const BbpNode *node, int length, BbpGuess *guess)
{
    const BbpNode *old = node_at(sequence, sequence->prefixes, length);
    if (*guess == BBP_GUESS_OPEN && node->bound >= old->bound &&
        bbp_rejoin_is_behind(sequence->turn, node, old))
        *guess = bbp_rejoin_audits(&sequence->guesses) ? BBP_GUESS_AUDITED : BBP_GUESS_GIVEN_UP;
    return *guess == BBP_GUESS_GIVEN_UP;
}

BbpScore bbp_sequence_conclude(BbpSequence *sequence, const BbpNode *node, BbpGuess guess)
{
    if (guess == BBP_GUESS_GIVEN_UP)
        return BBP_NO_SCORE;
    BbpScore score = score_complete(sequence, node);
    if (guess == BBP_GUESS_AUDITED && bbp_score_beats(score, sequence->score))
        sequence->rejoins = false;
    return score;
}

BbpScore bbp_sequence_finish(BbpSequence *sequence, BbpNode *node, int length)
{
    if (sequence->suffixes)
        return bbp_sequence_join(sequence, node, bbp_sequence_suffix(sequence, length));
    BbpGuess guess = bbp_sequence_guess(sequence);
    /* One step comes first, which brings state such as "the last item" into line. */
    for (int i = length; i < sequence->n; i++) {
        if (!bbp_sequence_step(sequence, node, i, BBP_APPEND, node))
            return (BbpScore){sequence->n - i, BBP_INFINITE};
        if (sequence->mode == BBP_SEQUENCE_REPAIRS && node->bound > sequence->score.cost)
            return BBP_NO_SCORE;
        if (bbp_sequence_gives_up(sequence, node, i + 1, &guess))
            break;
    }
    return bbp_sequence_conclude(sequence, node, guess);
}
