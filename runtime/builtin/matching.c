/* AVX2 serves AVX-512 too: the time goes into the chain from one step of a search to the next,
 * which wider vectors do not shorten. */
#include "builtin/matching.h"

#include "builtin/vectors.h"

#ifdef __x86_64__

enum {
    LANES = 8,
    MOST_BLOCKS = 64,
    MOST_COLUMNS = LANES * MOST_BLOCKS,
    /* The rows times the largest entry or first price stay below an eighth of this. Then a path is
     * this long only if it takes a forbidden pair, and nothing overflows. */
    NO_PATH = 1 << 28,
    FORBIDDEN = 2 * NO_PATH,
    OWNED = 1 << 16,
};

typedef int32_t Lanes __attribute__((vector_size(32)));
typedef union {
    Lanes blocks[MOST_BLOCKS];
    int32_t at[MOST_COLUMNS];
} Row;

/* The order of the columns makes no difference, so they stay as narrowing leaves them. */
typedef struct {
    Lanes *cells; /* less the first prices, and then each row less its least */
    Row first_price, price;
    Row rank;   /* among equally near columns: its number, plus OWNED once it has a row */
    Row absent; /* INT32_MAX where a vector has more lanes than there are columns */
    int32_t owner[MOST_COLUMNS], column_of[MOST_COLUMNS], waiting[MOST_COLUMNS];
    int64_t total;
} Matching;

VECTOR_INLINE Lanes lanes_of(int32_t number)
{
    return (Lanes)_mm256_set1_epi32(number);
}

VECTOR_INLINE Lanes lesser(Lanes a, Lanes b)
{
    return (Lanes)_mm256_min_epi32((__m256i)a, (__m256i)b);
}

VECTOR_INLINE Lanes greater(Lanes a, Lanes b)
{
    return (Lanes)_mm256_max_epi32((__m256i)a, (__m256i)b);
}

VECTOR_INLINE Lanes choose(Lanes mask, Lanes a, Lanes b)
{
    return (Lanes)_mm256_blendv_epi8((__m256i)b, (__m256i)a, (__m256i)mask);
}

VECTOR_INLINE bool is_zero(Lanes a)
{
    return _mm256_testz_si256((__m256i)a, (__m256i)a);
}

/* In every lane. */
VECTOR_INLINE Lanes least_of(Lanes a)
{
    a = lesser(a, (Lanes)_mm256_permute2x128_si256((__m256i)a, (__m256i)a, 1));
    a = lesser(a, (Lanes)_mm256_shuffle_epi32((__m256i)a, 0x4e));
    return lesser(a, (Lanes)_mm256_shuffle_epi32((__m256i)a, 0xb1));
}

/* Eight entries as 32-bit numbers. `magnitudes` gains the bits of those that are allowed. */
VECTOR_INLINE Lanes narrow(const BbpNumber *entries, Lanes absent, Lanes *magnitudes)
{
    __m256 first = _mm256_loadu_ps((const float *)entries);
    __m256 second = _mm256_loadu_ps((const float *)(entries + 4));
    Lanes low = (Lanes)_mm256_shuffle_ps(first, second, 0x88);
    Lanes high = (Lanes)_mm256_shuffle_ps(first, second, 0xdd);
    Lanes forbidden = ((high == INT32_MAX) & (low == -1)) | (absent != 0);
    *magnitudes |= ~forbidden & ((low ^ low >> 31) | (high != low >> 31));
    return choose(forbidden, lanes_of(FORBIDDEN), low);
}

VECTOR_INLINE bool are_small(Lanes magnitudes, int rows)
{
    return is_zero(magnitudes >> (25 - (32 - __builtin_clz((unsigned)rows))));
}

/* Prices that are too large give way to 0. */
VECTOR_INLINE void start_from(Matching *matching, const BbpNumber *prices, int columns,
                              const int blocks)
{
    Lanes magnitudes = {0};
    EACH_BLOCK (blocks) {
        Lanes absent = (Lanes){0, 1, 4, 5, 2, 3, 6, 7} >= columns - LANES * b;
        Lanes price = narrow(prices + LANES * b, absent, &magnitudes);
        matching->absent.blocks[b] = absent & INT32_MAX;
        matching->first_price.blocks[b] = price & (price != FORBIDDEN);
    }
    if (!are_small(magnitudes, columns))
        EACH_BLOCK (blocks)
            matching->first_price.blocks[b] = (Lanes){0};
}

