/* Making threads' contexts, and catching what unwinds from the spec's code. */
#ifndef BBP_CORE_GUARD_H
#define BBP_CORE_GUARD_H

#include "bbp.h"

typedef enum {
    BBP_OK,
    BBP_SPEC_ERROR, /* bbp_fail: an overflow, a bad index, a failed `assert`, a refuted bound */
    BBP_DATA_ERROR,
    BBP_OUT_OF_MEMORY,
    BBP_ABORTED,
} BbpFault;

/* The memory of one instance: a limit, and every block under it. Safe to share between threads. */
typedef struct BbpPool BbpPool;

BbpPool *bbp_pool_new(size_t limit);
/* Frees every block, and every thread context, that came from the pool. */
void bbp_pool_free(BbpPool *pool);

/* A context on kernel 0 with `prune` on and no instance; NULL if there is no memory. */
BbpThread *bbp_thread_new(const BbpModel *model, BbpPool *pool);
/* Another context for the same pool, instance, kernel and run. */
BbpThread *bbp_thread_fork(const BbpThread *thread);

/* Calls `work` and returns how it ended. Guards nest. */
BbpFault bbp_guard(BbpThread *thread, void (*work)(BbpThread *, void *), void *argument);
/* Jumps to the innermost guard. The message is whole: "FILE:LINE:COLUMN: error: cause". */
BBP_NORETURN void bbp_unwind(BbpThread *thread, BbpFault fault, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
/* The message of the thread's latest fault, without a final newline. */
const char *bbp_fault_message(const BbpThread *thread);

#endif
