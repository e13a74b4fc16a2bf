/* What some steps read, write and may do besides: all that decides whether they can be moved. */
#ifndef BBPC_ANALYSIS_EFFECTS_H
#define BBPC_ANALYSIS_EFFECTS_H

#include "ir/program.h"

typedef struct {
    int reads;
    int writes;        /* not counting its declaration */
    Step *declaration; /* or NULL, where that is elsewhere */
    Step *write;       /* the last */
} Usage;

typedef struct {
    Vars vars; /* all that are mentioned */
    Map usage;
    Map inside; /* their loops and blocks */
    bool checks;
    bool drops, returns;
    bool leaves;    /* an exit goes to a step around them */
    bool continues; /* one of those goes on with a loop */
} Effects;

Effects effects_of(Program *program, const Steps *steps);
Effects effects_of_step(Program *program, Step *step);
/* All zero for a variable that is not mentioned. */
const Usage *effects_usage(const Effects *effects, const Var *var);
/* Whether control may leave other than at the end, errors aside. */
bool effects_jump(const Effects *effects);
/* Whether they change the variable, and it outlives them. */
bool effects_carry(const Effects *effects, const Var *var);
/* Whether they change a variable that outlives them, other than `except`. */
bool effects_write_outside(const Effects *effects, const Var *except);
/* Whether `writer` changes or declares something that `user` mentions. */
bool effects_interfere(const Effects *writer, const Effects *user);
/* Whether the value is the same before, during and after them. */
bool effects_preserve(const Effects *effects, const Value *value);
/* Whether each round of the loop uses its own element of the array and no other. */
bool effects_by_round(Step *loop, const Var *array);

#endif
