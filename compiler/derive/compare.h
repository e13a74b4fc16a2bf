/* Signs and comparisons of terms, on which slopes and coefficients rest. */
#ifndef BBPC_DERIVE_COMPARE_H
#define BBPC_DERIVE_COMPARE_H

#include "derive/prove.h"

/* Limits on one proof. */
enum {
    PROVER_FUEL = 20000,
    PROVER_DEEPEST = 200
};

/* A condition that holds where a term is evaluated. */
typedef struct Fact {
    Term *condition;
    const struct Fact *outer;
} Fact;

Fact compare_knowing(const Prover *prover, Term *condition, bool truth, const Fact *facts);
/* Whether it is never negative, for a sign of 1, or never positive. */
bool compare_has_sign(Prover *prover, Term *term, int sign, const Fact *facts);
bool compare_at_least(Prover *prover, Term *a, Term *b, const Fact *facts);

#endif
