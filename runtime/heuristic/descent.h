/* Going downhill from the items that a change has disturbed, and kicking out of the valley. */
#ifndef BBP_HEURISTIC_DESCENT_H
#define BBP_HEURISTIC_DESCENT_H

#include "heuristic/moves.h"

/* What one kind of change has cost and brought; older figures fade. */
typedef struct {
    double steps, gains;
} BbpRecord;

typedef struct {
    BbpSequence sequence;
    uint64_t random;
    BbpItem *awake; /* the items that may have a better place */
    bool *is_awake;
    int awake_count;
    BbpRecord records[BBP_CHANGE_KINDS];
} BbpDescent;

/* As bbp_sequence_open. */
bool bbp_descent_open(BbpThread *thread, BbpDescent *descent, uint64_t seed);
void bbp_descent_wake_all(BbpDescent *descent);
/* Looks for a better place for one item that is awake. */
void bbp_descent_step(BbpDescent *descent);
/* Disturbs the order, keeping it feasible if it is, and wakes the items concerned. */
void bbp_descent_kick(BbpDescent *descent);

#endif
