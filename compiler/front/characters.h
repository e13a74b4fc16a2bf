/* A spec's text as characters: UTF-8 where it is valid, single bytes where it is not. */
#ifndef BBPC_FRONT_CHARACTERS_H
#define BBPC_FRONT_CHARACTERS_H

#include <stdbool.h>

#include "support/text.h"

int character_bytes(const char *at, const char *end);
/* Whether this byte is the last of a line break: LF, CRLF or CR. */
bool ends_line(const char *at, const char *end);
/* Adds the character, escaped if a terminal would obey or hide it. Returns its width. */
int add_visible_character(Text *text, const char *at, const char *end);
const char *visible_text(Arena *arena, const char *string);

#endif
