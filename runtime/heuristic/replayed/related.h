/* Which items belong together: those that cost or use little when one follows the other. */
#ifndef BBP_HEURISTIC_REPLAYED_RELATED_H
#define BBP_HEURISTIC_REPLAYED_RELATED_H

#include "heuristic/common/totals.h"

enum {
    BBP_MOST_RELATED = 32
};

typedef struct {
    bool is_known;
    int count;
    BbpItem items[BBP_MOST_RELATED]; /* the nearest first */
} BbpRelated;

/* Fills the item's list if it is not known yet. `nodes` is room for two. */
void bbp_related_find(BbpTurn *turn, const BbpTotals *totals, int item, BbpRelated *related,
                      BbpNode *nodes);
/* Builds the child in the first way that it can be. */
bool bbp_related_place(BbpTurn *turn, const BbpNode *parent, int item, BbpNode *child);

#endif
