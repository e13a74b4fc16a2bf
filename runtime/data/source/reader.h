/* What every reader works with: the text, memory, and located errors and warnings. */
#ifndef BBP_DATA_SOURCE_READER_H
#define BBP_DATA_SOURCE_READER_H

#include "core/guard.h"

/* docs/data.md states these. */
enum {
    BBP_MAX_FILE_BYTES = 256 << 20,
    BBP_MAX_VALUES = 1 << 26, /* in one file, and in one array */
    BBP_MAX_INSTANCES = 100000,
    BBP_MAX_NESTING = 32,
    BBP_MAX_WARNINGS = 20
};

#define BBP_FORMAT(at) __attribute__((format(printf, at, (at) + 1)))

/* Valid UTF-8 that ends with its only NUL, and whose lines end with "\n". */
typedef struct {
    const char *name;
    const char *text;
    size_t length;
    bool is_sheet; /* a line for each row, and tabs between the cells */
    /* A zip archive or a numpy array has these bytes, and no text. */
    const unsigned char *bytes;
    size_t byte_count;
} BbpSource;

typedef struct BbpChunk BbpChunk;

typedef struct {
    BbpThread *thread;
    const BbpModel *model;
    void (*warn)(void *context, const char *message); /* NULL once the input is open */
    void *context;
    BbpChunk *chunks; /* newest first */
    char *room;
    size_t room_left;
    int warnings;
} BbpReader;

/* Zeroed memory, which lasts until the pool is freed or the reader is rewound. */
void *bbp_reader_allocate(BbpReader *reader, size_t count, size_t size);
/* Frees what was allocated since reader->chunks was `mark`, but for the end of that chunk. */
void bbp_reader_rewind(BbpReader *reader, const BbpChunk *mark);
char *bbp_reader_copy(BbpReader *reader, const char *text, size_t length);
char *bbp_reader_format(BbpReader *reader, const char *format, ...) BBP_FORMAT(2);
/* The user's text, quoted, cut short and made safe for a terminal. */
const char *bbp_reader_quote(BbpReader *reader, const char *text, size_t length);
const char *bbp_reader_quote_all(BbpReader *reader, const char *text);
/* "file:3:7", "book.xlsx[Jobs]:C4", or the bare name if `at` is NULL. */
const char *bbp_reader_locate(BbpReader *reader, const BbpSource *source, const char *at);

/* A growing array in the thread's pool. Its owner releases `at`. */
typedef struct {
    void *at;
    size_t count, capacity;
} BbpVector;

/* Room for `count` more elements, which vector->count then includes. */
void *bbp_reader_extend(BbpReader *reader, BbpVector *vector, size_t count, size_t size);

/* Calls `work`, and then `clean_up` even if the work unwinds: for other libraries' handles. */
void bbp_reader_protect(BbpReader *reader, void (*work)(BbpThread *, void *),
                        void (*clean_up)(void *), void *argument);
/* Unwinds again with the fault that a guard has just caught. */
BBP_NORETURN void bbp_reader_rethrow(BbpReader *reader, BbpFault fault);

/* `at` points into the source's text, or is NULL where the fault has no one place. */
BBP_NORETURN void bbp_reader_fail(BbpReader *reader, const BbpSource *source, const char *at,
                                  const char *format, ...) BBP_FORMAT(4);
void bbp_reader_warn(BbpReader *reader, const BbpSource *source, const char *at, const char *format,
                     ...) BBP_FORMAT(4);
/* For what is right as far as anyone can tell, but was the reader's choice. */
void bbp_reader_note(BbpReader *reader, const BbpSource *source, const char *at, const char *format,
                     ...) BBP_FORMAT(4);
/* Refuses more than BBP_MAX_VALUES. */
void bbp_reader_limit(BbpReader *reader, const BbpSource *source, const char *at, size_t values);
int bbp_source_line(const BbpSource *source, const char *at);

/* The most that so many bytes may unpack to. */
size_t bbp_source_unpacked_limit(size_t packed);
/* Bytes that stand in for the file of that name. */
typedef struct {
    const char *name, *bytes;
    size_t count;
} BbpAttachment;

/* For the whole process. The list is not copied, ends with a NULL name, and may be NULL. */
void bbp_source_attach(const BbpAttachment *files);
/* Reads a file, or standard input for "-", unpacks it and decodes it. */
const BbpSource *bbp_source_load(BbpReader *reader, const char *path);
/* Takes over a block of the thread's pool, which may be text or not. */
const BbpSource *bbp_source_of(BbpReader *reader, const char *name, void *bytes, size_t count);
const BbpSource *bbp_source_decode(BbpReader *reader, const char *name, const void *bytes,
                                   size_t length);
/* Returns the number of bytes, and stores them unless `to` is NULL. */
size_t bbp_source_encode_utf8(int32_t code, char *to);

#endif
