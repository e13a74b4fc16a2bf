/* bbpc run --watch: solving again on each save. */
#ifndef BBPC_TOOLS_WATCH_WATCH_H
#define BBPC_TOOLS_WATCH_WATCH_H

#include "tools/common/invocation.h"

typedef struct Watch Watch;
typedef int WatchSolver(const Invocation *invocation, const Compilation *compilation, Watch *watch);

/* Returns the exit status, once a signal has come. */
int watch_run(const Invocation *invocation, WatchSolver *solve);
/* For the solver to call with each result: prints how it differs from the run before. */
void watch_compare(Watch *watch, const BbpResult *result);

#endif
