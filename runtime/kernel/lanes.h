/* A lane for each child, at 16, 32 and 64 bits, on AVX-512 or AVX2. Lanes hold signed numbers in
 * unsigned types, so that + - and * wrap in the lanes that are masked off. A mask takes & | ^ ~. */
#ifndef BBP_KERNEL_LANES_H
#define BBP_KERNEL_LANES_H

#include "kernel/prelude.h"

/* What a filter says of one vector of children, a bit for each. */
typedef struct {
    uint64_t generated, alive;
} Filtered;

#if LANE_BYTES

/* The compilers' own builtins stand in for <immintrin.h>, which takes half a second to read. */
typedef uint16_t Lanes16 __attribute__((vector_size(LANE_BYTES)));
typedef uint32_t Lanes32 __attribute__((vector_size(LANE_BYTES)));
typedef uint64_t Lanes64 __attribute__((vector_size(LANE_BYTES)));
typedef short Signed16 __attribute__((vector_size(LANE_BYTES)));
typedef int Signed32 __attribute__((vector_size(LANE_BYTES)));
typedef long long Signed64 __attribute__((vector_size(LANE_BYTES)));
typedef double Reals __attribute__((vector_size(LANE_BYTES)));

#define LANES_OF(bits) (8 * LANE_BYTES / (bits))

/* For storing anywhere. */
typedef Lanes16 Stored16 __attribute__((aligned(1), may_alias));
typedef Lanes32 Stored32 __attribute__((aligned(1), may_alias));
typedef Lanes64 Stored64 __attribute__((aligned(1), may_alias));

/* Otherwise the compiler keeps the parent's state from one filter for the next, on the stack. */
#define FORGET_LOADS() __asm__ volatile("" : : : "memory")

