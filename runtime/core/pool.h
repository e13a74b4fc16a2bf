/* The memory of one instance: a limit, and every block under it. Safe to share between threads. */
#ifndef BBP_CORE_POOL_H
#define BBP_CORE_POOL_H

#include "bbp.h"

typedef struct BbpPool BbpPool;

/* NULL if there is no memory. SIZE_MAX is no limit. */
BbpPool *bbp_pool_new(size_t limit);
/* Frees every block, and every thread context, that came from the pool. Takes NULL. */
void bbp_pool_free(BbpPool *pool);

/* As bbp_allocate and bbp_release. */
void *bbp_pool_allocate(BbpPool *pool, size_t bytes);
void bbp_pool_release(BbpPool *pool, void *block);
/* A block of no fewer bytes, with the same contents and then zeros. A large one is not copied.
 * NULL, leaving the block as it was, if there is no room. */
void *bbp_pool_grow(BbpPool *pool, void *block, size_t bytes);
/* Hands a block over to another pool, whatever that one's limit. */
void bbp_pool_move(BbpPool *from, BbpPool *to, void *block);
/* Counts memory that lies elsewhere, if there is room for it. A negative amount is given back. */
bool bbp_pool_charge(BbpPool *pool, ptrdiff_t bytes);
/* As bbp_list_keep, in place; false if there is no memory. */
bool bbp_pool_keep_list(BbpPool *pool, BbpList *list);

size_t bbp_pool_used(BbpPool *pool);
size_t bbp_pool_peak(BbpPool *pool);
size_t bbp_pool_left(BbpPool *pool);
void bbp_pool_set_limit(BbpPool *pool, size_t limit);
/* For tests: the pool's `first` allocation from now, counted from 1, fails, and so do all after
 * it. 0 ends that. */
void bbp_pool_fail_from(BbpPool *pool, int64_t first);

#endif
