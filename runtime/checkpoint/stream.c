#include "checkpoint/stream.h"

#include "core/file.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <sys/file.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

enum {
    CHECKSUM_BYTES = 4
};

/* The name is fixed, so that killed runs leave one such file at most. Another run may therefore be
 * writing it, or have renamed it a moment ago. */
static bool is_ours(const BbpWriter *writer)
{
    struct stat opened, named;
    if (flock(writer->descriptor, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)
        return false;
    return fstat(writer->descriptor, &opened) == 0 && stat(writer->partial, &named) == 0 &&
           opened.st_ino == named.st_ino;
}

void bbp_stream_open(BbpWriter *writer, const char *path)
{
    /* Passing that limit would raise a signal that ends the run. */
    struct rlimit limit;
    writer->room = getrlimit(RLIMIT_FSIZE, &limit) == 0 ? limit.rlim_cur : UINT64_MAX;
    writer->checksum = 0;
    writer->filled = 0;
    writer->error = 0;
    snprintf(writer->partial, sizeof writer->partial, "%s.partial", path);
    /* Until it has the permissions of the file that it succeeds, it is private. */
    mode_t mode = access(path, F_OK) == 0 ? 0600 : 0666;
    writer->descriptor = open(writer->partial, O_RDWR | O_CREAT | O_NOFOLLOW | O_CLOEXEC, mode);
    if (writer->descriptor >= 0 && !is_ours(writer)) {
        close(writer->descriptor);
        writer->descriptor = -1;
        errno = EBUSY;
    }
    if (writer->descriptor < 0 || ftruncate(writer->descriptor, 0) != 0)
        writer->error = errno;
    else if (mode == 0600)
        fchmod(writer->descriptor, mode);
}

static void flush(BbpWriter *writer)
{
    writer->checksum = (uint32_t)crc32(writer->checksum, writer->buffer, (uInt)writer->filled);
    if (!writer->error && writer->filled > writer->room)
        writer->error = EFBIG;
    if (!writer->error && !bbp_file_write(writer->descriptor, writer->buffer, writer->filled))
        writer->error = errno;
    writer->room -= writer->filled;
    writer->filled = 0;
}

void bbp_stream_write(BbpWriter *writer, uint64_t value, int bytes)
{
    if (writer->filled + sizeof value > sizeof writer->buffer)
        flush(writer);
    for (int i = 0; i < bytes; i++)
        writer->buffer[writer->filled++] = (unsigned char)(value >> 8 * i);
}

/* Makes the rename last. Where a folder cannot be synced, the old file is still a good one. */
static void sync_folder(char *path)
{
    int folder = open(dirname(path), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (folder >= 0) {
        fsync(folder);
        close(folder);
    }
}

int bbp_stream_commit(BbpWriter *writer, const char *path)
{
    flush(writer);
    bbp_stream_write(writer, writer->checksum, CHECKSUM_BYTES);
    flush(writer);
    if (!writer->error && (fsync(writer->descriptor) != 0 ||
                           !bbp_file_succeed(writer->descriptor, writer->partial, path)))
        writer->error = errno;
    if (writer->error) {
        bbp_stream_abandon(writer);
        return writer->error;
    }
    close(writer->descriptor);
    writer->descriptor = -1;
    sync_folder(writer->partial);
    return 0;
}

void bbp_stream_abandon(BbpWriter *writer)
{
    if (writer->descriptor < 0)
        return;
    unlink(writer->partial);
    close(writer->descriptor);
    writer->descriptor = -1;
}

uint64_t bbp_stream_read(FILE *file, int bytes)
{
    uint64_t value = 0;
    for (int i = 0; i < bytes; i++) {
        int byte = getc_unlocked(file);
        if (byte == EOF)
            return 0;
        value |= (uint64_t)byte << 8 * i;
    }
    return value;
}

bool bbp_stream_is_intact(FILE *file, int64_t size)
{
    off_t place = ftello(file);
    rewind(file);
    unsigned char buffer[1 << 14];
    uLong checksum = 0;
    for (int64_t left = size - CHECKSUM_BYTES; left > 0;) {
        size_t wanted = left < (int64_t)sizeof buffer ? (size_t)left : sizeof buffer;
        if (fread(buffer, 1, wanted, file) != wanted)
            return false;
        checksum = crc32(checksum, buffer, (uInt)wanted);
        left -= (int64_t)wanted;
    }
    bool intact = bbp_stream_read(file, CHECKSUM_BYTES) == checksum && !feof(file);
    return fseeko(file, place, SEEK_SET) == 0 && intact;
}
