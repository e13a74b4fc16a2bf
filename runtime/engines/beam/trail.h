/* The paths of a pass: for each node that was kept, its parent and its move, in six bytes. Entries
 * follow their parents. The root is entry 0. */
#ifndef BBP_BEAM_TRAIL_H
#define BBP_BEAM_TRAIL_H

#include "bbp.h"

/* Starts as {0}. */
typedef struct {
    uint32_t *parents;
    BbpMove *moves;
    size_t count, capacity;
} BbpTrail;

void bbp_trail_free(BbpThread *thread, BbpTrail *trail);
/* Makes room for that many more entries, or unwinds. */
void bbp_trail_reserve(BbpThread *thread, BbpTrail *trail, size_t more);
uint32_t bbp_trail_add(BbpThread *thread, BbpTrail *trail, uint32_t parent, BbpMove move);
/* If there is no room for another layer of that width, drops every entry that does not lead to
 * one of the last `live`. Few do, since most lines die out within a few layers. */
void bbp_trail_tidy(BbpThread *thread, BbpTrail *trail, size_t live, size_t width);
BbpPath bbp_trail_path(const BbpTrail *trail, uint32_t entry, int depth, BbpMove *moves);

#endif
