/* The assignment solvers against each other, on matrices too large to enumerate. The one for reals
 * is exact on small whole numbers, and tests/test_language.py checks them all by enumeration. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include <cmocka.h>

#include "core/guard.h"

enum {
    MOST = 140,
    SPARE = BBP_OVERRUN / sizeof(BbpNumber),
    ROUNDS = 1500
};

static BbpNumber ints[MOST * MOST + SPARE], reals[MOST * MOST];
static BbpNumber work[BBP_ASSIGNMENT_WORK(MOST, MOST)];
static uint64_t seed = 1;

static int64_t below(int64_t limit)
{
    seed = seed * 6364136223846793005U + 1442695040888963407U;
    return (int64_t)(seed >> 20) % limit;
}

static void fill(int64_t count)
{
    static const int64_t spreads[] = {2, 10, 1000, 900000, 4000000, 60000000, 1L << 40};
    int64_t spread = spreads[below(7)];
    int64_t least = below(2) ? 0 : -spread;
    int64_t forbidden_percent = below(3) * 42;
    for (int64_t i = 0; i < count; i++) {
        bool forbidden = below(100) < forbidden_percent;
        ints[i].integer = forbidden ? INT64_MAX : least + below(spread - least);
        reals[i].real = forbidden ? INFINITY : (double)ints[i].integer;
    }
}

static int start_thread(void **state)
{
    *state = bbp_thread_new(NULL, bbp_pool_new(1 << 20));
    return *state == NULL;
}

static int end_thread(void **state)
{
    BbpPool *pool = bbp_thread_pool(*state);
    bbp_thread_free(*state);
    bbp_pool_free(pool);
    return 0;
}

/* Each starts from the prices that unrelated matrices, of every magnitude, have left. */
static void every_solver_finds_the_same_total(void **state)
{
    int unsolvable = 0;
    for (int round = 0; round < ROUNDS; round++) {
        int64_t columns = 1 + below(round % 3 ? 17 : round % 30 ? MOST / 2 : MOST);
        int64_t rows = below(2) ? columns : 1 + below(columns);
        fill(rows * columns);
        double expected = bbp_assignment_real(reals, rows, columns, work);
        BbpNumber labels[MOST];
        for (int64_t c = 0; c < columns; c++)
            labels[c].integer = below(3) - 1 + (round % 7 ? c : INT64_MAX - 1);
        const BbpColumnLabels which = {round % 2, false, {below(2) * columns, labels}};
        int64_t total = bbp_assignment_int(*state, ints, rows, columns, INT64_MAX, &which, work);
        unsolvable += expected == INFINITY;
        assert_int_equal(total, expected == INFINITY ? INT64_MAX : (int64_t)expected);
        if (expected == INFINITY)
            continue;
        int64_t limit = total + 1 - below(3) * below(1 + (total < 0 ? -total : total));
        int64_t cut_short = bbp_assignment_int(*state, ints, rows, columns, limit,
                                               &(BbpColumnLabels){.site = 2}, work);
        assert_true(cut_short == total || (cut_short >= limit && cut_short < total));
    }
    assert_in_range(unsolvable, ROUNDS / 20, ROUNDS / 2);
}

/* A search that is told to stop at once gives the bound that it started from. */
static int64_t first_bound(BbpThread *thread, int64_t size, const BbpColumnLabels *which)
{
    return bbp_assignment_int(thread, ints, size, size, -(1L << 60), which, work);
}

static void a_solved_matrix_leaves_its_prices(void **state)
{
    enum {
        SIZE = 30
    };
    for (int64_t site = 0; site < 2; site++) {
        BbpNumber words[] = {{.integer = 0x7fff000000000000}, {.integer = 0x7fff}}, list[SIZE];
        for (int i = 0; i < SIZE * SIZE; i++)
            ints[i].integer = below(site ? 1L << 40 : 1000);
        const BbpColumnLabels set = {site, true, {2, words}};
        int64_t afresh = first_bound(*state, SIZE, &set);
        int64_t total = bbp_assignment_int(*state, ints, SIZE, SIZE, INT64_MAX, &set, work);
        assert_true(afresh < total);

        /* The prices follow their columns, here into the reverse order. */
        for (int i = 0; i < SIZE * SIZE / 2; i++) {
            BbpNumber cell = ints[i];
            ints[i] = ints[SIZE * SIZE - 1 - i];
            ints[SIZE * SIZE - 1 - i] = cell;
        }
        for (int c = 0; c < SIZE; c++)
            list[SIZE - 1 - c].integer = 48 + c + (c >= 15);
        assert_int_equal(first_bound(*state, SIZE, &(BbpColumnLabels){site, false, {SIZE, list}}),
                         total);
    }
}

static void a_product_is_right_cell_by_cell(void **state)
{
    (void)state;
    for (int round = 0; round < 200; round++) {
        int64_t rows = below(6), columns = below(36), terms = below(6);
        int64_t spread = round % 4 ? 2000 : 1L << 34;
        BbpNumber left[36 + SPARE], right[6 * 36 + SPARE];
        for (int i = 0; i < 6 * 36; i++) {
            left[i % 36].integer = below(spread) - spread / 2;
            right[i].integer = below(2000) - 1000;
        }
        bbp_product(ints, left, right, rows, columns, terms);
        for (int64_t cell = 0; cell < rows * columns; cell++) {
            int64_t sum = 0;
            for (int64_t t = 0; t < terms; t++)
                sum += left[cell / columns * terms + t].integer *
                       right[t * columns + cell % columns].integer;
            assert_int_equal(ints[cell].integer, sum);
        }
    }
}

static void a_sort_is_stable(void **state)
{
    (void)state;
    static const int64_t odd[] = {INT64_MIN, -1, 0, 1, INT64_MAX};
    for (int64_t count = 0; count < MOST; count++) {
        BbpNumber given[MOST], keys[MOST + SPARE] = {0};
        for (int64_t i = 0; i < count; i++) {
            ints[i].integer = i;
            keys[i].integer = given[i].integer = count % 2 ? odd[below(5)] : below(count);
        }
        bbp_sort(ints, keys, count, work);
        for (int64_t i = 1; i < count; i++) {
            int64_t first = ints[i - 1].integer, second = ints[i].integer;
            assert_true(given[first].integer < given[second].integer ||
                        (given[first].integer == given[second].integer && first < second));
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup_teardown(every_solver_finds_the_same_total, start_thread,
                                        end_thread),
        cmocka_unit_test_setup_teardown(a_solved_matrix_leaves_its_prices, start_thread,
                                        end_thread),
        cmocka_unit_test(a_product_is_right_cell_by_cell), cmocka_unit_test(a_sort_is_stable)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
