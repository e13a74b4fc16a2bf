/* The state of vectorising a filter, shared by vectorise.c and lane_values.c. */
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

typedef struct {
    Plan *plan;
    Program *program;
    Builder to;
    Map varying;
    Var *item;
    VECTOR(Mask) masks;
    Map masks_at; /* how many there were at each variable's declaration */
    Value *bound; /* the children's L, from the first bound on */
} Vectoriser;

Value *lanes_mask(const Vectoriser *vectoriser);
Value *lanes_call(Program *program, Callee callee, TypeKind type, Value *operand);
Value *lanes_any(Program *program, Value *mask);
/* The item in the first lane. */
Value *lanes_first_item(const Vectoriser *vectoriser);
/* The value for each child. It may first add steps that it depends on. */
Value *lanes_of(Vectoriser *vectoriser, Value *value);
/* Whether a set that varies can be worked out for all the lanes together. */
bool lanes_have_words(Vectoriser *vectoriser, const Value *set);
/* Goes on inside a loop over the lanes of the current mask, and returns the lane. */
Value *lanes_open_each(Vectoriser *vectoriser);
Value *lanes_one_of(Vectoriser *vectoriser, Value *value, Value *lane);

#endif
