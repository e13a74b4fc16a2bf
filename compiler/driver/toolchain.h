/* The user's C compiler, and how to call it. */
#ifndef BBPC_DRIVER_TOOLCHAIN_H
#define BBPC_DRIVER_TOOLCHAIN_H

#include "driver/file.h"

typedef struct {
    Strings compiler;    /* its path, then any arguments that came with it */
    Strings flags;       /* $CFLAGS */
    Strings link_flags;  /* $LDFLAGS */
    const char *missing; /* NULL, or why there is no compiler */
} Toolchain;

/* Takes `requested` unless it is NULL, else $CC, else the first usual compiler on the PATH. */
const Toolchain *toolchain_find(Arena *arena, const char *requested);

/* What CFLAGS gives a flag such as -I, attached to it or as the next word. */
Strings toolchain_flag_values(Arena *arena, const Toolchain *toolchain, const char *flag);

/* The start of a command that compiles generated C, for the processor that -march calls
 * `architecture`, or with NULL for this one. */
Strings toolchain_compile(Arena *arena, const Toolchain *toolchain, const char *architecture);
/* Ends such a command, so that it makes a shared object. */
void toolchain_link_shared(Arena *arena, const Toolchain *toolchain, Strings *command,
                           const char *output);
/* Adds what makes the result depend on the compiler and on this machine's processor. */
void toolchain_describe(const Toolchain *toolchain, Text *description);

/* Splits at spaces, except within quotes or after a backslash. Takes NULL. */
void strings_add_words(Arena *arena, Strings *command, const char *words);
void strings_add_all(Arena *arena, Strings *command, Strings arguments);

#endif
