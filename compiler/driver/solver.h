/* Building a stand-alone solver. */
#ifndef BBPC_DRIVER_SOLVER_H
#define BBPC_DRIVER_SOLVER_H

#include "driver/compilation.h"

typedef struct {
    const char *output;
    const Shape *shape; /* adds a kernel for these sizes; may be NULL */
    bool portable, mpi;
    /* A solver's arguments, with a limit among them, or none. A first build runs on them, and its
     * profile guides the second. A compiler that cannot do this builds as usual. */
    Strings training;
} SolverOptions;

/* On an error prints it, leaves the output as it was, and returns false. */
bool solver_build(const Compilation *compilation, const SolverOptions *options);

#endif
