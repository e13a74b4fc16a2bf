/* One instance from start to end: its memory, its clock, and what may go wrong. */
#include "check/check.h"

#include <pthread.h>
#include <time.h>

#include "check/hunt.h"
#include "core/machine.h"
#include "solve/solve.h"

/* The estimated operations in an effort of 1. */
static const double STANDARD_WORK = 2e9;

const Model *check_prepare(Arena *arena, const Model *model, const Sextuple *sextuple, int64_t seed,
                           Findings *findings)
{
    *findings = (Findings){with_measures(arena, model), sextuple->bounds, sextuple->dominances,
                           sextuple_describe(arena, sextuple).branch, .seed = seed};
    return findings->model;
}

/* Stops the hunt, even inside a loop of the spec's own. */
typedef struct {
    const Check *check;
    double deadline;
    int abort, is_over;
} Timer;

static void *keep_time(void *argument)
{
    Timer *timer = argument;
    while (!__atomic_load_n(&timer->is_over, __ATOMIC_RELAXED)) {
        if (*timer->check->cancel || bbp_clock() >= timer->deadline)
            __atomic_store_n(&timer->abort, 1, __ATOMIC_RELAXED);
        nanosleep(&(struct timespec){.tv_nsec = 2000000}, NULL);
    }
    return NULL;
}

typedef struct {
    Hunt hunt;
    const BbpInput *input;
    int instance;
} Job;

static void load_and_hunt(BbpThread *thread, void *argument)
{
    Job *job = argument;
    job->hunt.data = bbp_input_data(thread, job->input, job->instance);
    job->hunt.model->load(thread, job->hunt.data);
    hunt_instance(&job->hunt, (int64_t)(STANDARD_WORK * job->hunt.check->effort));
}

static void note_ending(Hunt *hunt, BbpFault ending)
{
    Trial *trial = hunt->trial;
    if (trial->bounds && hunt->best_cost != BBP_INFINITE)
        trial->best_cost = cost_text(hunt, hunt->best_cost);
    if (ending == BBP_OK) {
        trial->stopped = "done";
    } else if (ending == BBP_ABORTED) {
        trial->stopped = *hunt->check->cancel ? "signal" : "time";
    } else if (ending == BBP_OUT_OF_MEMORY) {
        trial->stopped = "memory";
    } else {
        trial->stopped = "error";
        const char *message = bbp_fault_message(hunt->thread);
        if (hunt->building && hunt->building_depth)
            message = SAY(hunt, "%s\n  at the node built by: %s", message,
                          steps_text(hunt, hunt->building->moves, hunt->building_depth));
        if (trial->name && ending != BBP_DATA_ERROR)
            message = SAY(hunt, "%s\n%s: note: while checking this instance", message, trial->name);
        PUSH(hunt->check->arena, hunt->findings->errors, SAY(hunt, "%s", message));
    }
}

void check_instance(const Check *check, const BbpInput *input, int instance)
{
    Findings *findings = check->findings;
    findings->tests_prune = check->compiled->has_prune;
    findings->tests_prepend = check->compiled->has_prepend;
    Trial *trial = NEW(check->arena, Trial);
    const char *name = bbp_input_name(input, instance);
    *trial = (Trial){name ? arena_format(check->arena, "%s", name) : NULL, .stopped = "memory"};
    PUSH(check->arena, findings->trials, trial);

    BbpPool *pool = bbp_pool_new(bbp_options_default_memory());
    BbpThread *thread = pool ? bbp_thread_new(check->compiled, pool) : NULL;
    Timer timer = {check, .deadline = bbp_clock() + check->time_limit};
    pthread_t timekeeper;
    if (thread && pthread_create(&timekeeper, NULL, keep_time, &timer) == 0) {
        thread->abort = &timer.abort;
        Job job = {{check, findings, check->compiled, thread, .trial = trial,
                    .random = mixed((uint64_t)findings->seed)},
                   input,
                   instance};
        note_ending(&job.hunt, bbp_guard(thread, load_and_hunt, &job));
        __atomic_store_n(&timer.is_over, 1, __ATOMIC_RELAXED);
        pthread_join(timekeeper, NULL);
    }
    bbp_pool_free(pool);
}
