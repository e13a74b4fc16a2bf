/* Everything that the compiler makes of a spec and its sextuple, short of C. Lowering starts it,
 * the passes complete it, the target prints it and `bbpc explain` describes it. */
#ifndef BBPC_IR_PLAN_H
#define BBPC_IR_PLAN_H

#include "front/sextuple.h"
#include "ir/program.h"

/* What a kernel is made of. The arrays are by end; what a spec does not need is NULL. */
typedef struct {
    Procedure *root;
    Procedure *place[2];
    Procedure *step[2];   /* for heuristics: only what `require` and the cost need */
    Procedure *filter[2]; /* the children in lanes: which are generated, and their first bounds */
    Procedure *build[2];  /* a child that the filter has passed; NULL where `place` tests nothing */
    Procedure *sketch;    /* as much of such a child as the dominance test needs */
    Procedure *cost, *join, *guide;
    Procedures bounds;
    Procedures batches; /* for each bound NULL, or its form with a lane for each node */
} Family;

/* Why something in the spec is slower than it might be. */
typedef struct {
    Location at;
    const char *reason; /* NULL: nothing is in the way */
    const char *advice; /* what to write instead */
} Obstacle;

/* Something that two nodes must share for one to dominate the other. */
typedef struct {
    /* Loops and conditions that read no node, around a STEP_DO of what is compared, of NODE_A. */
    Steps steps;
    const char *name;        /* in the spec's words */
    const char *why_added;   /* by the compiler; NULL where the rule itself asks for it */
    const char *fingerprint; /* equal in equal parts */
} KeyPart;

typedef VECTOR(KeyPart) KeyParts;

typedef struct {
    bool same_set;
    KeyParts parts;
    Obstacle obstacle; /* to a longer key */
} DominanceKey;

/* Part of a node. What the compiler cannot know is -1, and is worked out at load time. */
typedef struct {
    Var *var;
    int element_size;
    int64_t count, offset;
} Field;

/* A copy of the spec's code, for one width of number and of set. */
typedef struct {
    const char *name; /* the suffix of its functions */
    const Family *family;
    int number;           /* 0 is the reference */
    int bits;             /* of an int in a node, and of a lane */
    bool one_word;        /* no set has more than 64 possible members */
    bool is_rare;         /* so that the time to build it matters more than its speed */
    bool is_sized;        /* it knows the instance's sizes: */
    Map sizes;            /* an int64_t for each such variable */
    VECTOR(Field) fields; /* in the order that they lie */
    Map field_of;
    int64_t node_size;
} Kernel;

typedef enum {
    KERNELS_REFERENCE, /* the checked one, and the proof of width: all that libtcc can use */
    KERNELS_GENERAL,   /* and fast ones for any instance */
    KERNELS_SIZED,     /* the reference, and a fast one for the known sizes */
    KERNELS_GENERAL_AND_SIZED,
} KernelChoice;

typedef struct {
    KernelChoice kernels;
    /* For a sized kernel, from a loaded and prepared instance: BbpModel.sizes and
     * BbpInstance.proved_bits. Instances of another shape still get solved. */
    const int64_t *sizes;
    int proved_bits;
} PlanOptions;

typedef struct {
    Program *program;
    const Sextuple *sextuple;
    PlanOptions options;
    int ends; /* 2 if the spec has `prepend` */

    Procedure *load;
    Procedure *load_rest;        /* the tables that an order's cost does not need; or NULL */
    Procedures terms;            /* of a cost that has several, each by itself */
    Procedures layouts, outputs; /* a built-in layout is NULL */

    Family reference;
    Family fast; /* without a root if there is none */
    Obstacle why_not_fast;
    Procedure *presort; /* what the fast kernels need done first; or NULL */
    Procedure *proof;
    int memos; /* that the fast bounds use */

    bool has_lanes;
    bool placement_has_lanes; /* or would have, were there anything to use them for */
    int lane_bounds;          /* how many bounds, from the first, run in lanes */
    Obstacle lane_obstacle;   /* in the next bound, or without lanes in the placement */
    bool pairs_vectors;       /* a filter takes the next vector of children too */
    bool has_loop_lanes;      /* some loop has a lane for each round */
    bool loads_from_nodes;    /* so that each must end in a vector of room */
    bool real_lanes;          /* so they must be 64 bits wide */
    bool has_batches;
    bool real_batches; /* so theirs are that wide in every kernel, and they take two vectors */

    struct {
        Procedure *step; /* NULL where lanes cannot serve, or would gain nothing */
        Vars packed;
        int bits;
        bool reads_remaining;
    } replay; /* for BbpModel.replay */

    Procedure *lenient_step, *opening_cost; /* as in BbpModel */
    bool survives_misses, costs_prefixes, cost_reads_progress, step_makes_lists;
    /* As in BbpDerived; NULL without that bound. */
    Procedure *relaxed_step, *signs_hold;
    Procedures relaxed_costs, relaxed_totals, totals;

    Procedures rules, rule_hashes; /* each by itself, for `bbpc check` */
    DominanceKey key;              /* that all the rules share */
    Procedure *dominates, *hash;   /* the first rule that holds, or -1; both NULL without rules */

    /* As in BbpModel and kernel/kernel.h. */
    int quick_bounds, step_degree, cost_degree, child_degree;
    bool has_require, has_prune, joins_partial_orders, dominance_reads_bound;

    VECTOR(const Kernel *) kernels; /* the reference, then the fast ones, best first */
} Plan;

/* Groups of procedures, to be or-ed. */
enum {
    PLAN_LOADING = 1,
    PLAN_REFERENCE = 2, /* its family, the outputs and the rules */
    PLAN_FAST = 4,      /* those of its family that the proof covers, but for the filters */
    PLAN_FILTERS = 8,
    PLAN_BATCHES = 16,
    PLAN_OTHERS = 32,
    PLAN_ALL = 63
};

Procedures plan_procedures(const Plan *plan, int groups);
bool plan_branches_at(const Plan *plan, int end);
/* Whether expensive work on a child can wait until it has met the rules. */
bool plan_tests_dominance_first(const Plan *plan);
int plan_batch_bits(const Plan *plan, const Kernel *kernel);
/* Whether it uses the vector forms of loops. Four lanes of 64 bits would gain nothing. */
bool kernel_has_loop_lanes(const Kernel *kernel);
/* Whether the kernel knows the value of a constant or a size. */
bool kernel_knows(const Kernel *kernel, const Value *value, int64_t *number);

#endif
