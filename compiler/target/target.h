/* Prints a plan as one C file. It decides nothing but names and layout.
 *
 * The file defines `const BbpModel BBP_MODEL`, where BBP_MODEL is a macro that defaults to
 * bbp_model, and unless BBP_NO_MAIN is defined, a main that hands it to bbp_main. All else is
 * static. It declares the `extern` functions, whose files are compiled beside it. It uses AVX-512
 * or AVX2 lanes where the C compiler targets them; build it with -O2 -ffp-contract=off. For libtcc,
 * define BBP_FREESTANDING. kernel/parts.h says how to build it on several cores. */
#ifndef BBPC_TARGET_TARGET_H
#define BBPC_TARGET_TARGET_H

#include "ir/plan.h"

typedef enum {
    TARGET_FOR_PEOPLE,     /* it includes the runtime's installed headers */
    TARGET_SELF_CONTAINED, /* it holds them */
    TARGET_LIBRARY,        /* and BBP_MODEL is static too, and there is no main */
} TargetForm;

const char *target_c(const Plan *plan, TargetForm form);

#endif
