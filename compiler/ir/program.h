/* What all of a spec's procedures share: its variables, its ranges and the places where it can
 * fail. */
#ifndef BBPC_IR_PROGRAM_H
#define BBPC_IR_PROGRAM_H

#include "ir/ir.h"

typedef struct {
    Location at;
    const char *text;
} Site;

typedef VECTOR(const Range *) Ranges;

/* A loop of `append j for ...`. Its digit in a way is (way // stride) % radix. */
typedef struct {
    Value *radix, *stride;
    Var *chosen; /* where the reference's `append` leaves its value, for the runtime */
} ChoiceLoop;

struct Program {
    Arena *arena;
    const Model *model;
    Vars instance, parameters;
    Vars node;         /* after the head; `remaining` is the first */
    Ranges ranges;     /* of the instance */
    Ranges set_ranges; /* those that some set is of */
    VECTOR(Site) sites;
    Map site_numbers;
    VECTOR(Site) requirements; /* as BbpModel.requirements */
    const Range *items, *positions;
    Var *remaining, *depth, *appended, *prepended, *bound;
    /* NULL without `times`. With it, `remaining` is a state like any other: a child may still have
     * its own item left, and `positions` are not as many as `items`. */
    Var *copies, *times;
    VECTOR(ChoiceLoop) choices;
    Value *ways; /* of placing one item, those that do not exist included */
    Var *order;  /* among `node` only if the search reads it */
    struct {
        Var *pruning; /* whether `prune` applies */
        Var *cutoff;
        Var *way; /* of a placement with choices; the same in every lane of a filter */
        Var *no_arc, *infinite, *infinite_cost; /* as in BbpScale */
        Var *order;                             /* the whole one, for an output */
        /* A filter is given a bit for each of the children from `at` on, counted from 0. */
        Var *at, *children, *generated, *alive, *bounds;
    } engine;
    int counter;
};

Program *program_new(Arena *arena, const Model *model);
Var *program_new_var(Program *program, const char *name, Home home, TypeKind type);
Procedure *program_new_procedure(Program *program, ProcedureKind kind, const char *name,
                                 Location at);
/* Returns the range. */
const Range *program_use_sets_of(Program *program, const Range *members);
int program_site(Program *program, Location at, const char *text);
/* The site at which an operator or an `assignment` overflows. */
int program_overflow_site(Program *program, const Value *value);
int program_new_guard(Program *program);

#endif
