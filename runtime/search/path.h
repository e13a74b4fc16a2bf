/* A node as its moves from the root. */
#ifndef BBP_SEARCH_PATH_H
#define BBP_SEARCH_PATH_H

#include "bbp.h"

/* A path to a complete node may leave out the last item. */
void bbp_path_to_order(BbpPath path, int item_count, BbpItem *order);
void bbp_path_complete(BbpPath path, int item_count, BbpMove *moves);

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
