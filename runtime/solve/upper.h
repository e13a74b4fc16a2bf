/* The starting incumbent: BbpModel.upper, or --upper in its place. */
#ifndef BBP_SOLVE_UPPER_H
#define BBP_SOLVE_UPPER_H

#include "search/replay.h"
#include "search/state.h"

/* Whether the text is well formed and names only what the model has; if not, says why. */
bool bbp_upper_check(const BbpModel *model, const char *upper, BbpText *why);
/* Whether the user has supplied an order, as opposed to the spec having a way to make one. */
bool bbp_upper_gives_order(const BbpSearch *search);
/* Verifies and adopts each number and order. */
void bbp_upper_adopt(BbpThread *thread, BbpReplay *replay);
/* Runs `greedy` or `local`, if asked for. */
void bbp_upper_start_heuristics(BbpThread *thread);
/* With `local`; it comes before the set-up that only the search needs. */
void bbp_upper_find_first_order(BbpThread *thread);

#endif
