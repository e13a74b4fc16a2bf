#include "core/file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/sendfile.h>
#include <sys/stat.h>
#include <sys/xattr.h>
#include <unistd.h>

#define ACCESS_LIST "system.posix_acl_access"

enum {
    MOST_LINKS = 40
};

bool bbp_file_is_stream(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && !S_ISREG(status.st_mode) && !S_ISDIR(status.st_mode);
}

/* With its final slash. */
static int folder_length(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? (int)(slash + 1 - path) : 0;
}

bool bbp_file_follow(const char *path, char target[PATH_MAX])
{
    int length = snprintf(target, PATH_MAX, "%s", path);
    for (int links = 0; length < PATH_MAX && links < MOST_LINKS; links++) {
        char next[PATH_MAX];
        int size = (int)readlink(target, next, sizeof next);
        if (size <= 0)
            return true;
        int kept = next[0] == '/' ? 0 : folder_length(target);
        length = kept + snprintf(target + kept, (size_t)(PATH_MAX - kept), "%.*s", size, next);
    }
    errno = length < PATH_MAX ? ELOOP : ENAMETOOLONG;
    return false;
}

bool bbp_file_write(int file, const void *bytes, size_t length)
{
    for (size_t done = 0; done < length;) {
        ssize_t count = write(file, (const char *)bytes + done, length - done);
        if (count < 0 && errno != EINTR)
            return false;
        done += count > 0 ? (size_t)count : 0;
    }
    return true;
}

/* Returns whether the owner and the group could be kept as well. */
static bool copy_permissions(int draft, const char *target, const struct stat *old)
{
    bool has_group = fchown(draft, (uid_t)-1, old->st_gid) == 0;
    bool has_owner = fchown(draft, old->st_uid, (gid_t)-1) == 0;
    char list[4096];
    ssize_t size = getxattr(target, ACCESS_LIST, list, sizeof list);
    if (size > 0)
        fsetxattr(draft, ACCESS_LIST, list, (size_t)size, 0);
    else
        fremovexattr(draft, ACCESS_LIST); /* the folder's default */
    /* What the old group might do is not for another. */
    fchmod(draft, old->st_mode & (has_group ? 0777 : 0707));
    return has_group && has_owner;
}

static bool copy_content(int from, int to)
{
    off_t done = 0;
    for (ssize_t count; (count = sendfile(to, from, &done, 1 << 30)) != 0;)
        if (count < 0 && errno != EINTR)
            return false;
    return ftruncate(to, done) == 0 && fsync(to) == 0;
}

bool bbp_file_succeed(int draft, const char *draft_path, const char *target)
{
    struct stat old;
    if (stat(target, &old) != 0 || (copy_permissions(draft, target, &old) && old.st_nlink == 1))
        return rename(draft_path, target) == 0;

    /* Only the old file itself has its other names, or its owner. So it is rewritten under a spare
     * name, while the draft stands in for it. */
    char spare[PATH_MAX + 64];
    snprintf(spare, sizeof spare, "%s~", draft_path);
    unlink(spare);
    int file = link(target, spare) == 0 ? open(spare, O_WRONLY | O_NOFOLLOW | O_CLOEXEC) : -1;
    bool renamed = rename(draft_path, target) == 0;
    int cause = errno;
    if (!(renamed && file >= 0 && copy_content(draft, file) && rename(spare, target) == 0))
        unlink(spare);
    if (file >= 0)
        close(file);
    errno = cause;
    return renamed;
}

/* The file that is written first, beside the one that it will replace. */
typedef struct {
    char target[PATH_MAX], path[PATH_MAX + 32];
} Draft;

static int create_draft(Draft *draft, const char *path, mode_t mode)
{
    if (!bbp_file_follow(path, draft->target))
        return -1;
    for (int attempt = 0;; attempt++) {
        snprintf(draft->path, sizeof draft->path, "%.*s.bbpc-%d-%d", folder_length(draft->target),
                 draft->target, (int)getpid(), attempt);
        int file = open(draft->path, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, mode);
        if (file >= 0 || errno != EEXIST)
            return file;
    }
}

bool bbp_file_replace(const char *path, const char *bytes, size_t length, mode_t mode)
{
    Draft draft;
    bool in_place = bbp_file_is_stream(path), succeeds = !mode && access(path, F_OK) == 0;
    int file = in_place ? open(path, O_WRONLY | O_CLOEXEC)
                        : create_draft(&draft, path,
                                       mode       ? mode
                                       : succeeds ? 0600
                                                  : 0666);
    if (file < 0)
        return false;
    /* A network file system reports a full disk only on closing. */
    bool done = bbp_file_write(file, bytes, length) && close(dup(file)) == 0;
    if (done && !in_place)
        done = succeeds ? bbp_file_succeed(file, draft.path, draft.target)
                        : rename(draft.path, draft.target) == 0;
    int cause = errno;
    close(file);
    if (!done && !in_place)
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
