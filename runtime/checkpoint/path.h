/* Comparing paths, which checkpoints store by how each differs from the one before. */
#ifndef BBP_CHECKPOINT_PATH_H
#define BBP_CHECKPOINT_PATH_H

#include "bbp.h"

/* How many moves two paths have in common at their start. */
static inline int bbp_common_moves(BbpPath a, BbpPath b)
{
    enum {
        STRIDE = 8
    };
    int length = a.length < b.length ? a.length : b.length, common = 0;
    while (common + STRIDE <= length &&
           memcmp(a.moves + common, b.moves + common, STRIDE * sizeof *a.moves) == 0)
        common += STRIDE;
    while (common < length && a.moves[common] == b.moves[common])
        common++;
    return common;
}

#endif
