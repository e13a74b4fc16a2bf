/* The cc back end: an optimised shared object, from the cache or built in the background. */
#ifndef BBPC_DRIVER_NATIVE_H
#define BBPC_DRIVER_NATIVE_H

#include "driver/compilation.h"
#include "driver/module.h"
#include "driver/workspace.h"

typedef struct {
    Arena *arena;
    const Compilation *compilation;
    const Shape *shape; /* NULL: general code */
    Text key;
    Workspace *workspace; /* set while the compiler runs */
    Module *module;       /* set once it is loaded */
    const char *error;    /* set if it cannot be */
} NativeBuild;

/* Loads the build at once if it is cached. The compilation and the shape must outlive it, and the
 * `extern` functions must be loaded: they are no part of it. */
NativeBuild *native_new(Arena *arena, const Compilation *compilation, const Shape *shape);
/* Starts the compiler if need be, and does not wait for it. False once there is a module or an
 * error. */
bool native_advance(NativeBuild *build);
/* Advances to the end. A signal that bbp_signals_catch has caught leaves it unfinished. */
void native_wait(NativeBuild *build);
/* Stops the compiler. The build may be advanced again. */
void native_cancel(NativeBuild *build);

#endif
