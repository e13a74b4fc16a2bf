/* Sets are words of bits. A member is counted from the first of its range. */
#ifndef BBP_KERNEL_SETS_H
#define BBP_KERNEL_SETS_H

#include "bbp.h"

#define SET_BIT(member) ((uint64_t)1 << ((member)&63))
#define SET_HAS(word, member) (((word) >> ((member)&63) & 1) != 0)

BBP_INLINE uint64_t set_single_word(int64_t member, int64_t word)
{
    return member >> 6 == word ? SET_BIT(member) : 0;
}

BBP_INLINE uint64_t set_full_word(int64_t count, int64_t word)
{
    return count >= 64 * (word + 1) ? UINT64_MAX : SET_BIT(count) - 1;
}

BBP_INLINE uint64_t set_word_from(int64_t member, int64_t count, int64_t word)
{
    member -= 64 * word;
    return member >= 64 ? 0 : set_full_word(count, word) & UINT64_MAX << (member > 0 ? member : 0);
}

BBP_INLINE uint64_t set_word_if(bool holds, uint64_t word)
{
    return word & -(uint64_t)holds;
}

BBP_INLINE uint64_t set_with_bit(uint64_t word, int64_t member, bool is_in)
{
    return word | (uint64_t)is_in << member;
}

/* The word, counted from that member. */
BBP_INLINE uint64_t set_shifted(uint64_t word, int64_t member)
{
    return member <= -64 || member >= 64 ? 0 : member < 0 ? word << -member : word >> member;
}

BBP_INLINE int64_t set_count(uint64_t word)
{
#ifdef __GNUC__
    return __builtin_popcountll(word);
#else
    word -= word >> 1 & 0x5555555555555555U;
    word = (word & 0x3333333333333333U) + (word >> 2 & 0x3333333333333333U);
    return (int64_t)(((word + (word >> 4)) & 0x0f0f0f0f0f0f0f0fU) * 0x0101010101010101U >> 56);
#endif
}

/* These two take a word that is not 0. */

BBP_INLINE int64_t set_lowest(uint64_t word)
{
#ifdef __GNUC__
    return __builtin_ctzll(word);
#elif defined(__x86_64__)
    __asm__("bsfq %1, %0" : "=r"(word) : "r"(word));
    return (int64_t)word;
#else
    return set_count(~word & (word - 1));
#endif
}

BBP_INLINE int64_t set_highest(uint64_t word)
{
#ifdef __GNUC__
    return 63 - __builtin_clzll(word);
#else
    for (int shift = 1; shift < 64; shift *= 2)
        word |= word >> shift;
    return set_count(word) - 1;
#endif
}

#endif
