/* A node as its moves from the root. */
#ifndef BBP_SEARCH_PATH_H
#define BBP_SEARCH_PATH_H

#include "bbp.h"

/* A path to a complete node may end in a stop, or leave out the last item. Both of these fill a
 * whole order's length. */
void bbp_path_to_order(BbpPath path, const BbpInstance *instance, BbpItem *order);
void bbp_path_complete(BbpPath path, const BbpInstance *instance, BbpMove *moves);

/* How many moves two paths have in common at their start. */
static inline int bbp_path_common(BbpPath a, BbpPath b)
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
