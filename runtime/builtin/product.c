/* The product of two matrices, for opt/products.c. */
#include "builtin/vectors.h"

#ifdef __x86_64__

/* A mask of the first so many of four. */
VECTOR_INLINE __m256i first_lanes(int64_t count)
{
    return _mm256_cmpgt_epi64(_mm256_set1_epi64x(count), _mm256_setr_epi64x(0, 1, 2, 3));
}

VECTOR_INLINE bool fit_32_bits(const BbpNumber *numbers, int64_t count)
{
    const __m256i half = _mm256_set1_epi64x(INT64_C(1) << 31);
    int64_t whole = count / 4 * 4;
    __m256i bits =
        _mm256_add_epi64(load_numbers(numbers + whole), half) & first_lanes(count - whole);
    for (int64_t at = 0; at < whole; at += 4)
        bits |= _mm256_add_epi64(load_numbers(numbers + at), half);
    return _mm256_testz_si256(bits, _mm256_set1_epi64x(-(INT64_C(1) << 32)));
}

typedef struct {
    BbpNumber *matrix;
    const BbpNumber *left, *right;
    int64_t rows, columns, terms;
} Product;

/* For the `blocks` vectors of columns from `at` on. */
VECTOR_INLINE void multiply_columns(Product product, int64_t at, const int blocks)
{
    BbpNumber *cells = product.matrix + at;
    for (int64_t row = 0; row < product.rows; row++, cells += product.columns) {
        __m256i sums[FEW_BLOCKS] = {0};
        const BbpNumber *others = product.right + at;
        for (int64_t term = 0; term < product.terms; term++, others += product.columns) {
            __m256i factor = _mm256_set1_epi64x(product.left++->integer);
            EACH_BLOCK (blocks)
                sums[b] = _mm256_add_epi64(sums[b],
                                           _mm256_mul_epi32(factor, load_numbers(others + 4 * b)));
        }
        EACH_BLOCK (blocks)
            _mm256_storeu_si256((__m256i *)(cells + 4 * b), sums[b]);
    }
}

VECTOR_CODE static bool multiply_in_lanes(Product product)
{
    if (!fit_32_bits(product.left, product.rows * product.terms) ||
        !fit_32_bits(product.right, product.terms * product.columns))
        return false;
    /* Last first, since the end of each row runs over into the start of the next. */
    const int64_t strip = 4 * FEW_BLOCKS;
    for (int64_t at = (product.columns + strip - 1) / strip * strip - strip; at >= 0; at -= strip) {
        int64_t rest = product.columns - at;
        if (rest > 12)
            multiply_columns(product, at, FEW_BLOCKS);
        else if (rest > 8)
            multiply_columns(product, at, 3);
        else if (rest > 4)
            multiply_columns(product, at, 2);
        else
            multiply_columns(product, at, 1);
    }
    return true;
}

#endif

void bbp_product(BbpNumber *product, const BbpNumber *left, const BbpNumber *right, int64_t rows,
                 int64_t columns, int64_t terms)
{
#ifdef __x86_64__
    if (has_vectors() && multiply_in_lanes((Product){product, left, right, rows, columns, terms}))
        return;
#endif
    memset(product, 0, (size_t)(rows * columns) * sizeof *product);
    for (int64_t row = 0; row < rows; row++)
        for (int64_t term = 0; term < terms; term++)
            for (int64_t column = 0; column < columns; column++)
                product[row * columns + column].integer +=
                    left[row * terms + term].integer * right[term * columns + column].integer;
}
