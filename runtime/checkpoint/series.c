#include "checkpoint/series.h"

#include "checkpoint/format.h"
#include "core/file.h"

#include <dirent.h>
#include <libgen.h>
#include <stdlib.h>

enum {
    GREATEST_NUMBER = 1 << 20 /* FILE.20241231 is somebody's copy */
};

typedef struct BbpSeriesFile {
    bool holds_a_search;
    uint64_t spec, instance;
    int taken_by; /* an ordinal plus 1, or 0 */
} File;

bool bbp_series_name(char *name, const char *path, int number)
{
    return snprintf(name, PATH_MAX, number > 1 ? "%s.%d" : "%s", path, number) < PATH_MAX;
}

/* NULL if there is no memory. */
static File *file_at(BbpSeries *series, int number)
{
    if (number >= series->count) {
        File *files = realloc(series->files, 2 * (size_t)number * sizeof *files);
        if (!files)
            return NULL;
        memset(files + series->count, 0, (size_t)(2 * number - series->count) * sizeof *files);
        *series = (BbpSeries){files, 2 * number};
    }
    return &series->files[number];
}

static void read_head(BbpSeries *series, const char *path, int number)
{
    char name[PATH_MAX];
    File *file = file_at(series, number);
    bool is_plain = file && bbp_series_name(name, path, number) && !bbp_file_is_stream(name);
    FILE *stream = is_plain ? fopen(name, "rbe") : NULL;
    if (!stream)
        return;
    file->holds_a_search = bbp_stream_read(stream, 8) == CHECKPOINT_MAGIC &&
                           bbp_stream_read(stream, 4) == CHECKPOINT_VERSION;
    file->spec = bbp_stream_read(stream, 8);
    file->instance = bbp_stream_read(stream, 8);
    fclose(stream);
}

static void read_heads(BbpSeries *series, const char *path)
{
    read_head(series, path, 1);
    char copy[PATH_MAX];
    snprintf(copy, sizeof copy, "%s", path);
    const char *slash = strrchr(path, '/'), *base = slash ? slash + 1 : path;
    size_t length = strlen(base);
    DIR *folder = opendir(dirname(copy));
    if (!folder)
        return;
    for (const struct dirent *entry; (entry = readdir(folder));) {
        if (strncmp(entry->d_name, base, length) != 0 || entry->d_name[length] != '.')
            continue;
        long number = strtol(entry->d_name + length + 1, NULL, 10);
        if (number > 1 && number <= GREATEST_NUMBER)
            read_head(series, path, (int)number);
    }
    closedir(folder);
}

static bool is_its_own(const File *file, int ordinal, BbpIdentity identity)
{
    if (file->taken_by)
        return file->taken_by == ordinal + 1;
    return file->holds_a_search && file->spec == identity.spec &&
           file->instance == identity.instance;
}

/* What is damaged or from another spec is not passed over: the user must hear of it. */
static bool is_anothers(const File *file, BbpIdentity identity)
{
    return file->taken_by || (file->holds_a_search && file->spec == identity.spec);
}

static int find_number(const BbpSeries *series, int ordinal, BbpIdentity identity)
{
    for (int i = 0; i < series->count; i++) {
        int number = (ordinal + 1 + i) % series->count;
        if (is_its_own(&series->files[number], ordinal, identity))
            return number;
    }
    int number = ordinal + 1;
    while (number < series->count && is_anothers(&series->files[number], identity))
        number++;
    return number;
}

int bbp_series_choose(BbpSeries *series, const char *path, int ordinal, BbpIdentity identity)
{
    if (!series->files)
        read_heads(series, path);
    int number = find_number(series, ordinal, identity);
    File *file = file_at(series, number);
    if (file)
        file->taken_by = ordinal + 1;
    return number;
}

void bbp_series_free(BbpSeries *series)
{
    free(series->files);
}
