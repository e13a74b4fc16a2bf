/* What a generated model starts with. */
#ifndef BBP_KERNEL_PRELUDE_H
#define BBP_KERNEL_PRELUDE_H

/* A spec may well compare a thing with itself, or a narrow one with a large number, or name a thing
 * that it has no use for. */
#ifdef __GNUC__
#pragma GCC diagnostic ignored "-Wtautological-compare"
#pragma GCC diagnostic ignored "-Wtype-limits"
#pragma GCC diagnostic ignored "-Wunused-parameter"
#pragma GCC diagnostic ignored "-Wunused-variable"
#pragma GCC diagnostic ignored "-Wunused-but-set-variable"
#endif

/* A real must round the same way in every build. And packing scalar code into vectors only slows it
 * down. */
#if defined(__clang__)
#pragma STDC FP_CONTRACT OFF
#elif defined(__GNUC__)
#pragma GCC optimize("fp-contract=off", "no-tree-slp-vectorize")
#endif

#include "bbp.h"
#include "kernel/arithmetic.h"
#include "kernel/parts.h"
#include "kernel/sets.h"
#include "kernel/storage.h"

#ifndef BBP_MODEL
#define BBP_MODEL bbp_model
#endif

/* The bytes of a lane for each child; 0 where the processor has no lanes. */
#if defined(__AVX512BW__) && defined(__AVX512DQ__)
#define LANE_BYTES 64
#elif defined(__AVX2__)
#define LANE_BYTES 32
#else
#define LANE_BYTES 0
#endif

BBP_INLINE bool is_watched(const BbpThread *thread, int64_t requirement)
{
    return thread->misses->watched >> requirement & 1;
}

BBP_STATIC void note_miss(BbpThread *thread, int64_t requirement, double amount)
{
    BbpMisses *misses = thread->misses;
    uint64_t bit = (uint64_t)1 << requirement;
    if (!(misses->missed & bit) || amount > misses->amounts[requirement])
        misses->amounts[requirement] = amount;
    misses->missed |= bit;
}

BBP_INLINE void count_work(BbpThread *thread, int64_t rounds)
{
    /* A loop of more rounds is most likely left early. */
    thread->rounds += int_min(rounds, 1 << 20) + 1;
    if (BBP_UNLIKELY(thread->rounds - thread->rounds_at_turn >= 1 << 18) && thread->take_turn)
        thread->take_turn(thread);
}

#define FIELD(node, offset) ((void *)((char *)(node) + (offset)))
#define REMAINING(node) ((uint64_t *)FIELD(node, sizeof(BbpNode)))

BBP_INLINE void instance_begin(BbpThread *thread, BbpInstance *head, size_t node_size)
{
    head->reference_node_size = head->fast_node_size = node_size;
    head->widest_site = -1;
    head->strides[0] = head->ways;
    head->most_children = head->items.count * head->ways + thread->model->stops;
    head->room = int_max(head->most_children, head->length);
    thread->instance = head;
    bbp_thread_use_kernel(thread, false);
}

/* `failed` is the site at which a sort's key did, or -1. */
BBP_INLINE void instance_presorted(BbpInstance *head, int failed)
{
    if (failed < 0)
        return;
    head->proved_bits = 0;
    head->unproved = BBP_UNPROVED_SORT;
    head->widest_site = failed;
}

BBP_INLINE void instance_choose(BbpInstance *head, int kernel, size_t node_size, int lane_bits)
{
    head->fast_kernel = kernel;
    head->fast_node_size = node_size;
    head->lane_bits = lane_bits;
}

#endif
