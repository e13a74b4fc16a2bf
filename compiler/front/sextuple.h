/* The search to compile: a `search` block, overridden by flags, completed by the defaults. */
#ifndef BBPC_FRONT_SEXTUPLE_H
#define BBPC_FRONT_SEXTUPLE_H

#include "front/model.h"

typedef struct {
    const char *name;        /* of the block, or NULL */
    int branch;              /* BBP_BRANCH_ of abi/model.h */
    int select;              /* BBP_SELECT_ */
    int eliminate;           /* BBP_U_DBAS and the others, or-ed */
    bool complete_dominance; /* D is not `none` */
    Routines dominances, bounds;
    const char *upper; /* checked, and in the form of BbpModel.upper */
    bool finish_early;
} Sextuple;

/* Each is the flag's text, or NULL. */
typedef struct {
    const char *search, *branch, *select, *eliminate, *dominance, *bound, *upper, *finish;
} SextupleFlags;

/* Returns NULL, or what is wrong with the flags and what would work. The spec's own blocks have
 * been checked already. */
const char *sextuple_resolve(Arena *arena, const Model *model, const SextupleFlags *flags,
                             Sextuple *sextuple);
/* NULL for an unnamed block. */
const char *sextuple_block_name(const SearchBlock *block);
/* Every line of the sextuple, in the form that sextuple_resolve takes. */
SextupleFlags sextuple_describe(Arena *arena, const Sextuple *sextuple);

#endif
