/* Branching a node. Each kernel has a copy of this file, after its own procedures and these:
 *   KERNEL(name)      the kernel's own name for a function
 *   KERNEL_NODE_SIZE  in bytes
 *   KERNEL_WORDS      in a set of items
 *   KERNEL_MOST_ITEMS that it is ever given
 *   KERNEL_LANE_BITS  0 where it has no lanes
 *   KERNEL_OBSERVES   whether it fills in BbpChildren.outcomes
 * One that has batches also defines their KERNEL_BATCH_NODES, and a lane's KERNEL_BATCH_BITS. */
#include "kernel/expand.h"
#ifdef KERNEL

BBP_INLINE BbpCost KERNEL(nth_bound)(BbpThread *thread, int bound, const BbpNode *node,
                                     BbpCost cutoff)
{
#define CALL_BOUND(number, name) bound == (number) ? KERNEL(name)(thread, node, cutoff):
    return MODEL_EACH_BOUND(CALL_BOUND) BBP_UNBOUNDED;
#undef CALL_BOUND
}

/* Raises the node's L by the bounds from `from` up to `to`, until it reaches the cutoff. Returns
 * the last bound that it ran. */
BBP_INLINE int KERNEL(raise)(BbpThread *thread, BbpNode *node, int from, int to, BbpCost cutoff)
{
    int next = from;
    for (; next < to && node->bound < cutoff; next++)
        node->bound = int_max(node->bound, KERNEL(nth_bound)(thread, next, node, cutoff));
    return next - 1;
}

#ifdef KERNEL_BATCH_BITS
/* Raises the nodes by one bound, a lane each. False if it has no batch, or a check fails. */
BBP_INLINE bool KERNEL(raise_together)(BbpThread *thread, int bound, BbpNode **nodes, int count)
{
    INT_OF_BITS(KERNEL_BATCH_BITS) bounds[KERNEL_BATCH_NODES];
    for (int idle = count; idle < KERNEL_BATCH_NODES; idle++)
        nodes[idle] = nodes[0];
#define CALL_BATCH(number, name) bound == (number) ? KERNEL(name)(thread, *nodes, nodes, bounds):
    if (!(MODEL_EACH_BATCH(CALL_BATCH) false))
        return false;
#undef CALL_BATCH
    for (int i = 0; i < count; i++)
        nodes[i]->bound = int_max(nodes[i]->bound, bounds[i]);
    return true;
}
#endif

BBP_NOINLINE void KERNEL(refine)(BbpThread *thread, BbpNode *const *nodes, int count, int from,
                                 BbpCost cutoff)
{
#ifdef KERNEL_BATCH_BITS
    enum {
        TOGETHER = KERNEL_BATCH_NODES
    };
#else
    enum {
        TOGETHER = 1
    };
#endif
    for (int bound = from; bound < MODEL_BOUNDS; bound++) {
        for (int next = 0; next < count;) {
            BbpNode *open[TOGETHER];
            int taken = 0;
            for (; next < count && taken < TOGETHER; next++) {
                open[taken] = nodes[next];
                taken += nodes[next]->bound < cutoff;
            }
#ifdef KERNEL_BATCH_BITS
            if (taken > 1 && KERNEL(raise_together)(thread, bound, open, taken))
                continue;
#endif
            for (int i = 0; i < taken; i++) {
                if (count > 1)
                    STOP_IF_ABORTED(thread);
                KERNEL(raise)(thread, open[i], bound, bound + 1, cutoff);
            }
        }
    }
}

BBP_NOINLINE BbpFate KERNEL(place)(BbpThread *thread, const BbpNode *parent, BbpMove move,
                                   BbpNode *child)
{
    if (MODEL_STOPS && move == BBP_MOVE_STOP) {
        bbp_node_copy(child, parent, KERNEL_NODE_SIZE);
        child->appended = (uint16_t)thread->instance->length;
        return BBP_ALIVE;
    }
    return AT_END(, BBP_MOVE_END(move), thread, parent, BBP_MOVE_ITEM(move), child);
}

BBP_STATIC bool KERNEL(step)(BbpThread *thread, const BbpNode *parent, BbpMove move, BbpNode *child)
{
    return AT_END(step_, BBP_MOVE_END(move), thread, parent, BBP_MOVE_ITEM(move), child) ==
           BBP_ALIVE;
}

