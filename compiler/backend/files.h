/* Whole files, and paths. On failure errno says why. */
#ifndef BBPC_BACKEND_FILES_H
#define BBPC_BACKEND_FILES_H

#include <stdbool.h>
#include <sys/types.h>

#include "support/text.h"

typedef VECTOR(const char *) Strings;

/* Adds the file's bytes to the text. */
bool file_read(const char *path, Text *text);
/* A reader sees the old file or the new one, never a part, and a failure leaves the old. The mode
 * is subject to the umask. A device or a pipe is simply written to. */
bool file_replace(const char *path, const char *bytes, size_t length, mode_t mode);
/* Whether file_replace can be expected to work. */
bool file_is_replaceable(const char *path);
bool file_is_same(const char *a, const char *b);

/* `name` as seen from the folder that holds `file`. */
const char *path_beside(Arena *arena, const char *file, const char *name);

#endif
