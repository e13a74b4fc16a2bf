/* A compiled spec, as the runtime sees it. The engines call the same routines directly
 * (kernel/kernel.h); the rest of the runtime calls them through this table. */
#ifndef BBP_ABI_MODEL_H
#define BBP_ABI_MODEL_H

#include "abi/base.h"
#include "abi/data.h"
#include "abi/derived.h"
#include "abi/thread.h"

/* Macros, not enums, so that the engines can test them with #if. */
#define BBP_BRANCH_APPEND 0
#define BBP_BRANCH_PREPEND 1
#define BBP_BRANCH_BOTH 2

#define BBP_SELECT_LLB_FIFO 0
#define BBP_SELECT_LLB_LIFO 1
#define BBP_SELECT_FIFO 2
#define BBP_SELECT_LIFO 3
#define BBP_SELECT_DFS 4
#define BBP_SELECT_BEAM 5
#define BBP_SELECT_CYCLIC 6

#define BBP_U_DBAS 1
#define BBP_AS_DB 2
#define BBP_BFS_DB 4
#define BBP_DB_AS 8
#define BBP_TIES 16

/* A place in the spec where a run can fail. */
typedef struct {
    int line, column;
    const char *text;
} BbpSite;

typedef struct {
    const char *name;
    int line, column;
} BbpName;

typedef struct {
    int count;
    const BbpName *at;
} BbpNames;

/* What the cost or an output is made of. */
typedef struct {
    int degree; /* how many decimals are multiplied in it */
    /* A bit for each parameter: those that it adds just once, and those that it takes away. */
    uint64_t adds, takes;
} BbpQuantity;

typedef struct {
    BbpMove move;
    BbpFate fate;
    int rule; /* of BBP_BOUNDED, the bound that reached the cutoff; -1: inherited, or the cost */
    BbpCost bound;
} BbpOutcome;

/* The children of one node. The caller points the arrays at room for BbpInstance.most_children
 * entries; for `nodes`, twice as many under `both`, plus two nodes and 64 bytes. */
typedef struct {
    char *nodes; /* the survivors, in ascending order of pick */
    BbpMove *moves;
    int count;
    int generated; /* the survivors and those that a bound dropped */
    /* The children are complete: the parent had one item left, or two under `finish = early`, where
     * the last item follows the move at the same end. Complete children are returned whatever the
     * cutoff, with their cost as their bound. */
    bool complete;
    /* The last child is the parent itself, stopped: a complete node that counts as being of full
     * depth. Its move is BBP_MOVE_STOP. */
    bool stops;
    /* The caller sets the first if sketches will do, and the second says whether they are: see
     * model_finish. */
    bool may_sketch, sketched;
    /* NULL, or room for what became of every child of the kept end. Kernel 0 only. */
    BbpOutcome *outcomes;
    int outcome_count;
} BbpChildren;

/* The children from this one on are complete. */
#define BBP_FIRST_COMPLETE(children)                                                               \
    ((children)->complete ? 0 : (children)->count - (children)->stops)

/* A node that is to be stepped through the picks from position `at` up to `end`. */
typedef struct {
    BbpNode *node;
    int at, end;
    bool has_failed; /* on the pick at `at`, and the node means nothing */
} BbpRunner;

enum {
    BBP_REPLAY_ROOM = 17 /* nodes: one for each lane, and one that they share */
};

/* How a person would read a choice. */
typedef enum {
    BBP_CHOICE_NUMBER,
    BBP_CHOICE_GROUPS, /* it names something, such as a machine, that takes the item */
    BBP_CHOICE_CUTS,   /* it is 1 where something, such as a route, starts anew */
} BbpChoiceMeaning;

struct BbpModel {
    const char *problem, *spec_path;
    uint64_t spec_hash; /* of the spec's text */
    const BbpSite *sites;

    int parameter_count, layout_count;
    const BbpParameter *parameters;
    const BbpLayout *layouts;
    const char *permuted; /* the range's name */

    /* What makes it more than a permutation with one cost. */
    bool stops, repeats, maximises; /* it has `complete if`, `times`, `profit` */
    BbpNames choices;
    BbpChoiceMeaning choice_meanings[BBP_MAX_CHOICES];
    int term_count;
    /* Where there are several: each by itself, on kernel 0, whether or not the node is complete. */
    BbpCost (*terms[BBP_MAX_TERMS])(BbpThread *thread, const BbpNode *node);

    /* The sextuple. */
    int branch, select, eliminate;
    bool complete_dominance; /* D is not `none` */
    bool finish_early;
    BbpNames bounds, dominances; /* those in force, in order */
    const char *upper;           /* as written: "by_due_date, local", "[3, 1, 2]", "1591", "none" */
    bool derives_dominance;      /* the last of `dominances` is the derived one */
    const BbpDerived *derived;   /* NULL unless `derived` is among the bounds */

    BbpNames states, outputs;
    const BbpStateFacts *state_facts; /* by state; NULL where the compiler found none */
    BbpNames requirements; /* each side of an `and` in each `require` of `append`, as written */
    BbpNames orders;       /* every `let` that is a list of int, which `upper` may name */
    const BbpQuantity *quantities; /* the cost, each output, then the cost's later terms */
    bool real_cost, real_guide;
    bool has_prepend, has_prune, has_require, has_externs;
    bool joins_partial_orders; /* `join` cannot fail a check where items are in neither node */
    /* Neither the step nor the cost has a `while` or an `extern`, so both may be run on states that
     * no order reaches. */
    bool survives_misses;
    bool costs_prefixes;      /* the cost has neither, or is meant for any node */
    bool cost_reads_progress; /* the depth, or which items remain */
    bool step_makes_lists;
    bool replays_side_by_side;   /* it has `replay` on some back end */
    bool replay_reads_remaining; /* or the cost does */
    /* How deeply loops nest in one `step`, in `cost`, and in placing and bounding one child: a
     * guide to their relative cost that is the same on every machine and back end. */
    int step_degree, cost_degree, child_degree;

