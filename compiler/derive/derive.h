/* Deriving a dominance, and what the runtime needs for a bound, from `append` and `cost`. */
#ifndef BBPC_DERIVE_DERIVE_H
#define BBPC_DERIVE_DERIVE_H

#include "front/model.h"

/* The model with its `derived` filled in, and whatever that needs added to its instance. */
const Model *derive_model(Arena *arena, const Model *checked);

#endif