/* Builds the rest of a sketch, which is known to be alive. */
BBP_INLINE void KERNEL(finish)(BbpThread *thread, const BbpNode *parent, BbpMove move,
                               BbpNode *child)
{
    const BbpNode head = *child;
#if KERNEL_LANE_BITS && MODEL_SKETCHES
    AT_BRANCHING_END(build_, FIRST_END, thread, parent, BBP_MOVE_ITEM(move), child);
#else
    KERNEL(place)(thread, parent, move, child);
#endif
    *child = head;
}

/* Gives a child its cost, after placing the item that `finish = early` leaves it. */
BBP_STATIC BbpFate KERNEL(complete)(BbpThread *thread, BbpNode *child, BbpEnd end)
{
    for (int64_t word = 0; MODEL_FINISH_EARLY && word < KERNEL_WORDS; word++) {
        if (!BBP_REMAINING(child)[word])
            continue;
        BbpNode *whole = NODE_AT((char *)child, 1, KERNEL_NODE_SIZE);
        BbpMove last = BBP_MOVE(64 * word + set_lowest(BBP_REMAINING(child)[word]), end);
        BbpFate fate = KERNEL(place)(thread, child, last, whole);
        if (fate != BBP_ALIVE)
            return fate;
        memcpy(child, whole, KERNEL_NODE_SIZE);
    }
    child->bound = KERNEL(cost)(thread, child);
    return child->bound == BBP_INFINITE ? BBP_INFEASIBLE : BBP_ALIVE;
}

BBP_INLINE BbpFate KERNEL(add_child)(BbpThread *thread, const BbpNode *parent, BbpMove move,
                                     BbpCost cutoff, BbpChildren *children)
{
    const bool observed = KERNEL_OBSERVES && children->outcomes;
    const int bounds = observed ? MODEL_BOUNDS : MODEL_QUICK_BOUNDS;
    BbpNode *child = NODE_AT(children->nodes, children->count, KERNEL_NODE_SIZE);
    BbpOutcome outcome = {move, BBP_ALIVE, -1, 0};
    outcome.fate = KERNEL(place)(thread, parent, outcome.move, child);
    if (MODEL_CHOICES && outcome.fate >= BBP_NO_WAY)
        return outcome.fate;
    if (outcome.fate == BBP_ALIVE && children->complete) {
        outcome.fate = KERNEL(complete)(thread, child, BBP_MOVE_END(move));
    } else if (outcome.fate == BBP_ALIVE) {
        int last = KERNEL(raise)(thread, child, 0, bounds, cutoff);
        if (child->bound >= cutoff) {
            outcome.fate = BBP_BOUNDED;
            outcome.rule = last;
        }
    }
    bool is_generated = outcome.fate == BBP_ALIVE || outcome.fate == BBP_BOUNDED;
    children->generated += is_generated;
    if (outcome.fate == BBP_ALIVE)
        children->moves[children->count++] = outcome.move;
    if (observed) {
        outcome.bound = is_generated ? child->bound : parent->bound;
        children->outcomes[children->outcome_count++] = outcome;
    }
    return outcome.fate;
}

/* The slow and obvious way, which every other must agree with. */
BBP_NOINLINE void KERNEL(expand_one_by_one)(BbpThread *thread, const BbpNode *parent, BbpEnd end,
                                            BbpCost cutoff, BbpChildren *children)
{
    const int64_t ways = WAYS;
    children->count = children->generated = children->outcome_count = 0;
    for (int64_t word = 0; word < KERNEL_WORDS; word++) {
        for (uint64_t left = BBP_REMAINING(parent)[word]; left; left &= left - 1) {
            const int64_t first = (64 * word + set_lowest(left)) * ways;
            for (int64_t pick = first; pick < first + ways;) {
                BbpFate fate =
                    KERNEL(add_child)(thread, parent, BBP_MOVE(pick, end), cutoff, children);
                pick = MODEL_CHOICES ? bbp_next_pick(thread->instance, pick, fate) : pick + 1;
            }
        }
    }
}

