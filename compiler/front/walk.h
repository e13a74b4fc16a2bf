/* Visits every expression and statement of a piece of the model, in the order that they run. It
 * goes into neither the functions called nor the symbols read. */
#ifndef BBPC_FRONT_WALK_H
#define BBPC_FRONT_WALK_H

#include "front/model.h"

typedef struct Walk Walk;

/* Embed it first in a larger struct. Any callback may be NULL. */
struct Walk {
    /* Each returns whether to go inside. */
    bool (*expr)(Walk *walk, const Expr *expr);
    bool (*stmt)(Walk *walk, const Stmt *stmt);
    /* Of a loop, an `in` or a dimension. `variable` is NULL where none runs over it. */
    void (*domain)(Walk *walk, const Symbol *variable, const Domain *domain);
    int depth; /* the statements, loops and expressions around the one visited */
};

void walk_expr(Walk *walk, const Expr *expr);
/* All of it but itself. */
void walk_inside(Walk *walk, const Expr *expr);
void walk_domain(Walk *walk, const Symbol *variable, Domain domain);
void walk_dimensions(Walk *walk, const Symbol *symbol);
/* Its dimensions and its value, or the ends of a range. */
void walk_definition(Walk *walk, const Symbol *symbol);
void walk_stmt(Walk *walk, const Stmt *stmt);
void walk_block(Walk *walk, Block block);

/* Its body inside the loops of its choices, for a walk that needs all that it reads. */
Block placement_whole(Arena *arena, const Placement *placement);
Domain dimension_domain(const Dimension *dimension);

#endif
