/* A thread's store of what one part of a bound came to, by all that it read. abi/thread.h has its
 * functions. */
#ifndef BBP_CORE_MEMO_H
#define BBP_CORE_MEMO_H

#include "core/pool.h"

/* Starts as all zero. */
typedef struct {
    const BbpInstance *instance;
    /* Each is a hash, which is 0 where it is free, a key and its results: one miss of the cache. */
    BbpNumber *entries;
    size_t entry_size, capacity;
    BbpNumber *lists;
    size_t room;
    size_t stored, used, hits; /* since it was last emptied */
} BbpMemo;

void bbp_memo_free(BbpMemo *memo, BbpPool *pool);

#endif
