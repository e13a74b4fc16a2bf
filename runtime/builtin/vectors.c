#include "builtin/vectors.h"

#ifdef __x86_64__
#include <immintrin.h>

#define VECTOR_CODE __attribute__((target("avx512f,avx512dq,avx512bw,bmi,bmi2")))
#define VECTOR_INLINE static inline VECTOR_CODE __attribute__((always_inline))
/* Loops b over the vectors of a row. */
#define EACH_BLOCK(blocks) _Pragma("GCC unroll 4") for (int b = 0; b < (blocks); b++)

enum {
    LANES = 16,
    MOST_BLOCKS = 4, /* so that a set of columns is one word */
    MOST_COLUMNS = LANES * MOST_BLOCKS,
    /* The rows times the largest entry stay below an eighth of this. Then a path is this long only
     * if it takes a forbidden pair, and nothing overflows. */
    NO_PATH = 1 << 28,
    FORBIDDEN = 2 * NO_PATH,
};

typedef int32_t __attribute__((may_alias)) Cell;

typedef struct {
    __m512i *cells; /* each row less its least entry */
    _Alignas(64) int32_t price[MOST_COLUMNS];
    uint8_t owner[MOST_COLUMNS + 1], column_of[MOST_COLUMNS];
    uint64_t columns, unowned;
    int64_t total;
} Matching;

static bool has_vectors(void)
{
    return __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512bw") &&
           __builtin_cpu_supports("bmi2");
}

VECTOR_INLINE __mmask16 block_of(uint64_t columns, int block)
{
    return (__mmask16)(columns >> LANES * block);
}

/* Eight entries as 32-bit numbers; those that are missing are forbidden too. */
VECTOR_INLINE __m256i narrow(const BbpNumber *entries, __mmask8 present, __m512i *magnitudes)
{
    const __m512i forbidden = _mm512_set1_epi64(INT64_MAX);
    __m512i wide = _mm512_mask_loadu_epi64(forbidden, present, entries);
    __mmask8 allowed = _mm512_cmpneq_epi64_mask(wide, forbidden);
    *magnitudes = _mm512_mask_or_epi64(*magnitudes, allowed, *magnitudes, _mm512_abs_epi64(wide));
    return _mm512_mask_cvtepi64_epi32(_mm256_set1_epi32(FORBIDDEN), allowed, wide);
}

/* Takes out each row's least entry, and prices each column at its least if all must be used.
 * Returns false if the numbers are too large. */
VECTOR_INLINE bool reduce(Matching *matching, const BbpNumber *matrix, int rows, int columns,
                          const int blocks)
{
    __m512i magnitudes = _mm512_setzero_si512();
    __m512i prices[MOST_BLOCKS];
    int32_t worst = 0;
    EACH_BLOCK (blocks)
        prices[b] = _mm512_set1_epi32(rows == columns ? FORBIDDEN : 0);
    for (int row = 0; row < rows; row++) {
        __m512i cells[MOST_BLOCKS];
        __m512i least = _mm512_set1_epi32(FORBIDDEN);
        EACH_BLOCK (blocks) {
            const BbpNumber *entries = matrix + row * columns + LANES * b;
            __mmask16 present = block_of(matching->columns, b);
            __m256i low = narrow(entries, (__mmask8)present, &magnitudes);
            __m256i high = narrow(entries + 8, (__mmask8)(present >> 8), &magnitudes);
            cells[b] = _mm512_inserti64x4(_mm512_castsi256_si512(low), high, 1);
            least = _mm512_min_epi32(least, cells[b]);
        }
        int32_t taken = _mm512_reduce_min_epi32(least);
        matching->total += taken;
        worst = taken > worst ? taken : worst;
        EACH_BLOCK (blocks) {
            cells[b] = _mm512_sub_epi32(cells[b], _mm512_set1_epi32(taken));
            matching->cells[row * blocks + b] = cells[b];
            prices[b] = _mm512_min_epi32(prices[b], cells[b]);
        }
    }
    if (_mm512_cmpge_epu64_mask(
            _mm512_mullo_epi64(_mm512_min_epu64(magnitudes, _mm512_set1_epi64(NO_PATH)),
                               _mm512_set1_epi64(rows)),
            _mm512_set1_epi64(NO_PATH / 8)))
        return false;
    bool is_hopeless = worst >= NO_PATH;
    __m512i sum = _mm512_setzero_si512();
    EACH_BLOCK (blocks) {
        prices[b] = _mm512_maskz_mov_epi32(block_of(matching->columns, b), prices[b]);
        is_hopeless |= _mm512_cmpge_epi32_mask(prices[b], _mm512_set1_epi32(NO_PATH)) != 0;
        sum = _mm512_add_epi32(sum, _mm512_min_epi32(prices[b], _mm512_set1_epi32(NO_PATH / 2)));
        _mm512_store_si512(&matching->price[LANES * b], prices[b]);
    }
    matching->total = is_hopeless ? INT64_MAX : matching->total + _mm512_reduce_add_epi32(sum);
    return true;
}

