#include "heuristic/replayed/batch.h"

enum {
    USUAL_LANES = 8, /* by which work is counted */
    /* How far the candidates go between looks at whether they have fallen behind. */
    FIRST_STRIDE = 8,
    STRIDE_GROWTH = 4
};

static size_t aligned(size_t bytes)
{
    return (bytes + 63) / 64 * 64;
}

size_t bbp_batch_size(const BbpTurn *turn)
{
    return aligned(sizeof(BbpBatch)) + (BBP_REPLAY_ROOM + BBP_BATCH_SIZE) * turn->node_size +
           (size_t)turn->n * sizeof(BbpItem);
}

BbpBatch *bbp_batch_new(BbpTurn *turn)
{
    BbpBatch *batch = bbp_allocate_or_unwind(turn->thread, bbp_batch_size(turn));
    batch->room = (char *)batch + aligned(sizeof *batch);
    BbpNode *nodes = bbp_turn_node_at(turn, batch->room, BBP_REPLAY_ROOM);
    for (int i = 0; i < BBP_BATCH_SIZE; i++)
        batch->candidates[i].runner.node = bbp_turn_node_at(turn, nodes, i);
    batch->picks = (BbpItem *)bbp_turn_node_at(turn, nodes, BBP_BATCH_SIZE);
    return batch;
}

void bbp_batch_add(BbpBatch *batch, BbpChange change, int length, BbpSpan middle, BbpSpan closing)
{
    BbpCandidate *candidate = &batch->candidates[batch->count++];
    candidate->change = change;
    candidate->runner =
        (BbpRunner){candidate->runner.node, middle.from, middle.from + middle.count, false};
    candidate->length = length - middle.from;
    candidate->closing = closing.count ? closing.from : -1;
}

static bool goes_on(const BbpRunner *runner)
{
    return !runner->has_failed && runner->at < runner->end;
}

static void step(BbpSequence *sequence, BbpRunner *runner, int position)
{
    runner->has_failed =
        !bbp_sequence_step(sequence, runner->node, position, BBP_APPEND, runner->node);
    runner->at += !runner->has_failed;
}

/* A sweep takes a step for each position that any of its runners passes, and one to load each. */
static int64_t count_steps(BbpRunner *const *runners, const int *starts, int count)
{
    int64_t steps = count;
    for (int group = 0; group < count; group += USUAL_LANES) {
        int first = INT32_MAX, end = 0, sum = 0;
        for (int i = group; i < count && i < group + USUAL_LANES; i++) {
            first = starts[i] < first ? starts[i] : first;
            end = runners[i]->at > end ? runners[i]->at : end;
            sum += runners[i]->at - starts[i];
        }
        steps += end - first < sum ? end - first : sum;
    }
    return steps;
}

/* Takes each runner to its end. Returns whether any had a way to go. */
static bool run_all(BbpBatch *batch, BbpSequence *sequence, bool side_by_side)
{
    BbpTurn *turn = sequence->turn;
    BbpRunner *runners[BBP_BATCH_SIZE];
    int starts[BBP_BATCH_SIZE], count = 0, first = sequence->n, end = 0;
    for (BbpCandidate *each = batch->candidates; each < batch->candidates + batch->count; each++) {
        if (!goes_on(&each->runner))
            continue;
        first = each->runner.at < first ? each->runner.at : first;
        end = each->runner.end > end ? each->runner.end : end;
        starts[count] = each->runner.at;
        runners[count++] = &each->runner;
    }
    int64_t work = turn->work;
    if (side_by_side && count && turn->is_set_up && turn->model->replay) {
        for (int i = first; i < end; i++)
            batch->picks[i] = sequence->picks[sequence->order[i]];
        turn->model->replay(turn->thread, batch->picks, runners, count, batch->room);
    }
    for (int i = 0; i < count; i++)
        while (goes_on(runners[i]))
            step(sequence, runners[i], runners[i]->at);
    if (side_by_side)
        turn->work = work + count_steps(runners, starts, count) * turn->step_work;
    return count > 0;
}

/* Each runner takes its first step alone, as BbpModel.replay asks. */
static void finish_changes(BbpBatch *batch, BbpSequence *sequence)
{
    BbpCandidate *candidates = batch->candidates, *end = candidates + batch->count;
    for (BbpCandidate *each = candidates; each < end; each++)
        if (goes_on(&each->runner))
            step(sequence, &each->runner, each->runner.at);
    /* Within a swap, each candidate has placed another item. */
    run_all(batch, sequence,
            candidates->change.kind != BBP_SWAP || !sequence->turn->model->replay_reads_remaining);
    for (BbpCandidate *each = candidates; each < end; each++) {
        BbpRunner *runner = &each->runner;
        if (!runner->has_failed && each->closing >= 0)
            step(sequence, runner, each->closing);
        runner->at += each->length;
        each->guess = bbp_sequence_guess(sequence);
        if (!runner->has_failed && runner->at < sequence->n)
            step(sequence, runner, runner->at);
    }
}

void bbp_batch_score(BbpBatch *batch, BbpSequence *sequence)
{
    BbpCandidate *candidates = batch->candidates, *end = candidates + batch->count;
    int n = sequence->n, stride = FIRST_STRIDE;
    finish_changes(batch, sequence);
    do {
        for (BbpCandidate *each = candidates; each < end; each++) {
            BbpRunner *runner = &each->runner;
            int ahead = (runner->at / stride + 2) * stride;
            if (runner->has_failed ||
                bbp_sequence_gives_up(sequence, runner->node, runner->at, &each->guess))
                runner->end = runner->at;
            else
                runner->end = each->guess == BBP_GUESS_OPEN && ahead < n ? ahead : n;
        }
        stride *= stride < n ? STRIDE_GROWTH : 1;
    } while (run_all(batch, sequence, true));
    for (BbpCandidate *each = candidates; each < end; each++)
        each->change.score = each->runner.has_failed
                                 ? (BbpScore){n - each->runner.at, BBP_INFINITE}
                                 : bbp_sequence_conclude(sequence, each->runner.node, each->guess);
}
