/* What the rounds of a loop leave in a variable from outside it, where each lane can keep a part of
 * that for itself. */
#ifndef BBPC_OPT_REDUCTIONS_H
#define BBPC_OPT_REDUCTIONS_H

#include "opt/scans.h"

typedef enum {
    REDUCTION_SUM,
    REDUCTION_EXTREME,
    REDUCTION_CONSTANT, /* that some round may assign */
    REDUCTION_LEADER,   /* an extreme that is kept by an `if`, */
    REDUCTION_FOLLOWER, /* and what else that `if` assigns */
} ReductionKind;

typedef struct {
    ReductionKind kind;
    Value *whole, *lanes;
    int sign;        /* of the extreme that it starts from: 1 for a least */
    Step *branch;    /* of a leader and its followers */
    bool takes_ties; /* so that the last of equal rounds wins */
    Value *value;    /* the constant; or what a follower is given */
    Value *round;    /* in which each lane's leader was found */
} Reduction;

typedef VECTOR(Reduction) Reductions;

/* Returns whether the rounds need nothing from each other but these and the scans. */
bool reductions_find(Program *program, Step *loop, const Effects *effects, const Scans *scans,
                     Reductions *found);
/* Declares the lanes' own variables, and has the body use them. */
void reductions_begin(Builder *builder, Step *loop, Reductions *reductions);
/* `first` is the round that the first lane had first. */
void reductions_end(Builder *builder, const Step *loop, const Reductions *reductions, Value *first);

#endif
