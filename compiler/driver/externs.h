/* The user's own C files, named by a spec's `extern` functions. */
#ifndef BBPC_DRIVER_EXTERNS_H
#define BBPC_DRIVER_EXTERNS_H

#include "driver/compilation.h"
#include "driver/module.h"

/* The C files, each once. */
Strings externs_sources(Arena *arena, const Model *model);
/* The same, and the headers that they reach by #include "...". */
Strings externs_files(Arena *arena, const Model *model);
/* Adds the C files to a command that compiles and links. */
void externs_add_to_command(Arena *arena, const Model *model, Strings *command);

/* Compiles and loads the files; *module is NULL if there are none. Prints what is wrong with a file
 * or a function at its line of the spec, and then returns false. */
bool externs_load(Arena *arena, const Compilation *compilation, Module **module);
/* The same checks, for a back end that compiles the files itself. */
bool externs_check(const Compilation *compilation);

#endif
