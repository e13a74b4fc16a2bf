/* What the methods of `local` share as they take turns: the best order, the count of work, and the
 * spec's code on kernel 0. */
#ifndef BBP_HEURISTIC_COMMON_TURN_H
#define BBP_HEURISTIC_COMMON_TURN_H

#include "core/order.h"
#include "heuristic/common/hooks.h"
#include "heuristic/common/random.h"

/* Where a state lies in a node of kernel 0. */
typedef struct {
    BbpType type;
    BbpStateKind kind; /* BBP_STATE_REST where the compiler cannot tell */
    bool is_number;    /* a single int or real */
    size_t offset;
    int64_t words;
} BbpField;

typedef struct BbpTurnBlock BbpTurnBlock;

typedef struct {
    BbpThread *thread; /* whichever has the turn; on kernel 0, without `prune` */
    const BbpModel *model;
    BbpHeuristicHooks hooks;
    int n; /* the length of an order */
    uint64_t random;
    bool is_set_up; /* the bounds, the rules and the fast kernel may be used */

    /* In about nanoseconds of optimised code, by figures that are the same everywhere. */
    int64_t work, until, polled;
    int64_t step_work, cost_work;
    bool is_stopped;

    BbpItem *best; /* while `best_cost` is infinite, the nearest to a feasible order so far */
    BbpCost best_cost;
    /* While copies are numbered, the item that each stands for; else NULL. */
    const BbpItem *item_of;
    BbpItem *copies, *first_copy, *spare; /* with `times` */

    size_t node_size;
    BbpNode *root, *node, *whole; /* the last two are room to work in */
    BbpField *fields;
    int field_count;
    BbpMisses misses; /* of the last lenient step */
    BbpTurnBlock *blocks;
} BbpTurn;

/* One way of improving orders. Each is the head of a larger struct. */
typedef struct BbpMethod BbpMethod;
struct BbpMethod {
    /* Works while the turn goes on, and offers what it finds. Returns false if it has nothing to do
     * for now. */
    bool (*run)(BbpMethod *method, BbpTurn *turn);
    /* Of a priced method, for tests: stores the order in hand, and returns what it takes that to
     * cost, less a constant; INFINITY if it takes it to be infeasible. */
    double (*price)(const BbpMethod *method, BbpItem *order);
};

/* Fills in the nodes, the fields and the room for an order. */
void bbp_turn_open(BbpTurn *turn);
/* Whether the run is stopping; and whether, besides, the turn has work left. */
bool bbp_turn_is_stopped(BbpTurn *turn);
bool bbp_turn_goes_on(BbpTurn *turn);
/* For work that cannot pause: unwinds as BBP_ABORTED if the run is stopping. */
void bbp_turn_poll(BbpTurn *turn);

/* With `times` and no choices: from now on, or no longer, every order here holds the numbers from 0
 * to n - 1, of which those of one item's copies are consecutive. */
void bbp_turn_number_copies(BbpTurn *turn, bool numbered);
/* While they are: makes each item's copies come in ascending order. */
void bbp_turn_sort_copies(BbpTurn *turn, BbpItem *order);

/* The cost of an order by the checked step, or BBP_INFINITE. */
BbpCost bbp_turn_replay(BbpTurn *turn, const BbpItem *order);
/* The same, and the order becomes the best if it is. */
BbpCost bbp_turn_offer(BbpTurn *turn, const BbpItem *order);
/* As a number; INFINITY for BBP_INFINITE. */
double bbp_turn_value(const BbpTurn *turn, BbpCost cost);
/* How much more `a` is, even where a double would hold neither exactly. */
double bbp_turn_excess(const BbpTurn *turn, BbpCost a, BbpCost b);
/* Copies the picks up to any stop, and returns how many those are. The items that they leave out
 * follow. */
int bbp_turn_fill_order(BbpTurn *turn, BbpItem *to, const BbpItem *from);

/* Zeroed. It unwinds as out of memory rather than take much of what the search could use. */
void *bbp_turn_allocate(BbpTurn *turn, size_t count, size_t size);
#define BBP_TURN_NEW(turn, Type, count)                                                            \
    ((Type *)bbp_turn_allocate(turn, (size_t)(count), sizeof(Type)))
/* Frees all that was allocated since turn->blocks was `mark`. */
void bbp_turn_release(BbpTurn *turn, const BbpTurnBlock *mark);
/* So many copies of the root. */
BbpNode *bbp_turn_new_nodes(BbpTurn *turn, int count);

static inline BbpNode *bbp_turn_node_at(const BbpTurn *turn, BbpNode *nodes, int index)
{
    return (BbpNode *)((char *)nodes + (size_t)index * turn->node_size);
}

static inline BbpItem bbp_turn_pick(const BbpTurn *turn, BbpItem item)
{
    return turn->item_of ? turn->item_of[item] : item;
}

static inline bool bbp_turn_step(BbpTurn *turn, const BbpNode *parent, BbpItem item, BbpNode *child)
{
    turn->work += turn->step_work;
    return turn->model->step(turn->thread, parent, BBP_MOVE(bbp_turn_pick(turn, item), BBP_APPEND),
                             child);
}

static inline void bbp_turn_copy_order(const BbpTurn *turn, BbpItem *to, const BbpItem *from)
{
    memcpy(to, from, (size_t)turn->n * sizeof *to);
}

#endif
