/* From a checked model and its sextuple to one self-contained C file.
 *
 * The file defines `const BbpModel BBP_MODEL`, where BBP_MODEL is a macro that defaults to
 * bbp_model, and unless BBP_NO_MAIN is defined, a main that hands it to bbp_main. All else is
 * static. It declares the `extern` functions, whose files are compiled beside it. It uses AVX-512
 * or AVX2 lanes where the C compiler targets them; build it with -O2 -ffp-contract=off. For libtcc,
 * define BBP_FREESTANDING. kernel/parts.h says how to build it on several cores. */
#ifndef BBPC_EMIT_EMIT_H
#define BBPC_EMIT_EMIT_H

#include "front/model.h"
#include "front/sextuple.h"

typedef enum {
    EMIT_REFERENCE, /* the checked kernel, and the proof of width: all that libtcc can use */
    EMIT_GENERAL,   /* and fast kernels for any instance */
    EMIT_SIZED,     /* the reference, and one fast kernel for the known sizes */
    EMIT_GENERAL_AND_SIZED,
} EmitKernels;

typedef struct {
    EmitKernels kernels;
    /* For a sized kernel, from a loaded and prepared instance: BbpModel.sizes and
     * BbpInstance.proved_bits. Instances of another shape still get solved. */
    const int64_t *sizes;
    int proved_bits;
    bool static_model; /* BBP_MODEL is static too, and there is no main: for a library */
} EmitOptions;

const char *emit_c(Arena *arena, const Model *model, const Sextuple *sextuple,
                   const EmitOptions *options);

#endif