/* A node that is a solution has itself as one more child. */
BBP_INLINE void KERNEL(add_stop)(BbpThread *thread, const BbpNode *parent, BbpChildren *children)
{
    const BbpCost cost = KERNEL(cost)(thread, parent);
    children->stops = cost != BBP_INFINITE;
    if (!children->stops)
        return;
    BbpNode *child = NODE_AT(children->nodes, children->count, KERNEL_NODE_SIZE);
    KERNEL(place)(thread, parent, BBP_MOVE_STOP, child);
    child->bound = cost;
    children->moves[children->count++] = BBP_MOVE_STOP;
    children->generated++;
    if (KERNEL_OBSERVES && children->outcomes)
        children->outcomes[children->outcome_count++] =
            (BbpOutcome){BBP_MOVE_STOP, BBP_ALIVE, -1, cost};
}

#if KERNEL_LANE_BITS

/* Filters every child at one end: a bit for each in `alive`, a number for each in `bounds`. Returns
 * how many survive, or -1 where a check failed, which the scalar code will then report. */
BBP_INLINE int KERNEL(filter)(BbpThread *thread, const BbpNode *parent, BbpEnd end, int64_t way,
                              BbpCost cutoff, uint64_t *alive, KERNEL(Lane) * bounds,
                              int *generated)
{
    enum {
        LANES = 8 * LANE_BYTES / KERNEL_LANE_BITS
    };
    const uint64_t one_vector = UINT64_MAX >> (64 - LANES);
    int survivors = 0;
    int counted = 0;
    for (int64_t word = 0; word < KERNEL_WORDS; word++) {
        Filtered all = {0, 0};
        uint64_t left = BBP_REMAINING(parent)[word];
        for (int shift = 0; left; left >>= LANES, shift += LANES) {
            int64_t at = 64 * word + shift;
            const uint64_t first = left & one_vector, next = left >> LANES & one_vector;
            Filtered some[2] = {{0, 0}, {0, 0}};
            if (MODEL_PAIRS_VECTORS && KERNEL_LANE_BITS < 64 && KERNEL_MOST_ITEMS > LANES &&
                first && next) {
                if (!AT_BRANCHING_END(filter_, end, thread, parent, at, first, next, way, cutoff,
                                      some, bounds + at))
                    return -1;
                all.generated |= (some[0].generated | some[1].generated << LANES) << shift;
                all.alive |= (some[0].alive | some[1].alive << LANES) << shift;
                left >>= LANES, shift += LANES;
                continue;
            }
            if (first && !AT_BRANCHING_END(filter_, end, thread, parent, at, first, 0, way, cutoff,
                                           some, bounds + at))
                return -1;
            all.generated |= some[0].generated << shift;
            all.alive |= some[0].alive << shift;
            if (KERNEL_MOST_ITEMS <= LANES)
                break;
        }
        alive[word] = all.alive;
        survivors += (int)set_count(all.alive);
        counted += (int)set_count(all.generated);
    }
    *generated = counted;
    FORGET_LOADS();
    return survivors;
}

BBP_INLINE BbpCost KERNEL(filtered_bound)(const BbpNode *parent, const KERNEL(Lane) * bounds,
                                          int64_t item)
{
    return MODEL_LANE_BOUNDS ? int_max(parent->bound, bounds[item]) : parent->bound;
}

BBP_INLINE void KERNEL(build_child)(BbpThread *thread, const BbpNode *parent, BbpEnd end,
                                    int64_t pick, BbpNode *child, BbpChildren *children)
{
#if MODEL_SKETCHES
    children->sketched = children->may_sketch;
    if (children->sketched) {
        KERNEL(sketch)(thread, parent, pick, child);
        return;
    }
#endif
    (void)children;
    AT_BRANCHING_END(build_, end, thread, parent, pick, child);
}

/* Only now do the survivors get a state of their own, and the bounds that have no lanes. */
BBP_INLINE void KERNEL(build)(BbpThread *thread, const BbpNode *parent, BbpEnd end, BbpCost cutoff,
                              const uint64_t *alive, const KERNEL(Lane) * bounds,
                              BbpChildren *children)
{
    const size_t node_size = KERNEL_NODE_SIZE;
    BbpNode *child = (BbpNode *)children->nodes;
    BbpMove *moves = children->moves;
    int count = 0;
    for (int64_t word = 0; word < KERNEL_WORDS; word++) {
        for (uint64_t left = alive[word]; left; left &= left - 1) {
            int64_t item = 64 * word + set_lowest(left);
            KERNEL(build_child)(thread, parent, end, item, child, children);
            child->bound = KERNEL(filtered_bound)(parent, bounds, item);
            KERNEL(raise)(thread, child, MODEL_LANE_BOUNDS, MODEL_QUICK_BOUNDS, cutoff);
            if (MODEL_LANE_BOUNDS == MODEL_QUICK_BOUNDS || child->bound < cutoff) {
                moves[count++] = BBP_MOVE(item, end);
                child = NODE_AT((char *)child, 1, node_size);
            }
        }
    }
    children->count = count;
}

