/* One instance from start to end: its memory, its clock, and what may go wrong. */
#include <pthread.h>
#include <time.h>

#include "core/machine.h"
#include "solve/solve.h"
#include "tools/check/tester.h"

/* The estimated operations in an effort of 1. */
static const double STANDARD_WORK = 2e9;

/* Of processor time, which the load on the machine does not stretch. A variant's allowance of work
 * takes a small part of it. */
static const double VARIANT_SECONDS = 1.5;

/* Stops the tests, even inside a loop of the spec's own. */
struct Timer {
    const Check *check;
    double deadline;
    clockid_t processor; /* of the testing thread */
    int64_t variants;    /* begun and ended: odd while one is being tested */
    int abort, abort_variant, is_over;
};

static double processor_seconds(const Timer *timer)
{
    struct timespec now = {0};
    clock_gettime(timer->processor, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static void *keep_time(void *argument)
{
    Timer *timer = argument;
    int64_t watched = 0;
    double watched_since = 0;
    while (!__atomic_load_n(&timer->is_over, __ATOMIC_RELAXED)) {
        int64_t variant = __atomic_load_n(&timer->variants, __ATOMIC_RELAXED);
        double now = processor_seconds(timer);
        watched_since = variant == watched ? watched_since : now;
        watched = variant;
        bool is_late = *timer->check->cancel || bbp_clock() >= timer->deadline;
        if (is_late)
            __atomic_store_n(&timer->abort, 1, __ATOMIC_RELAXED);
        if (is_late || (variant % 2 && now - watched_since > VARIANT_SECONDS))
            __atomic_store_n(&timer->abort_variant, 1, __ATOMIC_RELAXED);
        nanosleep(&(struct timespec){.tv_nsec = 2000000}, NULL);
    }
    return NULL;
}

BbpFault instance_guard_variant(Tester *given, BbpThread *thread, void (*work)(BbpThread *, void *),
                                void *argument)
{
    Timer *timer = given->timer;
    thread->abort = &timer->abort_variant;
    __atomic_store_n(&timer->abort_variant, 0, __ATOMIC_RELAXED);
    __atomic_add_fetch(&timer->variants, 1, __ATOMIC_RELAXED);
    BbpFault ending = bbp_guard(thread, work, argument);
    __atomic_add_fetch(&timer->variants, 1, __ATOMIC_RELAXED);
    return ending;
}

typedef struct {
    Tester tester;
    const Instance *instance;
} Job;

static void load_and_test(BbpThread *thread, void *argument)
{
    Job *job = argument;
    job->tester.data = bbp_input_data(thread, job->instance->input, job->instance->index);
    bbp_data_load(thread, job->tester.data);
    schedule_tests(&job->tester, (int64_t)(STANDARD_WORK * job->tester.check->options.effort));
}

static void note_ending(Tester *tester, BbpFault ending)
{
    Trial *trial = tester->trial;
    if (trial->bounds && tester->best_cost != BBP_INFINITE)
        trial->best_cost = fault_cost_text(tester, tester->best_cost);
    if (ending == BBP_OK) {
        trial->stopped = "done";
    } else if (ending == BBP_ABORTED) {
        trial->stopped = *tester->check->cancel ? "signal" : "time";
    } else if (ending == BBP_OUT_OF_MEMORY) {
        trial->stopped = "memory";
    } else {
        trial->stopped = "error";
        const char *message = bbp_fault_message(tester->thread);
        if (tester->building && tester->building_depth)
            message =
                SAY(tester, "%s\n  at the node built by: %s", message,
                    fault_steps_text(tester, tester->building->moves, tester->building_depth));
        if (trial->name && ending != BBP_DATA_ERROR)
            message =
                SAY(tester, "%s\n%s: note: while checking this instance", message, trial->name);
        PUSH(tester->check->arena, tester->findings->errors, SAY(tester, "%s", message));
    }
}

Trial *instance_test(const Check *check, const Instance *instance)
{
    Findings *findings = check->findings;
    findings->tests_prune = check->compiled->has_prune;
    findings->tests_prepend = check->compiled->has_prepend;
    Trial *trial = NEW(check->arena, Trial);
    const char *name = bbp_input_name(instance->input, instance->index);
    *trial = (Trial){name ? arena_format(check->arena, "%s", name) : NULL, check->search,
                     check->dominances.count > 0, .stopped = "memory"};

    BbpPool *pool = bbp_pool_new(bbp_options_default_memory());
    BbpThread *thread = pool ? bbp_thread_new(check->compiled, pool) : NULL;
    Timer timer = {check, .deadline = bbp_clock() + check->time_limit};
    pthread_getcpuclockid(pthread_self(), &timer.processor);
    pthread_t timekeeper;
    if (thread && pthread_create(&timekeeper, NULL, keep_time, &timer) == 0) {
        thread->abort = &timer.abort;
        Job job = {{check, findings, check->compiled, thread, .trial = trial, .timer = &timer,
                    .random = tester_hash((uint64_t)findings->seed)},
                   instance};
        note_ending(&job.tester, bbp_guard(thread, load_and_test, &job));
        __atomic_store_n(&timer.is_over, 1, __ATOMIC_RELAXED);
        pthread_join(timekeeper, NULL);
    }
    bbp_pool_free(pool);
    return trial;
}
