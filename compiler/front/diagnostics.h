/* Errors and warnings about a spec: collected, then printed in order with the source line. */
#ifndef BBPC_FRONT_DIAGNOSTICS_H
#define BBPC_FRONT_DIAGNOSTICS_H

#include <stdio.h>

#include "front/model.h"

enum {
    MAX_MESSAGES = 20 /* of each severity, in one run */
};

typedef struct {
    bool is_error;
    Location at;
    const char *text;
    Location note_at;
    const char *note;
} Message;

typedef struct {
    Arena *arena;
    const char *path, *source;
    size_t source_length;
    VECTOR(Message) messages;
    int errors, warnings; /* those past the limit too */
    bool last_was_dropped;
} Diagnostics;

#define PRINTF_LIKE(position) __attribute__((format(printf, position, (position) + 1)))

void diagnostics_error(Diagnostics *diagnostics, Location at, const char *format, ...)
    PRINTF_LIKE(3);
void diagnostics_warning(Diagnostics *diagnostics, Location at, const char *format, ...)
    PRINTF_LIKE(3);
/* Points the latest message at a second place. */
void diagnostics_note(Diagnostics *diagnostics, Location at, const char *format, ...)
    PRINTF_LIKE(3);
/* True once further errors would not be shown. */
bool diagnostics_full(const Diagnostics *diagnostics);
/* In colour if the stream is a terminal, unless NO_COLOR is set. */
void diagnostics_print(Diagnostics *diagnostics, FILE *stream);

#endif
