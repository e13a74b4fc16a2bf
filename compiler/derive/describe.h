/* What was derived, in the spec's words. */
#ifndef BBPC_DERIVE_DESCRIBE_H
#define BBPC_DERIVE_DESCRIBE_H

#include "front/sextuple.h"
#include "relaxation/relaxation.h"

/* The section of `bbpc explain`. `graph` is NULL unless one was built for an instance. */
const char *derive_describe(Arena *arena, const Model *model, const Sextuple *sextuple,
                            const BbpRelaxationStatus *graph);
/* "weight and rate have no negative entry": what some of the facts rest on. */
const char *derive_describe_signs(Arena *arena, const Model *model);

#endif
