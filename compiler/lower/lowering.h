/* The state of lowering one procedure, shared by the files of this folder. */
#ifndef BBPC_LOWER_LOWERING_H
#define BBPC_LOWER_LOWERING_H

#include "analysis/linear.h"
#include "ir/program.h"

/* What a symbol stands for at this point. */
typedef struct {
    Var *var;
    Value *value; /* for a name that needs no variable of its own */
    const Range *range;
} Binding;

typedef struct {
    Program *program;
    Binding *bindings; /* by symbol id; all procedures share them */
    Procedure *procedure;
    Builder to;
    Steps head; /* declarations that are made when first needed, and go first */

    NodeRef self;     /* the node that the spec's code sees */
    Value *counts[3]; /* its depth, appended and prepended, once declared */
    int least_left;   /* of its items: 0 or 1; -1 where there may be no items at all */
    bool travels;     /* the order is infeasible if this code reads an arc that does not exist */
    bool is_lenient;  /* see leniently.c */

    Step *break_from, *continue_in, *return_from;
    Var *result;
} Lowering;

/* A domain whose parts are evaluated and will not change. */
typedef struct {
    Value *first, *last; /* or NULL, and then: */
    Value *collection;
    bool reversed;
} Loop;

/* globals.c */
/* Declares the variables and ranges of the instance and of the node. */
void lower_globals(Lowering *lowering);
Var *lower_var(Lowering *lowering, const Symbol *symbol, Home home);
const Range *lower_members(Lowering *lowering, Type type);
/* A number of the instance that fixes its shape. */
Value *lower_new_size(Program *program, const char *owner, const char *part, Value *definition);

/* copies.c: `times`. These do nothing without it. */
void lower_count_positions(Lowering *lowering);
void lower_root_remaining(Lowering *lowering);
void lower_take_copy(Lowering *lowering, Value *item);

/* choices.c: `append j for ...`. These do nothing without it. */
void lower_declare_choices(Lowering *lowering);
void lower_count_ways(Lowering *lowering);
/* Gives each loop's variable its value in the way, or drops the child. */
void lower_choose(Lowering *lowering, const Clauses *choices);

/* lowering.c */
void lower_begin(Lowering *lowering, ProcedureKind kind, const char *name, Location at);
Procedure *lower_end(Lowering *lowering);
/* The value, or a copy of it, such that it is cheap to repeat and stays as it is. */
Value *lower_pinned(Lowering *lowering, const char *hint, Value *value);
/* Makes the symbol stand for the value, in a variable of its own if it needs one. */
void lower_bind(Lowering *lowering, const Symbol *symbol, Value *value);
/* Fails with `text`, showing up to three values, unless the condition holds. Returns `guard`, or a
 * new one for 0; 0 if there is nothing to check. */
int lower_check(Lowering *lowering, int guard, Value *condition, Location at, const char *text,
                Value *const shown[3]);
/* An operator that the user wrote at `at`. */
Value *lower_arithmetic(Lowering *lowering, Operator op, Value *left, Value *right, Location at);
/* A read of state or of the head, where NODE_SELF is whichever the spec's code sees. */
Value *lower_of_node(Lowering *lowering, Var *var, NodeRef node, Value *const *indices);

/* expression.c */
Value *lower_expr(Lowering *lowering, const Expr *expr);
/* For a value that is kept: a list is copied if its variable could change under it. */
Value *lower_kept(Lowering *lowering, const Expr *expr);
Value *lower_list_element(Lowering *lowering, Value *list, const Expr *access);
Value *lower_single(Lowering *lowering, Type set, const Expr *member);
Value *lower_real_to_int(Lowering *lowering, Operator op, Value *real, Location at);

/* builtin.c */
Value *lower_builtin(Lowering *lowering, const Expr *expr);

/* loop.c */
Loop lower_domain(Lowering *lowering, const Domain *domain, Location at);
/* These go on inside the new loops; the caller restores lowering->to.out. */
Step *lower_open_loop(Lowering *lowering, const Loop *loop, const Symbol *variable);
/* Returns the outermost loop. */
Step *lower_open_clauses(Lowering *lowering, const Clauses *clauses, Step **innermost);
void lower_open_filter(Lowering *lowering, const Clause *clause);
Value *lower_loop_size(Lowering *lowering, const Loop *loop, Location at);
void lower_check_ends(Lowering *lowering, Value *first, Value *last, Location at);

/* generator.c and graph.c */
Value *lower_generator(Lowering *lowering, const Expr *expr);
Value *lower_mst(Lowering *lowering, const Expr *expr);
Value *lower_assignment(Lowering *lowering, const Expr *expr);
Value *lower_new_list(Lowering *lowering, const char *hint, TypeKind type, Value *capacity);

/* statement.c */
void lower_stmt(Lowering *lowering, const Stmt *stmt);
void lower_block(Lowering *lowering, const Block *block);
/* Drops the child unless the condition holds. */
void lower_drop_unless(Lowering *lowering, Value *condition, Fate fate);
/* A block that returns a value. */
Value *lower_body(Lowering *lowering, const Block *body, Type type);
/* Gives every element of the variable the symbol's value. */
void lower_initial_value(Lowering *lowering, Var *var, const Symbol *symbol);

/* leniently.c */
void lower_leniently(Lowering *lowering, const Stmt *stmt, const Expr *condition);

/* instance.c */
Procedure *lower_load(Lowering *lowering);
Procedure *lower_layout(Lowering *lowering, const Layout *layout);

#endif
