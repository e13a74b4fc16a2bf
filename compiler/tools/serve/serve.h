/* bbpc --serve: runs command lines for the Python package, so that a spec is compiled once, data
 * needs no file, and a crash ends only this process. The package carries its own bbpc, and
 * python/bbpc/_server.py is the other end, so the two may change together.
 *
 * Standard input is a socket. A request is a list of fields: its number of fields, and then each
 * with its length first, as native 64-bit numbers. The fields are a Purpose as one byte, the spec's
 * text, the arguments with a NUL after each, and then a name and the bytes for each attached file.
 *
 * The reply is lines, each a word and some JSON:
 *   progress RESULT   the cost and the bound so far
 *   incumbent RESULT  a better order, for PURPOSE_FOLLOW; the search waits for one byte
 *   result JSON       what --json would print
 *   exit STATUS       the last line
 * Messages go to standard error, and text to standard output. Shutting the socket for writing stops
 * the command as SIGTERM would, and then ends the process. */
#ifndef BBPC_TOOLS_SERVE_SERVE_H
#define BBPC_TOOLS_SERVE_SERVE_H

#include "tools/common/invocation.h"

/* Returns the exit status. `dispatch` is given each command line, without the program's name. */
int serve_requests(int (*dispatch)(int argc, char **argv, const Request *request));

/* `bbpc run` for a request. All of one process's are for the same spec. */
int serve_solve(const Invocation *invocation);
void serve_forget(void);

#endif