/* The ends have equally many survivors, so one loop weighs both: its exit is hard to predict. */
BBP_INLINE bool KERNEL(prepend_is_heavier)(BbpThread *thread, const BbpNode *parent,
                                           const uint64_t *const alive[2],
                                           const KERNEL(Lane) *const bounds[2])
{
    Survivors survivors[2] = {{0, 0, 0, 0}, {0, 0, 0, 0}};
    (void)thread;
    if (KERNEL_WORDS == 1 && KERNEL_LANE_BITS < 64) {
        int64_t lead = 0;
        for (uint64_t front = alive[0][0], back = alive[1][0]; front;
             front &= front - 1, back &= back - 1)
            lead += KERNEL(filtered_bound)(parent, bounds[1], set_lowest(back)) -
                    KERNEL(filtered_bound)(parent, bounds[0], set_lowest(front));
        return lead > 0;
    }
    for (int end = 0; end < 2; end++)
        for (int64_t word = 0; word < KERNEL_WORDS; word++)
            for (uint64_t left = alive[end][word]; left; left &= left - 1)
                survivors_add(
                    &survivors[end],
                    KERNEL(filtered_bound)(parent, bounds[end], 64 * word + set_lowest(left)));
    return survivors_favour_prepend(&survivors[0], &survivors[1]);
}

#if MODEL_CHOICES
/* Filters all the items once for each way, and builds the survivors in the order of their picks. */
BBP_INLINE bool KERNEL(expand_ways_in_lanes)(BbpThread *thread, const BbpNode *parent,
                                             BbpCost cutoff, BbpChildren *children)
{
    const int64_t ways = WAYS;
    uint64_t alive[ways][KERNEL_WORDS];
    KERNEL(Lane) bounds[ways][64 * KERNEL_WORDS];
    children->count = children->generated = 0;
    for (int64_t way = 0; way < ways; way++) {
        int generated = 0;
        if (KERNEL(filter)(thread, parent, BBP_APPEND, way, cutoff, alive[way], bounds[way],
                           &generated) < 0)
            return false;
        children->generated += generated;
    }
    for (int64_t word = 0; word < KERNEL_WORDS; word++) {
        uint64_t left = 0;
        for (int64_t way = 0; way < ways; way++)
            left |= alive[way][word];
        for (; left; left &= left - 1) {
            const int64_t item = 64 * word + set_lowest(left);
            for (int64_t way = 0; way < ways; way++) {
                if (!(alive[way][word] >> item % 64 & 1))
                    continue;
                BbpNode *child = NODE_AT(children->nodes, children->count, KERNEL_NODE_SIZE);
                KERNEL(build_child)(thread, parent, BBP_APPEND, item * ways + way, child, children);
                child->bound = KERNEL(filtered_bound)(parent, bounds[way], item);
                KERNEL(raise)(thread, child, MODEL_LANE_BOUNDS, MODEL_QUICK_BOUNDS, cutoff);
                if (child->bound < cutoff)
                    children->moves[children->count++] = BBP_MOVE(item * ways + way, BBP_APPEND);
            }
        }
    }
    return true;
}
#endif

/* With `choose`, filters both ends and builds the better; an end without survivors needs no rival.
 */
