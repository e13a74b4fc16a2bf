#include "core/file.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

bool bbp_file_is_stream(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && !S_ISREG(status.st_mode) && !S_ISDIR(status.st_mode);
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

/* The file that is written first, beside the one that it will replace. */
typedef struct {
    char resolved[PATH_MAX], path[PATH_MAX + 32];
    const char *target;
} Draft;

static int create_draft(Draft *draft, const char *path, mode_t mode)
{
    draft->target = realpath(path, draft->resolved) ? draft->resolved : path;
    const char *slash = strrchr(draft->target, '/');
    int folder = slash ? (int)(slash + 1 - draft->target) : 0;
    errno = ENAMETOOLONG;
    for (int attempt = 0; folder < PATH_MAX; attempt++) {
        snprintf(draft->path, sizeof draft->path, "%.*s.bbpc-%d-%d", folder, draft->target,
                 (int)getpid(), attempt);
        int file = open(draft->path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode);
        if (file >= 0 || errno != EEXIST)
            return file;
    }
    return -1;
}

bool bbp_file_replace(const char *path, const char *bytes, size_t length, mode_t mode)
{
    if (bbp_file_is_stream(path))
        return write_and_close(open(path, O_WRONLY | O_CLOEXEC), bytes, length);
    Draft draft;
    int file = create_draft(&draft, path, mode);
    bool done = write_and_close(file, bytes, length) && rename(draft.path, draft.target) == 0;
    int cause = errno;
    if (!done && file >= 0)
        unlink(draft.path);
    errno = cause;
    return done;
}

bool bbp_file_is_replaceable(const char *path)
{
    struct stat status;
    if (bbp_file_is_stream(path))
        return access(path, W_OK) == 0;
    if (stat(path, &status) == 0 && S_ISDIR(status.st_mode)) {
        errno = EISDIR;
        return false;
    }
    Draft draft;
    int file = create_draft(&draft, path, 0600);
    return file >= 0 && close(file) == 0 && unlink(draft.path) == 0;
}
