#include "data/source/reader.h"

#include <stdarg.h>
#include <stdio.h>

enum {
    CHUNK_BYTES = 16384,
    ALIGNMENT = 8,
    LONGEST_QUOTE = 40,
    LONGEST_MESSAGE = 4096
};

struct BbpChunk {
    BbpChunk *older;
};

static char *add_chunk(BbpReader *reader, size_t bytes)
{
    BbpChunk *chunk = bbp_allocate_or_unwind(reader->thread, sizeof *chunk + bytes);
    chunk->older = reader->chunks;
    reader->chunks = chunk;
    return (char *)(chunk + 1);
}

void *bbp_reader_allocate(BbpReader *reader, size_t count, size_t size)
{
    size_t bytes = (count ? count * size + ALIGNMENT - 1 : ALIGNMENT) / ALIGNMENT * ALIGNMENT;
    if (bytes > CHUNK_BYTES / 4)
        return add_chunk(reader, bytes);
    if (bytes > reader->room_left) {
        reader->room = add_chunk(reader, CHUNK_BYTES);
        reader->room_left = CHUNK_BYTES;
    }
    reader->room += bytes;
    reader->room_left -= bytes;
    return reader->room - bytes;
}

void bbp_reader_rewind(BbpReader *reader, const BbpChunk *mark)
{
    while (reader->chunks != mark) {
        BbpChunk *chunk = reader->chunks;
        reader->chunks = chunk->older;
        reader->room_left = 0;
        bbp_release(reader->thread, chunk);
    }
}

char *bbp_reader_copy(BbpReader *reader, const char *text, size_t length)
{
    char *copy = bbp_reader_allocate(reader, length + 1, 1);
    return length ? memcpy(copy, text, length) : copy;
}

char *bbp_reader_format(BbpReader *reader, const char *format, ...)
{
    char text[LONGEST_MESSAGE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    return bbp_reader_copy(reader, text, strlen(text));
}

static bool continues_character(char byte)
{
    return ((unsigned char)byte & 0xC0) == 0x80;
}

const char *bbp_reader_quote(BbpReader *reader, const char *text, size_t length)
{
    size_t kept = length < LONGEST_QUOTE ? length : LONGEST_QUOTE;
    while (kept > 0 && kept < length && continues_character(text[kept]))
        kept--;
    unsigned char *safe = (unsigned char *)bbp_reader_copy(reader, text, kept);
    for (size_t i = 0; i < kept; i++) {
        if (safe[i] == 0xC2 && safe[i + 1] < 0xA0 && i + 1 < kept) /* U+0080 to U+009F */
            safe[i] = safe[i + 1] = '?';
        else if (safe[i] < ' ' || safe[i] == 0x7F)
            safe[i] = '?';
    }
    return bbp_reader_format(reader, "'%s%s'", (char *)safe, kept < length ? "..." : "");
}

const char *bbp_reader_quote_all(BbpReader *reader, const char *text)
{
    return bbp_reader_quote(reader, text, strnlen(text, LONGEST_QUOTE + 1));
}

void *bbp_reader_extend(BbpReader *reader, BbpVector *vector, size_t count, size_t size)
{
    if (!vector->at || vector->count + count > vector->capacity) {
        size_t capacity = 2 * vector->capacity + count + 16;
        void *larger = bbp_allocate_or_unwind(reader->thread, capacity * size);
        if (vector->at)
            memcpy(larger, vector->at, vector->count * size);
        bbp_release(reader->thread, vector->at);
        vector->at = larger;
        vector->capacity = capacity;
    }
    vector->count += count;
    return (char *)vector->at + (vector->count - count) * size;
}

void bbp_reader_rethrow(BbpReader *reader, BbpFault fault)
{
    char message[LONGEST_MESSAGE];
    snprintf(message, sizeof message, "%s", bbp_fault_message(reader->thread));
    bbp_unwind(reader->thread, fault, "%s", message);
}

void bbp_reader_protect(BbpReader *reader, void (*work)(BbpThread *, void *),
                        void (*clean_up)(void *), void *argument)
{
    BbpFault fault = bbp_guard(reader->thread, work, argument);
    clean_up(argument);
    if (fault != BBP_OK)
        bbp_reader_rethrow(reader, fault);
}

int bbp_source_line(const BbpSource *source, const char *at)
{
    int line = 1;
    for (const char *c = source->text; c < at; c++)
        line += *c == '\n';
    return line;
}

const char *bbp_reader_locate(BbpReader *reader, const BbpSource *source, const char *at)
{
    if (!at || source->bytes)
        return source->name;
    int column = 1;
    for (const char *c = at; c > source->text && c[-1] != '\n'; c--)
        column += source->is_sheet ? c[-1] == '\t' : !continues_character(c[-1]);
    if (source->is_sheet) {
        char letters[8] = "", *first = letters + sizeof letters - 1;
        for (; column > 0; column = (column - 1) / 26)
            *--first = (char)('A' + (column - 1) % 26);
        return bbp_reader_format(reader, "%s:%s%d", source->name, first,
                                 bbp_source_line(source, at));
    }
    return bbp_reader_format(reader, "%s:%d:%d", source->name, bbp_source_line(source, at), column);
}

void bbp_reader_fail(BbpReader *reader, const BbpSource *source, const char *at, const char *format,
                     ...)
{
    char cause[LONGEST_MESSAGE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    bbp_unwind(reader->thread, BBP_DATA_ERROR, "%s: error: %s",
               bbp_reader_locate(reader, source, at), cause);
}

static void tell(BbpReader *reader, const BbpSource *source, const char *at, const char *kind,
                 const char *format, va_list arguments)
{
    if (!reader->warn || reader->warnings > BBP_MAX_WARNINGS)
        return;
    char cause[LONGEST_MESSAGE] = "further warnings are not shown";
    if (reader->warnings++ < BBP_MAX_WARNINGS)
        vsnprintf(cause, sizeof cause, format, arguments);
    reader->warn(reader->context,
                 bbp_reader_format(reader, "%s: %s: %s", bbp_reader_locate(reader, source, at),
                                   kind, cause));
}

void bbp_reader_warn(BbpReader *reader, const BbpSource *source, const char *at, const char *format,
                     ...)
{
    va_list arguments;
    va_start(arguments, format);
    tell(reader, source, at, "warning", format, arguments);
    va_end(arguments);
}

void bbp_reader_note(BbpReader *reader, const BbpSource *source, const char *at, const char *format,
                     ...)
{
    va_list arguments;
    va_start(arguments, format);
    tell(reader, source, at, "note", format, arguments);
    va_end(arguments);
}

void bbp_reader_limit(BbpReader *reader, const BbpSource *source, const char *at, size_t values)
{
    if (values > BBP_MAX_VALUES)
        bbp_reader_fail(reader, source, at, "the file holds more than the limit of %d values",
                        BBP_MAX_VALUES);
}
