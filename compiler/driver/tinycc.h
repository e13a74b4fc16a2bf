/* The first and last steps of a compilation by libtcc. */
#ifndef BBPC_DRIVER_TINYCC_H
#define BBPC_DRIVER_TINYCC_H

#include <libtcc.h>

#include "driver/module.h"
#include "support/text.h"

/* libtcc's errors and warnings are added to `messages`, which must outlive tinycc_finish. */
TCCState *tinycc_begin(const char *options, Text *messages);
/* Links the code if it `compiled`. On failure deletes the state and returns NULL. */
Module *tinycc_finish(Arena *arena, TCCState *state, bool compiled);

#endif
