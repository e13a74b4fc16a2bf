/* A lane for each child, at 16, 32 and 64 bits, on AVX-512 or AVX2. Lanes hold signed numbers in
 * unsigned types, so that + - and * wrap in the lanes that are masked off. A mask takes & | ^ ~. */
#ifndef BBP_ENGINE_LANES_H
#define BBP_ENGINE_LANES_H

#include "bbp.h"
#include "engine/storage.h"

#if defined(__AVX512BW__) && defined(__AVX512DQ__)
#define LANE_BYTES 64
#elif defined(__AVX2__)
#define LANE_BYTES 32
#else
#define LANE_BYTES 0
#endif

/* What a screen says of one vector of children, a bit for each. */
typedef struct {
    uint64_t generated, alive;
} Screened;

#if LANE_BYTES
#include <immintrin.h>

#define LANES_TYPES(bits)                                                                          \
    typedef uint##bits##_t Lanes##bits __attribute__((vector_size(LANE_BYTES)));                   \
    typedef int##bits##_t Signed##bits __attribute__((vector_size(LANE_BYTES)));

LANES_TYPES(16)
LANES_TYPES(32)
LANES_TYPES(64)
typedef double Reals __attribute__((vector_size(LANE_BYTES)));

#define LANES_BINARY(Result, name, Operand, value)                                                 \
    BBP_INLINE Result name(Operand a, Operand b)                                                   \
    {                                                                                              \
        return (Result)(value);                                                                    \
    }

#if LANE_BYTES == 64

typedef __mmask32 Mask16;
typedef __mmask16 Mask32;
typedef __mmask8 Mask64;

