/* Making threads' contexts, and catching what unwinds from the spec's code. */
#ifndef BBP_CORE_GUARD_H
#define BBP_CORE_GUARD_H

#include "bbp.h"
#include "core/pool.h"

typedef enum {
    BBP_OK,
    BBP_SPEC_ERROR, /* bbp_fail: an overflow, a bad index, a failed `assert`, a refuted bound */
    BBP_DATA_ERROR,
    BBP_OUT_OF_MEMORY,
    BBP_ABORTED,
} BbpFault;

enum {
    BBP_MESSAGE_SIZE = 4096 /* longer messages are cut short */
};

/* A context on kernel 0 with `prune` on and no instance; NULL if there is no memory. */
BbpThread *bbp_thread_new(const BbpModel *model, BbpPool *pool);
/* Another context for the same pool, instance, kernel and run; NULL if there is no memory. */
BbpThread *bbp_thread_fork(const BbpThread *thread);
/* Gives a context and its scratch memory back before the pool goes. Takes NULL. */
void bbp_thread_free(BbpThread *thread);
BbpPool *bbp_thread_pool(const BbpThread *thread);

enum {
    BBP_KEPT_PRICES = 1 << 13
};
/* The thread's table for builtin/prices.h, or NULL where there is no room for one. */
int64_t *bbp_thread_prices(BbpThread *thread);

/* Calls `work` and returns how it ended. Guards nest. After a fault the thread has the scratch
 * stack, kernel and pruning that it had before. */
BbpFault bbp_guard(BbpThread *thread, void (*work)(BbpThread *, void *), void *argument);
/* The same on a new context in `pool`, which may be NULL, and in the C locale: for reading a file.
 * `cancel` may be NULL. A fault leaves its message in `message`. */
BbpFault bbp_guard_apart(const BbpModel *model, BbpPool *pool, const volatile int *cancel,
                         void (*work)(BbpThread *, void *), void *argument,
                         char message[BBP_MESSAGE_SIZE]);
/* Jumps to the innermost guard. The message is whole: "FILE:LINE:COLUMN: error: cause". */
BBP_NORETURN void bbp_unwind(BbpThread *thread, BbpFault fault, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
/* Unwinds again with the fault that a guard has just caught, unless that is BBP_OK. */
void bbp_rethrow(BbpThread *thread, BbpFault fault);
/* The message of the thread's latest fault, without a final newline. */
const char *bbp_fault_message(const BbpThread *thread);

#endif
