/* From a path to its bytes, through gzip if need be. */
#include "data/source/reader.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

enum {
    BLOCK_BYTES = 16384,
    PATIENCE_MILLISECONDS = 50,
    /* Real data packs by a factor of ten or so. */
    MAX_PACKING = 200,
    ALWAYS_UNPACKED_BYTES = 32 << 20,
    GZIP_WINDOW = 16 + MAX_WBITS
};

typedef struct {
    BbpReader *reader;
    BbpSource named; /* for errors; it has no text */
    int descriptor;
    BbpVector bytes;
} File;

static BBP_NORETURN void fail_to_read(File *file)
{
    char buffer[128];
    bbp_reader_fail(file->reader, &file->named, NULL, "cannot read the file: %s",
                    strerror_r(errno, buffer, sizeof buffer));
}

static void check_size(File *file, size_t bytes)
{
    if (bytes > BBP_MAX_FILE_BYTES)
        bbp_reader_fail(file->reader, &file->named, NULL,
                        "the file is larger than the limit of %d MiB", BBP_MAX_FILE_BYTES >> 20);
}

/* A pipe may be slow, and the program's own signals may interrupt the wait. Only a stop ends it. */
static size_t read_block(File *file, char *block)
{
    for (;;) {
        int ready = poll(&(struct pollfd){file->descriptor, POLLIN, 0}, 1, PATIENCE_MILLISECONDS);
        ssize_t count = ready > 0 ? read(file->descriptor, block, BLOCK_BYTES) : -1;
        if (count >= 0)
            return (size_t)count;
        if (ready != 0 && errno != EINTR && errno != EAGAIN)
            fail_to_read(file);
        if (BBP_SHARED(*file->reader->thread->abort))
            bbp_unwind(file->reader->thread, BBP_ABORTED,
                       "%s: error: stopped while waiting for the file", file->named.name);
    }
}

static void read_bytes(BbpThread *thread, void *argument)
{
    (void)thread;
    File *file = argument;
    struct stat status;
    if (fstat(file->descriptor, &status) == 0 && S_ISREG(status.st_mode))
        check_size(file, (size_t)status.st_size);
    for (;;) {
        char block[BLOCK_BYTES];
        size_t count = read_block(file, block);
        check_size(file, file->bytes.count + count);
        memcpy(bbp_reader_extend(file->reader, &file->bytes, count, 1), block, count);
        if (count == 0)
            return;
    }
}

static void close_file(void *argument)
{
    close(((File *)argument)->descriptor);
}

static bool is_gzip(const unsigned char *bytes, size_t count)
{
    return count >= 2 && bytes[0] == 0x1F && bytes[1] == 0x8B;
}

size_t bbp_source_unpacked_limit(size_t packed)
{
    size_t limit = packed * MAX_PACKING;
    limit = limit < ALWAYS_UNPACKED_BYTES ? ALWAYS_UNPACKED_BYTES : limit;
    return limit > BBP_MAX_FILE_BYTES ? BBP_MAX_FILE_BYTES : limit;
}

/* Returns the unpacked size, and keeps the bytes only if there is somewhere to keep them. */
static size_t inflate_members(File *file, char *kept)
{
    size_t limit = bbp_source_unpacked_limit(file->bytes.count);
    z_stream stream = {.next_in = file->bytes.at, .avail_in = (uInt)file->bytes.count};
    size_t size = 0;
    int status = inflateInit2(&stream, GZIP_WINDOW);
    while (status == Z_OK && size <= limit) {
        unsigned char block[BLOCK_BYTES];
        stream.next_out = block;
        stream.avail_out = sizeof block;
        status = inflate(&stream, Z_NO_FLUSH);
        if (kept)
            memcpy(kept + size, block, sizeof block - stream.avail_out);
        size += sizeof block - stream.avail_out;
        /* Tapes and block devices pad each member with zeros. */
        for (; status == Z_STREAM_END && stream.avail_in && !*stream.next_in; stream.avail_in--)
            stream.next_in++;
        if (status == Z_STREAM_END && is_gzip(stream.next_in, stream.avail_in))
            status = inflateReset(&stream);
    }
    inflateEnd(&stream);
    if (size > limit)
        bbp_reader_fail(file->reader, &file->named, NULL,
                        "the gzip data unpacks to more than the limit of %zu MiB", limit >> 20);
    if (status != Z_STREAM_END || stream.avail_in > 0)
        bbp_reader_fail(file->reader, &file->named, NULL, "the gzip data is %s",
                        status == Z_BUF_ERROR    ? "cut short"
                        : status == Z_STREAM_END ? "followed by other data"
                                                 : "damaged");
    return size;
}

/* Measuring first refuses a bomb before anything is allocated for it. */
static void unpack(File *file)
{
    BbpVector unpacked = {0};
    size_t size = inflate_members(file, NULL);
    inflate_members(file, bbp_reader_extend(file->reader, &unpacked, size, 1));
    bbp_release(file->reader->thread, file->bytes.at);
    file->bytes = unpacked;
}

static bool starts_with(const void *bytes, size_t count, const char *magic)
{
    return count >= strlen(magic) && memcmp(bytes, magic, strlen(magic)) == 0;
}

const BbpSource *bbp_source_of(BbpReader *reader, const char *name, void *bytes, size_t count)
{
    if (starts_with(bytes, count, "PK\3\4") || starts_with(bytes, count, "\x93NUMPY")) {
        BbpSource *binary = bbp_reader_allocate(reader, 1, sizeof *binary);
        *binary = (BbpSource){bbp_reader_format(reader, "%s", name), "", .bytes = bytes,
                              .byte_count = count};
        return binary;
    }
    const BbpSource *source = bbp_source_decode(reader, name, bytes, count);
    bbp_release(reader->thread, bytes);
    return source;
}

static const BbpAttachment *attachments;

void bbp_source_attach(const BbpAttachment *files)
{
    attachments = files;
}

static void fetch(File *file, const char *path)
{
    for (const BbpAttachment *attached = attachments; attached && attached->name; attached++) {
        if (strcmp(attached->name, path) == 0) {
            check_size(file, attached->count);
            memcpy(bbp_reader_extend(file->reader, &file->bytes, attached->count, 1),
                   attached->bytes, attached->count);
            return;
        }
    }
    file->descriptor = strcmp(path, "-") == 0 ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                                              : open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (file->descriptor < 0)
        fail_to_read(file);
    bbp_reader_protect(file->reader, read_bytes, close_file, file);
}

const BbpSource *bbp_source_load(BbpReader *reader, const char *path)
{
    File file = {.reader = reader, .named.name = strcmp(path, "-") == 0 ? "<stdin>" : path};
    fetch(&file, path);
    if (is_gzip(file.bytes.at, file.bytes.count))
        unpack(&file);
    return bbp_source_of(reader, file.named.name, file.bytes.at, file.bytes.count);
}
