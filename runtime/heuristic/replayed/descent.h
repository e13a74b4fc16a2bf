/* Going downhill from the items that a change has disturbed. */
#ifndef BBP_HEURISTIC_REPLAYED_DESCENT_H
#define BBP_HEURISTIC_REPLAYED_DESCENT_H

#include "heuristic/common/agenda.h"
#include "heuristic/replayed/change.h"

/* What one kind of change has cost and brought; older figures fade. */
typedef struct {
    double steps, gains;
} BbpYield;

typedef struct {
    BbpSequence sequence;
    uint64_t *random;
    BbpAgenda awake;
    BbpYield yields[BBP_CHANGE_KINDS];
} BbpDescent;

/* As bbp_sequence_open. */
bool bbp_descent_open(BbpTurn *turn, BbpDescent *descent, BbpSequenceMode mode);
void bbp_descent_close(BbpDescent *descent);
/* Wakes the items at the positions first..end - 1, which may overhang the order. */
void bbp_descent_wake(BbpDescent *descent, int first, int end);
/* Wakes the items on both sides of each seam that the change has made. */
void bbp_descent_wake_seams(BbpDescent *descent, BbpChange change);
/* Looks for a better place for one item that is awake. */
void bbp_descent_step(BbpDescent *descent);
/* A kind of change, more likely one that has paid. */
BbpChangeKind bbp_descent_draw_kind(BbpDescent *descent);

#endif
