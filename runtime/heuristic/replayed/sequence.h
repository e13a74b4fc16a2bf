/* An order with the nodes along it cached, so that a change replays as little as it can. */
#ifndef BBP_HEURISTIC_REPLAYED_SEQUENCE_H
#define BBP_HEURISTIC_REPLAYED_SEQUENCE_H

#include "heuristic/common/turn.h"

/* Infeasible orders rank by how far they get. */
typedef struct {
    int unplaced;
    BbpCost cost; /* BBP_INFINITE unless the order is feasible */
} BbpScore;

#define BBP_NO_SCORE ((BbpScore){INT32_MAX, BBP_INFINITE})

static inline bool bbp_score_beats(BbpScore a, BbpScore b)
{
    return a.unplaced < b.unplaced || (a.unplaced == b.unplaced && a.cost < b.cost);
}

typedef enum {
    BBP_SEQUENCE_REPLAYS,
    BBP_SEQUENCE_JOINS,   /* a prefix is costed against a suffix */
    BBP_SEQUENCE_REPAIRS, /* the cost is how far the `require`s are missed; a node's L has that */
} BbpSequenceMode;

/* Consecutive positions of the present order; downwards if `count` is negative. */
typedef struct {
    int from, count;
} BbpSpan;

typedef struct BbpBatch BbpBatch;

typedef struct {
    BbpTurn *turn;
    BbpSequenceMode mode;
    int n;
    /* The items of `order` are numbered from 0 to n - 1, copies apart, and each stands for a pick.
     */
    BbpItem *order, *picks;
    int *position; /* of each item */
    BbpScore score;

    bool fast; /* which kernel the nodes are for */
    size_t node_size;
    char *prefixes;        /* node i holds the first i items */
    char *suffixes;        /* node i holds the items from position i on; NULL without `join` */
    int prefix_known;      /* prefixes up to this one are up to date */
    int suffix_known;      /* and suffixes from this one on */
    BbpNode *base, *trial; /* for the scans to work in */
    BbpBatch *batch;       /* where they score their changes, or NULL for one at a time */
    bool rejoins;          /* see rejoin.h */
    int64_t guesses;
    /* Joining is a bet that no `require` fails and that both ends cost an order alike. Once it is
     * lost the scores mean nothing, and the sequence must be opened again without it. */
    bool misled;
} BbpSequence;

/* Whether they are equal but for rounding. */
bool bbp_sequence_costs_agree(const BbpSequence *sequence, BbpCost a, BbpCost b);
bool bbp_sequence_is_fast(const BbpTurn *turn, BbpSequenceMode mode);
/* Chooses the kernel, and leaves the thread on it. False if the nodes would take too much memory.
 */
bool bbp_sequence_open(BbpTurn *turn, BbpSequence *sequence, BbpSequenceMode mode);
void bbp_sequence_close(BbpSequence *sequence);
void bbp_sequence_set(BbpSequence *sequence, const BbpItem *picks);
void bbp_sequence_get(const BbpSequence *sequence, BbpItem *picks);
/* Call it after changing order[first..end), with the new score if that is known. */
void bbp_sequence_changed(BbpSequence *sequence, int first, int end, BbpScore score);
/* Only where model->joins_partial_orders: the order is now its first `n` items, and the rest wait
 * beyond its end. */
void bbp_sequence_resize(BbpSequence *sequence, int n);
/* Scores the order by `append` alone, as the result will be. */
BbpScore bbp_sequence_verify(BbpSequence *sequence);

/* NULL if the order is infeasible before that. */
const BbpNode *bbp_sequence_prefix(BbpSequence *sequence, int length);
const BbpNode *bbp_sequence_suffix(BbpSequence *sequence, int first);

bool bbp_sequence_step_leniently(BbpSequence *sequence, const BbpNode *parent, int position,
                                 BbpNode *child);

/* It never fails while the sequence joins: the root, which takes any item, stands in for the child.
 */
static inline bool bbp_sequence_step(BbpSequence *sequence, const BbpNode *parent, int position,
                                     BbpEnd end, BbpNode *child)
{
    BbpTurn *turn = sequence->turn;
    if (sequence->mode == BBP_SEQUENCE_REPAIRS)
        return bbp_sequence_step_leniently(sequence, parent, position, child);
    turn->work += turn->step_work;
    BbpMove move = BBP_MOVE(sequence->picks[sequence->order[position]], end);
    if (turn->model->step(turn->thread, parent, move, child))
        return true;
    sequence->misled = sequence->suffixes != NULL;
    if (sequence->misled)
        memcpy(child, sequence->prefixes, sequence->node_size);
    return sequence->misled;
}

static inline BbpScore bbp_sequence_join(BbpSequence *sequence, const BbpNode *prefix,
                                         const BbpNode *suffix)
{
    BbpTurn *turn = sequence->turn;
    turn->work += turn->step_work;
    return (BbpScore){0, turn->model->join(turn->thread, prefix, suffix)};
}

/* What has become of the guess that a changed order is no better: see rejoin.h. */
typedef enum {
    BBP_GUESS_NONE,
    BBP_GUESS_OPEN,
    BBP_GUESS_AUDITED,
    BBP_GUESS_GIVEN_UP
} BbpGuess;

static inline BbpGuess bbp_sequence_guess(const BbpSequence *sequence)
{
    return sequence->rejoins && sequence->score.unplaced == 0 ? BBP_GUESS_OPEN : BBP_GUESS_NONE;
}

/* The node holds the same `length` items as the present order, and the same last one. */
bool bbp_sequence_gives_up(BbpSequence *sequence, const BbpNode *node, int length, BbpGuess *guess);
/* The score of a changed order that is complete, or given up. */
BbpScore bbp_sequence_conclude(BbpSequence *sequence, const BbpNode *node, BbpGuess guess);
/* The score of a changed order, given its node (which is used up) for the first `length` items and
 * that the rest is unchanged. It may give BBP_NO_SCORE for one that is no better than this one. */
BbpScore bbp_sequence_finish(BbpSequence *sequence, BbpNode *node, int length);

#endif