BBP_INLINE bool KERNEL(expand_in_lanes)(BbpThread *thread, const BbpNode *parent, BbpEnd end,
                                        bool choose, BbpCost cutoff, BbpChildren *children)
{
    uint64_t alive[2][KERNEL_WORDS];
    KERNEL(Lane) bounds[2][64 * KERNEL_WORDS];
    if (children->complete || parent->bound >= cutoff)
        return false;
#if MODEL_CHOICES
    return WAYS <= MOST_WAYS_IN_LANES &&
           KERNEL(expand_ways_in_lanes)(thread, parent, cutoff, children);
#endif
    int survivors =
        KERNEL(filter)(thread, parent, end, 0, cutoff, alive[0], bounds[0], &children->generated);
    if (choose && survivors > 0) {
        int generated = 0;
        int rivals =
            KERNEL(filter)(thread, parent, BBP_PREPEND, 0, cutoff, alive[1], bounds[1], &generated);
        if (rivals < 0)
            return false;
        if (rivals < survivors ||
            (rivals == survivors &&
             KERNEL(prepend_is_heavier)(thread, parent, (const uint64_t *[]){alive[0], alive[1]},
                                        (const KERNEL(Lane) *[]){bounds[0], bounds[1]}))) {
            children->generated = generated;
            KERNEL(build)(thread, parent, BBP_PREPEND, cutoff, alive[1], bounds[1], children);
            return true;
        }
    }
    if (survivors < 0)
        return false;
    KERNEL(build)(thread, parent, end, cutoff, alive[0], bounds[0], children);
    return true;
}

#endif

#if MODEL_BRANCH == BBP_BRANCH_BOTH

BBP_NOINLINE void KERNEL(expand_one_end)(BbpThread *thread, const BbpNode *parent, BbpEnd end,
                                         BbpCost cutoff, BbpChildren *children)
{
#if KERNEL_LANE_BITS && MODEL_LANE_BOUNDS < MODEL_BOUNDS
    if (KERNEL(expand_in_lanes)(thread, parent, end, false, cutoff, children))
        return;
#endif
    KERNEL(expand_one_by_one)(thread, parent, end, cutoff, children);
}

BBP_NOINLINE void KERNEL(expand_each_end)(BbpThread *thread, const BbpNode *parent, BbpCost cutoff,
                                          BbpChildren *children)
{
    KERNEL(expand_one_end)(thread, parent, BBP_APPEND, cutoff, children);
    Survivors append = survivors_of(children, KERNEL_NODE_SIZE, cutoff);
    if (append.count == 0)
        return;
    int64_t left = thread->instance->length - BBP_DEPTH(parent);
    BbpMove moves[left];
    BbpOutcome outcomes[children->outcomes ? left : 1];
    BbpChildren other = *children;
    other.nodes += (size_t)children->count * KERNEL_NODE_SIZE;
    other.moves = moves;
    other.outcomes = children->outcomes ? outcomes : NULL;
    KERNEL(expand_one_end)(thread, parent, BBP_PREPEND, cutoff, &other);
    Survivors prepend = survivors_of(&other, KERNEL_NODE_SIZE, cutoff);
    if (survivors_favour_prepend(&append, &prepend))
        children_replace(children, &other, KERNEL_NODE_SIZE);
}

#endif

BBP_INLINE void KERNEL(add_placements)(BbpThread *thread, const BbpNode *parent, BbpCost cutoff,
                                       BbpChildren *children)
{
    const bool both = MODEL_BRANCH == BBP_BRANCH_BOTH;
    children->complete = thread->instance->length - BBP_DEPTH(parent) <= 1 + MODEL_FINISH_EARLY;
#if KERNEL_LANE_BITS
    if ((!both || MODEL_LANE_BOUNDS == MODEL_BOUNDS) &&
        KERNEL(expand_in_lanes)(thread, parent, FIRST_END, both, cutoff, children))
        return;
#endif
    (void)both;
#if MODEL_BRANCH == BBP_BRANCH_BOTH
    KERNEL(expand_each_end)(thread, parent, cutoff, children);
#else
    KERNEL(expand_one_by_one)(thread, parent, FIRST_END, cutoff, children);
#endif
}

BBP_NOINLINE void KERNEL(expand)(BbpThread *thread, const BbpNode *parent, BbpCost cutoff,
                                 BbpChildren *children)
{
    KERNEL(add_placements)(thread, parent, cutoff, children);
    if (MODEL_STOPS)
        KERNEL(add_stop)(thread, parent, children);
}

#undef KERNEL
#undef KERNEL_NODE_SIZE
#undef KERNEL_WORDS
#undef KERNEL_MOST_ITEMS
#undef KERNEL_LANE_BITS
#undef KERNEL_BATCH_BITS
#undef KERNEL_BATCH_NODES
#undef KERNEL_OBSERVES
#endif
