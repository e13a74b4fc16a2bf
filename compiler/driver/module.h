/* Code that has been loaded into this process, by libtcc or from a shared object. */
#ifndef BBPC_DRIVER_MODULE_H
#define BBPC_DRIVER_MODULE_H

#include "bbp.h"
#include "support/arena.h"

typedef struct {
    const BbpModel *model; /* NULL in a module of `extern` functions */
    struct TCCState *in_memory;
    void *shared_object;
} Module;

/* `scope` is RTLD_LOCAL or RTLD_GLOBAL. On failure returns NULL, and *error says why. */
Module *module_open(Arena *arena, const char *shared_object, int scope, const char **error);
/* NULL if the module does not define the name. */
void *module_symbol(const Module *module, const char *name);
/* Takes NULL. Results point into their model, so free those first. */
void module_free(Module *module);

#endif
