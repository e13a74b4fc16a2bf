/* The beam's selection against sorting, and its trail against paths that are kept whole. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include <cmocka.h>
#include <stdlib.h>

#include "core/guard.h"
#include "core/select.h"
#include "engines/beam/trail.h"

static uint64_t draw(uint64_t *state)
{
    *state = *state * 6364136223846793005U + 1442695040888963407U;
    return *state ^ *state >> 29;
}

static int compare_costs(const void *a, const void *b)
{
    return (*(const BbpCost *)a > *(const BbpCost *)b) -
           (*(const BbpCost *)a < *(const BbpCost *)b);
}

static void selection_agrees_with_sorting(void **state)
{
    (void)state;
    enum {
        MOST = 600
    };
    uint64_t dice = 1;
    for (int bits = 0; bits < 64 * 8; bits++) {
        BbpCost values[MOST], sorted[MOST];
        size_t count = draw(&dice) % MOST + 1, wanted = draw(&dice) % count, ties = wanted;
        for (size_t i = 0; i < count; i++) {
            BbpCost extreme = i % 2 ? INT64_MAX : INT64_MIN;
            BbpCost usual = (BbpCost)draw(&dice) >> bits % 64;
            values[i] = sorted[i] = bits % 3 == 0 && i < 4 ? extreme : usual;
        }
        qsort(sorted, count, sizeof *sorted, compare_costs);
        assert_true(bbp_select(values, count, &ties) == sorted[wanted]);
        assert_true(sorted[wanted - ties] == sorted[wanted]);
        assert_true(ties == wanted || sorted[wanted - ties - 1] < sorted[wanted]);
    }
}

static void tidying_keeps_every_live_path(void **state)
{
    (void)state;
    enum {
        WIDTH = 50,
        DEPTH = 200
    };
    static BbpMove paths[2][WIDTH][DEPTH];
    static const BbpModel model;
    BbpThread *thread = bbp_thread_new(&model, bbp_pool_new(SIZE_MAX));
    BbpTrail trail = {0};
    bbp_trail_add(thread, &trail, 0, 0);
    uint64_t dice = 2;
    for (size_t depth = 0, live = 1; depth < DEPTH; depth++) {
        size_t base = trail.count - live, count = WIDTH - draw(&dice) % 20;
        for (size_t i = 0; i < count; i++) {
            size_t parent = draw(&dice) % live;
            BbpMove *path = paths[depth % 2][i];
            memcpy(path, paths[(depth + 1) % 2][parent], depth * sizeof *path);
            path[depth] = (BbpMove)draw(&dice);
            bbp_trail_add(thread, &trail, (uint32_t)(base + parent), path[depth]);
        }
        live = count;
        bbp_trail_tidy(thread, &trail, live, WIDTH);
        for (size_t i = 0; i < live; i++) {
            BbpMove moves[DEPTH];
            bbp_trail_path(&trail, (uint32_t)(trail.count - live + i), (int)depth + 1, moves);
            assert_memory_equal(moves, paths[depth % 2][i], (depth + 1) * sizeof *moves);
        }
    }
    assert_in_range(trail.capacity, WIDTH, WIDTH * DEPTH / 5);
    bbp_pool_free(bbp_thread_pool(thread));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(selection_agrees_with_sorting),
        cmocka_unit_test(tidying_keeps_every_live_path),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
