/* What can be said of why there is no order. */
#ifndef BBP_SOLVE_DIAGNOSE_H
#define BBP_SOLVE_DIAGNOSE_H

#include "search/result.h"

/* The first requirement that keeps the pick from following the node, or -1. The thread is on kernel
 * 0, and `room` is for a node. */
int bbp_diagnose_pick(BbpThread *thread, const BbpNode *node, BbpItem pick, BbpNode *room);
/* Fills result->diagnosis, by a few milliseconds of trials. */
void bbp_diagnose(BbpThread *thread, BbpResult *result);

#endif
