/* The runtime's files, built into bbpc so that it needs no others. */
#ifndef BBPC_SUPPORT_EMBEDDED_H
#define BBPC_SUPPORT_EMBEDDED_H

#include <stddef.h>

typedef struct {
    const char *path;
    const char *bytes; /* followed by a NUL */
    size_t length;
} EmbeddedFile;

/* The text of a file that is compiled with models, by its path under runtime/; else NULL. */
const char *embedded_source(const char *path);

#endif
