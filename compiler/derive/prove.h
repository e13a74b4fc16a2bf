/* Signs, slopes and coefficients of terms. What cannot be shown is taken to be false. */
#ifndef BBPC_DERIVE_PROVE_H
#define BBPC_DERIVE_PROVE_H

#include "derive/execute.h"

typedef VECTOR(const Symbol *) Tables;

typedef struct {
    Effects *effects;
    bool may_assume; /* that a table of the data holds nothing negative */
    Tables assumed;  /* the tables that the answers so far rest on */
    int fuel, depth;
} Prover;

/* How a term follows one state, as bits. A term that ignores the state has both. */
typedef enum {
    TREND_UNKNOWN,
    TREND_RISES, /* it never falls as the state grows; false is less than true */
    TREND_FALLS,
    TREND_FLAT,
} Trend;

Trend prove_trend(Prover *prover, Term *term, int state);
/* TREND_RISES if it is never negative, and TREND_FALLS if it is never positive. */
Trend prove_sign(Prover *prover, Term *term);
/* The trend of a term that follows a second one, which follows the state. */
Trend trend_compose(Trend outer, Trend inner);
/* c, if the term is c times the state plus something else and neither depends on it; or NULL. */
Term *prove_coefficient(Prover *prover, Term *term, int state);

#endif
