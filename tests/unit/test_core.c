#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include <cmocka.h>
#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>

#include "core/format.h"
#include "core/guard.h"
#include "core/machine.h"

static const BbpSite sites[] = {{3, 7, "{} is not in {{}, nor {r} or {}; {}"}};
static const BbpModel model = {.spec_path = "a.bbp", .sites = sites};

static int make_thread(void **state)
{
    *state = bbp_thread_new(&model, bbp_pool_new(64 << 20));
    return *state == NULL;
}

static int free_thread(void **state)
{
    bbp_pool_free(bbp_thread_pool(*state));
    return 0;
}

static void blocks_are_zeroed_aligned_and_counted(void **state)
{
    BbpThread *thread = *state;
    size_t left = bbp_memory_left(thread);
    for (size_t bytes = 1; bytes < 20 << 20; bytes *= 7) {
        char *block = bbp_allocate(thread, bytes);
        assert_int_equal((uintptr_t)block % 64, 0);
        assert_int_equal(block[0] | block[bytes - 1], 0);
        assert_true(bbp_memory_left(thread) <= left - bytes);
        memset(block, 1, bytes);
        bbp_release(thread, block);
        assert_int_equal(bbp_memory_left(thread), left);
    }
    assert_null(bbp_allocate(thread, left));
    assert_null(bbp_allocate(thread, SIZE_MAX));
}

static void allocations_fail_on_demand(void **state)
{
    bbp_pool_fail_from(bbp_thread_pool(*state), 2);
    assert_non_null(bbp_allocate(*state, 8));
    assert_null(bbp_allocate(*state, 8));
    assert_null(bbp_thread_fork(*state));
    bbp_pool_fail_from(bbp_thread_pool(*state), 0);
    assert_non_null(bbp_thread_fork(*state));
}

static void fail_at_site(BbpThread *thread, void *unused)
{
    (void)unused;
    bbp_scratch_extend(thread, 1 << 20);
    thread->pruning = false;
    bbp_fail(thread, 0, -4, ((BbpNumber){.real = 0.1}).integer, 9);
}

static void pass_fault_on(BbpThread *thread, void *unused)
{
    BbpFault fault = bbp_guard(thread, fail_at_site, unused);
    bbp_unwind(thread, fault, "%s!", bbp_fault_message(thread));
}

static void guards_nest_and_restore_the_thread(void **state)
{
    BbpThread *thread = *state;
    const char *scratch = thread->scratch;
    assert_int_equal(bbp_guard(thread, pass_fault_on, NULL), BBP_SPEC_ERROR);
    assert_string_equal(bbp_fault_message(thread),
                        "a.bbp:3:7: error: -4 is not in {}, nor 0.1 or 9; {}!");
    assert_ptr_equal(thread->scratch, scratch);
    assert_true(thread->pruning);
}

static void scratch_is_reused_after_a_pop(void **state)
{
    BbpThread *thread = *state;
    size_t left = 0;
    for (int round = 0; round < 3; round++) {
        BbpThread before = *thread;
        for (size_t bytes = 1000; bytes <= 1000000; bytes *= 10) {
            bbp_scratch_extend(thread, bytes);
            assert_true((size_t)(thread->scratch_end - thread->scratch) >= bytes);
        }
        *thread = before;
        if (round > 0)
            assert_int_equal(bbp_memory_left(thread), left);
        left = bbp_memory_left(thread);
    }
}

static void equal_lists_share_a_copy(void **state)
{
    enum {
        LISTS = 700
    };
    BbpNumber numbers[LISTS];
    BbpList kept[LISTS];
    for (int i = 0; i < LISTS; i++) {
        numbers[i].integer = i % 3;
        kept[i] = bbp_list_keep(*state, (BbpList){i + 1, numbers});
    }
    for (int i = 0; i < LISTS; i++) {
        assert_ptr_not_equal(kept[i].at, numbers);
        assert_memory_equal(kept[i].at, numbers, (size_t)(i + 1) * sizeof *numbers);
        assert_ptr_equal(bbp_list_keep(*state, (BbpList){i + 1, numbers}).at, kept[i].at);
    }
}

static void numbers_are_formatted(void **state)
{
    (void)state;
    assert_string_equal(bbp_format_real(0.1 + 0.2).text, "0.30000000000000004");
    assert_string_equal(bbp_format_cost(bbp_cost_of_real(-2.5), true).text, "-2.5");
    assert_string_equal(bbp_format_count(-123456).text, "-123,456");
    assert_string_equal(bbp_format_count(1000).text, "1,000");
    assert_string_equal(bbp_format_bytes(3 << 19).text, "1.5 MB");
    assert_string_equal(bbp_format_seconds(0.00042).text, "0.42 ms");
    assert_string_equal(bbp_format_seconds(7530).text, "2 h 05 min");
}

