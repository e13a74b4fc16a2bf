/* Checks what ir.h promises, so that a faulty pass is caught before it can give a wrong answer. */
#ifndef BBPC_IR_VERIFY_H
#define BBPC_IR_VERIFY_H

#include "ir/plan.h"

/* Each returns NULL, or what is wrong and where. */
const char *ir_verify_procedure(Program *program, const Procedure *procedure);
const char *ir_verify_plan(const Plan *plan);

#endif
