/* A cost that is a sum over pairs of positions, each the product of a figure for the two positions
 * and one for their items, and over single positions. */
#ifndef BBP_HEURISTIC_SHAPES_PAIRS_H
#define BBP_HEURISTIC_SHAPES_PAIRS_H

#include "heuristic/common/turn.h"

enum {
    BBP_PAIRS_LANES = 8,
    BBP_PAIRS_MOST_TERMS = 8
};

/* Less a constant, an order o costs the sum over l of singles[o[l]][l], and half of the sum over l,
 * m and the terms of positions[l][m] * items[o[l]][o[m]]. The diagonals are 0, and the terms give a
 * pair the same sum from either side. */
typedef struct {
    int stride; /* of a row: a multiple of the lanes, padded with 0 */
    float *singles;
    float *positions[BBP_PAIRS_MOST_TERMS], *items[BBP_PAIRS_MOST_TERMS];
    int term_count;
} BbpPairs;

/* NULL unless the cost has this shape. */
BbpPairs *bbp_pairs_measure(BbpTurn *turn);

#endif
