/* The equalities that a dominance rule cannot be true without, however it is written. */
#ifndef BBPC_ANALYSIS_KEY_H
#define BBPC_ANALYSIS_KEY_H

#include "ir/plan.h"

DominanceKey key_of_rule(Program *program, const Procedure *rule);
/* What both need. */
DominanceKey key_shared(Program *program, const DominanceKey *one, const DominanceKey *other);
bool key_has(const KeyParts *parts, const KeyPart *part);
/* A part made of these steps. */
KeyPart key_part(Program *program, Steps steps, const char *name);
/* The part that is all of a state or a member of the head. */
KeyPart key_part_for(Program *program, Var *var);

#endif
