/* More of the lock of abi/parallel.h than the engines need. */
#ifndef BBP_PARALLEL_LOCK_H
#define BBP_PARALLEL_LOCK_H

#include "bbp.h"

/* Takes the lock unless that would mean waiting. */
bool bbp_lock_try(BbpLock *lock);

#endif
