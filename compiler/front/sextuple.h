/* The search to compile: a `search` block, overridden by flags, completed by the defaults. */
#ifndef BBPC_FRONT_SEXTUPLE_H
#define BBPC_FRONT_SEXTUPLE_H

#include "front/model.h"

#define SEXTUPLE_DERIVED "derived"

/* The lines of a `search` block. */
typedef enum {
    LINE_BRANCH,
    LINE_SELECT,
    LINE_ELIMINATE,
    LINE_DOMINANCE,
    LINE_BOUND,
    LINE_UPPER,
    LINE_FINISH,
    LINE_COUNT
} SearchLine;

extern const char *const sextuple_line_names[LINE_COUNT];

typedef struct {
    const char *name;        /* of the block, or NULL */
    int branch;              /* BBP_BRANCH_ of abi/model.h */
    int select;              /* BBP_SELECT_ */
    int eliminate;           /* BBP_U_DBAS and the others, or-ed */
    bool complete_dominance; /* D is not `none` */
    Routines dominances, bounds;
    bool derives_dominance;   /* the last of `dominances` is the derived one */
    bool selects_for_derived; /* `select` is the default, and without that rule would be DFS */
    bool derives_bound;       /* which is not among `bounds`: it has a search of its own */
    const char *upper;        /* checked, and in the form of BbpModel.upper */
    bool finish_early;
    VECTOR(const char *) warnings; /* whole messages */
} Sextuple;

/* Each is the flag's text, or NULL. */
typedef struct {
    const char *search;
    union {
        struct {
            const char *branch, *select, *eliminate, *dominance, *bound, *upper, *finish;
        };
        const char *at[LINE_COUNT];
    };
} SextupleFlags;

/* Returns NULL, or what is wrong with the flags and what would work. The spec's own blocks have
 * been checked already. */
const char *sextuple_resolve(Arena *arena, const Model *model, const SextupleFlags *flags,
                             Sextuple *sextuple);
/* Whether the spec means the rule to run with these bounds. One that reads `a.bound` is meant for
 * those of the blocks that use it, or if none does, of the first. */
bool sextuple_suits(Arena *arena, const Model *model, const Sextuple *sextuple,
                    const Routine *rule);
/* A dominance in force that the bounds do not suit, or NULL. */
const Routine *sextuple_unsuited_rule(Arena *arena, const Model *model, const Sextuple *sextuple);
/* Whether every one of `some` is among `all`. */
bool sextuple_includes(Routines all, Routines some);
/* A line's names, or NULL for none, and then `derived`. */
const char *sextuple_with_derived(Arena *arena, const char *names);
/* NULL for an unnamed block. */
const char *sextuple_block_name(const SearchBlock *block);
/* Every line of the sextuple, in the form that sextuple_resolve takes. */
SextupleFlags sextuple_describe(Arena *arena, const Sextuple *sextuple);

/* The spec's. Where there is neither that nor a bound to rank by, the derived dominance brings one.
 * NULL: L is the guide. */
const Routine *sextuple_guide(const Model *model, const Sextuple *sextuple);

#endif
