/* What all of a spec's procedures share: its variables, its ranges and the places where it can
 * fail. */
#ifndef BBPC_IR_PROGRAM_H
#define BBPC_IR_PROGRAM_H

#include "ir/ir.h"

typedef struct {
    Location at;
    const char *text;
} Site;

/* What a symbol stands for at this point of lowering. */
typedef struct {
    Var *var;
    Value *value;     /* for a name that needs no variable of its own */
    const Expr *list; /* for a list that is never built: see lower/stream.c */
    const Range *range;
} Binding;

/* A generator whose work is kept in `var` instead of being done again: see analysis/steady.c. */
typedef struct {
    const Expr *generator;
    const Symbol *index; /* an outer loop's variable that it depends on, or NULL */
    Var *var;
    bool is_filtered; /* an order holds only what passes the generator's filter */
} Steady;

typedef VECTOR(Steady) Steadies;

struct Program {
    Arena *arena;
    const Model *model;
    Binding *bindings; /* by symbol id */
    Vars instance, parameters;
    Vars node; /* after the head; `remaining` is the first */
    VECTOR(const Range *) set_ranges;
    Steadies sums, orders;
    VECTOR(Site) sites;
    const Range *items, *positions;
    Var *remaining, *depth, *appended, *prepended, *bound;
    Var *order; /* NULL unless nodes must carry it */
    int counter;
};

/* Declares the variables of the instance and of the node. */
Program *program_new(Arena *arena, const Model *model, bool nodes_carry_order);
Var *program_new_var(Program *program, const char *name, Home home, TypeKind type);
/* A variable of the symbol's type, without its dimensions. */
Var *program_var_for(Program *program, const Symbol *symbol, Home home);
const Range *program_members(Program *program, Type type);
const Steady *steady_for(const Steadies *steadies, const Expr *generator);
int program_site(Program *program, Location at, const char *text);
int program_new_mark(Program *program);

#endif
