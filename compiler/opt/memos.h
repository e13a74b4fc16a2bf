/* What a step of a bound reads of its node, and remembering steps by that. */
#ifndef BBPC_OPT_MEMOS_H
#define BBPC_OPT_MEMOS_H

#include "opt/passes.h"

enum {
    MOST_FIELDS = 63,
    MOST_STEPS = 200, /* in one list; finding what each depends on is quadratic */
};

/* A bit for each field of the key, or this for anything that no key can hold. */
typedef uint64_t Inputs;
#define UNKEYED (UINT64_C(1) << MOST_FIELDS)

typedef struct {
    Plan *plan;
    Program *program;
    Vars fields;
    Map inputs;   /* of each local */
    Inputs depth; /* its bit */
} Memoiser;

Memoiser memos_begin(Plan *plan);
/* Works out anew the inputs of the locals that the steps declare, and gives those of each step. */
void memos_find_inputs(Memoiser *memoiser, const Steps *steps, Inputs *inputs);
/* Remembers steps `first` to `last`, if their results allow. */
bool memos_remember(Memoiser *memoiser, Steps *body, int first, int last, Inputs inputs);

#endif
