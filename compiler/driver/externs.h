/* The user's own C files, named by a spec's `extern` functions.
 *
 * They must mean the same on every back end. So the C compiler makes one object of them, whenever
 * bbpc runs, and that object is what a solver links and what `bbpc run` loads. It defines each
 * function under the name of BBP_EXTERN, and nothing else. libtcc serves only where there is no C
 * compiler. */
#ifndef BBPC_DRIVER_EXTERNS_H
#define BBPC_DRIVER_EXTERNS_H

#include "driver/compilation.h"
#include "driver/workspace.h"

#define EXTERNS_PREFIX "bbp_extern_" /* as in BBP_EXTERN */

/* The C files, each once. */
Strings externs_sources(Arena *arena, const Model *model);
/* The same, and the headers that they seem to reach, beside them or through -I in CFLAGS. */
Strings externs_files(Arena *arena, const Model *model);
const char *externs_source_of(Arena *arena, const Model *model, const Function *function);

/* These three print what is wrong with a file or a function at its line of the spec, and then
 * return false. */

/* Adds the object, if there are any files, to `objects`. `architecture` is as for
 * toolchain_compile. */
bool externs_compile(Workspace *workspace, const Compilation *compilation, const char *architecture,
                     Strings *objects);
/* Loads the files for the rest of the process's life, which is about one spec. Shared objects that
 * are loaded afterwards find the functions by themselves. */
bool externs_load(const Compilation *compilation);
/* For C that the user is to compile and link. */
bool externs_check(const Compilation *compilation);

/* Once they are loaded. */
void *externs_address(const Function *function);

#endif
