/* The state of vectorising a filter; or a loop or a batch, whose rounds or nodes then stand for
 * the children. */
#ifndef BBPC_OPT_VECTORISER_H
#define BBPC_OPT_VECTORISER_H

#include "analysis/varying.h"
#include "opt/passes.h"

/* The children that are still running some step. */
typedef struct {
    Value *value;
    const Step *owner; /* the loop or block; NULL for an `if` and for the whole filter */
    bool is_round;     /* of its owner, so that `continue` clears it and no outer one */
} Mask;

/* A set of the nodes of a batch. */
typedef struct {
    Value *superset;
    Var *masks; /* by member */
} SpreadSet;

typedef struct {
    Plan *plan;
    Program *program;
    Builder to;
    Map varying;
    Var *item;          /* NULL in a batch */
    const Range *range; /* that the items are taken from in whole vectors; or NULL */
    Value *at, *first;  /* the first lane's offset in that range, and its item */
    VECTOR(Mask) masks;
    Map masks_at; /* how many there were at each variable's declaration */
    Value *bound; /* the children's L, from the first bound on */
    Map spread_sets;

    /* Of a loop, which gets no lanes unless all of it has a vector form. */
    const Effects *loop;
    Builder before;
    Vars arrays; /* the local ones that it loads */
    bool is_trial, has_failed;
} Vectoriser;

/* vectorise.c */
Value *lanes_push_mask(Vectoriser *vectoriser, Value *value, const Step *owner, bool is_round);
void lanes_vectorise_steps(Vectoriser *vectoriser, const Steps *steps);
/* Makes them loops over sets that do not vary, and finds anew what does. Returns whether any real
 * number does. */
bool lanes_widen_set_loops(Vectoriser *vectoriser, const Steps *steps, const Vars *seeds);

/* lane_values.c */

Value *lanes_mask(const Vectoriser *vectoriser);
Value *lanes_call(Program *program, Callee callee, TypeKind type, Value *operand);
Value *lanes_any(Program *program, Value *mask);
bool lanes_index_varies(const Vectoriser *vectoriser, const Value *read);
/* In a loop, the elements that its rounds read side by side in memory; or NULL. */
Value *lanes_in_memory(Vectoriser *vectoriser, const Value *element);
/* The value for each child. It may first add steps that it depends on. */
Value *lanes_of(Vectoriser *vectoriser, Value *value);
/* Whether a set that varies can be worked out for all the lanes together. */
bool lanes_have_words(Vectoriser *vectoriser, const Value *set);
/* Goes on inside a loop over the lanes of the current mask, and returns the lane. */
Value *lanes_open_each(Vectoriser *vectoriser);
Value *lanes_one_of(Vectoriser *vectoriser, Value *value, Value *lane);

/* formulas.c: has the loop's body load what it would work out from the instance alone. */
void lanes_tabulate_formulas(Program *program, Step *loop);

#endif
