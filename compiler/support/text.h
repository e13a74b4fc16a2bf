/* A growing string in an arena. */
#ifndef BBPC_SUPPORT_TEXT_H
#define BBPC_SUPPORT_TEXT_H

#include "support/arena.h"

/* Starts as {.arena = arena}. */
typedef struct {
    Arena *arena;
    char *bytes;
    size_t length, capacity;
} Text;

void text_add_bytes(Text *text, const char *bytes, size_t length);
void text_add(Text *text, const char *string);
void text_format(Text *text, const char *format, ...) __attribute__((format(printf, 2, 3)));
/* Adds the string as a C literal, quotes included, whatever bytes it holds. */
void text_add_c_string(Text *text, const char *string);
const char *text_string(const Text *text);

#endif
