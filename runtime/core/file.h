/* Writing a file without ever leaving half of one. On failure errno says why. */
#ifndef BBP_CORE_FILE_H
#define BBP_CORE_FILE_H

#include <limits.h>
#include <stdbool.h>
#include <stddef.h>
#include <sys/types.h>

/* A symbolic link is followed, and a device or a pipe is written in place. With a `mode` of 0 an
 * earlier file is succeeded, as below; with any other the file is a new one of that mode. */
bool bbp_file_replace(const char *path, const char *bytes, size_t length, mode_t mode);
/* For refusing a path before any work is done. */
bool bbp_file_is_replaceable(const char *path);
/* Whether the path is a device or a pipe. */
bool bbp_file_is_stream(const char *path);

/* The steps of replacing, for a file that is written bit by bit. */

/* The name at the end of any symbolic links, whether or not it exists. */
bool bbp_file_follow(const char *path, char target[PATH_MAX]);
bool bbp_file_write(int file, const void *bytes, size_t length);
/* Puts a draft, open for reading, in the place of `target`, whose permissions, owner and hard links
 * are kept as far as the system allows. `target` is a whole file at every moment. */
bool bbp_file_succeed(int draft, const char *draft_path, const char *target);

#endif
