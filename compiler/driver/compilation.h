/* What every back end starts from: a model, its sextuple and the C compiler. */
#ifndef BBPC_DRIVER_COMPILATION_H
#define BBPC_DRIVER_COMPILATION_H

#include "bbp.h"
#include "driver/toolchain.h"
#include "target/target.h"

typedef struct {
    const Model *model;
    Sextuple sextuple;
    const Toolchain *toolchain;
} Compilation;

/* What a build for known sizes is specialised to. */
typedef struct {
    const int64_t *sizes;
    int count;
    int bits;
    /* The outcome of the proof of width, for `explain`; no part of the shape's identity. */
    BbpInstance instance;
    int widest_line, widest_column; /* of instance.widest_site, or 0 */
    const char *parameters;         /* what was read for each, or NULL */
} Shape;

/* Of a loaded and prepared instance. `lanes` is as in BbpOptions. */
const Shape *shape_of(Arena *arena, BbpThread *thread, int lanes);
/* Takes NULL, which stands for any shape and equals only itself. */
bool shape_equal(const Shape *a, const Shape *b);

/* The compilation's C. With a shape it has those kernels; with NULL, general ones in the place of a
 * sized one. */
const char *compilation_emit(Arena *arena, const Compilation *compilation, const Shape *shape,
                             KernelChoice kernels, TargetForm form);

/* Prints "bbpc: error: ...", with control characters escaped. Returns false. */
bool driver_error(const char *format, ...) __attribute__((format(printf, 1, 2)));

#endif
