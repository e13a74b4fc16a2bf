/* A path from the start to the end, with what it takes to price a change in a few steps: the
 * clocks' stretches before and after each position. It always obeys the precedences. It may be
 * late, at a price. */
#ifndef BBP_HEURISTIC_PRICED_PATH_H
#define BBP_HEURISTIC_PRICED_PATH_H

#include "heuristic/priced/candidates.h"

typedef struct {
    BbpTurn *turn;
    const BbpNeighbours *shape;
    const BbpCandidates *candidates;
    int last;                  /* the position of the end */
    BbpItem *stops, *position; /* in one block */
    BbpStretch *heads[BBP_MOST_CLOCKS], *tails[BBP_MOST_CLOCKS];
    double warp_prices[BBP_MOST_CLOCKS];
    double arcs, timing; /* its value is their sum */
    double tolerance;
    /* Some `require` is not in the shape, so a change must be replayed before it is taken. */
    bool replays;
    BbpItem *trial;
} BbpPricedPath;

/* The stops from `first` up to `middle` change places with those from there up to `end`. */
typedef struct {
    int first, middle, end;
    bool turns_first, turns_second; /* each may be reversed too */
    double gain;
} BbpPathChange;

void bbp_priced_open(BbpTurn *turn, BbpPricedPath *path, const BbpNeighbours *shape);
void bbp_priced_set(BbpPricedPath *path, const BbpItem *order);
/* Puts these stops at the positions from `first` up to `end`. */
void bbp_priced_replace(BbpPricedPath *path, int first, int end, const BbpItem *stops);
/* Call it after changing a price. */
void bbp_priced_reprice(BbpPricedPath *path);
bool bbp_priced_is_late(const BbpPricedPath *path, int clock);
/* Whether the spec accepts the path with that replacement. */
bool bbp_priced_is_allowed(BbpPricedPath *path, int first, int end, const BbpItem *stops);

/* The best change that is found around that position. Its `end` is 0 if none gains. */
BbpPathChange bbp_priced_find_change(BbpPricedPath *path, int position);
void bbp_priced_apply(BbpPricedPath *path, BbpPathChange change);

static inline double bbp_priced_value(const BbpPricedPath *path)
{
    return path->arcs + path->timing;
}

#endif
