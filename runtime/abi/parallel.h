/* A lock for the engines, which have no atomics of their own under libtcc. */
#ifndef BBP_ABI_PARALLEL_H
#define BBP_ABI_PARALLEL_H

#include "abi/base.h"

/* For short stays. The spec's code runs under it and may unwind, leaving it held for good. */
typedef struct {
    int held;
    const int *abandoned; /* set once some thread has unwound; a waiter then unwinds too */
} BbpLock;

BBP_API void bbp_lock(BbpThread *thread, BbpLock *lock);
/* Takes the lock unless that would mean waiting. */
BBP_API bool bbp_lock_try(BbpLock *lock);
BBP_API void bbp_unlock(BbpLock *lock);

#endif
