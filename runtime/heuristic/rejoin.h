/* Giving up on a changed order before its end.
 *
 * Past the change, the new order places the same items as the old. In most specs state is time,
 * load or cost so far, and more of it never helps: so once no number in the new state is below the
 * old one's, the change cannot pay. That is only a guess, so a sample of such orders is finished
 * anyway, and the first that does pay ends the guessing. A wrong guess loses a move, never a
 * solution's validity. */
#ifndef BBP_HEURISTIC_REJOIN_H
#define BBP_HEURISTIC_REJOIN_H

#include "bbp.h"

typedef struct {
    BbpType type;
    size_t offset; /* in a node of kernel 0 */
    int64_t words;
} BbpStateField;

typedef struct {
    BbpStateField *fields;
    int field_count; /* 0 once the guess has been refuted */
    int64_t guesses;
} BbpRejoin;

/* The thread must be on kernel 0. */
BbpRejoin bbp_rejoin_new(BbpThread *thread, const BbpNode *root);
bool bbp_rejoin_is_behind(const BbpRejoin *rejoin, const BbpNode *changed, const BbpNode *old);
/* Whether to test this guess by finishing the order. */
bool bbp_rejoin_audits(BbpRejoin *rejoin);

#endif
