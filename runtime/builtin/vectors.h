/* For built-ins with a form in AVX2, which they use where the processor has that. */
#ifndef BBP_BUILTIN_VECTORS_H
#define BBP_BUILTIN_VECTORS_H

#include "bbp.h"

#ifdef __x86_64__
#include <immintrin.h>

#define VECTOR_CODE __attribute__((target("avx2,bmi,bmi2")))
#define VECTOR_INLINE static inline VECTOR_CODE __attribute__((always_inline))
/* Loops b over the vectors of a row. */
#define EACH_BLOCK(blocks) _Pragma("GCC unroll 4") for (int b = 0; b < (blocks); b++)

enum {
    FEW_BLOCKS = 4 /* that stay in registers */
};

static inline bool has_vectors(void)
{
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2");
}

VECTOR_INLINE __m256i load_numbers(const BbpNumber *numbers)
{
    return _mm256_loadu_si256((const __m256i *)numbers);
}

#endif
#endif
