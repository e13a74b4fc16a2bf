/* The first and last steps of a compilation by libtcc. */
#ifndef BBPC_DRIVER_TINYCC_H
#define BBPC_DRIVER_TINYCC_H

#include <libtcc.h>

#include "driver/module.h"
#include "driver/toolchain.h"

/* libtcc's errors and warnings are added to `messages`, which must outlive tinycc_finish. */
TCCState *tinycc_begin(const char *options, Text *messages);
/* The same for the user's C, which gets the -I, -D and -U of CFLAGS. */
TCCState *tinycc_begin_for_user(Arena *arena, const Toolchain *toolchain, const char *options,
                                Text *messages);
/* Links the code if it `compiled`. On failure deletes the state and returns NULL. */
Module *tinycc_finish(Arena *arena, TCCState *state, bool compiled);

#endif
