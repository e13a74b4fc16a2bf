/* When `greedy` and `local` run, and what they are told. */
#ifndef BBP_SEARCH_TURNS_H
#define BBP_SEARCH_TURNS_H

#include "bbp.h"

void bbp_turn_for_greedy(BbpThread *thread);
/* The first comes before the search. Each sets BbpSearch.next_turn, at which bbp_poll gives the
 * next. */
void bbp_turn_for_local(BbpThread *thread);

#endif
