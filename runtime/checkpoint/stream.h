/* A checkpoint's file: little-endian numbers that end in a CRC-32, replaced whole or not at all. */
#ifndef BBP_CHECKPOINT_STREAM_H
#define BBP_CHECKPOINT_STREAM_H

#include "bbp.h"

#include <limits.h>
#include <stdio.h>

typedef struct {
    int descriptor; /* -1 while closed */
    int error;      /* the first errno; nothing is written after it */
    uint32_t checksum;
    uint64_t room; /* under the process's limit on a file's size */
    size_t filled;
    unsigned char buffer[1 << 16];
    char partial[PATH_MAX + 16];
} BbpWriter;

/* Starts PATH.partial. Errors wait in the writer until it is committed. */
void bbp_stream_open(BbpWriter *writer, const char *path);
void bbp_stream_write(BbpWriter *writer, uint64_t value, int bytes);
/* Syncs the file and renames it to `path`. Returns 0, or an errno with `path` left as it was. */
int bbp_stream_commit(BbpWriter *writer, const char *path);
/* Removes the partial file, if one is open. */
void bbp_stream_abandon(BbpWriter *writer);

/* 0 past the end of the file, which feof then tells. */
uint64_t bbp_stream_read(FILE *file, int bytes);
/* Whether the file, of that size, ends in its checksum. It keeps its place. */
bool bbp_stream_is_intact(FILE *file, int64_t size);

#endif
