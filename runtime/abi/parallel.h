/* Threads for the engines, which cannot start any themselves under libtcc. */
#ifndef BBP_ABI_PARALLEL_H
#define BBP_ABI_PARALLEL_H

#include "abi/base.h"

/* Runs `work` on run->threads threads, the caller's among them, and waits for all. If any of them
 * unwinds, the run stops and the caller unwinds in the same way once all have ended. */
BBP_API void bbp_parallel(BbpThread *thread, void (*work)(BbpThread *, void *), void *shared);

#endif
