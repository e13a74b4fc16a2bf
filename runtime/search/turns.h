/* When `greedy` and `local` run, and what they are told. */
#ifndef BBP_SEARCH_TURNS_H
#define BBP_SEARCH_TURNS_H

#include "bbp.h"

/* The dive and, with `local`, its turn before the search. */
void bbp_turns_begin(BbpThread *thread, bool local);
/* One of local's later turns. It sets BbpSearch.next_turn. */
void bbp_turns_take(BbpThread *thread);

#endif
