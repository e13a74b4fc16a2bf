/* The passes over procedures. analysis/plan.c decides which run, and in what order. */
#ifndef BBPC_ANALYSIS_PASSES_H
#define BBPC_ANALYSIS_PASSES_H

#include "front/sextuple.h"
#include "lower/lower.h"

/* slice.c: removes every step that neither a result nor one of the `kept` variables depends on.
 * The procedures are sliced together, so state that one writes and another reads stays. A check
 * goes with the value that it guards, unless `keep_checks`. */
void slice(Program *program, int count, Procedure *const *procedures, const Vars *kept,
           bool keep_checks);

/* varying.c: marks the variables and steps of a screen that differ between children. */
void classify(Procedure *screen);
bool value_varies(const Value *value);
/* Turns each loop over a set that varies into a loop over one that does not, and a test. */
void widen_set_loops(Program *program, Procedure *screen);
/* NULL, or why the screen cannot run in lanes. */
const char *lane_obstacle(const Procedure *screen);

/* fuse.c: joins the screen's loops over one range, and keeps in a scalar any array that is then
 * used one element at a time. */
void fuse_loops(Program *program, Procedure *screen);

/* cancel.c: sees through a screen's variables, so that terms that cancel are never computed and
 * terms that are the same for all children are added up once. */
void cancel_terms(Program *program, Procedure *screen);

/* hoist.c: checks an index that follows a loop once, before the loop. For proved procedures. */
void hoist_checks(Program *program, Steps *steps);

/* steady.c: fills in program->sums and program->orders. */
void find_steady_work(Program *program, const Sextuple *sextuple);

/* future.c: how `a` must compare with `b` for no completion to be worse after `a`, given that they
 * have placed the same items. */
typedef enum {
    NEED_NOTHING,
    NEED_AT_MOST,
    NEED_AT_LEAST,
    NEED_EQUAL, /* the last two, or-ed */
} Need;

typedef struct {
    Need *needs;           /* by symbol */
    bool reads_lengths;    /* `appended` or `prepended` */
    int reach[EDGE_COUNT]; /* how many positions of `order` may be read, from each edge */
} Future;

Future future_of_nodes(Arena *arena, const Model *model, int branch);

/* key.c */
/* Whether two expressions are the same, whichever nodes they read. */
bool expr_alike(const Expr *x, const Expr *y);
DominanceKey dominance_key(Arena *arena, const Routine *rule);
/* Adds what keeps a rule that is true under `append` sound when nodes have a suffix. */
void dominance_key_complete(Arena *arena, const Model *model, const Routine *rule, int branch,
                            DominanceKey *key);
DominanceKey dominance_key_shared(Arena *arena, int count, const DominanceKey *keys);

/* join.c: the cost of a prefix and a suffix put together, or NULL if the ends depend on each other.
 */
Procedure *make_join(Program *program, bool fast);
/* Whether it is as safe on an order that leaves items out as on a whole one. */
bool join_takes_partial_orders(const Model *model, const Procedure *join);

#endif
