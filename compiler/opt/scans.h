/* A number that a loop carries from round to round, as in `t = max(t, ready[k]) + p[k]`. Where each
 * round comes to `t = max(t + step, floor)`, two rounds come to one of the same form, so a few
 * shuffles find what every lane's round starts from. The same goes for `min`. */
#ifndef BBPC_OPT_SCANS_H
#define BBPC_OPT_SCANS_H

#include "opt/vectoriser.h"

typedef struct {
    Value *whole, *lanes;
    Value *step,
        *floor; /* in terms of what a round starts with; no floor is the extreme of `sign` */
    int sign;   /* 1 for `min`, whose floor is a ceiling; else -1 */
} Scan;

typedef VECTOR(Scan) Scans;

/* Those that the loop also reads as they go. Each may depend on the ones before it. */
Scans scans_find(Program *program, Step *loop);
bool scans_have(const Scans *scans, const Var *var);
/* Gives the body a variable of its own for each. */
void scans_rename(Program *program, Step *loop, Scans *scans);
/* At the start and the end of a vector of rounds. */
void scans_begin(Vectoriser *vectoriser, const Scans *scans, bool is_reversed);
void scans_end(Vectoriser *vectoriser, const Scans *scans, bool is_reversed);

#endif
