/* A state that is a sum over the placed items is limited by its terms, and a complete order has
 * every one of them. That keeps paths, which may repeat items, from going on for ever. */
#ifndef BBP_RELAXATION_SUMS_H
#define BBP_RELAXATION_SUMS_H

#include "relaxation/grain.h"

typedef struct {
    int field, sense;
    int64_t least, most, final;
    double longest; /* of the terms */
    double lost;    /* at most, by merging values in buckets */
} BbpSumRange;

typedef struct {
    int count;
    BbpSumRange at[BBP_MOST_RELAXED_FIELDS];
} BbpSums;

/* There are none if some item cannot come first. The two nodes are for its own use. */
BbpSums bbp_sums_measure(BbpWorkspace *space, const BbpStateLayout *layout, const BbpGrain *grain,
                         BbpNode *parent, BbpNode *child);
/* Whether a true prefix, or with `is_final` a true order, could have such sums or worse ones. */
bool bbp_sums_allow(const BbpSums *sums, const int64_t *vector, bool is_final);
bool bbp_sums_are_one_term_from_the_end(const BbpSums *sums, const int64_t *vector);

#endif
