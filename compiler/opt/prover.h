/* The state of making the proof of width, shared by prove_width.c and intervals.c. */
#ifndef BBPC_OPT_PROVER_H
#define BBPC_OPT_PROVER_H

#include "opt/passes.h"

typedef enum {
    PART_NUMBER, /* or a list's elements */
    PART_LENGTH,
} Part;

/* What stands for a variable in the proof. */
typedef struct Shadow {
    Value *parts[2];
    /* Inside a `while` that changes it, what it may hold in this round; `outer` has all rounds. */
    struct Shadow *outer;
} Shadow;

typedef struct {
    Program *program;
    const Procedure *procedure; /* that is being followed */
    Builder head, to;           /* `head` is for what is made once */
    Map shadows;
    Value *zero;
    bool is_narrow; /* the ints met now must fit in a lane */
    bool in_lanes;  /* of a loop, which also takes in what was worked out before it */
    bool is_coarse; /* a local array has one interval, and a loop's variable all its values */
} Prover;

/* Whether each element has an interval of its own; else one stands for all. */
bool interval_is_spread(const Prover *prover, const Var *var);
bool interval_is_followed(TypeKind type);
Value *interval_call(Program *program, Callee callee, Form form, int count, Value *const *operands);
Value *interval_empty(Prover *prover);
/* Of two scalars. The proof blames `blamed` if they are too wide; NULL if they need not fit. */
Value *interval_between(Prover *prover, const Value *blamed, Value *low, Value *high);
Value *interval_apply(Prover *prover, const Value *blamed, Operator op, Value *a, Value *b);
Value *interval_end(Prover *prover, Callee end, Value *interval);
Value *interval_size(Program *program, const Var *array);
Value *interval_position(Prover *prover, const Value *read);
Value *interval_of(Prover *prover, const Value *value, Part part);
/* Looks at the numbers inside a value whose own interval is of no use. */
void interval_visit(Prover *prover, const Value *value);

#endif
