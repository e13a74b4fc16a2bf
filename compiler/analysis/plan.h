/* Everything that the compiler makes of a spec and its sextuple, short of C. The emitter writes it
 * out, and `bbpc explain` describes it. */
#ifndef BBPC_ANALYSIS_PLAN_H
#define BBPC_ANALYSIS_PLAN_H

#include "front/sextuple.h"
#include "lower/lower.h"

typedef VECTOR(Procedure *) Procedures;

/* What a kernel is made of. The arrays are by end; what a spec does not need is NULL. */
typedef struct {
    Procedure *root;
    Procedure *place[2];
    Procedure *step[2];   /* for heuristics: only what `require` and the cost need */
    Procedure *screen[2]; /* the children in lanes: which are generated, and their first bounds */
    Procedure *build[2];  /* a child that the screen has passed */
    Procedure *cost, *join, *guide;
    Procedures bounds;
} Family;

typedef struct {
    Program *program;
    const Sextuple *sextuple;
    int ends; /* 2 if the spec has `prepend` */
    Procedure *load;
    Procedures layouts, outputs; /* a built-in layout is NULL */

    Family reference;
    Family fast; /* without a root if there is none, and then: */
    const char *why_not_fast;
    Procedure *presort; /* what the fast kernels need done first; or NULL */

    bool has_lanes;
    bool placement_has_lanes;  /* or would have, were there anything to use them for */
    int lane_bounds;           /* how many bounds, from the first, run in lanes */
    const char *lane_obstacle; /* in the next bound, or without lanes in the placement; or NULL */
    bool real_lanes;           /* so they must be 64 bits wide */
    int quick_bounds;          /* how many run before an engine may test dominance */

    DominanceKey key; /* that all the rules share */
    Procedure *dominates, *hash;
    Procedures rules, rule_hashes; /* each by itself, for `bbpc check` */
} Plan;

const Plan *plan_make(Arena *arena, const Model *model, const Sextuple *sextuple);

#endif
