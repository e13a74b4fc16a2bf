/* The kernels of a solver: copies of the spec's code, each for one width of number and of set. */
#ifndef BBPC_EMIT_KERNEL_H
#define BBPC_EMIT_KERNEL_H

#include "analysis/plan.h"
#include "emit/emit.h"

/* Part of a node. What the compiler cannot know is -1, and is worked out at load time. */
typedef struct {
    Var *var;
    int element_size;
    int64_t count, offset;
} Field;

typedef struct {
    const char *name; /* the suffix of its functions */
    const Family *family;
    int number;           /* 0 is the reference */
    int bits;             /* of an int in a node, and of a lane */
    bool one_word;        /* no set has more than 64 possible members */
    bool is_rare;         /* so that the time to build it matters more than its speed */
    const int64_t *sizes; /* or NULL; in the order of the instance's variables that are sizes */
    VECTOR(Field) fields; /* in the order that they lie */
    int64_t node_size;
} Kernel;

/* The reference, then the fast ones, best first. */
typedef VECTOR(const Kernel *) Kernels;

Kernels choose_kernels(const Plan *plan, const EmitOptions *options);
/* Whether the kernel knows the value of a size. */
bool kernel_knows(const Program *program, const Kernel *kernel, const Value *value,
                  int64_t *number);
const Field *kernel_field(const Kernel *kernel, const Var *var);

#endif
