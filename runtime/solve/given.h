/* An order that the user gives: from its numbers to an incumbent. */
#ifndef BBP_SOLVE_GIVEN_H
#define BBP_SOLVE_GIVEN_H

#include "data/input.h"
#include "search/replay.h"

/* Unwinds, with a message that starts with `subject`, unless the order is a solution. */
void bbp_given_adopt(BbpThread *thread, BbpReplay *replay, const char *subject,
                     BbpGivenOrder order);

#endif
