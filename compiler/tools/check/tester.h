/* What the files of the tester share.
 *
 * Nothing is reported on a guess. One order refutes a bound. To refute a dominance or a prune takes
 * an order, and a complete search that finds nothing as good. Effort is counted in estimated
 * operations of the spec's code, never by the clock, so that a seed fixes the outcome. */
#ifndef BBPC_TOOLS_CHECK_TESTER_H
#define BBPC_TOOLS_CHECK_TESTER_H

#include "core/guard.h"
#include "core/order.h"
#include "tools/check/check.h"
#include "tools/check/findings.h"
#include "tools/common/instances.h"

/* The rules under test, compiled for one search. */
typedef struct {
    Arena *arena;
    Findings *findings;
    const char *search; /* in words */
    int branch;
    Routines bounds, dominances;
    Routines in_force; /* the bounds that make up `a.bound` */
    bool dominance_reads_bound;
    const BbpModel *compiled;
    CheckOptions options;
    double time_limit;
    const volatile int *cancel; /* stops the tests once it is not 0 */
} Check;

typedef struct Variant Variant;
typedef struct Timer Timer;

/* A way down the tree: node d is built by the first d moves. After a stop, every move is one, and
 * every node the same. */
typedef struct {
    BbpMove *moves;
    char *nodes;
} Trail;

/* The estimated operations in one call of a routine, by the number of items left. */
typedef struct {
    int64_t *place, *place_and_prune, *cost, **bounds, **dominances;
    int64_t load;
} Estimates;

typedef struct {
    const Check *check;
    Findings *findings;
    const BbpModel *model;
    BbpThread *thread;
    BbpData *data;
    Trial *trial;
    Timer *timer;           /* of a given instance */
    const Variant *variant; /* or NULL, for a given instance */
    int n;                  /* the length of an order */
    int item_count;
    BbpEnd end; /* at which nodes are completed */
    bool both_ends;

    BbpRange *sizes; /* see sizes.c */
    Estimates estimates;
    int64_t work;
    int64_t sample_work; /* the work that one sample may take */
    uint64_t random;

    BbpItem *best_order;
    BbpCost best_cost; /* BBP_INFINITE until an order is known */
    bool best_is_optimal;

    Trail walker; /* a feasible order, on a random walk */
    bool has_walked;
    Trail trail, other, scratch;
    BbpItem *items;
    int *counts;           /* room for one of each item */
    BbpCost *claims;       /* of each bound at each depth, for `bounds_enumerate` */
    BbpMove *found;        /* the result of `completion_search` */
    const Trail *building; /* the latest node, to name it if the spec fails there */
    int building_depth;
} Tester;

#define TESTER_ARRAY(tester, Type, count)                                                          \
    ((Type *)bbp_allocate_or_unwind((tester)->thread, sizeof(Type) * ((size_t)(count) + 1)))

/* instance.c: adds any faults or error to the findings. */
Trial *instance_test(const Check *check, const Instance *instance);
/* bbp_guard, for a variant: invented data may send the spec into a loop that never ends. */
BbpFault instance_guard_variant(Tester *given, BbpThread *thread, void (*work)(BbpThread *, void *),
                                void *argument);

/* sizes.c: the sizes of the ranges, which a compiled model does not tell. */
const Model *sizes_as_outputs(Arena *arena, const Model *model);
void sizes_read(Tester *tester);
BbpRange sizes_of(const Tester *tester, Dimension dimension);

/* work.c */
void work_estimate(Tester *tester);

/* trail.c: building nodes. Only `completion_search` and `layers_search` ever heed `prune`. */
void work_spend(Tester *tester, int64_t work);
uint64_t tester_hash(uint64_t bits);
int tester_random(Tester *tester, int limit);
Trail trail_new(Tester *tester);
BbpNode *trail_node(const Tester *tester, const Trail *trail, int depth);
bool trail_has_stopped(const Trail *trail, int depth);
/* Whether nothing may follow the node. If it has stopped early, the trail is filled up to its end.
 */
bool trail_is_leaf(Tester *tester, Trail *trail, int depth);
uint64_t trail_hash_remaining(const Tester *tester, const BbpNode *node);
/* Builds node depth + 1. */
BbpFate trail_extend(Tester *tester, Trail *trail, int depth, BbpMove move);
/* Builds the next child that is alive, for a `cursor` that starts at 0. The first gives those of
 * one item, and the second all, a stop included. */
bool trail_next_way(Tester *tester, Trail *trail, int depth, BbpEnd end, int item, int *cursor);
bool trail_next_child(Tester *tester, Trail *trail, int depth, BbpEnd end, int *cursor);
/* Builds nodes from + 1 to `to` by the trail's moves. Returns the last depth built. */
int trail_replay(Tester *tester, Trail *trail, int from, int to);
/* Of the trail's complete node, which becomes the best order if it is. */
BbpCost trail_cost(Tester *tester, const Trail *trail);
/* Replays to the end and gives the cost; BBP_INFINITE if the order is infeasible. */
BbpCost trail_finish(Tester *tester, Trail *trail, int from);
/* The same from the root, for moves that may be another trail's. */
BbpCost trail_follow(Tester *tester, Trail *trail, const BbpMove *moves);
/* Makes the moves that build the order. Each prepends with a chance of `prepends` in n. */
void trail_route(Tester *tester, const BbpItem *order, int prepends, BbpMove *moves);
/* A number for `trail_route` that the branching rule allows. */
int trail_random_prepends(Tester *tester);
/* Keeps the first `depth` moves, then places the other items in the sequence that `guide` does. */
void trail_transplant(Tester *tester, Trail *trail, int depth, const BbpMove *guide);
bool tester_clearly_below(const Tester *tester, BbpCost cost, BbpCost other);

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
Record *records_add(Tester *tester, Records *records, const Trail *trail, int depth);
Record *records_at(const Tester *tester, const Records *records, size_t index);
BbpNode *records_node(Record *record);
BbpMove *records_moves(const Tester *tester, Record *record);
/* Those not dropped, by the rule's key, then their set, then their rank. Release the array. */
Record **records_sorted(Tester *tester, const Records *records, int rule, size_t *count);
void records_free(Tester *tester, Records *records);

