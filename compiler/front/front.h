/* From a spec's text to its checked model. */
#ifndef BBPC_FRONT_FRONT_H
#define BBPC_FRONT_FRONT_H

#include <stdio.h>

#include "front/model.h"

/* Prints errors and warnings to `messages`, in colour on a terminal. Returns NULL on an error.
 * Any model that it returns can be compiled: every limit is checked here. */
const Model *front_read_file(Arena *arena, const char *path, FILE *messages);
const Model *front_read_text(Arena *arena, const char *path, const char *text, size_t length,
                             FILE *messages);

#endif
