/* Giving up on a changed order before its end.
 *
 * Past the change, the new order places the same items as the old. In most specs state is time,
 * load or cost so far, and more of it never helps: so once no number in the new state is below the
 * old one's, the change cannot pay. Unless the compiler has found which way is worse that is only a
 * guess, so a sample of such orders is finished anyway, and the first that does pay ends the
 * guessing. A wrong guess loses a move, never a solution's validity. */
#ifndef BBP_HEURISTIC_REPLAYED_REJOIN_H
#define BBP_HEURISTIC_REPLAYED_REJOIN_H

#include "heuristic/common/turn.h"

/* The nodes are of kernel 0. */
bool bbp_rejoin_is_behind(const BbpTurn *turn, const BbpNode *changed, const BbpNode *old);
/* Counts a guess, and returns whether to test it by finishing the order. */
bool bbp_rejoin_audits(int64_t *guesses);

#endif
