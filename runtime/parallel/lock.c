#include "bbp.h"

#include <sched.h>

enum {
    SPINS_BEFORE_YIELDING = 200 /* the holder may be waiting for this very core */
};

void bbp_lock(BbpThread *thread, BbpLock *lock)
{
    while (!bbp_lock_try(lock)) {
        for (int spins = SPINS_BEFORE_YIELDING; BBP_SHARED(lock->held);) {
            if (spins > 0)
                spins--;
            else if (BBP_SHARED(*lock->abandoned))
                bbp_abort(thread);
            else
                sched_yield();
        }
    }
}

bool bbp_lock_try(BbpLock *lock)
{
    return !__atomic_exchange_n(&lock->held, 1, __ATOMIC_ACQUIRE);
}

void bbp_unlock(BbpLock *lock)
{
    __atomic_store_n(&lock->held, 0, __ATOMIC_RELEASE);
}
