/* The lines of a search as text, whether they come from a block or from flags. */
#ifndef BBPC_FRONT_SEARCH_BLOCK_H
#define BBPC_FRONT_SEARCH_BLOCK_H

#include "front/sextuple.h"
#include "front/wording.h"

struct SearchBlock {
    const char *name;
    Words lines[LINE_COUNT]; /* the values of each; none for a line left out */
};

typedef struct {
    const char *text; /* NULL if the search can work */
    SearchLine line;
    int value; /* in that line */
} Refusal;

Refusal sextuple_of_block(Arena *arena, const Model *model, const SearchBlock *block,
                          Sextuple *sextuple);
/* Checks one value of `upper`. Returns NULL and its standard form, or what is wrong. */
const char *upper_check(Arena *arena, const Model *model, const char *value, const char **standard);

/* Why the spec's orders can only grow by `append`, or NULL. */
const char *sextuple_why_append_only(const Model *model);

#endif
