/* What every kernel's copy of expand.c shares. */
#ifndef BBP_KERNEL_EXPAND_H
#define BBP_KERNEL_EXPAND_H

#include "kernel/entries.h"
#include "kernel/sets.h"
#include "kernel/storage.h"

#if MODEL_HAS_PREPEND
#define AT_END(prefix, end, ...)                                                                   \
    ((end) == BBP_PREPEND ? KERNEL(prefix##prepend)(__VA_ARGS__)                                   \
                          : KERNEL(prefix##append)(__VA_ARGS__))
#else
#define AT_END(prefix, end, ...) ((void)(end), KERNEL(prefix##append)(__VA_ARGS__))
#endif

/* For what exists only at the ends that the search branches at. */
#if MODEL_BRANCH == BBP_BRANCH_BOTH
#define AT_BRANCHING_END AT_END
#elif MODEL_BRANCH == BBP_BRANCH_PREPEND
#define AT_BRANCHING_END(prefix, end, ...) ((void)(end), KERNEL(prefix##prepend)(__VA_ARGS__))
#else
#define AT_BRANCHING_END(prefix, end, ...) ((void)(end), KERNEL(prefix##append)(__VA_ARGS__))
#endif

#define WAYS (MODEL_CHOICES ? thread->instance->ways : 1)
enum {
    MOST_WAYS_IN_LANES = 64 /* each takes a pass of the filter, and room on the stack */
};

#define INT_OF_BITS(bits) INT_OF_DIGITS(bits)
#define INT_OF_DIGITS(digits) int##digits##_t
#define FIRST_END (MODEL_BRANCH == BBP_BRANCH_PREPEND ? BBP_PREPEND : BBP_APPEND)
#define NODE_AT(nodes, index, size) ((BbpNode *)((nodes) + (size_t)(index) * (size)))

/* One end's survivors, as `both` weighs them. */
typedef struct {
    int count;
    int64_t high, low; /* the sum of their L in two parts, which cannot overflow */
    double real;
} Survivors;

BBP_INLINE void survivors_add(Survivors *survivors, BbpCost bound)
{
    survivors->count++;
    if (MODEL_REAL_COST) {
        survivors->real += bbp_real_of_cost(bound);
    } else {
        survivors->high += bound >> 32;
        survivors->low += bound & UINT32_MAX;
    }
}

BBP_INLINE bool survivors_favour_prepend(const Survivors *append, const Survivors *prepend)
{
    if (prepend->count != append->count)
        return prepend->count < append->count;
    if (MODEL_REAL_COST)
        return prepend->real > append->real;
    int64_t low = prepend->low - append->low;
    int64_t high = prepend->high - append->high + (low >> 32);
    return high > 0 || (high == 0 && (low & UINT32_MAX) != 0);
}

BBP_INLINE Survivors survivors_of(const BbpChildren *children, size_t node_size, BbpCost cutoff)
{
    Survivors survivors = {0, 0, 0, 0};
    for (int i = 0; i < children->count; i++)
        if (NODE_AT(children->nodes, i, node_size)->bound < cutoff)
            survivors_add(&survivors, NODE_AT(children->nodes, i, node_size)->bound);
    return survivors;
}

BBP_STATIC void children_replace(BbpChildren *children, const BbpChildren *other, size_t node_size)
{
    memmove(children->nodes, other->nodes, (size_t)other->count * node_size);
    memcpy(children->moves, other->moves, (size_t)other->count * sizeof *other->moves);
    if (children->outcomes)
        memcpy(children->outcomes, other->outcomes,
               (size_t)other->outcome_count * sizeof *other->outcomes);
    children->count = other->count;
    children->generated = other->generated;
    children->outcome_count = other->outcome_count;
}

#endif
