/* The changes that `local` makes to an order, and the scans that find the best of each kind. */
#ifndef BBP_HEURISTIC_REPLAYED_CHANGE_H
#define BBP_HEURISTIC_REPLAYED_CHANGE_H

#include "heuristic/replayed/sequence.h"

typedef enum {
    BBP_INSERT,     /* one item goes elsewhere */
    BBP_INSERT_RUN, /* a few neighbours do */
    BBP_SWAP,       /* two items change places */
    BBP_REVERSE,    /* a stretch is turned round */
    BBP_CHANGE_KINDS
} BbpChangeKind;

/* It touches the positions first..end - 1. An insertion exchanges those before `middle` with the
 * rest. */
typedef struct {
    BbpChangeKind kind;
    int first, middle, end;
    BbpScore score; /* BBP_NO_SCORE where it is not known */
} BbpChange;

typedef struct {
    BbpChangeKind kind;
    int position;
    int first, end; /* the change stays within these positions */
    uint64_t *random;
} BbpScan;

/* The best change of that kind at that position, which may be worse than none. Ties are broken at
 * random. */
BbpChange bbp_change_scan(BbpSequence *sequence, BbpScan scan);
void bbp_change_apply(BbpSequence *sequence, BbpChange change);
/* The change that takes it back. */
BbpChange bbp_change_inverse(BbpChange change);

#endif
