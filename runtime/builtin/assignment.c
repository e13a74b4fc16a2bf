/* `assignment`: picks the cheapest arithmetic that is exact for the matrix at hand. */
#include "builtin/matching.h"

__extension__ typedef __int128 Wide;

#define NUMBER int64_t
#define ENTRY(cell) (cell).integer
#define FORBIDDEN(cell) ((cell).integer == INT64_MAX)
#define FAR INT64_MAX
#define SOLVE solve_in_64_bits
#include "builtin/augment.h"

#define NUMBER Wide
#define ENTRY(cell) (cell).integer
#define FORBIDDEN(cell) ((cell).integer == INT64_MAX)
#define FAR ((Wide)1 << 126)
#define SOLVE solve_in_128_bits
#include "builtin/augment.h"

#define NUMBER double
#define ENTRY(cell) (cell).real
#define FORBIDDEN(cell) ((cell).real == INFINITY)
#define FAR INFINITY
#define SOLVE solve_in_reals
#include "builtin/augment.h"

/* At least the magnitude of every entry that is allowed, less one. */
static uint64_t magnitude_bits(const BbpNumber *matrix, int64_t count)
{
    uint64_t bits = 0;
    for (int64_t i = 0; i < count; i++) {
        int64_t entry = matrix[i].integer;
        bits |= entry == INT64_MAX ? 0 : (uint64_t)(entry < 0 ? ~entry : entry);
    }
    return bits;
}

static int64_t solve(const BbpNumber *matrix, int64_t rows, int64_t columns, int64_t limit,
                     Prices *prices, BbpNumber *work)
{
    int64_t total = 0;
    if (bbp_matching_in_lanes(matrix, rows, columns, limit, prices, work, &total))
        return total;
    /* No price or distance passes a few times the rows times the largest entry or first price. */
    const uint64_t most = (uint64_t)(INT64_MAX / 32 / rows);
    if (magnitude_bits(matrix, rows * columns) < most) {
        for (int64_t c = 0; c < columns; c++)
            if ((uint64_t)prices->of_column[c].integer + most > 2 * most)
                prices->of_column[c].integer = 0;
        return solve_in_64_bits(matrix, rows, columns, limit, prices, work, &total) ? total
                                                                                    : INT64_MAX;
    }
    Wide wide = 0;
    void *aligned = work + (uintptr_t)work / sizeof *work % 2;
    if (!solve_in_128_bits(matrix, rows, columns, (Wide)1 << 126, NULL, aligned, &wide))
        return INT64_MAX;
    return wide > INT64_MIN && wide < INT64_MAX ? (int64_t)wide : INT64_MIN;
}

int64_t bbp_assignment_int(BbpThread *thread, const BbpNumber *matrix, int64_t rows,
                           int64_t columns, int64_t limit, const BbpColumnLabels *which,
                           BbpNumber *work)
{
    if (rows > columns)
        return INT64_MAX;
    if (rows == 0)
        return 0;
    /* A column that may stay free must start at 0. */
    Prices prices =
        prices_recall(rows == columns ? bbp_thread_prices(thread) : NULL, which, columns, work);
    int64_t total = solve(matrix, rows, columns, limit, &prices, work + 2 * columns);
    prices_keep(&prices);
    return total;
}

/* From no prices, since sums of reals would depend on them. */
double bbp_assignment_real(const BbpNumber *matrix, int64_t rows, int64_t columns, BbpNumber *work)
{
    double total = 0;
    return rows <= columns && solve_in_reals(matrix, rows, columns, INFINITY, NULL, work, &total)
               ? total
               : INFINITY;
}
