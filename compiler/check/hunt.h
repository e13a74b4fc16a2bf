/* What the files of the hunt share.
 *
 * Nothing is reported on a guess. One order refutes a bound. To refute a dominance or a prune takes
 * an order, and a complete search that finds nothing as good. Effort is counted in estimated
 * operations of the spec's code, never by the clock, so that a seed fixes the outcome. */
#ifndef BBPC_CHECK_HUNT_H
#define BBPC_CHECK_HUNT_H

#include "check/check.h"
#include "core/guard.h"

/* A way down the tree: node d is built by the first d moves. */
typedef struct {
    BbpMove *moves;
    char *nodes;
} Trail;

/* The estimated operations in one call of a routine, by the number of items left. */
typedef struct {
    int64_t *place, *place_and_prune, *cost, **bounds, **dominances;
} Prices;

typedef struct {
    const Check *check;
    Findings *findings;
    const BbpModel *model;
    BbpThread *thread;
    BbpData *data;
    Trial *trial;
    BbpValue *params;
    bool is_part; /* this instance was cut from a given one, and its trial is thrown away */
    int n;
    BbpEnd end; /* at which nodes are completed */
    bool both_ends, dominance_reads_bound;

    BbpRange *measures; /* see measure.c */
    Prices prices;
    int64_t work;
    int64_t stint; /* the work that one sample may take */
    uint64_t random;

    BbpItem *best_order;
    BbpCost best_cost; /* BBP_INFINITE until an order is known */
    bool best_is_optimal;

    Trail walker; /* a feasible order, on a random walk */
    bool has_walked;
    Trail trail, other, scratch;
    BbpItem *items;
    BbpCost *claims;       /* of each bound at each depth, for `explore` */
    BbpMove *found;        /* the result of `descend` */
    const Trail *building; /* the latest node, to name it if the spec fails there */
    int building_depth;
} Hunt;

#define HUNT_ARRAY(hunt, Type, count)                                                              \
    ((Type *)bbp_allocate_or_unwind((hunt)->thread, sizeof(Type) * ((size_t)(count) + 1)))

/* measure.c: the sizes of the ranges, which a compiled model does not tell. */
const Model *with_measures(Arena *arena, const Model *model);
void take_measures(Hunt *hunt);
BbpRange measure_of(const Hunt *hunt, Dimension dimension);

/* prices.c */
void set_prices(Hunt *hunt);

/* trail.c: building nodes. Only `descend` and `search_layers` ever heed `prune`. */
void spend(Hunt *hunt, int64_t work);
uint64_t mixed(uint64_t bits);
int random_below(Hunt *hunt, int limit);
Trail trail_new(Hunt *hunt);
BbpNode *node_at(const Hunt *hunt, const Trail *trail, int depth);
bool is_left(const BbpNode *node, int item);
uint64_t hash_of_remaining(const Hunt *hunt, const BbpNode *node);
/* Builds node depth + 1. */
BbpFate extend(Hunt *hunt, Trail *trail, int depth, BbpMove move);
/* Builds nodes from + 1 to `to` by the trail's moves. Returns the last depth built. */
int replay(Hunt *hunt, Trail *trail, int from, int to);
/* Of the trail's complete node, which becomes the best order if it is. */
BbpCost cost_of(Hunt *hunt, const Trail *trail);
/* Replays to the end and gives the cost; BBP_INFINITE if the order is infeasible. */
BbpCost finish(Hunt *hunt, Trail *trail, int from);
/* The same from the root, for moves that may be another trail's. */
BbpCost follow(Hunt *hunt, Trail *trail, const BbpMove *moves);
/* Makes the moves that build the order. Each prepends with a chance of `prepends` in n. */
void route(Hunt *hunt, const BbpItem *order, int prepends, BbpMove *moves);
/* A number for `route` that the branching rule allows. */
int random_prepends(Hunt *hunt);
/* Keeps the first `depth` moves, then places the other items in the sequence that `guide` does. */
void transplant(Hunt *hunt, Trail *trail, int depth, const BbpMove *guide);
bool clearly_below(const Hunt *hunt, BbpCost cost, BbpCost other);

/* complete.c: finding completions. */
typedef struct {
    BbpCost target; /* looks for completions that cost no more */
    bool any;       /* the first will do */
    bool pruning, bounding;
    int policy;           /* for end_by_policy */
    const BbpMove *guide; /* tries the items in this sequence; NULL for a random one */
    int64_t allowance;    /* of work */
    /* Results. */
    BbpCost cost; /* of hunt->found; BBP_INFINITE if nothing was found */
    bool is_certain;
} Descent;

void descend(Hunt *hunt, Trail *trail, int depth, Descent *descent);
/* Under `both` the search may branch at either end. Policy 0 always takes hunt->end. */
BbpEnd end_by_policy(const Hunt *hunt, int policy, const BbpNode *node);
/* Changes moves from..to - 1 a little, and returns the first that may have changed. */
int mutate(Hunt *hunt, BbpMove *moves, int from, int to);
/* Local search over the moves from `from` on, for the least cost or, if `bound` is not -1, the
 * least excess of the cost over that bound at `depth`. The trail is feasible. Returns its cost. */
