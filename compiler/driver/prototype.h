/* Whether the C of an `extern` function has the types that the spec declares. The linker would take
 * `int *` for `int64_t *` without a word, and the bound would be nonsense. */
#ifndef BBPC_DRIVER_PROTOTYPE_H
#define BBPC_DRIVER_PROTOTYPE_H

#include "driver/toolchain.h"
#include "front/model.h"

/* "int64_t f(int64_t, const double *)". */
const char *prototype_text(Arena *arena, const Function *function);
/* For functions that the file defines. The C compiler judges if there is one, else libtcc. */
bool prototype_fits(Arena *arena, const Toolchain *toolchain, const char *path,
                    const Function *const *functions, int count);

#endif
