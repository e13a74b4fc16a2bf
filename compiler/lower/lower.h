/* From the checked model to procedures, once, with every check and no optimisation. */
#ifndef BBPC_LOWER_LOWER_H
#define BBPC_LOWER_LOWER_H

#include "ir/plan.h"

/* Fills in the plan's loading, its outputs, its rules and the spec's own part of the reference. */
Plan *lower_spec(Arena *arena, const Model *model, const Sextuple *sextuple);

#endif
