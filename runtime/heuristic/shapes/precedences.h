/* Which items must come before which, as some `require`s show when an item is left out. */
#ifndef BBP_HEURISTIC_SHAPES_PRECEDENCES_H
#define BBP_HEURISTIC_SHAPES_PRECEDENCES_H

#include "heuristic/common/turn.h"

/* For each item, a list of others: at[starts[item]] up to at[starts[item + 1]]. */
typedef struct {
    int *starts;
    BbpItem *at;
} BbpLinks;

typedef struct {
    int words;
    uint64_t *before;        /* for each item, the set of all that come before it */
    BbpLinks earlier, later; /* with no third item between */
    BbpItem *order;          /* one that obeys them */
} BbpPrecedences;

/* NULL if those requirements show none. With `chains_copies`, an item's copies are in order too. */
BbpPrecedences *bbp_precedences_measure(BbpTurn *turn, uint64_t requirements, bool chains_copies);
/* Makes the order obey them, by bringing forward what each item waits for. Takes NULL. */
void bbp_precedences_enforce(BbpTurn *turn, const BbpPrecedences *precedences, BbpItem *order);

static inline bool bbp_precedences_hold(const BbpPrecedences *precedences, int first, int second)
{
    return precedences->before[(size_t)second * (size_t)precedences->words + (size_t)first / 64] >>
               first % 64 &
           1;
}

#endif