static void put(const char *root, const char *name, const char *text)
{
    char path[256];
    snprintf(path, sizeof path, "%s/%s", root, name);
    for (char *slash = path + strlen(root); (slash = strchr(slash + 1, '/')); *slash = '/') {
        *slash = '\0';
        mkdir(path, 0700);
    }
    FILE *file = fopen(path, "w");
    fputs(text, file);
    fclose(file);
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *walk)
{
    (void)status, (void)type, (void)walk;
    return remove(path);
}

static void the_tightest_cgroup_counts(void **state)
{
    (void)state;
    char root[] = "/tmp/bbp-cgroup-XXXXXX", membership[64];
    assert_non_null(mkdtemp(root));
    snprintf(membership, sizeof membership, "%s/membership", root);
    assert_true(isinf(bbp_cgroup_cores(membership, root)));

    put(root, "membership", "0::/pod/box\n");
    put(root, "pod/box/cpu.max", "max 100000\n");
    put(root, "pod/cpu.max", "250000 100000\n");
    put(root, "pod/box/memory.max", "1000\n");
    put(root, "memory.max", "max\n");
    assert_true(bbp_cgroup_cores(membership, root) == 2.5);
    assert_true(bbp_cgroup_memory(membership, root) == 1000);
    put(root, "pod/box/memory.high", "max\n");
    put(root, "pod/memory.high", "800\n");
    assert_true(bbp_cgroup_memory(membership, root) == 800);

    /* Version 1, in a container that sees only its own group, at the top. */
    put(root, "membership", "5:cpuset:/\n4:cpuacct,cpu:/docker/box\n3:memory:/docker/box\n");
    put(root, "cpu/cpu.cfs_quota_us", "50000\n");
    put(root, "cpu/cpu.cfs_period_us", "100000\n");
    put(root, "memory/memory.limit_in_bytes", "4096\n");
    assert_true(bbp_cgroup_cores(membership, root) == 0.5);
    assert_true(bbp_cgroup_memory(membership, root) == 4096);
    put(root, "cpu/cpu.cfs_quota_us", "-1\n");
    assert_true(isinf(bbp_cgroup_cores(membership, root)));
    nftw(root, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}

/* Keys come back now and then, and each decides its results. Returns how many were recalled. */
static int use_memo(BbpThread *thread, int keys)
{
    int recalled = 0;
    uint64_t random = 1;
    for (int round = 0; round < 40000; round++) {
        random = random * 6364136223846793005U + 1442695040888963407U;
        int64_t number = (int64_t)(random >> 33) % keys;
        BbpNumber words[] = {{.integer = number % 7}, {.integer = number / 7}};
        BbpNumber results[40];
        for (int i = 0; i < 40; i++)
            results[i].integer = number * 40 + i;
        BbpList key = {2, words}, list = {number % 40, results};
        BbpList known = bbp_memo_recall(thread, 1, key);
        if (!known.count) {
            bbp_memo_remember(thread, 1, key, (BbpList){2, results}, &list);
            continue;
        }
        recalled++;
        assert_memory_equal(known.at, results, 2 * sizeof *results);
        assert_int_equal(bbp_memo_list(thread, 1, known).count, list.count);
        assert_memory_equal(bbp_memo_list(thread, 1, known).at, results,
                            (size_t)list.count * sizeof *results);
    }
    return recalled;
}

static void a_memo_recalls_only_what_it_was_given(void **state)
{
    BbpThread *thread = *state;
    BbpInstance instances[3];
    size_t left = bbp_memory_left(thread);
    thread->instance = &instances[0];
    assert_in_range(use_memo(thread, 300), 39000, 39700);
    thread->instance = &instances[1];
    assert_int_equal(bbp_memo_recall(thread, 1, (BbpList){2, (BbpNumber[2]){{0}}}).count, 0);
    assert_in_range(use_memo(thread, 100000), 1, 4000);
    assert_true(left - bbp_memory_left(thread) < 100000); /* as it was of little use */
    thread->instance = &instances[2];
    assert_non_null(bbp_allocate(thread, bbp_memory_left(thread) - 20000));
    assert_int_equal(use_memo(thread, 300), 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup_teardown(blocks_are_zeroed_aligned_and_counted, make_thread,
                                        free_thread),
        cmocka_unit_test_setup_teardown(allocations_fail_on_demand, make_thread, free_thread),
        cmocka_unit_test_setup_teardown(guards_nest_and_restore_the_thread, make_thread,
                                        free_thread),
        cmocka_unit_test_setup_teardown(scratch_is_reused_after_a_pop, make_thread, free_thread),
        cmocka_unit_test_setup_teardown(equal_lists_share_a_copy, make_thread, free_thread),
        cmocka_unit_test_setup_teardown(a_memo_recalls_only_what_it_was_given, make_thread,
                                        free_thread),
        cmocka_unit_test(numbers_are_formatted),
        cmocka_unit_test(the_tightest_cgroup_counts),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
