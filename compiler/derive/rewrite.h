/* Copies of a piece of the model, with some changes. Symbols keep their ids. */
#ifndef BBPC_DERIVE_REWRITE_H
#define BBPC_DERIVE_REWRITE_H

#include "derive/execute.h"

typedef struct Rewriter Rewriter;

/* Embed it first in a larger struct. */
struct Rewriter {
    Arena *arena;
    Requirements dropped;
    /* What stands for an expression, or NULL to copy it. May be NULL. */
    Expr *(*replace)(Rewriter *rewriter, const Expr *expr);
};

Expr *rewrite_expr(Rewriter *rewriter, const Expr *expr);
/* It leaves out `prune`, and makes each side of a required `and` a requirement of its own. */
Block rewrite_block(Rewriter *rewriter, const Block *block);
/* With all its terms. Takes NULL. */
const Routine *rewrite_routine(Rewriter *rewriter, const Routine *routine);
/* A copy for analysis, in which whatever may refuse an order is a `require`: each `if` of a choice
 * starts `append`, and the body of `complete` holds nothing else. */
Model *rewrite_normal_model(Arena *arena, const Model *model);

#endif
