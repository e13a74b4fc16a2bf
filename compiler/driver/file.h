/* Whole files, and paths. On failure errno says why. */
#ifndef BBPC_DRIVER_FILE_H
#define BBPC_DRIVER_FILE_H

#include <stdbool.h>
#include <sys/types.h>

#include "core/file.h"
#include "support/text.h"

typedef VECTOR(const char *) Strings;

/* Adds the file's bytes to the text. */
bool file_read(const char *path, Text *text);
bool file_is_same(const char *a, const char *b);

/* `name` as seen from the folder that holds `file`. */
const char *file_beside(Arena *arena, const char *file, const char *name);

#endif
