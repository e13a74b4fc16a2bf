/* Puts the runtime's sources, which bbpc carries, in the place of the lines that include them. */
#ifndef BBPC_TARGET_PASTE_H
#define BBPC_TARGET_PASTE_H

#include "support/arena.h"

const char *paste_includes(Arena *arena, const char *source);

#endif
