/* The libtcc back end: from a model to running code in milliseconds, with no other file. */
#ifndef BBPC_DRIVER_JIT_H
#define BBPC_DRIVER_JIT_H

#include "driver/compilation.h"
#include "driver/module.h"

/* On an error prints it and returns NULL. libtcc serves one thread at a time. */
Module *jit_load(Arena *arena, const Compilation *compilation);

/* All that generated code may call, collected by scripts/list-symbols.sh. Ends with a NULL name. */
typedef struct {
    const char *name;
    void (*function)(void);
} RuntimeSymbol;

extern const RuntimeSymbol jit_symbols[];

#endif
