/* Proving a dominance of the spec's own, by showing that it asks no less than the derived one. */
#ifndef BBPC_DERIVE_IMPLIES_H
#define BBPC_DERIVE_IMPLIES_H

#include "front/derivation.h"

/* Whether the rule is true under `branch = append`: on any data, or with `signs_hold` on all whose
 * Derivation.assumed tables have no negative entry. */
bool derive_proves(Arena *arena, const Model *model, const Routine *rule, bool signs_hold);

#endif
