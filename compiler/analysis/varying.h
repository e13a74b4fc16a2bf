/* Which parts of a filter differ between the children of a node, and so need a lane each. */
#ifndef BBPC_ANALYSIS_VARYING_H
#define BBPC_ANALYSIS_VARYING_H

#include "ir/program.h"

/* The set of the variables that vary, and of the steps whose body only some children run. */
Map varying_find(Program *program, const Procedure *filter);
bool varying_value(const Map *varying, const Value *value);

#endif
