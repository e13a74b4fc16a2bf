/* Scoring many changes of one order side by side. Most of a changed order is stretches of the
 * present one, so the nodes of several changes go along those together, in lanes where there are
 * any. Without lanes the scores and the count of work are the same. */
#ifndef BBP_HEURISTIC_REPLAYED_BATCH_H
#define BBP_HEURISTIC_REPLAYED_BATCH_H

#include "heuristic/replayed/change.h"

enum {
    BBP_BATCH_SIZE = 32
};

typedef struct {
    BbpChange change;
    BbpRunner runner;
    int length;  /* of the node, less the runner's position */
    int closing; /* the position whose item ends the change, after the runner; or -1 */
    BbpGuess guess;
} BbpCandidate;

struct BbpBatch {
    BbpCandidate candidates[BBP_BATCH_SIZE];
    int count;
    BbpItem *picks; /* by position */
    void *room;     /* for BbpModel.replay */
};

/* In bytes, with all that it points to. */
size_t bbp_batch_size(const BbpTurn *turn);
BbpBatch *bbp_batch_new(BbpTurn *turn);
/* Room for the node of the next candidate. */
static inline BbpNode *bbp_batch_next_node(const BbpBatch *batch)
{
    return batch->candidates[batch->count].runner.node;
}
/* Adds a change whose node is built as far as `length` items. Up to change.end it goes on with the
 * stretch `middle`, which ascends, and then with the one item of `closing`; either may be empty. */
void bbp_batch_add(BbpBatch *batch, BbpChange change, int length, BbpSpan middle, BbpSpan closing);
/* Gives each candidate the score that bbp_sequence_finish might. They are all of one scan. */
void bbp_batch_score(BbpBatch *batch, BbpSequence *sequence);

#endif