BbpCost improve(Hunt *hunt, Trail *trail, int from, int tries, int bound, int depth);
/* Moves the walker on and copies it to hunt->trail. Returns its cost. */
BbpCost sample_order(Hunt *hunt);

/* incumbent.c */
void find_good_order(Hunt *hunt, int64_t allowance);

/* records.c: nodes kept with their moves. */
typedef struct {
    BbpCost best; /* of its completions */
    uint64_t key, set_hash, rank;
    int depth;
    bool is_dropped;
} Record;

typedef struct {
    char *bytes;
    size_t count, capacity;
    bool overflowed;
} Records;

/* NULL, and records->overflowed, where they would take too much memory. */
Record *records_add(Hunt *hunt, Records *records, const Trail *trail, int depth);
Record *record_at(const Hunt *hunt, const Records *records, size_t index);
BbpNode *record_node(Record *record);
BbpMove *record_moves(const Hunt *hunt, Record *record);
/* Those not dropped, by the rule's key, then their set, then their rank. Release the array. */
Record **records_sorted(Hunt *hunt, const Records *records, int rule, size_t *count);
void records_free(Hunt *hunt, Records *records);

/* bounds.c */
BbpCost bound_at(Hunt *hunt, int bound, const Trail *trail, int depth);
/* Raises the node's L by the bounds that are not refuted, stopping once it passes `enough`. */
BbpCost raise_bound(Hunt *hunt, Trail *trail, int depth, BbpCost enough);
/* Holds the bounds on the way to the trail's complete node against its cost. */
void test_bounds_along(Hunt *hunt, Trail *trail, BbpCost cost);
/* Tests the bounds at every node below one, and adds those nodes to `census` if it is not NULL.
 * Returns false if it runs out of work. */
bool explore(Hunt *hunt, Trail *trail, int depth, Records *census, int64_t until);
void sample_bounds(Hunt *hunt);
void test_best_order(Hunt *hunt);

/* profile.c */
void profile_bounds(Hunt *hunt, int64_t allowance);

/* dominance.c */
bool dominates(Hunt *hunt, int rule, const BbpNode *a, const BbpNode *b);
/* `a` dominates `b`, whose moves go on to a completion of this cost. */
void judge_pair(Hunt *hunt, int rule, const BbpMove *a, int a_depth, const BbpMove *b, int b_depth,
                BbpCost cost);
enum {
    MOST_IN_CYCLE_TEST = 32
};
void test_for_cycle(Hunt *hunt, int rule, Record *const *records, int count);

/* census.c: returns whether every pair was tried. */
bool test_census(Hunt *hunt, Records *census, int64_t allowance);

/* family.c */
void sample_dominance(Hunt *hunt);

/* ends.c */
bool test_every_order_at_both_ends(Hunt *hunt, int64_t allowance);
void sample_ends(Hunt *hunt);

/* layers.c: breadth first, with dominance. */
typedef struct {
    int rule; /* the only one to apply, or -1 for all that are not refuted */
    int ties; /* of two nodes that dominate each other 0 keeps the first, 1 the last, others either
               */
    /* The first node on the way to descent->guide's order that a dominance dropped, unless
     * `dominator` is NULL. The guide must follow the policy. */
    int dropped_by, dropped_depth;
    BbpMove *dominator;
} Layering;

/* Like `descend`, from the node of `depth` moves, in hunt->trail. */
void search_layers(Hunt *hunt, const BbpMove *moves, int depth, Descent *descent,
                   Layering *layering);

/* optimum.c: whether `prune` and the dominances keep an optimum of the whole instance. */
OptimumVerdict test_optimum(Hunt *hunt, int64_t allowance);

/* part.c: smaller instances. */
bool can_cut_parts(const Hunt *hunt);
/* Sets hunt->params, for cut_part. */
void fetch_params(Hunt *hunt);
/* The params of a random instance of that many items, in the other thread's pool. */
BbpValue *cut_part(Hunt *hunt, BbpThread *thread, int items);

/* schedule.c: sets the hunt up on a loaded instance, and shares the work among the tests. */
void hunt_instance(Hunt *hunt, int64_t allowance);

/* fault.c */
bool is_refuted(const Hunt *hunt, FaultKind kind, int rule);
/* Whether a counterexample of this size would be the smallest to its rule. */
bool is_wanted(const Hunt *hunt, FaultKind kind, int rule, int64_t size);
/* Replaces any other fault of the rule. For a prune the rule is the end. */
Fault *new_fault(Hunt *hunt, FaultKind kind, int rule, int64_t size);
/* The node that the first `depth` moves build, and unless the moves end there, where they lead. */
void add_witness(Hunt *hunt, Fault *fault, const char *role, const BbpMove *moves, int depth,
                 bool completes);
const char *cost_text(const Hunt *hunt, BbpCost cost);
const char *steps_text(const Hunt *hunt, const BbpMove *moves, int depth);
size_t element_bytes(const BbpValue *value);
#define SAY(hunt, ...) arena_format((hunt)->check->arena, __VA_ARGS__)

#endif
