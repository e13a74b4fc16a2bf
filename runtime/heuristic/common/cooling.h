/* Annealing with no end in sight: rounds of cooling, each longer than the last. The temperature is
 * a share of what a trial typically loses, so the cost's scale plays no part. */
#ifndef BBP_HEURISTIC_COMMON_COOLING_H
#define BBP_HEURISTIC_COMMON_COOLING_H

#include "heuristic/common/random.h"

#include <math.h>
#include <stdbool.h>

typedef struct {
    double hottest, coldest;
    double trials, length; /* of this round */
    double typical_loss;   /* a running median */
} BbpCooling;

/* Counts a trial. Returns whether that starts a new round. */
static inline bool bbp_cooling_advance(BbpCooling *cooling)
{
    if (++cooling->trials < cooling->length)
        return false;
    cooling->trials = 0;
    cooling->length *= 1.5;
    return true;
}

static inline bool bbp_cooling_accepts(BbpCooling *cooling, uint64_t *random, double loss)
{
    if (loss <= 0 || !isfinite(loss))
        return loss <= 0;
    if (cooling->typical_loss == 0)
        cooling->typical_loss = loss;
    cooling->typical_loss *= loss > cooling->typical_loss ? 1.02 : 1 / 1.02;
    double share = cooling->hottest *
                   pow(cooling->coldest / cooling->hottest, cooling->trials / cooling->length);
    return loss < -share * cooling->typical_loss * log(bbp_random_fraction(random));
}

#endif
