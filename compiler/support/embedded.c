#include "support/embedded.h"

#include <string.h>

extern const EmbeddedFile embedded_sources[];

const EmbeddedFile *embedded_find(const EmbeddedFile *table, const char *path)
{
    for (const EmbeddedFile *file = table; file->path; file++)
        if (strcmp(file->path, path) == 0)
            return file;
    return NULL;
}

const char *embedded_source(const char *path)
{
    const EmbeddedFile *file = embedded_find(embedded_sources, path);
    return file ? file->bytes : NULL;
}
