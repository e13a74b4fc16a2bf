/* When `greedy` and `local` run, and what they are told. */
#ifndef BBP_SEARCH_TURNS_H
#define BBP_SEARCH_TURNS_H

#include "bbp.h"

void bbp_turn_for_greedy(BbpThread *thread);
/* The first comes before the search. Each sets BbpSearch.next_turn, at which bbp_poll gives the
 * next. */
void bbp_turn_for_local(BbpThread *thread);

/* An engine whose threads wait for each other sets BbpSearch.turns_aside. Then bbp_poll gives no
 * turn, and the engine has these called on a thread that it can spare. BbpSearch.turn_recalled cuts
 * that turn short. */
bool bbp_turn_is_due(BbpThread *thread);
void bbp_turn_if_due(BbpThread *thread);

#endif
