/* What follows from `append` and `cost` alone. compiler/derive finds it. */
#ifndef BBPC_FRONT_DERIVATION_H
#define BBPC_FRONT_DERIVATION_H

#include "abi/derived.h"
#include "front/model.h"

/* What stands in the way. There is nothing if the text is NULL. */
typedef struct {
    Location at;
    const char *text;
} Hindrance;

struct Derivation {
    Hindrance no_dominance, no_bound;

    /* Unless `no_dominance`. */
    BbpStateFacts *states;
    BbpStateKind *total_senses;     /* by state: of a total, whether less or more is better */
    VECTOR(const Symbol *) assumed; /* tables whose signs some of the facts rest on */
    const Routine *signs_hold;      /* 1 or 0; NULL if there are no such tables */
    const Routine *dominance;
    /* It needs a lower total, so it drops no optimal order and cannot clash with another rule about
     * a tie. NULL if there is no total. */
    const Routine *strict_dominance;
    bool dominance_pays;  /* enough to be a default */
    const Routine *guide; /* for a search with no bound of the spec's; may be NULL */
    bool reads_first_item;
    int last_items;

    /* Unless `no_bound`; BbpDerived says what they are. */
    const Model *relaxed;  /* for its `append`, cost and states: the spec's, then any sums */
    const Model *carrying; /* the spec itself, with room in a node for those sums */
    BbpStateFacts *relaxed_states;
    VECTOR(Location) dropped; /* the `require`s that it leaves out */
    const Routine *relaxed_complete;
    const Routine *total, *relaxed_total; /* each has the terms of the cost */
    bool reads_depth, errors_are_true;
};

#endif