VECTOR_INLINE void match(Matching *matching, int row, int column)
{
    matching->owner[column] = (uint8_t)row;
    matching->column_of[row] = (uint8_t)column;
}

/* Matches the rows that can have a column for nothing, and returns the others. */
VECTOR_INLINE uint64_t match_free_of_charge(Matching *matching, int rows, const int blocks)
{
    uint64_t waiting = 0;
    for (int row = 0; row < rows; row++) {
        uint64_t tight = 0;
        EACH_BLOCK (blocks)
            tight |=
                (uint64_t)_mm512_cmpeq_epi32_mask(matching->cells[row * blocks + b],
                                                  _mm512_load_si512(&matching->price[LANES * b]))
                << LANES * b;
        tight &= matching->unowned;
        match(matching, row,
              (int)_tzcnt_u64(tight)); /* with none, the spare column, to save a branch */
        matching->unowned &= ~(tight & -tight);
        waiting |= (uint64_t)(tight == 0) << row;
    }
    return waiting;
}

/* Dijkstra's search from the row to a column without an owner. It gives up once the total is sure
 * to reach the limit. */
VECTOR_INLINE void augment(Matching *matching, int start, int64_t limit, const int blocks)
{
    __m512i distance[MOST_BLOCKS], via[MOST_BLOCKS], price[MOST_BLOCKS];
    EACH_BLOCK (blocks) {
        distance[b] = _mm512_set1_epi32(INT32_MAX);
        via[b] = _mm512_setzero_si512();
        price[b] = _mm512_load_si512(&matching->price[LANES * b]);
    }
    uint64_t open = matching->columns;
    uint64_t nearest = 0;
    int32_t length = 0;
    for (int row = start, base = 0;;) {
        __m512i least = _mm512_set1_epi32(INT32_MAX);
        EACH_BLOCK (blocks) {
            __m512i through =
                _mm512_add_epi32(_mm512_sub_epi32(matching->cells[row * blocks + b], price[b]),
                                 _mm512_set1_epi32(base));
            via[b] =
                _mm512_mask_set1_epi32(via[b], _mm512_cmplt_epi32_mask(through, distance[b]), row);
            distance[b] = _mm512_min_epi32(distance[b], through);
            least = _mm512_mask_min_epi32(least, block_of(open, b), least, distance[b]);
        }
        length = _mm512_reduce_min_epi32(least);
        if (length >= NO_PATH || matching->total + length >= limit) {
            matching->total = length >= NO_PATH ? INT64_MAX : matching->total + length;
            return;
        }
        nearest = 0;
        EACH_BLOCK (blocks)
            nearest |= (uint64_t)_mm512_mask_cmpeq_epi32_mask(block_of(open, b), distance[b],
                                                              _mm512_set1_epi32(length))
                       << LANES * b;
        if (nearest & matching->unowned)
            break;
        int column = (int)_tzcnt_u64(nearest);
        open &= ~(nearest & -nearest);
        row = matching->owner[column];
        /* A matched pair costs nothing, which gives the row's own price. */
        base = length + matching->price[column] -
               ((const Cell *)matching->cells)[row * blocks * LANES + column];
    }
    _Alignas(64) int32_t came_from[MOST_COLUMNS];
    EACH_BLOCK (blocks) {
        __m512i saved = _mm512_sub_epi32(_mm512_set1_epi32(length), distance[b]);
        _mm512_store_si512(&matching->price[LANES * b],
                           _mm512_mask_sub_epi32(price[b], block_of(matching->columns & ~open, b),
                                                 price[b], saved));
        _mm512_store_si512(&came_from[LANES * b], via[b]);
    }
    matching->total += length;
    int column = (int)_tzcnt_u64(nearest & matching->unowned);
    matching->unowned &= ~((uint64_t)1 << column);
    for (int row = -1; row != start;) {
        row = came_from[column];
        int freed = matching->column_of[row];
        match(matching, row, column);
        column = freed;
    }
}

VECTOR_INLINE bool solve(const BbpNumber *matrix, int rows, int columns, int64_t limit,
                         BbpNumber *work, int64_t *total, const int blocks)
{
    Matching matching;
    matching.cells = (__m512i *)((char *)work + (-(uintptr_t)work & 63));
    matching.columns = matching.unowned = UINT64_MAX >> (64 - columns);
    matching.total = 0;
    if (!reduce(&matching, matrix, rows, columns, blocks))
        return false;
    uint64_t waiting = matching.total < limit ? match_free_of_charge(&matching, rows, blocks) : 0;
    for (; waiting && matching.total < limit; waiting &= waiting - 1)
        augment(&matching, (int)_tzcnt_u64(waiting), limit, blocks);
    *total = matching.total;
    return true;
}

