/* What a spec may not exceed. Later passes recurse over the model and inline every call, and rely
 * on these for their stack and their time. */
#ifndef BBPC_FRONT_LIMITS_H
#define BBPC_FRONT_LIMITS_H

enum {
    MAX_SPEC_BYTES = 1 << 20,
    MAX_NAME_LENGTH = 200,
    MAX_NESTING = 250,         /* of blocks, loops and operators together, through calls */
    MAX_INLINED_SIZE = 200000, /* expressions and statements, with every call inlined */
    MAX_OF_A_KIND = 250,       /* bounds, dominances, outputs, layouts or searches */
    MAX_DIMENSIONS = 8
};

#endif