    /* These read the parameters and run every `let`, `assert` and `setup`. The first sets
     * thread->instance, and does all that `root_state`, `cost`, `output` and `order` need, and
     * `place` while thread->pruning is off. */
    void (*load_first)(BbpThread *thread, BbpData *data);
    void (*load_rest)(BbpThread *thread);
    /* Proves how wide the numbers get and chooses the instance's fast kernel, whose lanes are at
     * least `least_bits` wide. Without this call the fast kernel is the reference. */
    void (*prepare)(BbpThread *thread, int least_bits);
    /* Runs the search on thread->run. */
    void (*search)(BbpThread *thread);

    /* On the thread's kernel. Every kernel gives the same answers. */

    /* Builds the root, with its L: BBP_INFINITE if it has no completion, its cost if it is
     * complete. */
    void (*root)(BbpThread *thread, BbpNode *root);
    /* The same, but no bound is evaluated. */
    void (*root_state)(BbpThread *thread, BbpNode *root);
    /* Builds a child, with its parent's L: BBP_ALIVE, BBP_INFEASIBLE, BBP_PRUNED or
     * BBP_NO_WAY and beyond. The move may be BBP_MOVE_STOP, which asks nothing of the parent. */
    BbpFate (*place)(BbpThread *thread, const BbpNode *parent, BbpMove move, BbpNode *child);
    /* Of a complete node; BBP_INFINITE if an `assignment` in it has no solution. With `complete if`
     * it takes any node, and is BBP_INFINITE where that fails. */
    BbpCost (*cost)(BbpThread *thread, const BbpNode *node);
    BbpCost (*guide)(BbpThread *thread, const BbpNode *node);
    /* Branches an incomplete node. The survivors have their whole L, which is below the cutoff. */
    void (*expand)(BbpThread *thread, const BbpNode *parent, BbpCost cutoff, BbpChildren *children);
    /* `place` for heuristics: it ignores `prune`, and keeps up only the state that `require` and
     * `cost` need. Its nodes are good for `step`, `cost` and `join` alone. `child` may be `parent`.
     */
    bool (*step)(BbpThread *thread, const BbpNode *parent, BbpMove move, BbpNode *child);
    /* The cost of the order whose prefix one node holds and whose suffix the other does; between
     * them they hold every item. NULL unless the two ends never touch each other's state. */
    BbpCost (*join)(BbpThread *thread, const BbpNode *prefix, const BbpNode *suffix);

    /* On kernel 0 only. */

    /* `step` at the end of the prefix, but it notes in `misses` the requirements that fail. Where
     * survives_misses, it goes on past them. False if it has not built the child, as where an index
     * is out of range. */
    bool (*lenient_step)(BbpThread *thread, const BbpNode *parent, BbpItem item, BbpNode *child,
                         BbpMisses *misses);
    /* Where `cost` loops over the order: the same, but only over its first few positions. */
    BbpCost (*opening_cost)(BbpThread *thread, const BbpNode *node);
    /* `step` on many runners at once, in lanes, once the instance is prepared; or NULL. It may
     * leave any of them as it was, for `step` to do. At any one position the runners have the same
     * depth and latest pick, and if replay_reads_remaining the same items. `room` is aligned to 64
     * bytes. */
    void (*replay)(BbpThread *thread, const BbpItem *picks, BbpRunner *const *runners, int count,
                   void *room);
    /* One bound by itself, on an incomplete node. */
    BbpCost (*bound)(BbpThread *thread, int bound, const BbpNode *node);
    /* One rule by itself; false for any pair that the engines would not ask it about. */
    bool (*dominates)(BbpThread *thread, int rule, const BbpNode *a, const BbpNode *b);
    /* A hash of what that rule needs to be equal. */
    uint64_t (*dominance_key)(BbpThread *thread, int rule, const BbpNode *node);
    /* The value points into the node. */
    void (*state)(BbpThread *thread, int state, const BbpNode *node, BbpValue *value);
    /* `order` is the whole order's items, of which the node is a prefix, and thread->chosen must be
     * as its `place` left it. The value is a single element that lives as long as the instance. */
    void (*output)(BbpThread *thread, int output, const BbpNode *node, const BbpItem *order,
                   BbpValue *value);
    /* One of `orders`, in the spec's numbers. */
    BbpList (*order)(BbpThread *thread, int order);
    /* The numbers that fix the instance's shape, for a build that knows its sizes. Returns how many
     * there are, and stores them unless `sizes` is NULL. */
    int (*sizes)(BbpThread *thread, int64_t *sizes);
};

/* Whether an order holds every item once, and says no more than that. */
BBP_INLINE bool bbp_is_plain(const BbpModel *model)
{
    return !model->stops && !model->repeats && !model->choices.count;
}

/* Whether a step can fail in the loaded instance. */
BBP_INLINE bool bbp_steps_may_fail(const BbpThread *thread)
{
    return thread->model->has_require || thread->instance->scale.no_arc;
}

/* A whole solver: the command line, the data, the search and the result. */
BBP_API int bbp_main(const BbpModel *model, int argc, char **argv);

#endif
