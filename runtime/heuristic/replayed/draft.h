/* A prefix that meets every `require`, the items that it leaves out, and the node at each of its
 * positions. It is costed as if it were a whole order. */
#ifndef BBP_HEURISTIC_REPLAYED_DRAFT_H
#define BBP_HEURISTIC_REPLAYED_DRAFT_H

#include "heuristic/common/totals.h"

typedef struct {
    BbpTurn *turn;
    int ways;
    BbpItem *picks; /* those from `length` on are left out, and their ways mean nothing */
    int length;
    BbpCost cost;
    BbpNode *nodes, *trial;
    BbpTotals totals;
    bool is_weighed;
    /* Two bets, of which a sample is checked. Once the states but for the totals are as they were,
     * the rest adds what it did; and no step lowers the totals. */
    bool rejoins, totals_rise;
    int64_t guesses;
    bool has_cuts; /* some choice says where a route, or the like, starts anew */
} BbpDraft;

void bbp_draft_open(BbpTurn *turn, BbpDraft *draft);
/* Takes as much of the order as meets the `require`s. */
void bbp_draft_set(BbpDraft *draft, const BbpItem *order);
/* Goes back to picks that it once had. */
void bbp_draft_restore(BbpDraft *draft, const BbpItem *picks, int length);
/* Takes out the positions from `first` up to `end`, unless that fails a `require`. */
bool bbp_draft_remove(BbpDraft *draft, int first, int end);
/* Puts the item at `index`, which is left out, where it costs least, if that is at most `most`
 * more. It overlooks a few places at random. The last item that is left out may move to `index`. */
bool bbp_draft_insert(BbpDraft *draft, int index, double most);

#endif
