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
    Value *value; /* for a name that needs no variable of its own */
    const Range *range;
} Binding;

/* A sum over `remaining` or `placed` that nodes keep up to date instead of adding it up. */
typedef struct {
    const Expr *sum;
    const Symbol *index; /* a loop variable that the terms depend on, or NULL */
    Var *var;
} RunningSum;

struct Program {
    Arena *arena;
    const Model *model;
    Binding *bindings; /* by symbol id */
    Vars instance, parameters;
    Vars node; /* after the head; `remaining` is the first */
    VECTOR(const Range *) set_ranges;
    VECTOR(RunningSum) sums;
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
int program_site(Program *program, Location at, const char *text);
int program_new_mark(Program *program);

#endif
