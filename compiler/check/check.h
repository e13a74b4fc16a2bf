/* Hunting for a wrong bound, dominance, prune or prepend in a compiled spec. */
#ifndef BBPC_CHECK_CHECK_H
#define BBPC_CHECK_CHECK_H

#include "check/findings.h"
#include "data/input.h"
#include "front/sextuple.h"

typedef struct {
    Arena *arena;
    Findings *findings;
    const BbpModel *compiled; /* from check_prepare's model, with the rules under test in force */
    double effort;            /* 1 is a few seconds */
    double time_limit;
    bool as_given;              /* do not cut smaller instances from a large one */
    const volatile int *cancel; /* stops the hunt once it is not 0 */
} Check;

/* Starts the findings, and returns the model to compile. */
const Model *check_prepare(Arena *arena, const Model *model, const Sextuple *sextuple, int64_t seed,
                           Findings *findings);
/* Adds a trial, and any faults or error, to the findings. The same seed and effort give the same
 * findings unless the hunt is stopped. */
void check_instance(const Check *check, const BbpInput *input, int instance);

#endif
