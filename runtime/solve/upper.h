/* The starting incumbent: BbpModel.upper, or --upper in its place. */
#ifndef BBP_SOLVE_UPPER_H
#define BBP_SOLVE_UPPER_H

#include "search/replay.h"

/* Whether the text is well formed and names only what the model has; if not, says why. */
bool bbp_upper_check(const BbpModel *model, const char *upper, BbpText *why);
/* Verifies and adopts each number and order. */
void bbp_upper_adopt(BbpThread *thread, BbpReplay *replay);
/* Runs `greedy` or `local`, if asked for. */
void bbp_upper_start_heuristics(BbpThread *thread);

#endif
