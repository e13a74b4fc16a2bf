/* What the compiler made of a spec. */
#ifndef BBPC_TOOLS_EXPLAIN_EXPLAIN_H
#define BBPC_TOOLS_EXPLAIN_EXPLAIN_H

#include "driver/compilation.h"
#include "relaxation/relaxation.h"

/* The plan, in words. `shape` is what loading an instance showed, or NULL; so is `graph`. */
const char *explain_plan(Arena *arena, const Compilation *compilation, const Shape *shape,
                         const BbpRelaxationStatus *graph);

/* NULL if it is the name of a pass or "all"; else what would be. */
const char *explain_check_pass(Arena *arena, const char *pass);
/* The intermediate form after each run of that pass. */
const char *explain_passes(Arena *arena, const Compilation *compilation, const char *pass);

#endif