VECTOR_INLINE void hand_back(const Matching *matching, Prices *prices, int columns)
{
    for (int column = 0; column < columns; column++) {
        int lane = (column & ~6) | (column >> 1 & 2) | (column << 1 & 4);
        prices->of_column[column].integer =
            matching->first_price.at[lane] + matching->price.at[lane];
    }
    prices->have_moved = true;
}

/* Takes out each row's least entry, and prices each column at its least if all must be used.
 * Returns false if the numbers are too large. */
VECTOR_INLINE bool reduce(Matching *matching, const BbpNumber *matrix, int rows, int columns,
                          const int blocks)
{
    Lanes magnitudes = {0}, taken = {0}, worst = {0};
    Row prices;
    EACH_BLOCK (blocks)
        prices.blocks[b] = lanes_of(rows == columns ? FORBIDDEN : 0);
    for (Lanes *cells = matching->cells; cells < matching->cells + rows * blocks; cells += blocks) {
        Row entries;
        Lanes least = lanes_of(FORBIDDEN);
        EACH_BLOCK (blocks) {
            Lanes absent = b + 1 < blocks ? (Lanes){0} : matching->absent.blocks[b];
            entries.blocks[b] =
                (Lanes)_mm256_sub_epi32((__m256i)narrow(matrix + LANES * b, absent, &magnitudes),
                                        (__m256i)matching->first_price.blocks[b]);
            least = lesser(least, entries.blocks[b]);
        }
        least = least_of(least);
        taken = (Lanes)_mm256_add_epi32((__m256i)taken, (__m256i)least);
        worst = greater(worst, least);
        EACH_BLOCK (blocks) {
            cells[b] = (Lanes)_mm256_sub_epi32((__m256i)entries.blocks[b], (__m256i)least);
            prices.blocks[b] = lesser(prices.blocks[b], cells[b]);
        }
        matrix += columns;
    }
    if (!are_small(magnitudes, rows))
        return false;
    Lanes sum = {0};
    EACH_BLOCK (blocks) {
        matching->price.blocks[b] = prices.blocks[b] & (matching->absent.blocks[b] == 0);
        worst = greater(worst, matching->price.blocks[b]);
        sum = (Lanes)_mm256_add_epi32(
            (__m256i)sum, (__m256i)(matching->price.blocks[b] + matching->first_price.blocks[b]));
    }
    __m256i halves = _mm256_hadd_epi32((__m256i)sum, (__m256i)sum);
    sum = (Lanes)_mm256_hadd_epi32(halves, halves);
    matching->total = is_zero(worst >= NO_PATH) ? (int64_t)taken[0] + sum[0] + sum[4] : INT64_MAX;
    return true;
}

/* Matches the rows that can have a column for nothing, and returns how many others are waiting. */
VECTOR_INLINE int match_free_of_charge(Matching *matching, int rows, const int blocks)
{
    const int words = (blocks + 7) / 8;
    uint64_t owned[MOST_BLOCKS / 8 + 1] = {0};
    int waiting = 0;
    for (int row = 0; row < rows; row++) {
        uint64_t tight = 0;
        int word = 0;
        for (;; word++) {
            const Lanes *cells = matching->cells + row * blocks + 8 * word;
            EACH_BLOCK (blocks - 8 * word < 8 ? blocks - 8 * word : 8)
                tight |= (uint64_t)_mm256_movemask_ps(
                             (__m256)(cells[b] == matching->price.blocks[8 * word + b]))
                         << LANES * b;
            tight &= ~owned[word];
            if (word + 1 == words || tight)
                break;
        }
        /* With none, the spare column, which saves a branch. */
        int column = 64 * word + (int)_tzcnt_u64(tight);
        owned[word] |= tight & -tight;
        matching->owner[column] = row;
        matching->column_of[row] = column;
        matching->waiting[waiting] = row;
        waiting += !tight;
    }
    EACH_BLOCK (blocks) {
        const Lanes lane = {0, 1, 2, 3, 4, 5, 6, 7};
        Lanes is_owned = lanes_of((uint8_t)(owned[b / 8] >> b % 8 * LANES)) >> lane & 1;
        matching->rank.blocks[b] = lane + LANES * b + is_owned * OWNED;
    }
    return waiting;
}

VECTOR_INLINE void flip_path(Matching *matching, const Row *came_from, int start, int column)
{
    for (int row = -1; row != start;) {
        row = came_from->at[column];
        int freed = matching->column_of[row];
        matching->owner[column] = row;
        matching->column_of[row] = column;
        column = freed;
    }
}

/* Dijkstra's search from the row to a column without an owner. It gives up once the total is sure
 * to reach the limit. */
