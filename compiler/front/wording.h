/* Pieces of messages: "did you mean" and lists of choices. */
#ifndef BBPC_FRONT_WORDING_H
#define BBPC_FRONT_WORDING_H

#include "support/arena.h"

typedef VECTOR(const char *) Words;

#define COUNT_OF(array) ((int)(sizeof(array) / sizeof *(array)))

/* Splits at spaces. */
Words words_of(Arena *arena, const char *text);
/* The word's position, or -1. */
int words_find(Words words, const char *word);
/* "a, b or c", given " or ". */
const char *words_join(Arena *arena, Words words, const char *last_separator);
/* "; did you mean 'x'?" for the nearest candidate, or "" if none is near. */
const char *words_suggest(Arena *arena, const char *word, Words candidates);

#endif
