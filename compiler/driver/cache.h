/* Optimised builds, kept under $XDG_CACHE_HOME/bbpc by all that went into them. The cache is only
 * ever a short cut: where it is unusable, damaged or open to other users, it holds nothing. */
#ifndef BBPC_DRIVER_CACHE_H
#define BBPC_DRIVER_CACHE_H

#include "support/text.h"

/* The path of a file that starts with the bytes stored under the key, or NULL. */
const char *cache_find(Arena *arena, const Text *key);
/* Also drops the entries used longest ago, to keep within $BBPC_CACHE_MB. */
void cache_store(Arena *arena, const Text *key, const Text *content);

#endif
