/* The states that exploration has reached. They leave in the order of their clock, which is a
 * topological order. So a state's depths, and the best values in its buckets, are final by then. */
#ifndef BBP_RELAXATION_FRONTIER_H
#define BBP_RELAXATION_FRONTIER_H

#include "relaxation/grain.h"

enum {
    BBP_SEVERAL_ITEMS = -1
};

/* What makes two states one. */
typedef struct {
    int64_t depth;
    uint64_t stall;
    int64_t buckets[BBP_MOST_RELAXED_FIELDS];
} BbpStateKey;

typedef struct {
    int least_depth, most_depth;
    int last_item;   /* of every way to it, or BBP_SEVERAL_ITEMS */
    uint32_t node;   /* its place in the graph, once it is expanded */
    int64_t words[]; /* the used part of its key, then its vector */
} BbpReached;

typedef struct {
    int64_t time; /* the clock's bucket, complemented if the clock falls */
    uint32_t stalls, state;
} BbpPending;

typedef struct {
    BbpWorkspace *space;
    const BbpStateLayout *layout;
    BbpGrain grain;
    int key_words; /* that are used */
    int direction; /* of the clock; 0 until it has moved */
    char *states;
    size_t state_size, state_count, state_capacity;
    uint32_t *slots; /* a state's number plus 1 */
    size_t slot_count;
    BbpPending *heap;
    size_t heap_count, heap_capacity;
} BbpFrontier;

BbpFrontier bbp_frontier_new(BbpWorkspace *space, const BbpStateLayout *layout, BbpGrain grain);
void bbp_frontier_free(BbpFrontier *frontier);
/* Finds or adds the state, and merges one more way to reach it. Returns its number. */
uint32_t bbp_frontier_arrive(BbpFrontier *frontier, const BbpStateKey *key, const int64_t *vector,
                             const BbpReached *way);
uint32_t bbp_frontier_pop(BbpFrontier *frontier);
/* Notes a move of the clock, 1 or -1. False if it has gone the other way before. */
bool bbp_frontier_set_direction(BbpFrontier *frontier, int direction);

static inline BbpReached *bbp_frontier_state(const BbpFrontier *frontier, size_t state)
{
    return (BbpReached *)(frontier->states + state * frontier->state_size);
}

static inline int64_t *bbp_frontier_vector(const BbpFrontier *frontier, size_t state)
{
    return bbp_frontier_state(frontier, state)->words + frontier->key_words;
}

#endif
