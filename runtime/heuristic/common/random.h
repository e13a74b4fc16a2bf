/* SplitMix64: the same numbers for a seed on every machine. */
#ifndef BBP_HEURISTIC_COMMON_RANDOM_H
#define BBP_HEURISTIC_COMMON_RANDOM_H

#include <stdint.h>

static inline uint64_t bbp_random_bits(uint64_t *state)
{
    uint64_t bits = *state += 0x9E3779B97F4A7C15;
    bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9;
    bits = (bits ^ bits >> 27) * 0x94D049BB133111EB;
    return bits ^ bits >> 31;
}

/* From 0 to count - 1. */
static inline int bbp_random_below(uint64_t *state, int count)
{
    return (int)((bbp_random_bits(state) >> 32) * (uint64_t)count >> 32);
}

/* Above 0, and at most 1. */
static inline double bbp_random_fraction(uint64_t *state)
{
    return (double)((bbp_random_bits(state) >> 11) + 1) * 0x1p-53;
}

static inline void bbp_random_shuffle(uint64_t *state, uint16_t *items, int count)
{
    for (int i = 1; i < count; i++) {
        int other = bbp_random_below(state, i + 1);
        uint16_t item = items[i];
        items[i] = items[other];
        items[other] = item;
    }
}

#endif