VECTOR_INLINE void augment(Matching *matching, int start, int64_t limit, const int blocks)
{
    Row distance, via, closed, came_from;
    EACH_BLOCK (blocks) {
        distance.blocks[b] = lanes_of(INT32_MAX);
        via.blocks[b] = (Lanes){0};
        closed.blocks[b] = matching->absent.blocks[b];
    }
    Lanes length, nearest, base = {0};
    for (int row = start;;) {
        const Lanes *cells = matching->cells + row * blocks;
        length = nearest = lanes_of(INT32_MAX);
        EACH_BLOCK (blocks) {
            Lanes through = cells[b] - matching->price.blocks[b] + base;
            via.blocks[b] = choose(through < distance.blocks[b], lanes_of(row), via.blocks[b]);
            distance.blocks[b] = lesser(distance.blocks[b], through);
            length = lesser(length, distance.blocks[b] | closed.blocks[b]);
        }
        length = least_of(length);
        if (length[0] >= NO_PATH || matching->total + length[0] >= limit) {
            matching->total = length[0] >= NO_PATH ? INT64_MAX : matching->total + length[0];
            return;
        }
        EACH_BLOCK (blocks)
            nearest = lesser(nearest, choose((distance.blocks[b] | closed.blocks[b]) == length,
                                             matching->rank.blocks[b], lanes_of(INT32_MAX)));
        nearest = least_of(nearest);
        if (nearest[0] < OWNED)
            break;
        EACH_BLOCK (blocks)
            closed.blocks[b] |= (matching->rank.blocks[b] == nearest) & INT32_MAX;
        int column = nearest[0] - OWNED;
        row = matching->owner[column];
        /* A matched pair costs nothing, which gives the row's own price. */
        base = length + lanes_of(matching->price.at[column]) -
               lanes_of(((const Row *)(matching->cells + row * blocks))->at[column]);
    }
    EACH_BLOCK (blocks) {
        matching->price.blocks[b] -=
            (length - distance.blocks[b]) & (closed.blocks[b] != matching->absent.blocks[b]);
        matching->rank.blocks[b] |= (matching->rank.blocks[b] == nearest) & OWNED;
        came_from.blocks[b] = via.blocks[b];
    }
    matching->total += length[0];
    flip_path(matching, &came_from, start, nearest[0]);
}

VECTOR_INLINE bool solve(const BbpNumber *matrix, int rows, int columns, int64_t limit,
                         Prices *prices, BbpNumber *work, int64_t *total, const int blocks)
{
    Matching matching;
    matching.cells = (Lanes *)((char *)work + (-(uintptr_t)work & 31));
    start_from(&matching, prices->of_column, columns, blocks);
    if (!reduce(&matching, matrix, rows, columns, blocks))
        return false;
    *total = matching.total;
    if (matching.total >= limit)
        return true;
    int waiting = match_free_of_charge(&matching, rows, blocks);
    for (int i = 0; i < waiting && matching.total < limit; i++)
        augment(&matching, matching.waiting[i], limit, blocks);
    hand_back(&matching, prices, columns);
    *total = matching.total;
    return true;
}

VECTOR_CODE static bool solve_by_width(const BbpNumber *matrix, int rows, int columns,
                                       int64_t limit, Prices *prices, BbpNumber *work,
                                       int64_t *total)
{
    int blocks = (columns + LANES - 1) / LANES;
    switch (blocks) {
    case 1:
        return solve(matrix, rows, columns, limit, prices, work, total, 1);
    case 2:
        return solve(matrix, rows, columns, limit, prices, work, total, 2);
    case 3:
        return solve(matrix, rows, columns, limit, prices, work, total, 3);
    case FEW_BLOCKS:
        return solve(matrix, rows, columns, limit, prices, work, total, FEW_BLOCKS);
    default:
        return solve(matrix, rows, columns, limit, prices, work, total, blocks);
    }
}

bool bbp_matching_in_lanes(const BbpNumber *matrix, int64_t rows, int64_t columns, int64_t limit,
                           Prices *prices, BbpNumber *work, int64_t *total)
{
    return columns <= MOST_COLUMNS - 64 && has_vectors() &&
           solve_by_width(matrix, (int)rows, (int)columns, limit, prices, work, total);
}

#else

bool bbp_matching_in_lanes(const BbpNumber *matrix, int64_t rows, int64_t columns, int64_t limit,
                           Prices *prices, BbpNumber *work, int64_t *total)
{
    (void)matrix, (void)rows, (void)columns, (void)limit, (void)prices, (void)work, (void)total;
    return false;
}

#endif