#define LANES_INSTRUCTIONS(bits)                                                                   \
    LANES_BINARY(Lanes##bits, lanes##bits##_min, Lanes##bits,                                      \
                 _mm512_min_epi##bits((__m512i)a, (__m512i)b))                                     \
    LANES_BINARY(Lanes##bits, lanes##bits##_max, Lanes##bits,                                      \
                 _mm512_max_epi##bits((__m512i)a, (__m512i)b))                                     \
    LANES_BINARY(Mask##bits, lanes##bits##_less, Lanes##bits,                                      \
                 _mm512_cmplt_epi##bits##_mask((__m512i)a, (__m512i)b))                            \
    LANES_BINARY(Mask##bits, lanes##bits##_at_most, Lanes##bits,                                   \
                 _mm512_cmple_epi##bits##_mask((__m512i)a, (__m512i)b))                            \
    LANES_BINARY(Mask##bits, lanes##bits##_equal, Lanes##bits,                                     \
                 _mm512_cmpeq_epi##bits##_mask((__m512i)a, (__m512i)b))                            \
    LANES_BINARY(Mask##bits, lanes##bits##_differ, Lanes##bits,                                    \
                 _mm512_cmpneq_epi##bits##_mask((__m512i)a, (__m512i)b))                           \
    BBP_INLINE Lanes##bits lanes##bits##_select(Mask##bits mask, Lanes##bits a, Lanes##bits b)     \
    {                                                                                              \
        return (Lanes##bits)_mm512_mask_mov_epi##bits((__m512i)b, mask, (__m512i)a);               \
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

LANES_INSTRUCTIONS(16)
LANES_INSTRUCTIONS(32)
LANES_INSTRUCTIONS(64)
LANES_BINARY(Mask64, reals_less, Reals, _mm512_cmp_pd_mask(a, b, _CMP_LT_OQ))
LANES_BINARY(Mask64, reals_at_most, Reals, _mm512_cmp_pd_mask(a, b, _CMP_LE_OQ))
LANES_BINARY(Mask64, reals_equal, Reals, _mm512_cmp_pd_mask(a, b, _CMP_EQ_OQ))
LANES_BINARY(Reals, reals_min, Reals, _mm512_min_pd(a, b))
LANES_BINARY(Reals, reals_max, Reals, _mm512_max_pd(a, b))

#else

typedef Signed16 Mask16;
typedef Signed32 Mask32;
typedef Signed64 Mask64;

#define LANES_INSTRUCTIONS(bits, ...)                                                              \
    LANES_BINARY(Mask##bits, lanes##bits##_less, Lanes##bits, (Signed##bits)a < (Signed##bits)b)   \
    LANES_BINARY(Mask##bits, lanes##bits##_at_most, Lanes##bits,                                   \
                 (Signed##bits)a <= (Signed##bits)b)                                               \
    LANES_BINARY(Mask##bits, lanes##bits##_equal, Lanes##bits, a == b)                             \
    LANES_BINARY(Mask##bits, lanes##bits##_differ, Lanes##bits, a != b)                            \
    BBP_INLINE Lanes##bits lanes##bits##_select(Mask##bits mask, Lanes##bits a, Lanes##bits b)     \
    {                                                                                              \
        return (Lanes##bits)_mm256_blendv_epi8((__m256i)b, (__m256i)a, (__m256i)mask);             \
    }                                                                                              \
    BBP_INLINE Mask##bits lanes##bits##_mask(uint64_t lanes)                                       \
    {                                                                                              \
        const Lanes##bits own = {__VA_ARGS__};                                                     \
        return (Mask##bits)((own & (uint##bits##_t)lanes) == own);                                 \
    }                                                                                              \
    BBP_INLINE bool lanes##bits##_any(Mask##bits mask)                                             \
    {                                                                                              \
        return _mm256_movemask_epi8((__m256i)mask) != 0;                                           \
    }

LANES_INSTRUCTIONS(16, 1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096, 8192, 16384, 32768)
LANES_INSTRUCTIONS(32, 1, 2, 4, 8, 16, 32, 64, 128)
LANES_INSTRUCTIONS(64, 1, 2, 4, 8)
LANES_BINARY(Lanes16, lanes16_min, Lanes16, _mm256_min_epi16((__m256i)a, (__m256i)b))
LANES_BINARY(Lanes16, lanes16_max, Lanes16, _mm256_max_epi16((__m256i)a, (__m256i)b))
LANES_BINARY(Lanes32, lanes32_min, Lanes32, _mm256_min_epi32((__m256i)a, (__m256i)b))
LANES_BINARY(Lanes32, lanes32_max, Lanes32, _mm256_max_epi32((__m256i)a, (__m256i)b))
LANES_BINARY(Lanes64, lanes64_min, Lanes64, lanes64_select(lanes64_less(a, b), a, b))
LANES_BINARY(Lanes64, lanes64_max, Lanes64, lanes64_select(lanes64_less(b, a), a, b))
LANES_BINARY(Mask64, reals_less, Reals, a < b)
LANES_BINARY(Mask64, reals_at_most, Reals, a <= b)
LANES_BINARY(Mask64, reals_equal, Reals, a == b)
LANES_BINARY(Reals, reals_min, Reals, _mm256_min_pd(a, b))
LANES_BINARY(Reals, reals_max, Reals, _mm256_max_pd(a, b))

BBP_INLINE uint64_t lanes16_bits(Mask16 mask)
{
    __m128i low = _mm256_castsi256_si128((__m256i)mask);
    return (uint16_t)_mm_movemask_epi8(
        _mm_packs_epi16(low, _mm256_extracti128_si256((__m256i)mask, 1)));
}

BBP_INLINE uint64_t lanes32_bits(Mask32 mask)
{
    return (uint8_t)_mm256_movemask_ps((__m256)mask);
}

BBP_INLINE uint64_t lanes64_bits(Mask64 mask)
{
    return (uint8_t)_mm256_movemask_pd((__m256d)mask);
}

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
        static const uint##bits##_t steps[] = {0,  1,  2,  3,  4,  5,  6,  7,  8,  9,  10,         \
                                               11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21,         \
                                               22, 23, 24, 25, 26, 27, 28, 29, 30, 31};            \
        return lanes##bits##_load(steps) + lanes##bits##_of(first);                                \
    }                                                                                              \
    BBP_INLINE Lanes##bits lanes##bits##_cutoff(BbpCost cutoff)                                    \
    {                                                                                              \
        return lanes##bits##_of(int_max(int_min(cutoff, INT##bits##_MAX), INT##bits##_MIN));       \
    }                                                                                              \
    BBP_INLINE Lanes##bits lanes##bits##_abs(Lanes##bits a)                                        \
    {                                                                                              \
        return lanes##bits##_max(a, -a);                                                           \
    }                                                                                              \
    /* The least of the masked lanes, or with a sign of -1 the greatest. */                        \
    BBP_INLINE int64_t lanes##bits##_extreme(Mask##bits mask, Lanes##bits a, int sign)             \
    {                                                                                              \
        int64_t least = INT64_MAX / 2;                                                             \
        for (uint64_t rest = lanes##bits##_bits(mask); rest; rest &= rest - 1)                     \
            least = int_min(least, sign * (int64_t)(int##bits##_t)a[__builtin_ctzll(rest)]);       \
        return sign * least;                                                                       \
    }

LANES_COMMON(16)
LANES_COMMON(32)
LANES_COMMON(64)

BBP_INLINE Reals reals_of(double value)
{
    return (Reals)lanes64_of(real_bits(value));
}

BBP_INLINE Reals reals_from_ints(Lanes64 a)
{
    return __builtin_convertvector((Signed64)a, Reals);
}

BBP_INLINE Reals reals_abs(Reals a)
{
    return (Reals)((Lanes64)a & lanes64_of(INT64_MAX));
}

BBP_INLINE Reals reals_select(Mask64 mask, Reals a, Reals b)
{
    return (Reals)lanes64_select(mask, (Lanes64)a, (Lanes64)b);
}

/* bbp_cost_of_real in each lane. */
BBP_INLINE Lanes64 reals_as_costs(Reals a)
{
    Lanes64 bits = (Lanes64)a;
    return lanes64_select(lanes64_less(bits, lanes64_of(0)), lanes64_of(INT64_MIN) - bits, bits);
}

BBP_INLINE void *lanes_array(BbpThread *thread, Scratch *scratch, int64_t count)
{
    char *room = scratch_take(thread, scratch, count + 1, LANE_BYTES);
    return room + (-(uintptr_t)room & (LANE_BYTES - 1));
}

#endif
#endif
