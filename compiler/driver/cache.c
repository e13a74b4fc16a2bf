/* An entry is the content, the whole key, and a checksum of both. A shared object still loads with
 * bytes after it, and with the key at hand a collision of names cannot run the wrong code. Entries
 * appear by rename, so concurrent runs need no lock. */
#include "driver/cache.h"

#include <dirent.h>
#include <fcntl.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#include "driver/file.h"

enum {
    DEFAULT_MEGABYTES = 128
};

typedef struct {
    const char *path;
    off_t size;
    struct timespec used;
} Entry;

static const char *cache_folder(Arena *arena)
{
    const char *base = getenv("XDG_CACHE_HOME");
    if (base && base[0] == '/')
        return arena_format(arena, "%s/bbpc", base);
    const char *home = getenv("HOME");
    return home && home[0] == '/' ? arena_format(arena, "%s/.cache/bbpc", home) : NULL;
}

/* We run what we find here, so nobody else may be able to put anything here. */
static bool is_private(const char *folder)
{
    struct stat status;
    return folder && stat(folder, &status) == 0 && S_ISDIR(status.st_mode) &&
           status.st_uid == geteuid() && (status.st_mode & (S_IWGRP | S_IWOTH)) == 0;
}

static void make_folders(Arena *arena, const char *folder)
{
    for (const char *slash = folder; (slash = strchr(slash + 1, '/'));)
        mkdir(arena_format(arena, "%.*s", (int)(slash - folder), folder), 0700);
    mkdir(folder, 0700);
}

static uint32_t checksum(const char *bytes, size_t length)
{
    return (uint32_t)crc32_z(0, (const Bytef *)bytes, length);
}

static const char *entry_path(Arena *arena, const char *folder, const Text *key)
{
    return arena_format(arena, "%s/%08x%08lx.so", folder, checksum(key->bytes, key->length),
                        adler32_z(1, (const Bytef *)key->bytes, key->length));
}

static bool entry_matches(const Text *entry, const Text *key)
{
    uint32_t sum;
    if (entry->length < key->length + sizeof sum)
        return false;
    size_t summed = entry->length - sizeof sum;
    memcpy(&sum, entry->bytes + summed, sizeof sum);
    return sum == checksum(entry->bytes, summed) &&
           memcmp(entry->bytes + summed - key->length, key->bytes, key->length) == 0;
}

const char *cache_find(Arena *arena, const Text *key)
{
    const char *folder = cache_folder(arena);
    if (!is_private(folder))
        return NULL;
    const char *path = entry_path(arena, folder, key);
    Text entry = {.arena = arena};
    if (!file_read(path, &entry) || !entry_matches(&entry, key))
        return NULL;
    utimensat(AT_FDCWD, path, NULL, 0);
    return path;
}

static off_t size_limit(void)
{
    const char *setting = getenv("BBPC_CACHE_MB");
    char *end;
    double megabytes = strtod(setting ? setting : "", &end);
    bool valid = setting && end != setting && !*end && megabytes >= 0 && megabytes < 1e9;
    return (off_t)((valid ? megabytes : DEFAULT_MEGABYTES) * (1 << 20));
}

static int newest_first(const void *a, const void *b)
{
    struct timespec x = ((const Entry *)a)->used, y = ((const Entry *)b)->used;
    if (x.tv_sec != y.tv_sec)
        return x.tv_sec < y.tv_sec ? 1 : -1;
    return (x.tv_nsec < y.tv_nsec) - (x.tv_nsec > y.tv_nsec);
}

static void trim(Arena *arena, const char *folder)
{
    DIR *listing = opendir(folder);
    if (!listing)
        return;
    VECTOR(Entry) entries = {0};
    for (const struct dirent *file; (file = readdir(listing));) {
        const char *path = arena_format(arena, "%s/%s", folder, file->d_name);
        struct stat status;
        if (lstat(path, &status) == 0 && S_ISREG(status.st_mode))
            PUSH(arena, entries, ((Entry){path, status.st_size, status.st_mtim}));
    }
    closedir(listing);
    if (entries.count > 0)
        qsort(entries.at, (size_t)entries.count, sizeof(Entry), newest_first);
    off_t room = size_limit();
    for (int i = 0; i < entries.count; i++) {
        room -= entries.at[i].size;
        if (room < 0)
            unlink(entries.at[i].path);
    }
}

void cache_store(Arena *arena, const Text *key, const Text *content)
{
    const char *folder = cache_folder(arena);
    if (folder)
        make_folders(arena, folder);
    if (!is_private(folder))
        return;
    Text entry = {.arena = arena};
    text_add_bytes(&entry, content->bytes, content->length);
    text_add_bytes(&entry, key->bytes, key->length);
    uint32_t sum = checksum(entry.bytes, entry.length);
    text_add_bytes(&entry, (const char *)&sum, sizeof sum);
    bbp_file_replace(entry_path(arena, folder, key), entry.bytes, entry.length, 0600);
    trim(arena, folder);
}
