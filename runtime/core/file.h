/* Writing a file without ever leaving half of one. On failure errno says why. */
#ifndef BBP_CORE_FILE_H
#define BBP_CORE_FILE_H

#include <stdbool.h>
#include <stddef.h>
#include <sys/types.h>

/* A symbolic link is followed, and a device or a pipe is written in place. */
bool bbp_file_replace(const char *path, const char *bytes, size_t length, mode_t mode);
/* For refusing a path before any work is done. */
bool bbp_file_is_replaceable(const char *path);
/* Whether the path is a device or a pipe. */
bool bbp_file_is_stream(const char *path);

#endif
