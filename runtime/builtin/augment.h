/* The assignment problem by shortest augmenting paths, for one type of number. Include it with:
 *   NUMBER           a type in which no sum of the matrix's entries overflows
 *   ENTRY(cell)      the cell as a NUMBER
 *   FORBIDDEN(cell)  whether the cell forbids its pair
 *   FAR              greater than any distance
 *   SOLVE            the function's name
 * Rows join one at a time. Reduced costs start from each row's least entry, so after every row the
 * total plus the later rows' least entries is a lower bound, at which the caller may stop.
 * `prices` may be NULL. */
#ifdef SOLVE

static bool SOLVE(const BbpNumber *matrix, int64_t rows, int64_t columns, NUMBER limit,
                  Prices *prices, void *work, NUMBER *total)
{
    NUMBER *row_price = work;
    NUMBER *column_price = row_price + rows;
    NUMBER *distance = column_price + columns;
    int32_t *owner = (int32_t *)(distance + columns); /* the row of each column, or -1 */
    int32_t *previous = owner + columns;              /* the column before it on the path, or -1 */
    int32_t *pending = previous + columns;            /* unreached columns first */

    *total = 0;
    for (int64_t column = 0; column < columns; column++) {
        column_price[column] = prices ? (NUMBER)prices->of_column[column].integer : 0;
        *total += column_price[column];
        owner[column] = -1;
    }
    for (int64_t row = 0; row < rows; row++) {
        const BbpNumber *cells = matrix + row * columns;
        NUMBER least = FAR;
        for (int64_t column = 0; column < columns; column++)
            if (!FORBIDDEN(cells[column]) && ENTRY(cells[column]) - column_price[column] < least)
                least = ENTRY(cells[column]) - column_price[column];
        if (least == FAR)
            return false;
        row_price[row] = least;
        *total += least;
    }
    if (*total >= limit)
        return true;

    for (int32_t start = 0; start < rows && *total < limit; start++) {
        for (int32_t column = 0; column < columns; column++) {
            distance[column] = FAR;
            pending[column] = column;
        }
        int64_t unreached = columns;
        int32_t last = -1;
        NUMBER length = 0;
        for (int32_t row = start; row >= 0; row = owner[last]) {
            const BbpNumber *cells = matrix + row * columns;
            NUMBER base = length - row_price[row];
            int64_t nearest = 0;
            length = FAR;
            for (int64_t i = 0; i < unreached; i++) {
                int32_t column = pending[i];
                NUMBER through = FORBIDDEN(cells[column])
                                     ? FAR
                                     : base + ENTRY(cells[column]) - column_price[column];
                previous[column] = through < distance[column] ? last : previous[column];
                distance[column] = through < distance[column] ? through : distance[column];
                nearest = distance[column] < length ? i : nearest;
                length = distance[column] < length ? distance[column] : length;
            }
            if (length == FAR)
                return false;
            last = pending[nearest];
            pending[nearest] = pending[--unreached];
            pending[unreached] = last;
        }
        *total += length;
        row_price[start] += length;
        for (int64_t i = unreached + 1; i < columns; i++) {
            row_price[owner[pending[i]]] += length - distance[pending[i]];
            column_price[pending[i]] -= length - distance[pending[i]];
        }
        for (; last >= 0; last = previous[last])
            owner[last] = previous[last] < 0 ? start : owner[previous[last]];
    }
    for (int64_t column = 0; prices && column < columns; column++)
        prices->of_column[column].integer = (int64_t)column_price[column];
    if (prices)
        prices->have_moved = true;
    return true;
}

#undef NUMBER
#undef ENTRY
#undef FORBIDDEN
#undef FAR
#undef SOLVE
#endif
