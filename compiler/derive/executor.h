/* What the symbolic execution of statements (execute.c) and of expressions (evaluate.c) share. */
#ifndef BBPC_DERIVE_EXECUTOR_H
#define BBPC_DERIVE_EXECUTOR_H

#include "derive/execute.h"

/* Variables of the executor's own. The requirements follow them, and then the symbols. */
enum {
    SLOT_ALIVE,   /* nothing has left the block */
    SLOT_LOOPING, /* nor the innermost loop */
    SLOT_RUNNING, /* nor the function */
    SLOT_RESULT,
    SLOT_COUNT
};

typedef enum {
    AT_ROOT,
    IN_APPEND,
    IN_COST
} Place;

/* An entry of a matrix that may be missing, and when it is read. */
typedef struct {
    Term *exists, *entry, *is_read;
} ArcRead;

typedef struct {
    const Model *model;
    Effects *effects;
    TermTable *table;
    Place place;
    Term **slots;
    int slot_count;
    Terms path; /* the code in hand runs if its bools hold, and once for each of its numbers */
    const Expr *required; /* the condition of the `require` in hand */
    VECTOR(ArcRead) arcs;
    int first_arc; /* of the place in hand */
    Term *unset, *yes, *no;
    int steps;
} Executor;

int executor_slot(const Executor *executor, const Symbol *symbol);
void executor_obstruct(Executor *executor, Location at, const char *text);
/* Counts steps, too many of which are an obstacle. */
bool executor_is_obstructed(Executor *executor, Location at, int steps);
Term *executor_opaque(Executor *executor, TypeKind type, Terms operands);
/* A variable of a loop, whose next value is still to be set. */
Term *executor_carry(Executor *executor, Term *first, Term *control);
Terms executor_terms(Executor *executor, Term *first);
/* Notes that a check may fail here, on account of these terms. */
void executor_check(Executor *executor, int count, Term *const *terms);
/* Notes that the order is infeasible if this entry is missing. */
void executor_read_arc(Executor *executor, Term *entry);

Term *evaluate_expr(Executor *executor, const Expr *expr);
/* Appends to `terms`. */
Terms evaluate_all(Executor *executor, Terms terms, const Exprs *exprs);
/* Some member of the domain. */
Term *evaluate_member(Executor *executor, const Domain *domain, TypeKind type);
/* Of a full order. */
Term *evaluate_length(Executor *executor);

Term *execute_routine(Executor *executor, const Block *body);

#endif
