/* bbpc SPEC --library -o NAME. Both functions return an exit status. */
#ifndef BBPC_TOOLS_LIBRARY_LIBRARY_H
#define BBPC_TOOLS_LIBRARY_LIBRARY_H

#include "tools/common/invocation.h"

int library_check_output(const Invocation *invocation, const Compilation *compilation);
/* `shape` may be NULL. */
int library_write(const Invocation *invocation, const Compilation *compilation, const Shape *shape);

#endif
