/* bbpc check: a search for counterexamples to a spec's bounds, dominances, prunes and prepend. */
#ifndef BBPC_TOOLS_CHECK_CHECK_H
#define BBPC_TOOLS_CHECK_CHECK_H

#include "tools/common/invocation.h"

typedef struct {
    double effort; /* 1 is a few seconds */
    bool as_given; /* make no variants of the instances */
} CheckOptions;

/* Returns the exit status. The same seed and effort give the same findings, unless it is stopped.
 */
int check_run(const Invocation *invocation, CheckOptions options);

#endif