/* completion.c: finding completions. */
typedef struct {
    BbpCost target; /* looks for completions that cost no more */
    bool any;       /* the first will do */
    bool pruning, bounding;
    int policy;           /* for completion_end */
    const BbpMove *guide; /* tries the items in this sequence; NULL for a random one */
    int64_t allowance;    /* of work */
    Records *branched;    /* if set, the nodes branched go there, and drop those they dominate */
    /* Results. */
    BbpCost cost; /* of tester->found; BBP_INFINITE if nothing was found */
    bool is_certain;
    int dropped_by; /* the rule that last dropped a node for one of `branched` */
} Descent;

void completion_search(Tester *tester, Trail *trail, int depth, Descent *descent);
/* Under `both` the search may branch at either end. Policy 0 always takes tester->end. */
BbpEnd completion_end(const Tester *tester, int policy, const BbpNode *node);
/* Changes moves from..to - 1 a little, and returns the first that may have changed. */
int completion_mutate(Tester *tester, BbpMove *moves, int from, int to);
/* Local search over the moves from `from` on, for the least cost or, if `bound` is not -1, the
 * least excess of the cost over that bound at `depth`. The trail is feasible. Returns its cost. */
BbpCost completion_improve(Tester *tester, Trail *trail, int from, int tries, int bound, int depth);
/* Moves the walker on and copies it to tester->trail. Returns its cost. */
BbpCost completion_sample(Tester *tester);

/* incumbent.c */
void incumbent_find(Tester *tester, int64_t allowance);

/* bounds.c */
BbpCost bounds_evaluate(Tester *tester, int bound, const Trail *trail, int depth);
/* Whether a bound that is not refuted passes `target`. If none does, the node has the L that a
 * dominance may read. */
bool bounds_exceed(Tester *tester, Trail *trail, int depth, BbpCost target);
/* Gives that L to the nodes from the root down to `depth`. */
void bounds_inherit(Tester *tester, Trail *trail, int depth);
/* Holds the bounds on the way to the trail's complete node against its cost. */
void bounds_test_along(Tester *tester, Trail *trail, BbpCost cost);
/* Tests the bounds at every node below one, and adds those nodes to `kept` if it is not NULL.
 * Returns false if it runs out of work. */
bool bounds_enumerate(Tester *tester, Trail *trail, int depth, Records *kept, int64_t until);
void bounds_sample(Tester *tester);
void bounds_test_best_order(Tester *tester);

/* profile.c */
void profile_bounds(Tester *tester, int64_t allowance);

/* dominance.c */
bool dominance_holds(Tester *tester, int rule, const BbpNode *a, const BbpNode *b);
/* `a` dominates `b`, whose moves go on to a completion of this cost. */
void dominance_judge(Tester *tester, int rule, const BbpMove *a, int a_depth, const BbpMove *b,
                     int b_depth, BbpCost cost);
enum {
    MOST_IN_CYCLE_TEST = 32
};
void dominance_test_for_cycle(Tester *tester, int rule, Record *const *records, int count);

/* pairs.c: returns whether every pair was tried. */
bool pairs_test(Tester *tester, Records *kept, int64_t allowance);

/* relatives.c */
void relatives_sample(Tester *tester);

/* ends.c */
bool ends_test_every_order(Tester *tester, int64_t allowance);
void ends_sample(Tester *tester);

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

/* Like `completion_search`, from the node of `depth` moves, in tester->trail. */
void layers_search(Tester *tester, const BbpMove *moves, int depth, Descent *descent,
                   Layering *layering);

/* optimum.c: whether `prune` and the dominances keep an optimum of the whole instance. */
OptimumVerdict optimum_test(Tester *tester, int64_t allowance);

/* variants.c */
void variants_test(Tester *tester, int64_t allowance);

/* schedule.c: sets the tester up on a loaded instance, and shares the work among the tests. */
void schedule_tests(Tester *tester, int64_t allowance);
void schedule_variant(Tester *tester, int64_t allowance, bool enumerates);

/* fault.c. A rule that is known to be wrong is not relied on. */
bool fault_is_known(const Tester *tester, FaultKind kind, int rule);
/* Whether a counterexample of this size would be the smallest to its rule. */
bool fault_is_wanted(const Tester *tester, FaultKind kind, int rule, int64_t size);
/* Replaces any other fault of the rule. For a prune the rule is the end. */
Fault *fault_new(Tester *tester, FaultKind kind, int rule, int64_t size);
/* The node that the first `depth` moves build, and unless the moves end there, where they lead. */
void fault_add_witness(Tester *tester, Fault *fault, const char *role, const BbpMove *moves,
                       int depth, bool completes);
const char *fault_cost_text(const Tester *tester, BbpCost cost);
const char *fault_steps_text(const Tester *tester, const BbpMove *moves, int depth);
#define SAY(tester, ...) arena_format((tester)->check->arena, __VA_ARGS__)

#endif
