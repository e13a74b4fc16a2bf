/* The plan for a spec, in words. */
#ifndef BBPC_EMIT_EXPLAIN_H
#define BBPC_EMIT_EXPLAIN_H

#include "bbp.h"
#include "front/sextuple.h"

/* What loading an instance showed; all zero without one. */
typedef struct {
    const BbpInstance *instance;
    const int64_t *sizes;
    Location widest;
} Measured;

const char *explain(Arena *arena, const Model *model, const Sextuple *sextuple,
                    const Measured *measured);

#endif