/* Defines lanesBITS_NAME(x, y), whose value is written in terms of the signed a and b. */
#define LANES_BINARY(Result, bits, name, value)                                                    \
    BBP_INLINE Result##bits lanes##bits##_##name(Lanes##bits x, Lanes##bits y)                     \
    {                                                                                              \
        const Signed##bits a = (Signed##bits)x, b = (Signed##bits)y;                               \
        return (Result##bits)(value);                                                              \
    }

#define REALS_COMPARISON(name, value)                                                              \
    BBP_INLINE Mask64 reals_##name(Reals a, Reals b)                                               \
    {                                                                                              \
        return (Mask64)(value);                                                                    \
    }

#if LANE_BYTES == 64

typedef uint32_t Mask16;
typedef uint16_t Mask32;
typedef uint8_t Mask64;

#ifdef __clang__
#define LANES_EXTREME(which, size) __builtin_elementwise_##which(a, b)
#define LANES_SELECT(size, mask, a, b) __builtin_ia32_select##size##_512(mask, a, b)
#else
#define LANES_EXTREME(which, size) __builtin_ia32_p##which##s##size##512_mask(a, b, a, -1)
#define LANES_SELECT(size, mask, a, b) __builtin_ia32_blendm##size##_512_mask(b, a, mask)
#endif

#define STORE_IF_16 __builtin_ia32_storedquhi512_mask
#define STORE_IF_32 __builtin_ia32_storedqusi512_mask
#define STORE_IF_64 __builtin_ia32_storedqudi512_mask

/* `size` is the instruction's letter for the width; the numbers are its codes for comparisons. */
#define LANES_INSTRUCTIONS(bits, size)                                                             \
    LANES_BINARY(Lanes, bits, min, LANES_EXTREME(min, size))                                       \
    LANES_BINARY(Lanes, bits, max, LANES_EXTREME(max, size))                                       \
    LANES_BINARY(Mask, bits, equal, __builtin_ia32_cmp##size##512_mask(a, b, 0, -1))               \
    LANES_BINARY(Mask, bits, less, __builtin_ia32_cmp##size##512_mask(a, b, 1, -1))                \
    LANES_BINARY(Mask, bits, at_most, __builtin_ia32_cmp##size##512_mask(a, b, 2, -1))             \
    LANES_BINARY(Mask, bits, differ, __builtin_ia32_cmp##size##512_mask(a, b, 4, -1))              \
    BBP_INLINE Lanes##bits lanes##bits##_select(Mask##bits mask, Lanes##bits a, Lanes##bits b)     \
    {                                                                                              \
        return (Lanes##bits)LANES_SELECT(size, mask, (Signed##bits)a, (Signed##bits)b);            \
    }                                                                                              \
    BBP_INLINE Lanes##bits lanes##bits##_keep(Mask##bits mask, Lanes##bits a)                      \
    {                                                                                              \
        return lanes##bits##_select(mask, a, (Lanes##bits){0});                                    \
    }                                                                                              \
    BBP_INLINE void lanes##bits##_store_if(void *numbers, Mask##bits mask, Lanes##bits a)          \
    {                                                                                              \
        STORE_IF_##bits(numbers, (Signed##bits)a, mask);                                           \
    }                                                                                              \
    BBP_INLINE Mask##bits lanes##bits##_mask(uint64_t lanes)                                       \
    {                                                                                              \
        return (Mask##bits)lanes;                                                                  \
    }                                                                                              \
    BBP_INLINE uint64_t lanes##bits##_bits(Mask##bits mask)                                        \
    {                                                                                              \
        return mask;                                                                               \
    }                                                                                              \
    BBP_INLINE bool lanes##bits##_any(Mask##bits mask)                                             \
    {                                                                                              \
        return mask != 0;                                                                          \
    }

LANES_INSTRUCTIONS(16, w)
LANES_INSTRUCTIONS(32, d)
LANES_INSTRUCTIONS(64, q)
REALS_COMPARISON(equal, __builtin_ia32_cmppd512_mask(a, b, 0, -1, 4))
REALS_COMPARISON(less, __builtin_ia32_cmppd512_mask(a, b, 1, -1, 4))
REALS_COMPARISON(at_most, __builtin_ia32_cmppd512_mask(a, b, 2, -1, 4))

#else

typedef Signed16 Mask16;
typedef Signed32 Mask32;
typedef Signed64 Mask64;
typedef char LaneBytes __attribute__((vector_size(LANE_BYTES)));
typedef float LaneFloats __attribute__((vector_size(LANE_BYTES)));

#ifdef __clang__
#define LANES_EXTREME(which, size) __builtin_elementwise_##which(a, b)
#else
#define LANES_EXTREME(which, size) __builtin_ia32_p##which##s##size##256(a, b)
#endif

BBP_INLINE LaneBytes bytes_select(LaneBytes mask, LaneBytes a, LaneBytes b)
{
#ifdef __clang__
    return __builtin_ia32_pblendvb256(b, a, mask);
#else
    /* Given the builtin, gcc first compares each byte of the mask with 0, which it need not. */
    __asm__("vpblendvb %3, %2, %1, %0" : "=x"(a) : "x"(b), "xm"(a), "x"(mask));
    return a;
#endif
}

/* The arguments after `bits` are the bit of each lane. */
#define LANES_INSTRUCTIONS(bits, ...)                                                              \
    LANES_BINARY(Mask, bits, equal, a == b)                                                        \
    LANES_BINARY(Mask, bits, less, a < b)                                                          \
    LANES_BINARY(Mask, bits, at_most, a <= b)                                                      \
    LANES_BINARY(Mask, bits, differ, a != b)                                                       \
    BBP_INLINE Lanes##bits lanes##bits##_select(Mask##bits mask, Lanes##bits a, Lanes##bits b)     \
    {                                                                                              \
        return (Lanes##bits)bytes_select((LaneBytes)mask, (LaneBytes)a, (LaneBytes)b);             \
    }                                                                                              \
    BBP_INLINE Lanes##bits lanes##bits##_keep(Mask##bits mask, Lanes##bits a)                      \
    {                                                                                              \
        return a & (Lanes##bits)mask;                                                              \
    }                                                                                              \
    BBP_INLINE void lanes##bits##_store_if(void *numbers, Mask##bits mask, Lanes##bits a)          \
    {                                                                                              \
        *(Stored##bits *)numbers = lanes##bits##_select(mask, a, *(Stored##bits *)numbers);        \
    }                                                                                              \
    BBP_INLINE Mask##bits lanes##bits##_mask(uint64_t lanes)                                       \
    {                                                                                              \
        const Lanes##bits own = {__VA_ARGS__};                                                     \
        return (Mask##bits)((own & (uint##bits##_t)lanes) == own);                                 \
    }                                                                                              \
    BBP_INLINE bool lanes##bits##_any(Mask##bits mask)                                             \
    {                                                                                              \
        return __builtin_ia32_pmovmskb256((LaneBytes)mask) != 0;                                   \
    }

LANES_INSTRUCTIONS(16, 1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096, 8192, 16384, 32768)
LANES_INSTRUCTIONS(32, 1, 2, 4, 8, 16, 32, 64, 128)
LANES_INSTRUCTIONS(64, 1, 2, 4, 8)
LANES_BINARY(Lanes, 16, min, LANES_EXTREME(min, w))
LANES_BINARY(Lanes, 16, max, LANES_EXTREME(max, w))
LANES_BINARY(Lanes, 32, min, LANES_EXTREME(min, d))
LANES_BINARY(Lanes, 32, max, LANES_EXTREME(max, d))
LANES_BINARY(Lanes, 64, min, lanes64_select(a < b, x, y))
LANES_BINARY(Lanes, 64, max, lanes64_select(a > b, x, y))
REALS_COMPARISON(equal, a == b)
REALS_COMPARISON(less, a < b)
REALS_COMPARISON(at_most, a <= b)

/* Packing gives each half's eight bits twice, so the middle sixteen are the ones. */
BBP_INLINE uint64_t lanes16_bits(Mask16 mask)
{
    uint32_t bits =
        (uint32_t)__builtin_ia32_pmovmskb256((LaneBytes)__builtin_ia32_packsswb256(mask, mask));
    return bits >> 8 & 0xffff;
}

BBP_INLINE uint64_t lanes32_bits(Mask32 mask)
{
    return (uint8_t)__builtin_ia32_movmskps256((LaneFloats)mask);
}

BBP_INLINE uint64_t lanes64_bits(Mask64 mask)
{
    return (uint8_t)__builtin_ia32_movmskpd256((Reals)mask);
}

#endif

/* Each fold pairs every lane with another, until all have met. */
#define FOR_EACH_FOLD(bits)                                                                        \
    _Pragma("GCC unroll 5") for (int fold = LANES_OF(bits) / 2; fold; fold /= 2)
#ifdef __clang__
#define SHUFFLED __builtin_shufflevector
#else
#define SHUFFLED __builtin_shuffle
#endif
#define FOLDED(bits, a) SHUFFLED(a, (Lanes##bits){NUMBERS_##bits} ^ (uint##bits##_t)fold)

#ifdef __clang__
#define SHIFTED(bits, a, fill, from)                                                               \
    lanes##bits##_select(lanes##bits##_less(from, lanes##bits##_of(LANES_OF(bits))),               \
                         SHUFFLED(a, from), fill)
#else
#define SHIFTED(bits, a, fill, from) SHUFFLED(a, fill, from)
#endif

/* Each lane's number, spelt out so that a fold within 16 bytes becomes the quicker shuffle. */
#if LANE_BYTES == 64
#define NUMBERS_64 0, 1, 2, 3, 4, 5, 6, 7
#define NUMBERS_32 NUMBERS_64, 8, 9, 10, 11, 12, 13, 14, 15
#define NUMBERS_16 NUMBERS_32, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30, 31
#else
#define NUMBERS_64 0, 1, 2, 3
#define NUMBERS_32 NUMBERS_64, 4, 5, 6, 7
#define NUMBERS_16 NUMBERS_32, 8, 9, 10, 11, 12, 13, 14, 15
#endif

#define LANES_COMMON(bits)                                                                         \
    BBP_INLINE Lanes##bits lanes##bits##_of(int64_t value)                                         \
    {                                                                                              \
        return (Lanes##bits){0} + (uint##bits##_t)value;                                           \
    }                                                                                              \
    BBP_INLINE Lanes##bits lanes##bits##_load(const void *numbers)                                 \
    {                                                                                              \
        Lanes##bits lanes;                                                                         \
        memcpy(&lanes, numbers, sizeof lanes);                                                     \
        return lanes;                                                                              \
    }                                                                                              \
    BBP_INLINE Lanes##bits lanes##bits##_count_from(int64_t first)                                 \
    {                                                                                              \
        return (Lanes##bits){NUMBERS_##bits} + lanes##bits##_of(first);                            \
    }                                                                                              \
    BBP_INLINE Lanes##bits lanes##bits##_saturate(int64_t value)                                   \
    {                                                                                              \
        return lanes##bits##_of(int_max(int_min(value, INT##bits##_MAX), INT##bits##_MIN));        \
    }                                                                                              \
    BBP_INLINE Mask##bits lanes##bits##_select_mask(Mask##bits mask, Mask##bits a, Mask##bits b)   \
    {                                                                                              \
        return (a & mask) | (b & ~mask);                                                           \
    }                                                                                              \
    BBP_INLINE Lanes##bits lanes##bits##_abs(Lanes##bits a)                                        \
    {                                                                                              \
        return lanes##bits##_max(a, -a);                                                           \
    }                                                                                              \
    BBP_INLINE Lanes##bits lanes##bits##_load_wide(const int64_t *numbers)                         \
    {                                                                                              \
        typedef uint64_t Wide __attribute__((vector_size(8 * LANES_OF(bits))));                    \
        Wide wide;                                                                                 \
        memcpy(&wide, numbers, sizeof wide);                                                       \
        return __builtin_convertvector(wide, Lanes##bits);                                         \
    }                                                                                              \
    /* The ends of a lane's range stand for those of an int's. */                                  \
    BBP_INLINE int64_t lanes##bits##_least(Mask##bits mask, Lanes##bits a)                         \
    {                                                                                              \
        const Lanes##bits most = lanes##bits##_of(INT##bits##_MAX);                                \
        a = lanes##bits##_keep(mask, a ^ most) ^ most;                                             \
        FOR_EACH_FOLD(bits) a = lanes##bits##_min(a, FOLDED(bits, a));                             \
        return a[0] == INT##bits##_MAX ? INT64_MAX : (int##bits##_t)a[0];                          \
    }                                                                                              \
    BBP_INLINE int64_t lanes##bits##_greatest(Mask##bits mask, Lanes##bits a)                      \
    {                                                                                              \
        return ~lanes##bits##_least(mask, ~a);                                                     \
    }                                                                                              \
    BBP_INLINE int64_t lanes##bits##_total(int64_t start, Lanes##bits a)                           \
    {                                                                                              \
        FOR_EACH_FOLD(bits) a += FOLDED(bits, a);                                                  \
        return (int##bits##_t)(a[0] + (uint64_t)start);                                            \
    }

LANES_COMMON(16)
LANES_COMMON(32)
LANES_COMMON(64)

/* The least tag among the lanes with the least key. Each pair becomes one number, which halves the
 * chain from one round of an algorithm such as Prim's to the next. */
#define LANES_TAG_OF_LEAST(bits, twice)                                                            \
    BBP_INLINE int64_t lanes##bits##_tag_of_least(Lanes##bits keys, Lanes##bits tags)              \
    {                                                                                              \
        const uint##bits##_t sign = (uint##bits##_t)INT##bits##_MIN;                               \
        const Lanes##twice high = (Lanes##twice)keys, low = (Lanes##twice)(tags ^ sign);           \
        const Lanes##twice half = lanes##twice##_of(UINT##bits##_MAX);                             \
        Lanes##twice pairs =                                                                       \
            lanes##twice##_min(high << (bits) | (low & half), (high & ~half) | low >> (bits));     \
        FOR_EACH_FOLD(twice) pairs = lanes##twice##_min(pairs, FOLDED(twice, pairs));              \
        return (int##bits##_t)(pairs[0] ^ sign);                                                   \
    }

LANES_TAG_OF_LEAST(16, 32)
LANES_TAG_OF_LEAST(32, 64)

/* What each lane's round starts with, where the first starts with `start` and each does
 * t = max(t + step, floor), or min: compiler/opt/scans.h. A lane composes its round with the one
 * before, then with the two before those, and so on. Half the extreme stands in for no floor, as
 * the proof of width has left room to add steps to that. */
#define LANES_SCAN(bits)                                                                           \
    BBP_INLINE Lanes##bits lanes##bits##_scan(Mask##bits mask, int64_t start, Lanes##bits step,    \
                                              Lanes##bits floor, bool is_least, bool is_down)      \
    {                                                                                              \
        const Lanes##bits lane = {NUMBERS_##bits},                                                 \
                          turn = lanes##bits##_of(is_down ? LANES_OF(bits) - 1 : 0);               \
        const Lanes##bits round = lane ^ turn,                                                     \
                          none = lanes##bits##_of(is_least ? INT##bits##_MAX / 2 + 1               \
                                                           : INT##bits##_MIN / 2);                 \
        const Lanes##bits previous = ((round - 1) ^ turn) & (2 * LANES_OF(bits) - 1);              \
        floor = is_least ? lanes##bits##_min(floor, none) : lanes##bits##_max(floor, none);        \
        floor = SHIFTED(bits, lanes##bits##_select(mask, floor, none), lanes##bits##_of(start),    \
                        previous);                                                                 \
        step = SHIFTED(bits, lanes##bits##_keep(mask, step), (Lanes##bits){0}, previous);          \
        _Pragma("GCC unroll 5") for (uint##bits##_t half = 1; half < LANES_OF(bits); half *= 2)    \
        {                                                                                          \
            const Lanes##bits is_later = (Lanes##bits)((round & half) != 0);                       \
            const Lanes##bits earlier =                                                            \
                ((((round & (uint##bits##_t) - half) - 1) & is_later) | (round & ~is_later)) ^     \
                turn;                                                                              \
            const Lanes##bits lifted = SHUFFLED(floor, earlier) + (step & is_later);               \
            floor =                                                                                \
                is_least ? lanes##bits##_min(floor, lifted) : lanes##bits##_max(floor, lifted);    \
            step += SHUFFLED(step, earlier) & is_later;                                            \
        }                                                                                          \
        return floor;                                                                              \
    }

LANES_SCAN(16)
LANES_SCAN(32)

/* A word of a set for each child. A vector of narrower lanes is several parts of WORD_LANES. */

#define WORD_LANES (LANE_BYTES / 8)
#define FOR_EACH_PART(bits)                                                                        \
    _Pragma("GCC unroll 4") for (int part = 0; part < WORD_LANES * 64 / (bits); part += WORD_LANES)

#define LANES_PARTS(bits)                                                                          \
    typedef uint##bits##_t Part##bits __attribute__((vector_size(WORD_LANES * (bits) / 8)));       \
    typedef union {                                                                                \
        Lanes##bits whole;                                                                         \
        Part##bits parts[64 / (bits)];                                                             \
    } Parts##bits;

LANES_PARTS(16)
LANES_PARTS(32)
LANES_PARTS(64)

/* Those of the lanes that have their bit, side by side from the first lane on. */
BBP_INLINE Lanes64 lanes64_compress(Lanes64 a, unsigned bits)
{
#if LANE_BYTES == 64
    return (Lanes64)__builtin_ia32_compressdi512_mask((Signed64)a, (Signed64)a, (Mask64)bits);
#else
#define HALVES_OF(a, b, c, d)                                                                      \
    {                                                                                              \
        2 * (a), 2 * (a) + 1, 2 * (b), 2 * (b) + 1, 2 * (c), 2 * (c) + 1, 2 * (d), 2 * (d) + 1     \
    }
    /* The last lane comes next in any case. */
    static const Signed32 orders[8] = {
        HALVES_OF(3, 3, 3, 3), HALVES_OF(0, 3, 3, 3), HALVES_OF(1, 3, 3, 3), HALVES_OF(0, 1, 3, 3),
        HALVES_OF(2, 3, 3, 3), HALVES_OF(0, 2, 3, 3), HALVES_OF(1, 2, 3, 3), HALVES_OF(0, 1, 2, 3)};
    return (Lanes64)__builtin_ia32_permvarsi256((Signed32)a, orders[bits & 7]);
#endif
}

/* Returns the list's new count. The greatest lane stands for the greatest int. */
#define LANES_PUSH(bits)                                                                           \
    BBP_INLINE int64_t lanes##bits##_push(BbpList list, Mask##bits mask, Lanes##bits a)            \
    {                                                                                              \
        typedef int##bits##_t Narrow __attribute__((vector_size(sizeof(Part##bits))));             \
        const Parts##bits all = {a};                                                               \
        const uint64_t pushed = lanes##bits##_bits(mask);                                          \
        FOR_EACH_PART(bits)                                                                        \
        {                                                                                          \
            const unsigned own = pushed >> part & ((1U << WORD_LANES) - 1);                        \
            Lanes64 wide = (Lanes64)WIDENED_##bits((Narrow)all.parts[part / WORD_LANES]);          \
            wide |= (Lanes64)(wide == INT##bits##_MAX) >> 1;                                       \
            *(Stored64 *)(list.at + list.count) = lanes64_compress(wide, own);                     \
            list.count += __builtin_popcount(own);                                                 \
        }                                                                                          \
        return list.count;                                                                         \
    }

#define WIDENED_16(part) __builtin_convertvector(part, Signed64)
#if defined __clang__
#define WIDENED_32 WIDENED_16
#elif LANE_BYTES == 64 /* gcc would convert each half by itself */
#define WIDENED_32(part) __builtin_ia32_pmovsxdq512_mask(part, (Signed64){0}, -1)
#else
#define WIDENED_32 __builtin_ia32_pmovsxdq256
#endif

LANES_PUSH(16)
LANES_PUSH(32)

BBP_INLINE Lanes64 words_bit(int64_t first_member)
{
    return lanes64_of(1) << (lanes64_count_from(first_member) & 63);
}

/* The same for one word of a longer set. */
BBP_INLINE Lanes64 words_single(int64_t first_member, int64_t word)
{
    Mask64 is_here = lanes64_equal(lanes64_count_from(first_member) >> 6, lanes64_of(word));
    return lanes64_select(is_here, words_bit(first_member), lanes64_of(0));
}

/* A bit for each lane. */
BBP_INLINE uint64_t words_empty(Lanes64 words)
{
    return lanes64_bits(lanes64_equal(words, lanes64_of(0)));
}

BBP_INLINE Lanes64 words_count(Lanes64 words)
{
    words -= words >> 1 & 0x5555555555555555U;
    words = (words & 0x3333333333333333U) + (words >> 2 & 0x3333333333333333U);
    words = (words + (words >> 4)) & 0x0f0f0f0f0f0f0f0fU;
    words += words >> 8;
    words += words >> 16;
    return (words + (words >> 32)) & 127;
}

BBP_INLINE Reals reals_of(double value)
{
    return (Reals)lanes64_of(real_bits(value));
}

BBP_INLINE Reals reals_from_ints(Lanes64 a)
{
#if LANE_BYTES == 64
    return __builtin_convertvector((Signed64)a, Reals);
#else
    /* AVX2 cannot convert them, so each half is planted in the mantissa of a power of two. */
    const Reals low = (Reals)((a & UINT32_MAX) | (Lanes64)reals_of(0x1p52));
    const Reals high = (Reals)(a >> 32 ^ (Lanes64)reals_of(0x1p84 + 0x1p63));
    return high - reals_of(0x1p84 + 0x1p63 + 0x1p52) + low;
#endif
}

#if LANE_BYTES == 64
#define REALS_ROUNDED(a, mode) __builtin_ia32_rndscalepd_mask(a, mode, a, 255, 4)
#else
#define REALS_ROUNDED __builtin_ia32_roundpd256
#endif

BBP_INLINE Lanes64 lanes64_floor(Reals a)
{
    return (Lanes64) __builtin_convertvector(REALS_ROUNDED(a, 9), Signed64);
}

BBP_INLINE Lanes64 lanes64_ceil(Reals a)
{
    return (Lanes64) __builtin_convertvector(REALS_ROUNDED(a, 10), Signed64);
}

BBP_INLINE Reals reals_abs(Reals a)
{
    return (Reals)((Lanes64)a & lanes64_of(INT64_MAX));
}

BBP_INLINE Reals reals_select(Mask64 mask, Reals a, Reals b)
{
    return (Reals)lanes64_select(mask, (Lanes64)a, (Lanes64)b);
}

BBP_INLINE Reals reals_keep(Mask64 mask, Reals a)
{
    return (Reals)lanes64_keep(mask, (Lanes64)a);
}

BBP_INLINE Reals reals_min(Reals a, Reals b)
{
#if LANE_BYTES == 32
    return __builtin_ia32_minpd256(a, b);
#else
    return reals_select(reals_less(a, b), a, b);
#endif
}

BBP_INLINE Reals reals_max(Reals a, Reals b)
{
#if LANE_BYTES == 32
    return __builtin_ia32_maxpd256(a, b);
#else
    return reals_select(reals_less(b, a), a, b);
#endif
}

/* bbp_cost_of_real in each lane. */
BBP_INLINE Lanes64 reals_as_costs(Reals a)
{
    Lanes64 bits = (Lanes64)a;
    return lanes64_select(lanes64_less(bits, lanes64_of(0)), lanes64_of(INT64_MIN) - bits, bits);
}

/* A batch has a lane for each of its `nodes`. An element is named by its place in the first. */

BBP_INLINE const void *lanes_in_node(BbpNode *const *nodes, int lane, const void *element)
{
    return (const char *)nodes[lane] + ((const char *)element - (const char *)nodes[0]);
}

#define FOR_EACH_LANE(count) _Pragma("GCC unroll 32") for (int lane_ = 0; lane_ < (count); lane_++)
#define OF_NODES(Vector, first, count, element)                                                    \
    __extension__({                                                                                \
        Vector all_ = {0};                                                                         \
        FOR_EACH_LANE(count)                                                                       \
        all_[lane_] = *(__typeof__(&(element)))lanes_in_node(nodes, (first) + lane_, &(element));  \
        all_;                                                                                      \
    })
#define LANES_OF_NODES(bits, first, element) OF_NODES(Lanes##bits, first, LANES_OF(bits), element)
#define REALS_OF_NODES(first, element) OF_NODES(Reals, first, WORD_LANES, element)

BBP_INLINE Lanes64 words_of_nodes(BbpNode *const *nodes, int first, const uint64_t *word)
{
    return LANES_OF_NODES(64, first, *word);
}

BBP_INLINE uint64_t word_of_any_node(BbpNode *const *nodes, int count, const uint64_t *word)
{
    uint64_t any = 0;
    for (int lane = 0; lane < count; lane++)
        any |= *(const uint64_t *)lanes_in_node(nodes, lane, word);
    return any;
}

/* For each of the set's `count` possible members, the nodes that have it. */
#define LANES_SPREAD_SET(bits)                                                                     \
    BBP_INLINE void lanes##bits##_spread_set(Mask##bits *masks, BbpNode *const *nodes, int from,   \
                                             const uint64_t *set, int64_t count)                   \
    {                                                                                              \
        typedef uint##bits##_t Piece __attribute__((may_alias));                                   \
        for (int64_t first = 0; first < count; first += (bits)) {                                  \
            Lanes##bits rest = LANES_OF_NODES(bits, from, ((const Piece *)set)[first / (bits)]);   \
            const Lanes##bits one = lanes##bits##_of(1);                                           \
            for (int64_t at = first; at < int_min(first + (bits), count); at++, rest >>= 1)        \
                masks[at] = lanes##bits##_equal(rest & one, one);                                  \
        }                                                                                          \
    }

LANES_SPREAD_SET(16)
LANES_SPREAD_SET(32)
LANES_SPREAD_SET(64)

BBP_INLINE void *lanes_array(BbpThread *thread, Scratch *scratch, int64_t count)
{
    char *room = scratch_take(thread, scratch, count + 1, LANE_BYTES);
    return room + (-(uintptr_t)room & (LANE_BYTES - 1));
}

#endif
#endif
