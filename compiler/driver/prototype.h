/* Whether the C of an `extern` function has the types that the spec declares. The linker would take
 * `int *` for `int64_t *` without a word, and the bound would be nonsense. */
#ifndef BBPC_DRIVER_PROTOTYPE_H
#define BBPC_DRIVER_PROTOTYPE_H

#include "front/model.h"

/* "int64_t f(int64_t, const double *)". */
const char *prototype_text(Arena *arena, const Function *function);
/* True only if the file is certain to differ; libtcc cannot judge C that is beyond it. */
bool prototype_differs(Arena *arena, const Function *function, const char *path);

#endif
