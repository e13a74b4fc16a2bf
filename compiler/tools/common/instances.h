/* Every instance in the DATA of a command line. */
#ifndef BBPC_TOOLS_COMMON_INSTANCES_H
#define BBPC_TOOLS_COMMON_INSTANCES_H

#include "tools/common/invocation.h"

typedef struct {
    const BbpInput *input;
    int index;
    const char *name;    /* the problem's, where there is no file */
    const char *operand; /* names it to a solver; NULL where there is no file */
} Instance;

typedef struct {
    Instance *at;
    int count, capacity;
    VECTOR(BbpPool *) pools;
    bool unreadable; /* some DATA was left out, and why has been printed */
} Instances;

/* They serve any build of the spec, for as long as `model` is loaded. */
Instances instances_read(const Invocation *invocation, const BbpModel *model);
void instances_free(const Instances *instances);

#endif
