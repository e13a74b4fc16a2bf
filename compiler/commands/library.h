/* bbpc SPEC --library -o NAME. Both functions return an exit status. */
#ifndef BBPC_COMMANDS_LIBRARY_H
#define BBPC_COMMANDS_LIBRARY_H

#include "commands/command.h"

int library_check_output(const Invocation *invocation, const Compilation *compilation);
/* `shape` may be NULL. */
int library_write(const Invocation *invocation, const Compilation *compilation, const Shape *shape);

#endif
