/* The intermediate form as text, for people and for comparing. */
#ifndef BBPC_IR_PRINT_H
#define BBPC_IR_PRINT_H

#include "ir/plan.h"

const char *ir_print_plan(const Plan *plan);
/* In the spec's words, as far as they go: the node is left out. */
const char *ir_print_value(Program *program, const Value *value);
/* The same text for steps that differ only in the names of their locals. */
const char *ir_fingerprint(Program *program, const Steps *steps);

#endif
