#include "support/embedded.h"

#include <string.h>

extern const EmbeddedFile embedded_sources[]; /* made by scripts/embed.sh */

const char *embedded_source(const char *path)
{
    for (const EmbeddedFile *file = embedded_sources; file->path; file++)
        if (strcmp(file->path, path) == 0)
            return file->bytes;
    return NULL;
}
