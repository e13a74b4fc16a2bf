/* What `bbpc check` found. It holds only text and numbers, in an arena, so it outlives the
 * instances and the compiled spec. */
#ifndef BBPC_TOOLS_CHECK_FINDINGS_H
#define BBPC_TOOLS_CHECK_FINDINGS_H

#include <stdio.h>

#include "front/model.h"
#include "tools/common/table.h"

typedef enum {
    FAULT_PREPEND,
    FAULT_BOUND,
    FAULT_DOMINANCE,
    FAULT_PRUNE,
} FaultKind;

/* A node that takes part in a counterexample. Lists and values are in JSON, which people read too.
 */
typedef struct {
    const char *role; /* "node", "dominating", "dominated", "pruned" and so on */
    const char *prefix, *suffix, *remaining;
    const char *steps; /* "append 3, prepend 1", where their sequence could matter; or NULL */
    const char *
        *state; /* a name and a value for each, then NULL; NULL if the node cannot be built */
    const char *order; /* a completion, or NULL */
    const char *cost;  /* of that order; NULL if it is infeasible */
    bool is_profit;
} Witness;

typedef struct {
    FaultKind kind;
    const char *name; /* of the rule; for a prune, "append" or "prepend" */
    const char *with; /* the dominance that a prune fails together with, or NULL */
    Location at;
    const char *message;
    const char *claimed;  /* a bound's value, or NULL */
    const char *search;   /* in words */
    const char *instance; /* NULL where there is no file */
    const char *data;     /* NULL, or the variant of that instance that shows the fault, in JSON */
    bool is_invented;     /* and not merely cut from it */
    bool is_warning;      /* it takes negative numbers, which the spec may never be given */
    Strings asserts;      /* each would rule the invented data out, and let the given data in */
    VECTOR(Witness) witnesses;
    int64_t size; /* of two counterexamples to a rule, the smaller is kept */
} Fault;

/* Over the nodes of one depth whose best completion is known or well approached. */
typedef struct {
    int64_t nodes;
    double shortfall, scale; /* sums of cost - bound and of |cost| */
} Tightness;

typedef struct {
    Tightness *depths; /* one for each depth below the item count */
    int64_t eliminates, alone;
    double seconds;
} BoundProfile;

typedef enum {
    OPTIMUM_UNTESTED,
    OPTIMUM_UNDECIDED, /* the instance was too hard to solve both ways */
    OPTIMUM_KEPT,
    OPTIMUM_LOST,
} OptimumVerdict;

/* What was tried on one instance. */
typedef struct Trial {
    const char *name;
    const char *search; /* in words */
    bool tests_dominance;
    int items;
    const char *best_cost; /* NULL if no feasible order was found */
    bool every_node, every_pair, every_order;
    int64_t nodes;           /* at which the bounds were tested */
    int64_t pairs;           /* of nodes, on which a dominance was tested */
    int64_t undecided_pairs; /* suspicious, but too hard to solve */
    int64_t orders;          /* built from both ends */
    /* Variants: those cut from this instance, those invented, and those that the spec refused. */
    int64_t parts, invented, refused;
    int64_t variants_enumerated, variants_feasible, variants_kept; /* the last, as `optimum` */
    OptimumVerdict optimum;                                        /* whether `prune` keeps one */
    int64_t profiled; /* nodes, as a search would meet them */
    BoundProfile *bounds;
    const char *stopped;           /* "done", "time", "signal", "memory" or "error" */
    VECTOR(struct Trial *) others; /* the same instance, under the spec's other searches */
} Trial;

/* A dominance that follows from `append`. */
typedef struct {
    const char *name;
    const char *condition; /* on the data, or NULL */
} Proof;

typedef struct {
    const Model *model;
    Routines bounds; /* under test */
    const char *branch;
    int64_t seed;
    bool tests_prune, tests_prepend;
    bool has_variants;    /* were asked for */
    VECTOR(Fault) faults; /* at most one for each rule */
    VECTOR(Proof) proofs;
    VECTOR(Trial *) trials;
    VECTOR(const char *) errors; /* whole messages: bad data, or the spec failing at run time */
} Findings;

enum {
    CHECK_FORMAT = 1 /* the `format` key of the JSON */
};

bool findings_have_rules(const Findings *findings);
int findings_count(const Findings *findings, bool warnings);
const char *fault_kind_name(FaultKind kind);
bool findings_ok(const Findings *findings);
/* Over those depths, the bound as a share of the best completion known; NAN if not measured. */
double findings_tightness(const BoundProfile *bound, int first, int last);

/* The findings in words, for the text and the page alike. */
typedef struct {
    const char *label, *text;
} Line;
typedef VECTOR(Line) Lines;

Lines describe_fault(Arena *arena, const Findings *findings, const Fault *fault);
Lines describe_trial(Arena *arena, const Findings *findings, const Trial *trial);
/* It has no cells if there is nothing to show. */
Table describe_bounds(Arena *arena, const Findings *findings, const Trial *trial);
const char *describe_proof(Arena *arena, const Proof *proof);
const char *describe_verdict(Arena *arena, const Findings *findings);

void findings_print_text(Arena *arena, const Findings *findings, FILE *out);
void findings_print_json(const Findings *findings, FILE *out);
/* NULL if there is no memory. */
BbpPage *findings_page(Arena *arena, const Findings *findings);

#endif
