/* Sharing a cost's bits among its terms: see BbpCostUnit. */
#ifndef BBP_CORE_TERMS_H
#define BBP_CORE_TERMS_H

#include "bbp.h"

/* Fills in the instance's unit.bits, where the cost has several terms. The answer depends on the
 * spec and the data alone. */
void bbp_terms_lay_out(BbpThread *thread);

/* The terms of any cost or bound. One that is below what its bits hold, or missing, is
 * BBP_UNBOUNDED, and one that is above is BBP_INFINITE. */
void bbp_terms_of(BbpCost cost, const BbpCostUnit *unit, int64_t terms[BBP_MAX_TERMS]);

#endif
