/* Which parts of some steps differ between children, rounds or nodes, and so need a lane each. */
#ifndef BBPC_ANALYSIS_VARYING_H
#define BBPC_ANALYSIS_VARYING_H

#include "ir/program.h"

/* The set of the variables that vary if the seeds do, and of the steps whose body only some
 * lanes run. */
Map varying_find(Program *program, const Steps *steps, const Vars *seeds);
bool varying_value(const Map *varying, const Value *value);

#endif
