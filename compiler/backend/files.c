#include "backend/files.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

bool file_read(const char *path, Text *text)
{
    int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return false;
    char block[1 << 16];
    ssize_t count;
    while ((count = read(file, block, sizeof block)) > 0)
        text_add_bytes(text, block, (size_t)count);
    close(file);
    return count == 0;
}

static bool write_and_close(int file, const char *bytes, size_t length)
{
    if (file < 0)
        return false;
    ssize_t count = 0;
    for (; length > 0 && (count = write(file, bytes, length)) > 0; length -= (size_t)count)
        bytes += count;
    return close(file) == 0 && length == 0;
}

static bool is_special(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && !S_ISREG(status.st_mode);
}

static int create_draft(Arena *arena, const char *path, mode_t mode, const char **draft)
{
    for (int attempt = 0;; attempt++) {
        *draft = path_beside(arena, path, arena_format(arena, ".bbpc-%d-%d", getpid(), attempt));
        int file = open(*draft, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode);
        if (file >= 0 || errno != EEXIST)
            return file;
    }
}

bool file_replace(const char *path, const char *bytes, size_t length, mode_t mode)
{
    if (is_special(path))
        return write_and_close(open(path, O_WRONLY | O_CLOEXEC), bytes, length);
    char resolved[PATH_MAX];
    if (realpath(path, resolved)) /* a symbolic link stays one */
        path = resolved;
    Arena arena = {0};
    const char *draft;
    int file = create_draft(&arena, path, mode, &draft);
    bool done = write_and_close(file, bytes, length) && rename(draft, path) == 0;
    int cause = errno;
    if (!done && file >= 0)
        unlink(draft);
    arena_free(&arena);
    errno = cause;
    return done;
}

bool file_is_replaceable(const char *path)
{
    struct stat status;
    if (stat(path, &status) == 0 && S_ISDIR(status.st_mode)) {
        errno = EISDIR;
        return false;
    }
    Arena arena = {0};
    bool writable = access(is_special(path) ? path : path_beside(&arena, path, "."), W_OK) == 0;
    arena_free(&arena);
    return writable;
}

bool file_is_same(const char *a, const char *b)
{
    struct stat first, second;
    return stat(a, &first) == 0 && stat(b, &second) == 0 && S_ISREG(first.st_mode) &&
           first.st_dev == second.st_dev && first.st_ino == second.st_ino;
}

const char *path_beside(Arena *arena, const char *file, const char *name)
{
    const char *slash = strrchr(file, '/');
    int folder_length = slash && name[0] != '/' ? (int)(slash + 1 - file) : 0;
    return arena_format(arena, "%.*s%s", folder_length, file, name);
}
