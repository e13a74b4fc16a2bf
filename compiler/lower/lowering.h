/* The state of lowering one procedure, shared by the files of this folder. */
#ifndef BBPC_LOWER_LOWERING_H
#define BBPC_LOWER_LOWERING_H

#include "lower/lower.h"

/* State that the procedure assigns. It lives in `local`, or without one in the node being built. */
typedef struct {
    const Var *state;
    Var *local;
} Shadow;

/* What an `assignment` without a solution does. */
typedef enum {
    HOPELESS_FAILS,
    HOPELESS_DROPS,
    HOPELESS_RETURNS,
} Hopeless;

typedef struct {
    Program *program;
    Procedure *procedure;
    Steps head; /* declarations that are made when first needed, and go first */
    Steps *out;
    VECTOR(const char *) names;
    bool fast, loading;
    bool placing; /* inside `append` or `prepend`, where state changes */
    PlaceTests tests;
    Hopeless hopeless;
    Value *hopeless_result;
    Value *failed_check_result; /* if set, a failed check returns this and is no error */

    /* The node that the spec's code sees is `self`, with `item` placed at `end` if there is one. */
    NodeRef self, second;
    Value *item;
    int end;
    Value *counts[3]; /* depth, appended and prepended, once declared */
    int least_depth;  /* 0 or 1 */
    int least_left;   /* 0 or 1; -1 where there may be no items at all */
    Var *whole_order; /* what an output reads `order` from */
    VECTOR(Shadow) shadows;

    Step *break_from, *continue_in, *return_from;
    Var *result;
} Lowering;

/* A domain whose parts are evaluated and will not change. */
typedef struct {
    Value *first, *last; /* or NULL, and then: */
    Value *collection;
    bool reversed;
} Loop;

/* lowering.c */
Lowering *lowering_begin(Program *program, const char *name, Location at, bool checked);
Procedure *lowering_end(Lowering *lowering);
Step *add_step(Lowering *lowering, StepKind kind);
/* Goes on inside a new `if`; returns where to go on afterwards. */
Steps *open_if(Lowering *lowering, Value *condition);
Var *new_local(Lowering *lowering, const Symbol *symbol);
Var *new_temporary(Lowering *lowering, const char *hint, TypeKind type);
Value *declare(Lowering *lowering, Var *var, Value *value);
/* Both return a read of the new variable. */
Value *declare_constant(Lowering *lowering, const char *hint, Value *value);
Value *declare_variable(Lowering *lowering, const char *hint, Value *value);
/* The value, or a copy of it, such that it is cheap to repeat and stays as it is. */
Value *settle(Lowering *lowering, const char *hint, Value *value);
/* Makes the symbol stand for the value, in a variable of its own if it needs one. */
void bind_value(Lowering *lowering, const Symbol *symbol, Value *value);
void assign(Lowering *lowering, Value *target, Value *value);
Step *exit_from(Lowering *lowering, Step *exited);
void return_value(Lowering *lowering, Value *value);
/* Fails with `text`, showing up to three values, unless the condition holds. Returns `guard`, or a
 * new one for 0; 0 if there is nothing to check. */
int check(Lowering *lowering, int guard, Value *condition, Location at, const char *text,
          Value *const shown[3]);
Value *guarded(Lowering *lowering, Value *value, int guard);
/* Arithmetic that the user wrote at `at`. */
Value *arithmetic(Lowering *lowering, Operator op, Value *left, Value *right, Location at);
bool value_can_fail(const Lowering *lowering, const Value *value);
/* first <= number <= last, less what is known already. */
Value *within(Lowering *lowering, Value *number, Value *first, Value *last);
/* A read of state or of the head, wherever this procedure keeps it. */
Value *node_value(Lowering *lowering, Var *var, NodeRef node, Value *const *indices);

