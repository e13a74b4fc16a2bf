/* A spec's text as characters: UTF-8 where it is valid, single bytes where it is not. */
#ifndef BBPC_FRONT_CHARACTERS_H
#define BBPC_FRONT_CHARACTERS_H

#include <stdbool.h>

#include "support/text.h"

int character_bytes(const char *at, const char *end);
/* Whether this byte is the last of a line break: LF, CRLF or CR. */
bool character_ends_line(const char *at, const char *end);
/* Adds the character, escaped if a terminal would obey or hide it. Returns its width. */
int character_add_visible(Text *text, const char *at, const char *end);
const char *characters_visible(Arena *arena, const char *string);

#endif
