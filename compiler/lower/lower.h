/* From the routines of the checked model to procedures. Each call makes a fresh procedure, which
 * its caller may change. `fast` procedures use the running sums and rely on the proof of width. */
#ifndef BBPC_LOWER_LOWER_H
#define BBPC_LOWER_LOWER_H

#include "ir/program.h"

enum {
    END_APPEND,
    END_PREPEND
};

/* instance.c */
Procedure *lower_load(Program *program);
Procedure *lower_layout(Program *program, const Layout *layout);

/* node.c */
typedef enum {
    PLACE_WHOLE,
    PLACE_WITHOUT_PRUNE,
    PLACE_UNTESTED, /* for a child that is known to pass `require` and `prune` */
} PlaceTests;

Procedure *lower_root(Program *program, bool fast);
Procedure *lower_place(Program *program, int end, PlaceTests tests, bool fast);
/* A placement followed by the first `count` bounds, which keeps the child's state in locals. */
Procedure *lower_screen(Program *program, int end, const Routines *bounds, int count);
Procedure *lower_cost(Program *program, bool fast);
/* Its C function takes a `cutoff`, and may return any true bound that reaches it. */
Procedure *lower_bound(Program *program, const Routine *bound, bool fast);
Procedure *lower_guide(Program *program, bool fast);
Procedure *lower_output(Program *program, const Routine *output);
/* The term that one item adds to a running sum, to see whether it can fail. */
Procedure *lower_sum_term(Program *program, const Steady *sum);
/* Whether the proof of width can follow the block. */
bool block_is_provable(const Block *block);

/* stream.c: fills in program->orders, and returns whether it could. */
Procedure *lower_presorting(Program *program);

/* dominance.c */

/* Where the filled positions of `order` begin and end. */
typedef enum {
    EDGE_START,
    EDGE_PREFIX_END,
    EDGE_SUFFIX_START,
    EDGE_END,
    EDGE_COUNT
} Edge;

/* What two nodes must share for one to dominate the other. */
typedef struct {
    bool same_set;
    Exprs conjuncts; /* each `e(a) == e(b)`, or an `all` of that */
    /* The compiler adds these where nodes have a suffix. */
    Symbols states;        /* are equal */
    Symbols ordered[2];    /* a's are at most, and at least, b's; not hashed */
    bool same_lengths;     /* of the prefixes */
    int reach[EDGE_COUNT]; /* so many positions of `order`, from each edge, are equal */
    bool forgives_errors;  /* the rule expects no suffix, so where it fails it is false */
} DominanceKey;

/* Returns the first of the rules that holds, or -1. */
Procedure *lower_dominates(Program *program, int count, const Routine *const *rules,
                           const DominanceKey *keys);
Procedure *lower_key(Program *program, const DominanceKey *key);

#endif