/* expression.c */
Value *lower_expr(Lowering *lowering, const Expr *expr);
/* For a value that is kept: a list is copied if its variable could change under it. */
Value *lower_kept(Lowering *lowering, const Expr *expr);
Value *lower_equal(Lowering *lowering, Value *left, Value *right);
Value *lower_states_equal(Lowering *lowering, Var *state);
Value *lower_list_element(Lowering *lowering, Value *list, const Expr *access);
Value *lower_single(Lowering *lowering, const Range *members, const Expr *member);
Value *lower_real_to_int(Lowering *lowering, Operator op, Value *real, Location at);

/* builtin.c */
Value *lower_builtin(Lowering *lowering, const Expr *expr);
/* The depth, appended or prepended of the node that the spec's code sees. */
Value *lower_count(Lowering *lowering, const Var *count);
Value *lower_remaining(Lowering *lowering, NodeRef node);
/* Where the item being placed goes. */
Value *lower_position(Lowering *lowering);
Value *lower_stored_item(Lowering *lowering, NodeRef node, Value *position);

/* loop.c */
Loop lower_domain(Lowering *lowering, const Domain *domain, Location at);
/* These go on inside the new loops; the caller restores lowering->out. */
Step *open_loop(Lowering *lowering, const Loop *loop, const Symbol *variable);
Step *open_span(Lowering *lowering, Value *first, Value *last);
/* Returns the outermost loop. */
Step *open_clauses(Lowering *lowering, const Clauses *clauses, Step **innermost);
void open_filter(Lowering *lowering, const Clause *clause);
/* A loop for each dimension; `symbol`, if any, names the indices. */
void open_elements(Lowering *lowering, const Var *array, const Symbol *symbol, Value **indices);
Value *loop_size(Lowering *lowering, const Loop *loop, Location at);
void check_loop_ends(Lowering *lowering, Value *first, Value *last, Location at);

/* generator.c and graph.c. With a `limit`, the result may be cut short once it gets that far. */
Value *lower_generator(Lowering *lowering, const Expr *expr, Value *limit);
Value *lower_mst(Lowering *lowering, const Expr *expr);
Value *lower_assignment(Lowering *lowering, const Expr *expr, Value *limit);
Value *new_list(Lowering *lowering, const char *hint, TypeKind type, Value *capacity);
void push(Lowering *lowering, Value *list, Value *element);

/* stream.c */
Value *steady_index(Lowering *lowering, const Steady *steady);
Value *steady_element(Lowering *lowering, const Steady *steady, Value *index);
/* Loops over the index, if there is one, and returns the element. */
Value *open_steady(Lowering *lowering, const Steady *steady);
/* Of a `sorted`, where this procedure may use it; else NULL. */
const Steady *presorted_order(const Lowering *lowering, const Expr *expr);
/* Loops over the members of the `sorted`, in its order. */
Step *open_presorted(Lowering *lowering, const Steady *order, bool reversed);
/* Whether a `let` can stand for its list unbuilt, as its scope only loops over it. */
bool stream_instead(Lowering *lowering, const Symbol *symbol, const Block *scope);
/* Loops over the clause's list without building it, if it can; else returns NULL. */
Step *open_stream(Lowering *lowering, const Clause *clause);

/* product.c */
typedef struct {
    const Expr *sum, *by_row, *by_column;
} Product;

typedef struct {
    Loop rows, columns;
    Value *height, *width, *cells;
} Matrix;

bool find_product(const Lowering *lowering, const Expr *assignment, Product *product);
/* An assignment's weight, less the sum that lower_product then adds to the whole matrix. */
Value *lower_without_product(Lowering *lowering, const Expr *expr, const Product *product);
void lower_product(Lowering *lowering, const Expr *assignment, const Product *product,
                   const Matrix *matrix);

/* statement.c */
void lower_stmt(Lowering *lowering, const Stmt *stmt);
void lower_block(Lowering *lowering, const Block *block);
/* A block that returns a value. */
Value *lower_body(Lowering *lowering, const Block *body, Type type, Value *limit);
/* Gives every element of the variable the symbol's value. */
void lower_initial_value(Lowering *lowering, Var *var, const Symbol *symbol);

#endif