VECTOR_CODE static bool solve_by_width(const BbpNumber *matrix, int rows, int columns,
                                       int64_t limit, BbpNumber *work, int64_t *total)
{
    switch ((columns + LANES - 1) / LANES) {
    case 1:
        return solve(matrix, rows, columns, limit, work, total, 1);
    case 2:
        return solve(matrix, rows, columns, limit, work, total, 2);
    case 3:
        return solve(matrix, rows, columns, limit, work, total, 3);
    default:
        return solve(matrix, rows, columns, limit, work, total, 4);
    }
}

bool bbp_vectors_assignment(const BbpNumber *matrix, int64_t rows, int64_t columns, int64_t limit,
                            BbpNumber *work, int64_t *total)
{
    return columns <= MOST_COLUMNS && has_vectors() &&
           solve_by_width(matrix, (int)rows, (int)columns, limit, work, total);
}

VECTOR_INLINE __mmask8 first_lanes(int64_t count)
{
    return count >= 8 ? 0xff : count <= 0 ? 0 : (__mmask8)((1U << count) - 1);
}

VECTOR_INLINE bool fit_32_bits(const BbpNumber *numbers, int64_t count)
{
    __m512i magnitudes = _mm512_setzero_si512();
    for (int64_t at = 0; at < count; at += 8)
        magnitudes = _mm512_or_si512(magnitudes, _mm512_abs_epi64(_mm512_maskz_loadu_epi64(
                                                     first_lanes(count - at), numbers + at)));
    return !_mm512_test_epi64_mask(magnitudes, _mm512_set1_epi64(~(int64_t)INT32_MAX));
}

/* For the `blocks` vectors of columns from `at` on. */
VECTOR_INLINE void add_columns(BbpNumber *matrix, const BbpNumber *left, const BbpNumber *right,
                               const int64_t shape[3], int64_t at, const int blocks)
{
    const int64_t rows = shape[0], columns = shape[1], terms = shape[2];
    const __mmask8 lanes[2] = {first_lanes(columns - at), first_lanes(columns - at - 8)};
    for (BbpNumber *cells = matrix + at; cells < matrix + rows * columns; cells += columns) {
        __m512i sums[2];
        EACH_BLOCK (blocks)
            sums[b] = _mm512_maskz_loadu_epi64(lanes[b], cells + 8 * b);
        for (int64_t term = 0; term < terms; term++) {
            if (!left++->integer)
                continue;
            __m512i factor = _mm512_set1_epi64(left[-1].integer);
            const BbpNumber *others = right + term * columns + at;
            EACH_BLOCK (blocks)
                sums[b] = _mm512_add_epi64(
                    sums[b],
                    _mm512_maskz_mul_epi32(lanes[b], factor,
                                           _mm512_maskz_loadu_epi64(lanes[b], others + 8 * b)));
        }
        EACH_BLOCK (blocks)
            _mm512_mask_storeu_epi64(cells + 8 * b, lanes[b], sums[b]);
    }
}

VECTOR_CODE static bool add_product(BbpNumber *matrix, const BbpNumber *left,
                                    const BbpNumber *right, int64_t rows, int64_t columns,
                                    int64_t terms)
{
    const int64_t shape[3] = {rows, columns, terms};
    if (!fit_32_bits(left, rows * terms) || !fit_32_bits(right, terms * columns))
        return false;
    int64_t at = 0;
    for (; at + 8 < columns; at += 16)
        add_columns(matrix, left, right, shape, at, 2);
    if (at < columns)
        add_columns(matrix, left, right, shape, at, 1);
    return true;
}

bool bbp_vectors_add_product(BbpNumber *matrix, const BbpNumber *left, const BbpNumber *right,
                             int64_t rows, int64_t columns, int64_t terms)
{
    return has_vectors() && add_product(matrix, left, right, rows, columns, terms);
}

#else

bool bbp_vectors_assignment(const BbpNumber *matrix, int64_t rows, int64_t columns, int64_t limit,
                            BbpNumber *work, int64_t *total)
{
    (void)matrix, (void)rows, (void)columns, (void)limit, (void)work, (void)total;
    return false;
}

bool bbp_vectors_add_product(BbpNumber *matrix, const BbpNumber *left, const BbpNumber *right,
                             int64_t rows, int64_t columns, int64_t terms)
{
    (void)matrix, (void)left, (void)right, (void)rows, (void)columns, (void)terms;
    return false;
}

#endif
